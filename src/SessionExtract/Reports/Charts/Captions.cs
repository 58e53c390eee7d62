using SessionExtract.Findings;
using SessionExtract.Pabble;

namespace SessionExtract.Reports.Charts;

/// <summary>The words in a chart, which all its renderings share.</summary>
internal static class Captions
{
    public static string Route(MessageStatement message) => $"{Who(message.From)} → {Who(message.To)}";

    /// <summary>What heads one of the statement's blocks.</summary>
    public static string Of(Statement statement, int block) =>
        statement switch
        {
            ForeachStatement loop => $"{loop.Counter} = {loop.Low}..{loop.High}",
            RecStatement rec => rec.Label,
            ChoiceStatement choice => choice.Branches[block].Remark ?? (block == 0 ? $"{choice.Chooser} decides" : ""),
            _ => "",
        };

    /// <summary>
    /// The count drawn and, on a grid, the shape, which is one of several that the protocol may admit.
    /// </summary>
    public static string Shape(Traffic traffic) =>
        traffic.Extents is { } extents
            ? $"N = {traffic.Size}, as {string.Join(" × ", extents)}"
            : $"N = {traffic.Size}";

    /// <summary>The calls of the wait-for graph. Those after them only explain.</summary>
    public static Involved[] Nodes(Finding finding) =>
        [.. finding.Calls.Take(finding.Waits.Max(edge => Math.Max(edge.Waiter, edge.Awaited)) + 1)];

    /// <summary>
    /// A node of the wait-for graph: the ranks that the call's note starts with, the function called, and its place.
    /// </summary>
    public static (string Ranks, string Function, string Place) Of(Involved call, Sources sources)
    {
        IEnumerable<string> subject = call
            .Note.Split(' ')
            .TakeWhile(word =>
                word is "rank" or "ranks" or "and" or "more" || (word.Length > 0 && !char.IsLetter(word[0]))
            );
        Ir.SourceSpan span = call.Site.Span;
        string function = string.Concat(
            (sources.Line(span.File, span.Line) ?? "").EnumerateRunes().Skip(span.Column - 1).Take(span.Length)
        );
        return (string.Join(' ', subject).TrimEnd(',', ':'), function, $"{Path.GetFileName(span.File)}:{span.Line}");
    }

    public static string Clip(string text, int letters) => text.Length > letters ? text[..(letters - 1)] + "…" : text;

    private static string Who(RoleReference participant) => participant.IsAll ? "all" : participant.ToString();
}
