using SessionExtract.Checks;
using SessionExtract.Findings;

namespace SessionExtract.Reports;

/// <summary>Takes suppressed findings out of a report, without letting it claim more than was checked.</summary>
internal static class Suppressor
{
    /// <param name="presentation">The report with all its findings.</param>
    /// <param name="comments">The suppressions in the program.</param>
    /// <param name="analyseIgnoring">
    /// Analyses again without those codes, to find what the suppressed errors stood in front of.
    /// </param>
    public static Presentation Apply(
        Presentation presentation,
        IReadOnlyList<Suppression> comments,
        Func<IEnumerable<FindingCode>, Report> analyseIgnoring
    )
    {
        Report report = presentation.Report;
        List<SuppressedFinding> hidden = [];
        ImmutableArray<Finding> shown = Unsuppressed(report.Findings, comments, hidden);
        HashSet<FindingCode> passed = [];
        Verdict verdict = report.Verdict;
        while (verdict == Verdict.Error && !shown.Any(presentation.IsError))
        {
            int known = passed.Count;
            passed.UnionWith(
                hidden.Where(entry => presentation.IsError(entry.Finding)).Select(entry => entry.Finding.Code)
            );
            if (passed.Count == known || passed.Any(code => Rule.Of(code).EndsRun))
            {
                verdict = Verdict.Inconclusive;
                report = Remark(report, "the run ends at a suppressed error, so what follows it is not checked");
                break;
            }

            Report behind = analyseIgnoring(passed);
            shown = [.. shown.Where(finding => finding.N != report.N || passed.Contains(finding.Code))];
            shown =
            [
                .. Unsuppressed([.. behind.Findings.Where(finding => finding.N == report.N)], comments, hidden),
                .. shown,
            ];
            verdict =
                behind.N != report.N ? Verdict.Inconclusive
                : behind.Verdict == Verdict.Verified ? Verdict.Bounded
                : behind.Verdict;
            report = report with { Protocol = report.Protocol ?? behind.Protocol };
        }

        if (verdict == Verdict.Bounded && passed.Count > 0)
        {
            string codes = string.Join(" or ", passed.Order().Select(code => $"'{Rule.Of(code).Name}'"));
            report = Remark(report, $"no error but the suppressed ones, which may stand in front of another {codes}");
        }

        // After an error or a construct that was not followed, a comment may be for code that was not reached.
        bool complete = verdict is Verdict.Verified or Verdict.Bounded;
        return presentation with
        {
            Report = report with { Verdict = verdict, Findings = shown },
            Suppressed = [.. hidden],
            UnusedSuppressions =
            [
                .. comments.Where(comment =>
                    Rule.Find(comment.Code) is null || (complete && !hidden.Any(entry => comment.Covers(entry.Finding)))
                ),
            ],
        };
    }

    private static Report Remark(Report report, string remark) => report with { Remarks = report.Remarks.Add(remark) };

    private static ImmutableArray<Finding> Unsuppressed(
        ImmutableArray<Finding> findings,
        IReadOnlyList<Suppression> comments,
        List<SuppressedFinding> hidden
    )
    {
        List<Finding> shown = [];
        foreach (Finding finding in findings)
        {
            if (comments.FirstOrDefault(comment => comment.Covers(finding)) is not { } by)
            {
                shown.Add(finding);
            }
            else if (
                !hidden.Any(entry =>
                    entry.By == by && entry.Finding.N == finding.N && entry.Finding.Message == finding.Message
                )
            )
            {
                hidden.Add(new SuppressedFinding(finding, by));
            }
        }

        return [.. shown];
    }
}
