using SessionExtract.Checks;
using SessionExtract.Findings;

namespace SessionExtract.Reports;

/// <summary>
/// Takes out of a report the findings that <c>--ignore</c>, comments or a baseline hide, without letting it claim more
/// than was checked. All three lead to the same verdict.
/// </summary>
internal sealed class Suppressor(
    IReadOnlySet<FindingCode> ignored,
    IReadOnlyList<Suppression> comments,
    Baseline? baseline
)
{
    private readonly List<Finding> _hidden = [];
    private readonly List<SuppressedFinding> _suppressed = [];
    private readonly List<Finding> _baselined = [];

    /// <summary>The codes of the hidden findings that decided a verdict.</summary>
    private readonly HashSet<FindingCode> _passed = [];

    /// <param name="presentation">The report with all its findings.</param>
    /// <param name="analyseIgnoring">
    /// Analyses again without those codes, to find what the hidden ones stood in front of.
    /// </param>
    public Presentation Apply(Presentation presentation, Func<IEnumerable<FindingCode>, Report> analyseIgnoring)
    {
        Report report = Hide(presentation);
        int tried = 0;
        while (_passed.Count > tried && report.Verdict is Verdict.Error or Verdict.Inconclusive && !HasError(report))
        {
            tried = _passed.Count;
            report = Join(report, Hide(presentation with { Report = analyseIgnoring(_passed) }));
        }

        if (report.Verdict == Verdict.Error && !HasError(report))
        {
            report = report with { Verdict = Verdict.Inconclusive };
        }

        // After an error or a construct that was not followed, a comment may be for code that was not reached.
        bool complete = report.Verdict is Verdict.Verified or Verdict.Bounded;
        return presentation with
        {
            Report = report with { Remarks = [.. report.Remarks, .. Remarks(report.Verdict)] },
            Suppressed = [.. _suppressed],
            Baselined = [.. _baselined],
            UnusedSuppressions =
            [
                .. comments.Where(comment =>
                    Rule.Find(comment.Code) is null || (complete && !_hidden.Exists(comment.Covers))
                ),
            ],
        };

        bool HasError(Report other) => other.Findings.Any((presentation with { Report = other }).IsError);
    }

    private static bool IsSame(Finding one, Finding other) =>
        one.Code == other.Code && Presentation.Chief(one) == Presentation.Chief(other);

    /// <summary>What was found behind the hidden findings, with what was known before.</summary>
    private Report Join(Report before, Report behind)
    {
        ImmutableArray<Finding> findings =
        [
            .. behind.Findings,
            .. before.Findings.Where(old =>
                (old.N != before.N || _passed.Contains(old.Code)) && !behind.Findings.Any(found => IsSame(found, old))
            ),
        ];
        bool isDoubted = findings.Any(finding => finding.N == behind.N && finding.IsGrave);
        return before with
        {
            N = behind.Verdict is Verdict.Verified or Verdict.Bounded ? before.N : behind.N,
            Findings = findings,
            Verdict = behind.Verdict switch
            {
                Verdict.Verified or Verdict.Bounded => isDoubted ? Verdict.Inconclusive : Verdict.Bounded,
                Verdict.Rejected => Verdict.Inconclusive,
                var other => other,
            },
            Assumptions = [.. before.Assumptions.Union(behind.Assumptions)],
            Remarks = behind.Remarks,
            Checks =
            [
                .. behind.Checks,
                .. before.Checks.Where(check => _passed.Contains(check.Code) && check.State > CheckState.Open),
            ],
            Protocol = behind.Protocol ?? before.Protocol,
            Partners = behind.Partners,
        };
    }

    private Report Hide(Presentation presentation)
    {
        List<Finding> shown = [];
        foreach (Finding finding in presentation.Report.Findings)
        {
            if (!IsHidden(finding, presentation))
            {
                shown.Add(finding);
            }
            else if (finding.IsGrave && finding.N == presentation.Report.N)
            {
                _passed.Add(finding.Code);
            }
        }

        return presentation.Report with
        {
            Findings = [.. shown],
        };
    }

    private bool IsHidden(Finding finding, Presentation presentation)
    {
        if (_hidden.Exists(old => IsSame(old, finding) && old.N == finding.N && old.Certain == finding.Certain))
        {
            return true;
        }

        if (comments.FirstOrDefault(comment => comment.Covers(finding)) is { } by)
        {
            _suppressed.Add(new SuppressedFinding(finding, by));
        }
        else if (!ignored.Contains(finding.Code))
        {
            if (baseline?.Take(finding, presentation) != true)
            {
                return false;
            }

            _baselined.Add(finding);
        }

        _hidden.Add(finding);
        return true;
    }

    private IEnumerable<string> Remarks(Verdict verdict)
    {
        if (verdict == Verdict.Bounded && _passed.Count > 0)
        {
            string codes = string.Join(" or ", _passed.Order().Select(code => $"'{Rule.Of(code).Name}'"));
            yield return $"no error but the suppressed ones, which may stand in front of another {codes}";
        }

        if (verdict == Verdict.Inconclusive && _passed.Any(code => Rule.Of(code).EndsRun))
        {
            yield return "the run ends at a suppressed error, so what follows it is not checked";
        }

        if (verdict != Verdict.Error && baseline is { Unused: > 0 })
        {
            yield return $"{VerdictWords.Count(baseline.Unused, "finding")} of the baseline did not show; "
                + "'--write-baseline' renews it";
        }
    }
}
