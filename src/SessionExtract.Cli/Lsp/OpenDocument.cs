using System.Text.Json.Nodes;
using SessionExtract.FrontEnd;
using SessionExtract.Reports;

namespace SessionExtract.Cli.Lsp;

/// <summary>A file as the editor has it.</summary>
/// <param name="Uri">As the editor spells it.</param>
/// <param name="Text">All of it.</param>
internal sealed record OpenDocument(string Uri, string Text)
{
    /// <summary>The identity of the file at an address; null if it is no local file.</summary>
    public static string? FileAt(string? uri) =>
        uri is not null
        && uri.StartsWith("file:", StringComparison.OrdinalIgnoreCase)
        && System.Uri.TryCreate(uri, UriKind.Absolute, out Uri? parsed)
        && System.Uri.UnescapeDataString(parsed.AbsolutePath) is var path
        && !path.Contains('\0')
            ? Paths.Identity(path)
            : null;

    public static string AddressOf(string file) =>
        "file://" + string.Join('/', file.Split('/').Select(System.Uri.EscapeDataString));

    /// <summary>The identifier at a position, and where it starts.</summary>
    public (string Word, int Start) WordAt(int line, int character)
    {
        string text = Line(line);
        int start = Math.Clamp(character, 0, text.Length);
        while (start > 0 && IsWordPart(text[start - 1]))
        {
            start--;
        }

        return (string.Concat(text.Skip(start).TakeWhile(IsWordPart)), start);
    }

    /// <summary>
    /// The edit that puts a suppression above a line. A block comment is valid in every version of C.
    /// </summary>
    public JsonObject SuppressionAt(int line, string code)
    {
        string indent = string.Concat(Line(line).TakeWhile(char.IsWhiteSpace));
        string end = Text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n";
        return new JsonObject
        {
            ["range"] = EditorNote.Range(line, 0, 0),
            ["newText"] = $"{indent}/* {Suppression.Directive(code)} */{end}",
        };
    }

    private static bool IsWordPart(char letter) => char.IsLetterOrDigit(letter) || letter == '_';

    private string Line(int line) => new Sources(_ => Text).Line(Uri, line + 1) ?? "";
}
