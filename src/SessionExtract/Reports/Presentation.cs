using SessionExtract.Checks;
using SessionExtract.Findings;
using SessionExtract.Ir;

namespace SessionExtract.Reports;

/// <summary>A report with what the formats need around it.</summary>
/// <param name="Report">The report, without the findings that comments suppress.</param>
/// <param name="Sources">The files that it refers to.</param>
/// <param name="Program">The program's name: that of the file with <c>main</c>, less its extension.</param>
internal sealed record Presentation(Report Report, Sources Sources, string Program)
{
    public static string Version => typeof(Presentation).Assembly.GetName().Version!.ToString(3);

    /// <summary>The program's arguments, if the user fixed them.</summary>
    public ImmutableArray<string>? Arguments { get; init; }

    /// <summary>The file that is the standard input, if the user gave one.</summary>
    public string? Input { get; init; }

    /// <summary>The process counts asked about, if the user named them.</summary>
    public SizeRange? Asked { get; init; }

    /// <summary>
    /// What the verdict is about: a range that passes as a whole, or else the one count that decides.
    /// </summary>
    public string Scope =>
        Report.Agents is var (threads, processes) && !Report.UsesMpi ? Headcount(threads, processes)
        : Report.IsLibrary ? "any communicator"
        : Asked is { } range && range.To != range.From && Report.Verdict is Verdict.Verified or Verdict.Bounded
            ? SizeWords.Describe([range]) + (Report.Sizes.Rejected.IsEmpty ? "" : " that the program accepts")
        : $"N = {Report.N}";

    /// <summary>The files that define the program's functions.</summary>
    public ImmutableArray<string> Files { get; init; } = [];

    public ImmutableArray<SuppressedFinding> Suppressed { get; init; } = [];

    /// <summary>Findings that the baseline hides.</summary>
    public ImmutableArray<Finding> Baselined { get; init; } = [];

    /// <summary>Where a finding without a call of its own is shown: at the entry point.</summary>
    public SourceSpan Start { get; init; } = SourceSpan.None;

    /// <summary>Suppression comments that hide nothing.</summary>
    public ImmutableArray<Suppression> UnusedSuppressions { get; init; } = [];

    /// <summary>A warning for each hint that names nothing in the program.</summary>
    public ImmutableArray<string> UnusedHints { get; init; } = [];

    public string VerdictName =>
        Report.Verdict switch
        {
            Verdict.Verified => "verified",
            Verdict.Bounded => "bounded",
            Verdict.Error => "error",
            Verdict.Inconclusive => "inconclusive",
            Verdict.Rejected => "rejected",
            _ => throw new UnreachableException($"no name for {Report.Verdict}"),
        };

    /// <summary>The place of a finding's chief call.</summary>
    public static SourceSpan Chief(Finding finding) =>
        finding.Calls.IsEmpty ? SourceSpan.None : finding.Calls[0].Site.Span;

    public bool IsError(Finding finding) => finding.Certain && finding.N == Report.N && finding.IsGrave;

    public string Severity(Finding finding) => IsError(finding) ? "error" : "warning";

    /// <summary>The message, with the process count if that is not the one of the verdict.</summary>
    public string Headline(Finding finding) =>
        finding.N == Report.N ? finding.Message : $"with N = {finding.N}, {finding.Message}";

    public string Help(Finding finding)
    {
        var rule = Rule.Of(finding.Code);
        bool onlyThere =
            finding.Certain
            && finding.IsGrave
            && finding.N != Report.N
            && Report.Verdict is Verdict.Verified or Verdict.Bounded;
        return (finding.Help ?? rule.Help) + (onlyThere ? $"; or refuse to run with N = {finding.N}" : "");
    }

    /// <summary>Why a reader may never meet the fault.</summary>
    public static string? Doubt(Finding finding) =>
        finding switch
        {
            { Code: FindingCode.Unsupported } => null,
            { Certain: true } => finding.Unusual is { } need ? $"this run needs {need}" : null,
            { IsSuspicion: true } => "this may be a false alarm: no run that gets here was followed",
            _ => "this may be a false alarm: the run rests on a value that was approximated",
        };

    /// <summary>The calls that lead to a site, from the innermost to the one in <c>main</c>.</summary>
    public static IEnumerable<CallSite> Callers(CallSite site)
    {
        for (CallSite? caller = site.Caller; caller is not null; caller = caller.Caller)
        {
            yield return caller;
        }
    }

    /// <summary>The command that should show a certain fault under a real MPI; null for other findings.</summary>
    public string? Reproduction(Finding finding)
    {
        if (!finding.Certain || !finding.IsGrave || finding.Code == FindingCode.ProtocolMismatch)
        {
            return null;
        }

        if (!Report.Launches.IsEmpty)
        {
            string Words(Launch launch) =>
                CommandLine([$"./{launch.Name}", .. launch.Arguments ?? finding.Arguments ?? []]);
            return Report.UsesMpi
                ? "mpiexec "
                    + string.Join(" : ", Report.Launches.Select(launch => $"-n {launch.Count} {Words(launch)}"))
                : string.Join(
                    " & ",
                    Report.Launches.SelectMany(launch => Enumerable.Repeat(Words(launch), launch.Count))
                );
        }

        return CommandLine(["mpiexec", "-n", $"{finding.N}", $"./{Program}", .. finding.Arguments ?? Arguments ?? []])
            + (Input is null ? "" : $" < {Quote(Input)}");
    }

    public static string CommandLine(string[] words) => string.Join(' ', words.Select(Quote));

    /// <summary>Why a real run may pass all the same; null if it should not.</summary>
    public string? ReproductionCaveat(Finding finding) =>
        finding.Code switch
        {
            _ when Report.Agents is not null => "a run need not take this schedule",
            _ when finding is { LacksArguments: true, Arguments: null } => "add arguments that take those steps",
            FindingCode.BufferingDeadlock => "hangs once MPI does not buffer, as with large messages or 'MPI_Ssend'",
            FindingCode.Deadlock or FindingCode.InvalidRank or FindingCode.Truncation => finding.Run.IsEmpty
                ? null
                : "if the run takes those steps",
            FindingCode.CollectiveMismatch => "it may hang, or end with wrong data",
            _ => "an MPI library need not report it",
        };

    private static string Headcount(int threads, int processes) =>
        processes == 1 ? VerdictWords.Count(threads, "thread")
        : threads == processes ? $"{processes} processes"
        : $"{threads} threads in {processes} processes";

    private static string Quote(string word) =>
        word.Length > 0 && word.All(c => char.IsLetterOrDigit(c) || "-_./=:,+@%".Contains(c))
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
