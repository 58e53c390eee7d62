namespace SessionExtract.Reports;

/// <summary>The text of the files that a report quotes, read when first needed.</summary>
/// <param name="read">Gives a file's text by the name that spans use, or null if it cannot be read.</param>
internal sealed class Sources(Func<string, string?> read)
{
    private readonly Dictionary<string, string[]> _lines = [];

    /// <summary>Empty if the file cannot be read.</summary>
    public string[] Lines(string file)
    {
        if (!_lines.TryGetValue(file, out string[]? lines))
        {
            string? text = file.Length == 0 ? null : read(file);
            _lines[file] = lines = text?.Replace("\r\n", "\n", StringComparison.Ordinal).Split('\n', '\r') ?? [];
        }

        return lines;
    }

    public string? Line(string file, int line) =>
        Lines(file) is var lines && line >= 1 && line <= lines.Length ? lines[line - 1] : null;
}
