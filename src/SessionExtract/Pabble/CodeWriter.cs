using System.Text;

namespace SessionExtract.Pabble;

/// <summary>
/// Indented lines with <c>//</c> comments. The trailing comments of neighbouring lines start in one column.
/// </summary>
internal sealed class CodeWriter(string indent)
{
    private readonly List<(string Code, string Remark, bool Aligned)> _lines = [];

    public int Depth { get; set; }

    /// <summary>Where the code of the next line will start.</summary>
    public TextPosition Next => new(_lines.Count + 1, (Depth * indent.Length) + 1);

    public void Line(string code, string? remark = null, bool aligned = true)
    {
        string text = Spelling.Comment(remark ?? "");
        _lines.Add((string.Concat(Enumerable.Repeat(indent, Depth)) + code, text, aligned && text.Length > 0));
    }

    public void Lines(string text)
    {
        foreach (string line in text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries))
        {
            Line(line);
        }
    }

    public void Comments(IEnumerable<string> lines)
    {
        foreach (string line in lines)
        {
            Line($"// {Spelling.Comment(line)}".TrimEnd());
        }
    }

    /// <summary>Leaves an empty line, unless there is one or a block has just begun.</summary>
    public void Blank()
    {
        if (_lines is [.., { Code: not ("" or [.., '{']) }])
        {
            _lines.Add(("", "", false));
        }
    }

    public override string ToString()
    {
        var text = new StringBuilder();
        int column = 0;
        for (int i = 0; i < _lines.Count; i++)
        {
            (string code, string remark, bool aligned) = _lines[i];
            if (!aligned || i == 0 || !_lines[i - 1].Aligned)
            {
                column = aligned ? _lines.Skip(i).TakeWhile(line => line.Aligned).Max(line => line.Code.Length) : 0;
            }

            text.Append(remark.Length == 0 ? code : $"{code.PadRight(column)}  // {remark}").Append('\n');
        }

        return text.ToString();
    }
}
