using SessionExtract.Findings;
using SessionExtract.Interleaving;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Libraries;
using SessionExtract.Limits;

namespace SessionExtract.Pipeline;

/// <summary>
/// The usual stages follow one thread of each rank. Where ranks have more, the search over schedules has a second look,
/// at a small size. It knows less of MPI, so it can find a fault or give a bound, but proves nothing.
/// </summary>
internal static class ThreadedRanks
{
    private const string Bound = "where threads call MPI, only waits, matching, thread levels and races are checked";

    private const string NoLevel = "MPI allows threads that do not call it, although 'MPI_Init' does not ask for that";

    public static Report Revise(Report report, CProgram program, Question question)
    {
        ImmutableArray<CProgram> programs = program.Launches.IsEmpty
            ? [program]
            : [.. program.Launches.Select(launch => launch.Program)];
        if (report.Verdict is Verdict.Error or Verdict.Rejected)
        {
            return report;
        }

        if (
            programs.Any(each =>
                (each.HasParallelRegions || AgentLibraries.HasThreads(each)) && AgentLibraries.AsksForNoLevel(each)
            )
        )
        {
            report = report with { Assumptions = report.Assumptions.Add(NoLevel) };
        }

        bool communicates = programs.Any(AgentLibraries.HasThreads);
        if (!communicates && programs.All(each => each.WithTeams is null))
        {
            return report;
        }

        // Races between threads hardly depend on N, so a small count stands in for a large one.
        bool isAsked = question.Sizes?.From <= InterleavingLimits.MostRanks || !program.Launches.IsEmpty;
        int size = isAsked ? question.Sizes?.From ?? report.N : SmallSize(report.Sizes);
        if (size > InterleavingLimits.MostRanks)
        {
            return communicates
                ? LeaveOpen(
                    report,
                    programs,
                    $"their schedules are tried for at most {InterleavingLimits.MostRanks} ranks"
                )
                : report;
        }

        question.Progress?.Invoke("trying the schedules of threads");
        ImmutableArray<Launch> launches =
        [
            .. (program.Launches.IsEmpty ? [new(program, size, question.Arguments)] : program.Launches).Select(launch =>
                launch with
                {
                    Program = launch.Program.WithTeams ?? launch.Program,
                }
            ),
        ];
        InterleavingSetting setting = SystemAnalysis.SettingFor(launches, question);
        setting = setting with { Bounds = setting.Bounds.Add(Bound), IsCoarse = true, ProvesOnlyCalls = true };
        Report found = (communicates ? SearchTeams(setting, size) : Glance(setting, size)) with { Launches = launches };
        if (!communicates && found.Findings is [{ Code: FindingCode.DataRace, Certain: true } race])
        {
            // It breaks no rule of MPI, but what the ranks go on with may be wrong.
            return Open(
                report,
                [new(race.Code, race.Calls[0].Site, CheckState.Open, race.Message) { WasTried = true }]
            );
        }

        bool answers = (isAsked || question.Sizes is null) && question is { Against: null, Assumed.IsEmpty: true };
        bool settles =
            communicates
            && found.Verdict == Verdict.Bounded
            && (question.Sizes is null || question.Sizes.To == size)
            && report.Verdict == Verdict.Inconclusive
            && report.Findings.All(finding => finding.Code == FindingCode.Unsupported || finding.IsSuspicion);
        if (answers && (found.Verdict == Verdict.Error || settles))
        {
            return found with { Checks = SystemAnalysis.ChecksOf(found, launches), Contracts = report.Contracts };
        }

        string? gap = found.Findings is [var doubt, ..]
            ? $"with N = {size}, {doubt.Message} ({doubt.Calls[0].Site.Span})"
            : found.Remarks.LastOrDefault(remark => remark != Bound);
        return gap is null || !communicates ? report : LeaveOpen(report, programs, gap);
    }

    // Between the two searches, each pass is run by another thread than the one that has communicated.
    private static Report SearchTeams(InterleavingSetting setting, int size)
    {
        Report report = Search(setting, size);
        return
            report.Findings.IsEmpty
            && setting.Launches.Any(launch => AgentLibraries.HasFreeLoops(launch.Program))
            && Search(setting with { FirstTaker = 1 }, size) is var shifted
            && (!shifted.Findings.IsEmpty || shifted.Remarks.Except(report.Remarks).Any())
            ? shifted
            : report;
    }

    // Teams that leave MPI alone are taken not to matter to it. A short search may show that they do, or that they
    // hang.
    private static Report Glance(InterleavingSetting setting, int size) =>
        InterleavingCheck.Run(
            setting with
            {
                IsTrial = true,
                Share = InterleavingLimits.GlanceShare,
                Ignored = setting.Ignored.Union([FindingCode.FailedAssertion, FindingCode.BufferRace]),
            },
            size
        );

    // The usual stages do not compare what the threads of a rank do, so that check is this search's alone.
    private static Report LeaveOpen(Report report, ImmutableArray<CProgram> programs, string reason)
    {
        if (report.Verdict == Verdict.Inconclusive)
        {
            return report with { Remarks = report.Remarks.Add($"the threads' schedules were not all tried: {reason}") };
        }

        IEnumerable<CheckEntry> open =
            from function in programs.SelectMany(each => (each.WithTeams ?? each).Functions)
            from call in (function.Body?.Blocks ?? []).SelectMany(block => block.Instructions).OfType<Call>()
            where AgentLibraries.StartsThreads(call)
            select new CheckEntry(
                FindingCode.DataRace,
                new(call.Span, function.Name, null),
                CheckState.Open,
                $"these threads may race with a call of MPI: {reason}"
            )
            {
                WasTried = true,
            };
        return Open(report, open.DistinctBy(check => check.Site.Span));
    }

    private static Report Open(Report report, IEnumerable<CheckEntry> races) =>
        report with
        {
            Verdict = report.Verdict == Verdict.Verified ? Verdict.Bounded : report.Verdict,
            Sizes = report.Sizes with { Safe = [], Proved = false },
            Checks = [.. report.Checks, .. races],
        };

    // At a size that is faulty for another reason, the search would only find that again.
    private static int SmallSize(SizeSets known) =>
        Enumerable
            .Range(InterleavingLimits.DefaultRanks, InterleavingLimits.MostRanks)
            .FirstOrDefault(size => !known.Faulty.Holds(size) && !known.Rejected.Holds(size), int.MaxValue);

    // A fault that needs no help from the library's buffering is the better one to show.
    public static Report Search(InterleavingSetting setting, int size)
    {
        Report report = InterleavingCheck.Run(setting, size);
        return setting is { Buffering: Buffering.Any, IsBrief: false } && report.Verdict == Verdict.Bounded
            ? InterleavingCheck.Run(setting with { Buffering = Buffering.Zero }, size)
            : report;
    }
}
