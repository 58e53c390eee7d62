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

    public static Report Revise(Report report, CProgram program, Question question)
    {
        int size = question.Sizes?.From ?? SmallSize(report.Sizes);
        ImmutableArray<Launch> launches = program.Launches.IsEmpty
            ? [new(program, size, question.Arguments)]
            : program.Launches;
        if (
            report.Verdict is Verdict.Error or Verdict.Rejected
            || !launches.Any(launch => AgentLibraries.HasThreads(launch.Program))
            || size > InterleavingLimits.MostRanks
            || question is { Against: not null } or { Assumed.IsEmpty: false }
        )
        {
            return report;
        }

        question.Progress?.Invoke("trying the schedules of threads");
        launches = [.. launches.Select(launch => launch with { Program = launch.Program.WithTeams ?? launch.Program })];
        InterleavingSetting setting = SystemAnalysis.SettingFor(launches, question);
        Report found = Search(setting with { Bounds = setting.Bounds.Add(Bound) }, size) with { Launches = launches };
        bool isWholeQuestion = question.Sizes is null || question.Sizes.To == size;
        bool settles =
            found.Verdict == Verdict.Bounded
            && isWholeQuestion
            && report.Verdict == Verdict.Inconclusive
            && report.Findings.All(finding => finding.Code == FindingCode.Unsupported);
        if (found.Verdict == Verdict.Error || settles)
        {
            return found with { Checks = SystemAnalysis.ChecksOf(found, launches), Contracts = report.Contracts };
        }

        return report.Verdict == Verdict.Inconclusive && found.Findings is [var doubt, ..]
            ? report with
            {
                Remarks = report.Remarks.Add(
                    $"the threads' schedules were not all tried: {doubt.Message} ({doubt.Calls[0].Site.Span})"
                ),
            }
            : report;
    }

    // At a size that is faulty for another reason, the search would only find that again.
    private static int SmallSize(SizeSets known) =>
        Enumerable
            .Range(InterleavingLimits.DefaultRanks, InterleavingLimits.MostRanks)
            .FirstOrDefault(size => !known.Faulty.Holds(size) && !known.Rejected.Holds(size), int.MaxValue);

    // A fault that needs no help from the library's buffering is the better one to show.
    private static Report Search(InterleavingSetting setting, int size)
    {
        Report report = InterleavingCheck.Run(setting, size);
        return setting.Buffering == Buffering.Any && report.Verdict == Verdict.Bounded
            ? InterleavingCheck.Run(setting with { Buffering = Buffering.Zero }, size)
            : report;
    }
}
