using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.Reports;

/// <summary>One line of a run as people read it: a step, or a stretch of steps that is left out.</summary>
internal sealed record RunLine(int First, int Last, string Text, SourceSpan Span)
{
    public string Label => First == Last ? $"step {First}" : $"steps {First}..{Last}";

    /// <summary>
    /// The first and last of many steps at one place, and of a long run. The end is nearest to the fault.
    /// </summary>
    public static List<RunLine> Abridge(ImmutableArray<RunStep> run)
    {
        List<RunLine> lines = [];
        for (int start = 0, end = 0; start < run.Length; start = end)
        {
            while (end < run.Length && run[end].Span == run[start].Span)
            {
                end++;
            }

            lines.AddRange(
                end - start <= ReportLimits.StepsAtOnePlace
                    ? Enumerable.Range(start, end - start).Select(One)
                    : [One(start), new(start + 2, end - 1, "more of the kind", run[start].Span), One(end - 1)]
            );
        }

        return lines.Count <= ReportLimits.OpeningSteps + ReportLimits.ClosingSteps + 1
            ? lines
            :
            [
                .. lines[..ReportLimits.OpeningSteps],
                new(
                    lines[ReportLimits.OpeningSteps].First,
                    lines[^ReportLimits.ClosingSteps].First - 1,
                    "see '--format json'",
                    SourceSpan.None
                ),
                .. lines[^ReportLimits.ClosingSteps..],
            ];

        RunLine One(int index) => new(index + 1, index + 1, run[index].Text, run[index].Span);
    }
}
