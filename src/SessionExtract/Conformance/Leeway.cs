using SessionExtract.Trees;

namespace SessionExtract.Conformance;

/// <summary>Where a protocol's loop may be left early, because the run left a loop of the program early.</summary>
/// <param name="Cuts">The trips of each such loop, and the passes that it made. Each must be matched by a loop of the protocol.</param>
/// <param name="IsLenient">Whether instead any loop may be left after any pass.</param>
internal sealed record Leeway(ImmutableHashSet<(long Trips, long Passes)> Cuts, bool IsLenient)
{
    public static Leeway Of(MpiTree samples, History history, bool isLenient)
    {
        HashSet<Node> leading = history.Run.IsShortened ? [.. history.Interactions.Select(each => each.Node)] : [];
        return new Leeway(
            [.. samples.Shortened.Where(each => each.Key.Descendants().Any(leading.Contains)).Select(each => (((Foreach)each.Key).Trips.Value, each.Value))],
            isLenient && history.Run.IsShortened);
    }
}
