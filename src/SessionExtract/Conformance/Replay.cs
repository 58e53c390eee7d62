using SessionExtract.Findings;
using SessionExtract.Pabble;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Conformance;

internal enum Fidelity
{
    Faithful,
    Departs,

    /// <summary>No values of the constants give this many participants.</summary>
    NotAdmitted,

    /// <summary>There was no run, or the search ran out of steps.</summary>
    Undecided,
}

/// <summary>Where a run leaves a protocol.</summary>
/// <param name="History">The run.</param>
/// <param name="Statement">The statement that it does not meet or, if the protocol ends first, the last one passed.</param>
/// <param name="Expected">What the protocol has next; null if it has ended.</param>
/// <param name="Found">What the program does next; null if those ranks do no more.</param>
/// <param name="Reached">How many sends, receives and parts in collectives agreed before.</param>
internal sealed record Departure(History History, Statement? Statement, Demand? Expected, Interaction? Found, int Reached)
{
    public override string ToString() => (Expected, Found) switch
    {
        (null, _) => $"the program goes on with {Found} after the protocol has ended",
        (_, null) => $"the protocol has {Expected}, which the program leaves out",
        _ => $"the program has {Found} where the protocol has {Expected}",
    };
}

internal sealed record ReplayResult(Fidelity Fidelity, Departure? Departure = null)
{
    public bool IsFaithful => Fidelity == Fidelity.Faithful;
}

/// <summary>
/// Decides whether each sample run is a path through a protocol: the same interactions, in an order that the program allows.
/// Peers, types, collectives and loop bounds count. Names, comments and the order of independent interactions do not.
/// </summary>
internal static class Replay
{
    /// <summary>Throws <see cref="InputException"/> if the protocol has an unbound name or an index out of range.</summary>
    public static ReplayResult Check(Protocol protocol, MpiTree tree) => Check(protocol, tree, History.Of(tree));

    public static ReplayResult Check(Protocol protocol, MpiTree tree, ImmutableArray<History> histories)
    {
        List<Instance> instances = [.. Instance.OfSize(protocol, tree.Size)];
        if (instances.Count == 0 || histories.IsEmpty)
        {
            return new ReplayResult(instances.Count == 0 ? Fidelity.NotAdmitted : Fidelity.Undecided);
        }

        // A long loop was left early, so the protocol's loop must have the bound that the tree gives it.
        var sizing = new RankSubstitution(Term.Rank, tree.Size);
        HashSet<long> trips = tree.Runs.Any(run => run.IsShortened)
            ? [.. tree.Tree.Nodes.OfType<Foreach>().Select(loop => sizing.Apply(loop.Trips)).Where(each => each.IsInt).Select(each => each.Value)]
            : [];
        var result = new ReplayResult(Fidelity.Faithful);
        foreach (History history in histories)
        {
            ReplayResult own = Check(instances, history, trips);
            if (own.Fidelity == Fidelity.Departs)
            {
                return own;
            }

            result = own.IsFaithful ? result : own;
        }

        return result;
    }

    // A grid has several shapes for one N, and the run need follow only one.
    private static ReplayResult Check(List<Instance> instances, History history, HashSet<long> trips)
    {
        Departure? furthest = null;
        bool isDecided = true;
        foreach (Instance instance in instances)
        {
            var walk = new Walk(instance, history, trips);
            bool? follows = walk.Run();
            if (follows == true)
            {
                return new ReplayResult(Fidelity.Faithful);
            }

            isDecided &= follows is not null && walk.Furthest is not null;
            furthest = furthest is null || walk.Furthest?.Reached > furthest.Reached ? walk.Furthest : furthest;
        }

        return new ReplayResult(isDecided ? Fidelity.Departs : Fidelity.Undecided, furthest);
    }
}
