using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;

namespace SessionExtract.Interleaving;

/// <summary>Makes a protocol of what the agents do in every run, if it can.</summary>
internal delegate ProtocolText? StoryTeller(ImmutableArray<AgentStory> stories);

/// <summary>The answer for a system whose agents share memory, locks or endpoints.</summary>
internal static class InterleavingCheck
{
    private const string Timing =
        "a sleep or timeout of a second or more outlasts all other work, and a poll sees what has been sent";

    /// <param name="size">The process count that the report is about.</param>
    public static Report Run(InterleavingSetting setting, int size, StoryTeller? teller = null)
    {
        Attempt first = WithTiming(setting, size, teller);
        bool isSettled =
            first.Report.Verdict == Verdict.Error
            || (
                first.Report.Verdict != Verdict.Inconclusive
                && (first.IsComplete || setting.IsCoarse || setting.IsTrial)
            );
        if (
            isSettled
            || !first.MetComputation
            || setting is { IsTrial: true, IsCoarse: true }
            || setting.Cancellation.IsCancellationRequested
        )
        {
            return first.Report;
        }

        // A close search may drown in computation, and a coarse one may lose a value that matters.
        Attempt second = WithTiming(setting with { IsCoarse = !setting.IsCoarse }, size, teller);
        return
            second.Report.Verdict == Verdict.Inconclusive
            && (first.Report.Findings is not [] || first.Report.Verdict != Verdict.Inconclusive)
            ? first.Report
            : second.Report;
    }

    private static Attempt WithTiming(InterleavingSetting setting, int size, StoryTeller? teller)
    {
        Attempt untimed = Search(setting, size, teller);
        Report report = untimed.Report;
        if (!untimed.NeedsTiming)
        {
            return untimed;
        }

        // Programmers rely on timing. That is said, but it is not called a fault.
        Attempt result = Search(setting with { TrustsTiming = true }, size, teller);
        Report timed = result.Report;
        return timed.Verdict is not (Verdict.Verified or Verdict.Bounded)
            ? result
            : result with
            {
                Report = timed with
                {
                    Verdict = Verdict.Bounded,
                    Sizes = SizeSets.Unknown,
                    Assumptions = timed.Assumptions.Add(Timing),
                    Remarks = report is { Verdict: Verdict.Error, Findings: [var fault] }
                        ? timed.Remarks.Add($"with other timing, {fault.Message} ({fault.Calls[0].Site.Span})")
                        : timed.Remarks,
                },
            };
    }

    private static Attempt Search(InterleavingSetting setting, int size, StoryTeller? teller)
    {
        var context = new SearchContext(setting);
        var search = new ScheduleSearch(context);
        search.Run();
        List<string> remarks = [.. setting.Bounds, .. context.Bounds.Values];
        if (search.IsEndless)
        {
            remarks.Add("some runs never end, by design; a thread that waits for ever in one of them is not reported");
        }

        if (!search.IsComplete)
        {
            remarks.Add(
                setting.Cancellation.IsCancellationRequested
                    ? "the search was stopped; allow more time with '--timeout'"
                : search.HasWholeRun
                    ? $"not every schedule was tried: the search ended after {search.States} states, "
                        + "those nearest to taking turns"
                : "the search used up its budget before any run had ended"
            );
        }
        else if (!search.HasWholeRun && search.Doubts.Count == 0)
        {
            remarks.Add("in every run that was followed the program gives up");
        }

        Verdict verdict =
            search.Error is not null ? Verdict.Error
            : search.Doubts.Count > 0 || !search.HasWholeRun || setting.Cancellation.IsCancellationRequested
                ? Verdict.Inconclusive
            : remarks.Count > 0 ? Verdict.Bounded
            : Verdict.Verified;
        List<Finding> findings = search.Error is { } error ? [error] : [.. search.Doubts, .. context.Warnings.Values];
        var report = new Report(
            size,
            verdict,
            [.. findings.Select(finding => finding with { N = size })],
            SizeSets.Unknown.With(size, verdict, verdict)
        )
        {
            Assumptions =
                verdict == Verdict.Error
                    ? [.. context.Assumptions]
                    : [.. context.Assumptions, .. context.Peaks.Values.Select(peak => peak.Assumption)],
            Remarks = verdict == Verdict.Error ? [.. context.Samples] : [.. remarks],
            Agents = search.Size,
            Protocol = verdict is Verdict.Verified or Verdict.Bounded ? teller?.Invoke(search.Stories) : null,
        };
        bool isSettled =
            verdict == Verdict.Error ? !search.RestsOnHaste : search.IsComplete && verdict != Verdict.Inconclusive;
        return new(report, context.MetTiming && !isSettled, search.IsComplete, context.MetComputation);
    }

    private sealed record Attempt(Report Report, bool NeedsTiming, bool IsComplete, bool MetComputation);
}
