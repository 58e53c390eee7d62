using SessionExtract.Conformance;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis.Observed;

// One rank, the hub, holds the same conversation with each of many partners. It is written once, from all of them.
internal sealed partial class Composer
{
    // The places at this level of each stretch in which a hub serves, unless the stretch lies within one pass of a loop.
    private IEnumerable<List<Place>> Services(Segment segment, Scope scope)
    {
        foreach (
            IGrouping<Stretch?, End> ends in segment
                .Interactions.Select(layout.Anchor)
                .Where(layout.Serves)
                .GroupBy(end => end.Interaction.Stretch)
        )
        {
            List<Place> places =
            [
                .. ends.Select(end => Outermost(end.Occurrence.Node, scope)).DistinctBy(place => place.Number),
            ];
            if (
                ends.Key is not null
                && (places.Count > 1 || ends.DistinctBy(end => layout.PassOf(end, places[0])).Skip(1).Any())
            )
            {
                yield return places;
            }
        }
    }

    // The hub answers whoever asks. Null if the conversations depend on each other.
    private Piece[]? Serve(List<Segment> cases, Scope scope)
    {
        int hub = cases.SelectMany(each => each.Interactions).Select(layout.Anchor).FirstOrDefault(layout.Serves)?.Rank
            ?? -1;
        return Talks(cases, hub) is { } talks && talks.Exists(each => each.Count > 1)
            ? Converse(talks, hub, new Partners(IsFree: true), scope)
            : null;
    }

    // The hub takes one partner in each pass of a loop, by rising rank. Null if the loop is not like that.
    private Piece[]? InTurn(List<Segment> cases, List<SortedDictionary<long, Segment>> passes, Scope scope)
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
                return Converse(talks, hub, new Partners(IsFree: false), scope);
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

    private Piece[] Converse(List<SortedDictionary<long, Segment>> talks, int hub, Partners kind, Scope scope)
    {
        // With more workers than tasks, those that the samples happen to leave out are partners too.
        long[] seen = [.. talks.SelectMany(each => each.Keys).Distinct().Order()];
        bool isSteady = talks.TrueForAll(each => each.Count == seen.Length);
        long[] ranks = isSteady
            ? seen
            : [.. Enumerable.Range(0, samples.Size).Where(rank => rank != hub).Select(rank => (long)rank)];
        List<Segment> all = [.. talks.SelectMany(each => each.Select(talk => talk.Value.Serving((int)talk.Key)))];
        Piece[] body = Conversation(isSteady ? all : [.. all, all[0].Nothing], scope with { IsServing = true });
        return Roller.Roll(
            ranks
                .Index()
                .GroupBy(each => each.Item - each.Index, each => each.Item)
                .Select(range => new Piece(kind, [range.First(), range.Last()], body))
        );
    }

    // Where the hub's loop was unrolled, it is chance which copy of a call meets which partner. The copies count as passes again.
    private Piece[] Conversation(List<Segment> talks, Scope scope)
    {
        Node NodeOf(Interaction interaction) => layout.Anchor(interaction).Occurrence.Node;
        Place[] places =
        [
            .. talks
                .SelectMany(talk => talk.Interactions)
                .Select(NodeOf)
                .Distinct()
                .Select(node => Outermost(node, scope))
                .OrderBy(place => place.Number),
        ];
        ImmutableDictionary<Node, Node> originals = places
            .Select(place => place.Node)
            .OfType<Posting>()
            .GroupBy(node => node.Site)
            .SelectMany(copies => copies.Skip(1).Select(copy => KeyValuePair.Create<Node, Node>(copy, copies.First())))
            .ToImmutableDictionary();
        scope = scope with { Originals = originals };
        if (originals.IsEmpty || Array.Exists(places, place => place.Node is Iteration))
        {
            return Compose(talks, scope);
        }

        SortedDictionary<long, Segment> Rounds(Segment talk)
        {
            var seen = new HashSet<int>();
            long round = 0;
            return talk.Split(Array.ConvertAll(talk.Interactions, each =>
                {
                    int number = Outermost(NodeOf(each), scope).Number;
                    if (!seen.Add(number))
                    {
                        (seen, round) = ([number], round + 1);
                    }

                    return round;
                }));
        }

        return Recur(loop: null, talks.ConvertAll(Rounds), scope);
    }
}
