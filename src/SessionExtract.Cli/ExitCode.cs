using SessionExtract.Checks;
using SessionExtract.Findings;
using SessionExtract.Reports;

namespace SessionExtract.Cli;

/// <summary>What, beside a certain error, makes a check fail.</summary>
internal enum FailOn
{
    /// <summary>Nothing else.</summary>
    Error,

    /// <summary>Any warning.</summary>
    Warning,

    /// <summary>A verdict that neither clears nor convicts.</summary>
    Undecided,
}

internal static class ExitCode
{
    public const int Success = 0;
    public const int Fault = 1;
    public const int BadInput = 2;
    public const int Undecided = 3;
    public const int InternalError = 4;

    public static int Of(Presentation presentation, FailOn failOn, Baseline? baseline, bool timedOut)
    {
        Report report = presentation.Report;
        bool undecided = report.Verdict is Verdict.Inconclusive or Verdict.Rejected;
        bool warns =
            !report.Findings.IsEmpty || !presentation.UnusedSuppressions.IsEmpty || !presentation.UnusedHints.IsEmpty;
        return failOn switch
        {
            _ when report.Verdict == Verdict.Error => Fault,
            FailOn.Warning when warns => undecided ? Undecided : Fault,
            FailOn.Undecided when undecided && !IsOldDoubt(presentation, baseline, timedOut) => Undecided,
            _ => Success,
        };
    }

    /// <summary>Whether the baseline was left as undecided, and no new finding adds to the doubt.</summary>
    private static bool IsOldDoubt(Presentation presentation, Baseline? baseline, bool timedOut) =>
        baseline?.Verdict == presentation.VerdictName
        && (baseline.TimedOut || !timedOut)
        && !presentation.Report.Findings.Any(finding =>
            finding.N == presentation.Report.N && (finding.IsGrave || finding.Code == FindingCode.Unsupported)
        );
}
