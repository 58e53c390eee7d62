using SessionExtract.Conformance;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis.Observed;

/// <summary>
/// Writes the calls whose senders, peers or roots unknowns choose in more ways than samples can show. The tree says who
/// may take part, and each such interaction is optional by itself.
/// </summary>
internal sealed class OpenComposer(SampledTree samples, TreePlaces treePlaces, FlatComposer flat, ProtocolNames naming)
{
    // Call by call, sender by sender, or receiver by receiver.
    private static readonly Func<PossibleCall, (int, int, int)>[] s_orders =
    [
        link => (link.Place, link.From, link.To),
        link => (link.From, link.Place, link.To),
        link => (link.To, link.From, link.Place),
    ];

    private readonly HashSet<Symbol> _forked =
    [
        .. samples
            .Runs.SelectMany(run => run.Facts)
            .SelectMany(fact => fact.Unknowns())
            .Select(each => each.Symbol.Family),
    ];

    /// <summary>Null if the samples can stand for the item, or if they follow no one order.</summary>
    public Draft[]? Compose(BlockItem item, int cases)
    {
        if (item.IsServed || item.Loops.Length > 0 || _forked.Count == 0)
        {
            return null;
        }

        ILookup<Posting, Interaction> seen = item
            .Parts.Values.SelectMany(part => part.Interactions)
            .ToLookup(each => each.Node);
        Dictionary<Posting, List<PossibleCall>?> possible = seen.ToDictionary(
            calls => calls.Key,
            calls => Possible(calls.Key, [.. calls])
        );
        if (
            possible.Values.All(links => links is null)
            || seen.Any(calls => calls.DistinctBy(each => flat.KindOf(each).Key).Skip(1).Any())
        )
        {
            return null;
        }

        Dictionary<PossibleCall, int> counts = seen.SelectMany(calls => calls).CountBy(LinkOf).ToDictionary();
        PossibleCall[] links = [.. counts.Keys.Union(possible.Values.SelectMany(each => each ?? []))];
        Dictionary<Posting, string?> conditions = possible.ToDictionary(
            each => each.Key,
            each => ConditionOf(each.Key, each.Value)
        );
        Draft[] Write(PossibleCall link)
        {
            var node = (Posting)treePlaces.Places[link.Place].Node;
            Interaction sample = seen[node].First();
            var message = new Draft(
                flat.KindOf(sample),
                sample.IsMessage ? [link.From, link.To]
                    : sample.IsRooted ? [link.From]
                    : []
            );
            return possible[node] is null && counts[link] == cases
                ? [message]
                : ChoiceMaker.Optional(conditions[node], [message]);
        }

        return Array.Find(s_orders, order => item.Parts.Values.All(part => Follows(part, order))) is { } chosen
            ? LoopRoller.Roll(links.OrderBy(chosen).SelectMany(Write))
            : null;
    }

    private PossibleCall LinkOf(Interaction each) =>
        new(treePlaces[each.Node].Number, each.Lead.Rank, each.IsMessage ? each.Receiver : 0);

    private bool Follows(Segment part, Func<PossibleCall, (int, int, int)> order)
    {
        (int, int, int)[] keys = [.. part.InOrder(each => order(LinkOf(each))).Select(each => order(LinkOf(each)))];
        return keys.Zip(keys.Skip(1)).All(pair => pair.First.CompareTo(pair.Second) < 0);
    }

    // One remark stands for all senders, so it must read the same on each.
    private string? ConditionOf(Posting node, List<PossibleCall>? links)
    {
        string? On(int rank) =>
            naming.Condition([
                .. treePlaces[node]
                    .Guards.Select(new RankSubstitution(rank, samples.Size).Apply)
                    .Where(guard => !guard.IsGround),
            ]);
        return links is [var first, .., var last] && On(first.From) is var text && text == On(last.From) ? text : null;
    }

    private bool IsForked(Term term) => term.Unknowns().Any(each => _forked.Contains(each.Symbol.Family));

    // All that a call may do; null if the samples are enough.
    private List<PossibleCall>? Possible(Posting node, Interaction[] seen)
    {
        Term? peer = node is Post post ? post.Peer : ((Collective)node).Root;
        TreePlace place = treePlaces[node];

        // Of a root that a collective has delivered, only the samples show that it varies.
        bool varies =
            node is Collective { Root: { } root }
            && root.Variables().Any(each => each.Symbol.Meaning is Delivered)
            && seen.DistinctBy(each => each.Lead.Rank).Skip(1).Any();
        if (peer is null || !(varies || IsForked(peer) || place.Conditions.Any(IsForked)))
        {
            return null;
        }

        if (node is Collective)
        {
            bool isOpen =
                (varies || IsForked(peer))
                && Values(new RankSubstitution(seen[0].Lead.Rank, samples.Size).Apply(peer)) is null;
            bool isCovered = seen.DistinctBy(each => each.Lead.Rank).Count() == seen[0].Ends.Length;
            return isOpen && !isCovered
                ? [.. seen[0].Ends.Select(end => new PossibleCall(place.Number, end.Rank, 0))]
                : null;
        }

        var links = new List<PossibleCall>();
        var tests = new HashSet<Term>();
        bool hasOpenPeer = false;
        for (int rank = 0; rank < samples.Size && links.Count <= ProtocolLimits.MostOptionalMessages; rank++)
        {
            var fixing = new RankSubstitution(rank, samples.Size);
            Term[] guards = [.. place.Conditions.Select(fixing.Apply)];
            if (Algebra.All(guards) == Term.False)
            {
                continue;
            }

            tests.Add(Algebra.All(guards.Where(IsForked)));
            Term target = fixing.Apply(peer);
            Communicator? comm = Communicator.Of(fixing.Apply(node.Communicator), samples.Size, rank);
            IEnumerable<int>? known = comm is null
                ? null
                : Values(target)
                    ?.Where(each => each >= 0 && each < comm.PeerCount)
                    .Select(each => comm.PeerToWorld((int)each));
            if (known is null && !IsForked(target))
            {
                // The passes of a loop or the data of a message fix the peer, and only the samples know how.
                return null;
            }

            hasOpenPeer |= known is null;
            links.AddRange(
                (known ?? Enumerable.Range(0, samples.Size)).Select(to => new PossibleCall(place.Number, rank, to))
            );
        }

        tests.Remove(Term.True);
        return (hasOpenPeer || tests.Count > 1) && links.Count <= ProtocolLimits.MostOptionalMessages ? links : null;
    }

    private static long[]? Values(Term term) =>
        term.Cases() is { } cases && Array.TrueForAll(cases, each => each.Value.IsInt)
            ? Array.ConvertAll(cases, each => each.Value.Value)
            : null;

    /// <summary>A message between two ranks, or a collective with its root, at a place of the tree.</summary>
    private readonly record struct PossibleCall(int Place, int From, int To);
}
