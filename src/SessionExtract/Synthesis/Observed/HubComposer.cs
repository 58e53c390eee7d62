using SessionExtract.Conformance;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis.Observed;

/// <summary>
/// One rank, the hub, holds the same conversation with each of many partners. It is written once, from all of them.
/// </summary>
internal sealed class HubComposer(Composer composer, SampledTree samples, TreePlaces treePlaces)
{
    // The hub answers whoever asks. Null if the conversations depend on each other.
    public Draft[]? Serve(List<Segment> cases, Nesting nesting)
    {
        int hub = cases
            .SelectMany(each => each.Interactions)
            .Select(treePlaces.Anchor)
            .FirstOrDefault(treePlaces.Serves)
            ?.Rank
            ?? -1;
        return Talks(cases, hub) is { } talks && talks.Exists(each => each.Count > 1)
            ? Converse(talks, hub, new PartnerLoop(IsFree: true), nesting)
            : null;
    }

    // The hub takes one partner in each pass of a loop, by rising rank. Null if the loop is not like that.
    public Draft[]? InTurn(List<Segment> cases, List<SortedDictionary<long, Segment>> passes, Nesting nesting)
    {
        Interaction first = cases.First(each => !each.IsEmpty).Interactions[0];
        foreach (int hub in first.Ends.Take(2).Select(end => end.Rank))
        {
            if (
                Talks(cases, hub) is { } talks
                && talks.Exists(each => each.Count > 1)
                && talks.Zip(passes).All(each => each.First.Count == each.Second.Count)
            )
            {
                return Converse(talks, hub, new PartnerLoop(IsFree: false), nesting);
            }
        }

        return null;
    }

    private static List<SortedDictionary<long, Segment>>? Talks(List<Segment> cases, int hub)
    {
        var talks = new List<SortedDictionary<long, Segment>>();
        foreach (Segment each in cases)
        {
            long[] partners = Array.ConvertAll(each.Interactions, one =>
                one.IsMessage && (one.Sender == hub) != (one.Receiver == hub) ? one.PartnerOf(hub) : -1L
            );
            if (partners.Contains(-1) || each.Raise(partners) > 0)
            {
                return null;
            }

            talks.Add(each.Split(partners));
        }

        return talks;
    }

    private Draft[] Converse(List<SortedDictionary<long, Segment>> talks, int hub, PartnerLoop kind, Nesting nesting)
    {
        // With more workers than tasks, those that the samples happen to leave out are partners too.
        long[] seen = [.. talks.SelectMany(each => each.Keys).Distinct().Order()];
        bool isSteady = talks.TrueForAll(each => each.Count == seen.Length);
        long[] ranks = isSteady
            ? seen
            : [.. Enumerable.Range(0, samples.Size).Where(rank => rank != hub).Select(rank => (long)rank)];
        List<Segment> all = [.. talks.SelectMany(each => each.Select(talk => talk.Value.Serving((int)talk.Key)))];
        Draft[] body = Conversation(isSteady ? all : [.. all, all[0].Emptied], nesting with { IsServing = true });
        return LoopRoller.Roll(
            ranks
                .Index()
                .GroupBy(each => each.Item - each.Index, each => each.Item)
                .Select(range => new Draft(kind, [range.First(), range.Last()], body))
        );
    }

    // Where the hub's loop was unrolled, it is chance which copy of a call meets which partner. The copies count as
    // passes again.
    private Draft[] Conversation(List<Segment> talks, Nesting nesting)
    {
        Node NodeOf(Interaction interaction) => treePlaces.Anchor(interaction).Occurrence.Node;
        TreePlace[] places =
        [
            .. talks
                .SelectMany(talk => talk.Interactions)
                .Select(NodeOf)
                .Distinct()
                .Select(node => treePlaces.Outermost(node, nesting))
                .OrderBy(place => place.Number),
        ];
        ImmutableDictionary<Node, Node> originals = places
            .Select(place => place.Node)
            .OfType<Posting>()
            .GroupBy(node => node.Site)
            .SelectMany(copies => copies.Skip(1).Select(copy => KeyValuePair.Create<Node, Node>(copy, copies.First())))
            .ToImmutableDictionary();
        nesting = nesting with { Originals = originals };
        if (originals.IsEmpty || Array.Exists(places, place => place.Node is Iteration))
        {
            return composer.Compose(talks, nesting);
        }

        SortedDictionary<long, Segment> Rounds(Segment talk)
        {
            var seen = new HashSet<int>();
            long round = 0;
            return talk.Split(Array.ConvertAll(talk.Interactions, each =>
                {
                    int number = treePlaces.Outermost(NodeOf(each), nesting).Number;
                    if (!seen.Add(number))
                    {
                        (seen, round) = ([number], round + 1);
                    }

                    return round;
                }));
        }

        return composer.Loops.Recur(loop: null, talks.ConvertAll(Rounds), nesting);
    }
}
