using SessionExtract.Checks;
using SessionExtract.Findings;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Libraries;
using SessionExtract.Limits;

namespace SessionExtract.Pipeline;

/// <summary>
/// Where the evaluator stops at a hole, the program is run on exact values, by the interpreter of the search over
/// schedules. Data that steers the ranks is no obstacle to that, so it can show a fault behind the hole.
/// </summary>
internal static class TrialRun
{
    private const string Limit = "the program was run on exact values, which checks only waits, matching and buffers";

    private static readonly FindingCode[] s_rules =
    [
        FindingCode.Deadlock,
        FindingCode.BufferingDeadlock,
        FindingCode.CollectiveMismatch,
        FindingCode.InvalidRank,
        FindingCode.Truncation,
    ];

    public static Report Revise(Report report, CProgram program, Question question)
    {
        Finding[] faults = [.. report.Findings.Where(finding => finding.Certain && finding.N == report.N)];
        if (
            !(report.Verdict is Verdict.Inconclusive or Verdict.Error || HasOpenSizes(report))
            || Array.Exists(faults, fault => Rule.Of(fault.Code).EndsRun)
            || question is not { Sizes.From: <= InterleavingLimits.MostRanks, Against: null, Assumed.IsEmpty: true }
            || question.Cancellation.IsCancellationRequested
            || !program.Launches.IsEmpty
            || report.N > InterleavingLimits.MostRanks
            || AgentLibraries.HasThreads(program)
        )
        {
            return report;
        }

        question.Progress?.Invoke("running the program on exact values");
        InterleavingSetting setting = SystemAnalysis.SettingFor(
            [new(program, report.N, question.Arguments)],
            question
        ) with
        {
            Ignored = question.Ignored.Union([FindingCode.FailedAssertion, .. faults.Select(fault => fault.Code)]),
            IsTrial = true,
            IsBrief = report.Verdict == Verdict.Error,
            Share =
                report.Verdict == Verdict.Bounded
                    ? InterleavingLimits.BoundedTrialShare
                    : InterleavingLimits.TrialShare,
        };
        Report found = Search(setting with { Bounds = setting.Bounds.Add(Limit) }, report.N);
        if (found is not { Verdict: Verdict.Error, Findings: [var first] })
        {
            // A warning falls only if every run was tried, and the trial has the rule.
            bool IsAnswered(Finding doubt) =>
                doubt.N != report.N
                || doubt.Code == FindingCode.Unsupported
                || (found.Remarks is [Limit] && s_rules.Contains(doubt.Code));
            bool settles =
                (report.Verdict, found.Verdict) is (Verdict.Inconclusive, Verdict.Bounded)
                && question.Sizes.To == report.N
                && setting.Bounds.IsEmpty
                && report.Findings.Any(finding => finding.N == report.N)
                && report.Findings.All(IsAnswered);
            return settles ? Bound(report, found) : report;
        }

        first = first with { Arguments = question.Arguments ?? [] };
        bool IsSameCheck(FindingCode code, CallSite site) =>
            code == first.Code && site.Span == first.Calls[0].Site.Span;
        bool IsReplaced(Finding old) =>
            old.Code == FindingCode.Unsupported || IsSameCheck(old.Certain ? old.Code : first.Code, old.Calls[0].Site);
        return report with
        {
            Verdict = Verdict.Error,
            Findings = [.. faults, first, .. report.Findings.Except(faults).Where(old => !IsReplaced(old))],
            Remarks = [.. report.Remarks, .. found.Remarks],
            Sizes = report.Sizes.With(report.N, Verdict.Error, Verdict.Error),
            Checks =
            [
                .. report.Checks.Where(check => !IsSameCheck(check.Code, check.Site)),
                new(first.Code, first.Calls[0].Site, CheckState.Broken, first.Message),
            ],
        };
    }

    // Counts that are worked out from data are seldom proved, but one run may show them wrong.
    private static bool HasOpenSizes(Report report) =>
        report.Verdict == Verdict.Bounded
        && report.Checks.Any(check =>
            check
                is {
                    State: CheckState.Open or CheckState.Suspected,
                    Code: FindingCode.BufferOverflow or FindingCode.Truncation or FindingCode.CollectiveMismatch
                }
        );

    // Invented values make it one run of many, so they are the second choice.
    private static Report Search(InterleavingSetting setting, int size) =>
        ThreadedRanks.Search(setting, size) is var exact
        && exact.Findings is [{ Message: AgentInterpreter.UnknownBranch }]
            ? ThreadedRanks.Search(setting with { Invents = true }, size)
            : exact;

    private static Report Bound(Report report, Report trial)
    {
        Finding obstacle = report.Findings.First(finding => finding.N == report.N);
        return report with
        {
            Verdict = Verdict.Bounded,
            Findings = report.Findings.RemoveAll(finding => finding.N == report.N),
            Checks =
            [
                .. report.Checks.Select(check =>
                    check.State == CheckState.Suspected ? check with { State = CheckState.Open } : check
                ),
            ],
            Assumptions = [.. report.Assumptions.Union(trial.Assumptions)],
            Remarks = [$"the analysis for all inputs did not get past {obstacle.Calls[0].Site.Span}", .. trial.Remarks],
            Protocol = null,
        };
    }
}
