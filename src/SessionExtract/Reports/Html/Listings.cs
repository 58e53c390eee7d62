using System.Globalization;
using SessionExtract.Checks;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.Reports.Html;

/// <summary>The protocol and the C source as highlighted text, and the links between them.</summary>
internal sealed class Listings(Presentation presentation)
{
    private static readonly HashSet<string> s_pabbleWords =
    [
        "module",
        "const",
        "global",
        "protocol",
        "role",
        "group",
        "from",
        "to",
        "foreach",
        "choice",
        "at",
        "or",
        "rec",
        "continue",
        "par",
        "and",
        "max",
    ];

    private static readonly HashSet<string> s_cWords =
    [
        "if",
        "else",
        "for",
        "while",
        "do",
        "switch",
        "case",
        "default",
        "break",
        "continue",
        "return",
        "goto",
        "sizeof",
        "struct",
        "typedef",
        "static",
        "const",
        "unsigned",
        "void",
        "char",
        "short",
        "int",
        "long",
        "float",
        "double",
    ];

    private readonly string[] _protocol = presentation.Report.Protocol?.Text.TrimEnd().Split('\n') ?? [];

    /// <summary>The lines that something links to, by file, in the order of their first links.</summary>
    private readonly OrderedDictionary<string, SortedSet<int>> _linked = [];

    private readonly ILookup<(string File, int Line), CheckEntry> _checks = presentation.Report.Checks.ToLookup(check =>
        (check.Site.Span.File, check.Site.Span.Line)
    );

    public bool HasLinks => _linked.Count > 0;

    /// <summary>
    /// The address of a line, which <see cref="WriteSources"/> will then show; null if its file cannot be read.
    /// </summary>
    public string? Link(string file, int line)
    {
        if (presentation.Sources.Line(file, line) is null)
        {
            return null;
        }

        _linked.TryAdd(file, []);
        _linked[file].Add(line);
        return $"#f{_linked.IndexOf(file)}-{line}";
    }

    /// <summary>
    /// The address of the source of the statement on that line of the protocol, or else of the line itself.
    /// </summary>
    public string LinkStatement(int line) =>
        Places(_protocol[line - 1]).Select(place => place.Address).FirstOrDefault() ?? $"#p{line}";

    public void WritePlace(Markup page, SourceSpan span)
    {
        if (Link(span.File, span.Line) is { } address)
        {
            page.Write($"""<a class="place" href="{address}">{span.File}:{span.Line}</a>""");
        }
        else if (span.Line > 0)
        {
            page.Write($"""<span class="place">{span.File}:{span.Line}</span>""");
        }
    }

    public void WriteProtocol(Markup page)
    {
        foreach ((int index, string line) in _protocol.Index())
        {
            int done = line.IndexOf("//", StringComparison.Ordinal) is >= 0 and var comment ? comment : line.Length;
            page.Write($"""<div class="line" id="p{index + 1}">{Highlight(line[..done], s_pabbleWords)}<i>""");
            foreach ((int start, int end, string address) in Places(line))
            {
                page.Write($"""{line[done..start]}<a href="{address}">{line[start..end]}</a>""");
                done = end;
            }

            page.Write($"{line[done..]}</i></div>");
        }
    }

    public void WriteSources(Markup page)
    {
        foreach ((int index, (string file, SortedSet<int> linked)) in _linked.Index())
        {
            page.Write($"""<div class="file">{file}</div>""");
            string[] lines = presentation.Sources.Lines(file);
            int shown = 0;
            foreach (int line in linked)
            {
                int first = Math.Max(shown + 1, line - ReportLimits.ListingContextLines);
                if (first > shown + 1 && shown > 0)
                {
                    page.Write($"""<div class="gap">⋯</div>""");
                }

                shown = Math.Min(lines.Length, line + ReportLimits.ListingContextLines);
                for (int number = first; number <= shown; number++)
                {
                    string style = linked.Contains(number) ? "line linked" : "line";
                    page.Write($"""<div class="{style}" id="f{index}-{number}" data-line="{number}">""");
                    WriteState(page, [.. _checks[(file, number)]]);
                    page.Write($"{Highlight(lines[number - 1], s_cWords)}</div>");
                }
            }
        }
    }

    /// <summary>A call with the line before and the line after it.</summary>
    public void WriteExcerpt(Markup page, SourceSpan span)
    {
        for (int number = span.Line - 1; number <= span.Line + 1; number++)
        {
            if (presentation.Sources.Line(span.File, number) is { } text && !string.IsNullOrWhiteSpace(text))
            {
                string style = number == span.Line ? "line culprit" : "line";
                page.Write($"""<div class="{style}" data-line="{number}">{Highlight(text, s_cWords)}</div>""");
            }
        }
    }

    // The worst state of the checks on a line. The tip lists those that are not proved.
    private static void WriteState(Markup page, CheckEntry[] checks)
    {
        if (checks.Length == 0)
        {
            return;
        }

        string state = VerdictWords.Name(checks.Max(check => check.State));
        string tip = string.Join(
            '\n',
            checks
                .Where(check => check.State != CheckState.Proved)
                .Select(check => $"{Rule.Of(check.Code).Name}: {check.Reason}")
                .DefaultIfEmpty(VerdictWords.Count(checks.Length, "check"))
        );
        page.Write($"""<span class="state {state}" title="{tip}">{state}</span>""");
    }

    private static Markup Highlight(string line, HashSet<string> keywords)
    {
        var html = new Markup();
        line = line.Length > ReportLimits.ListingLetters ? line[..ReportLimits.ListingLetters] + "…" : line;
        for (int start = 0, end; start < line.Length; start = end)
        {
            (end, string? kind) = Token(line, start);
            string token = line[start..end];
            kind ??=
                keywords.Contains(token) ? "keyword"
                : token.StartsWith("MPI_", StringComparison.Ordinal) ? "mpi"
                : null;
            if (kind is null)
            {
                html.Write($"{token}");
            }
            else
            {
                html.Write($"""<span class="{kind}">{token}</span>""");
            }
        }

        return html;
    }

    private static (int End, string? Kind) Token(string line, int start)
    {
        int end = start + 1;
        while (end < line.Length && IsWordPart(line[start]) && IsWordPart(line[end]))
        {
            end++;
        }

        return line.AsSpan(start) switch
        {
            ['/', '/', ..] => (line.Length, "comment"),
            ['/', '*', ..] => (Past("*/", start + 2), "comment"),
            ['"', ..] => (Past("\"", start + 1), "literal"),
            [>= '0' and <= '9', ..] => (end, "literal"),
            _ => (end, null),
        };

        int Past(string closing, int from) =>
            line.IndexOf(closing, from, StringComparison.Ordinal) is >= 0 and var at
                ? at + closing.Length
                : line.Length;
    }

    private static bool IsWordPart(char letter) => char.IsAsciiLetterOrDigit(letter) || letter == '_' || letter > 127;

    /// <summary>
    /// Each "file:line" in the comment of a line of the protocol. File names may hold anything, so known ones are
    /// looked for.
    /// </summary>
    private IEnumerable<(int Start, int End, string Address)> Places(string line)
    {
        int from = line.IndexOf("//", StringComparison.Ordinal) is >= 0 and var comment ? comment + 2 : line.Length;
        for (int colon = line.IndexOf(':', from); colon >= 0; colon = line.IndexOf(':', colon + 1))
        {
            string digits = string.Concat(line.Skip(colon + 1).TakeWhile(char.IsAsciiDigit));
            string before = line[from..colon];
            (string? file, string? name) = presentation
                .Files.SelectMany(path =>
                    new[] { (File: path, Name: path), (File: path, Name: Path.GetFileName(path)) }
                )
                .Where(known => before.EndsWith(" " + known.Name, StringComparison.Ordinal))
                .OrderByDescending(known => known.Name.Length)
                .FirstOrDefault();
            if (
                file is not null
                && int.TryParse(digits, CultureInfo.InvariantCulture, out int number)
                && Link(file, number) is { } address
            )
            {
                from = colon + 1 + digits.Length;
                yield return (colon - name.Length, from, address);
            }
        }
    }
}
