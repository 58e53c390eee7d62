using SessionExtract.Trees;

namespace SessionExtract.Conformance;

/// <summary>A loop that was left early: the passes that it has, and those that it made.</summary>
internal readonly record struct EarlyExit(long Trips, long Passes);

/// <summary>Where a protocol's loop may be left early, because the run left a loop of the program early.</summary>
/// <param name="OfLiteralCounts">
/// Of the loops whose count is a literal. Each must be matched by a loop of the protocol.
/// </param>
/// <param name="Series">
/// Of the others, one for each time that such a loop ran. The protocol must match them in this order.
/// </param>
/// <param name="IsLenient">Whether instead any loop may be left after any pass.</param>
internal sealed record EarlyExits(
    ImmutableHashSet<EarlyExit> OfLiteralCounts,
    ImmutableArray<EarlyExit> Series,
    bool IsLenient
)
{
    /// <summary>Those of the cuts that need no match, as a <c>rec</c> may stand for their loop.</summary>
    public ImmutableHashSet<EarlyExit> Optional { get; private init; } = [];

    public static EarlyExits Of(SampledTree samples, History history, bool isLenient)
    {
        HashSet<Node> leading = history.Run.IsShortened ? [.. history.Interactions.Select(each => each.Node)] : [];
        IEnumerable<EarlyExit> Counted(Func<Iteration, bool> wanted) =>
            from each in samples.Shortened
            where
                each.Key is Foreach { Trips.IsInt: true }
                && each.Key.Descendants().Any(leading.Contains)
                && wanted(each.Key)
            select new EarlyExit(((Foreach)each.Key).Trips.Value, each.Value);
        ImmutableArray<EarlyExit> series = SampleRuns.HasComputedCuts(samples) ? [.. SeriesOf(samples, history)] : [];
        return new EarlyExits([.. Counted(_ => true)], series, isLenient && history.Run.IsShortened)
        {
            Optional =
            [
                .. Counted(SampleRuns.TakesFromAnyone).Except(Counted(loop => !SampleRuns.TakesFromAnyone(loop))),
            ],
        };
    }

    // The loops in which a send and its receive stand are one loop of the protocol.
    private static IEnumerable<EarlyExit> SeriesOf(SampledTree samples, History history)
    {
        var counts = new TripCounts(samples.Tree, samples.Size);
        HashSet<Iteration> served = [.. samples.Shortened.Keys.Where(SampleRuns.TakesFromAnyone)];
        var seen = new HashSet<(Foreach, ulong)>();
        foreach (Interaction interaction in history.Interactions)
        {
            // A count without a value gives a cut that no protocol can match.
            IEnumerable<EarlyExit> cuts =
                from end in interaction.Ends
                from loop in counts.Enclosing(end.Occurrence.Node).OfType<Foreach>()
                where !loop.Trips.IsInt && samples.Shortened.ContainsKey(loop) && !served.Contains(loop)
                let cut = new EarlyExit(counts.At(loop, end.Occurrence), samples.Shortened[loop])
                where cut.Trips > cut.Passes || cut.Trips == 0
                where seen.Add(counts.Execution(loop, end.Occurrence))
                select cut;
            foreach (EarlyExit cut in cuts.Distinct())
            {
                yield return cut;
            }
        }
    }
}
