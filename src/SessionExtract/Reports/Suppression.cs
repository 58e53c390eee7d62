using SessionExtract.Checks;
using SessionExtract.Findings;
using SessionExtract.Ir;

namespace SessionExtract.Reports;

internal sealed record SuppressedFinding(Finding Finding, Suppression By);

/// <summary>One code of a comment <c>// session-extract: ignore[code, …] reason</c>.</summary>
/// <param name="Span">The comment's directive.</param>
/// <param name="Line">The line that it covers: its own or, if it stands alone, the next line of code.</param>
/// <param name="Code">As written, which may not be a code at all.</param>
/// <param name="Reason">The rest of the comment.</param>
internal sealed record Suppression(SourceSpan Span, int Line, string Code, string Reason)
{
    private const string Prefix = "session-extract:";
    private const string Verb = "ignore[";

    /// <summary>What to tell the user if it hides nothing.</summary>
    public string Complaint =>
        Rule.Find(Code) is not null
            ? $"this comment suppresses nothing: there is no '{Code}' finding here"
            : $"this comment suppresses nothing: '{Code}' is not a finding code"
                + (Typos.Suggest(Code, Rule.All.Select(rule => rule.Name)) is { } guess ? $"; {guess}" : "");

    /// <summary>What a comment says to hide findings with this code.</summary>
    public static string Directive(string code) => $"{Prefix} {Verb}{code}]";

    public static List<Suppression> In(IEnumerable<string> files, Sources sources)
    {
        List<Suppression> found = [];
        foreach (string file in files)
        {
            string[] lines = sources.Lines(file);
            for (int index = 0; index < lines.Length; index++)
            {
                if (lines[index].Contains(Prefix, StringComparison.Ordinal))
                {
                    found.AddRange(Read(file, lines, index));
                }
            }
        }

        return found;
    }

    /// <summary>Whether it is on one of the finding's calls, or on a call that leads there.</summary>
    public bool Covers(Finding finding) =>
        Rule.Of(finding.Code).Name == Code && finding.Calls.Any(call => Covers(call.Site));

    private bool Covers(CallSite? site) =>
        site is not null && ((site.Span.File == Span.File && site.Span.Line == Line) || Covers(site.Caller));

    private static IEnumerable<Suppression> Read(string file, string[] lines, int index)
    {
        string line = lines[index];
        int start = line.IndexOf(Prefix, StringComparison.Ordinal);
        string before = line[..start].TrimEnd();
        string directive = line[(start + Prefix.Length)..].TrimStart();
        int close = directive.IndexOf(']');
        bool opensComment =
            before.EndsWith("//", StringComparison.Ordinal) || before.EndsWith("/*", StringComparison.Ordinal);
        if (!opensComment || !directive.StartsWith(Verb, StringComparison.Ordinal) || close < 0)
        {
            return [];
        }

        string[] rest = directive[(close + 1)..].Split("*/", 2, StringSplitOptions.TrimEntries);
        bool alone = before.TrimStart().Length == 2 && rest is [_] or [_, ""];
        int covered = alone ? Array.FindIndex(lines, index + 1, IsCode) : index;
        var span = new SourceSpan(file, index + 1, start + 1, line.Length - directive.Length + close + 1 - start);
        return directive[Verb.Length..close]
            .Split(',', StringSplitOptions.TrimEntries)
            .Select(code => new Suppression(span, covered + 1, code, rest[0]));
    }

    private static bool IsCode(string line) => line.Trim() is not ("" or ['/', '/', ..] or ['/', '*', .., '*', '/']);
}
