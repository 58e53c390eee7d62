using SessionExtract.Conformance;
using SessionExtract.Graphs;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis.Observed;

/// <summary>Divides the cases of a block into its items, in an order that all the cases allow.</summary>
internal sealed class ItemOrder(TreePlaces treePlaces)
{
    // The postings and loops of this level in an order that works. Those that wait for each other in turn become one
    // item.
    public List<BlockItem> Items(List<Segment> cases, Nesting nesting)
    {
        var outermost = new Dictionary<Node, long>();
        long KeyOf(Node node) =>
            outermost.TryGetValue(node, out long known)
                ? known
                : outermost[node] = treePlaces.Outermost(node, nesting).Number;
        long[][] keys =
        [
            .. cases.Select(each =>
                Array.ConvertAll(each.Interactions, interaction =>
                    KeyOf(treePlaces.Anchor(interaction).Occurrence.Node)
                )
            ),
        ];
        var earlier = new SortedDictionary<long, SortedSet<long>>(
            outermost.Values.Distinct().ToDictionary(key => key, _ => new SortedSet<long>())
        );
        var edges = new HashSet<(long Before, long After)>();
        for (int i = 0; i < cases.Count && earlier.Count > 1; i++)
        {
            TermStore.Current.Spend(1);
            cases[i].Order(keys[i], (before, after) => edges.Add((before, after)));
        }

        // All that a hub does while it serves belongs together.
        HashSet<long> served = [];
        bool seeksHubs = nesting is { IsServing: false, MayServe: true };
        foreach (List<TreePlace> places in cases.Where(_ => seeksHubs).SelectMany(each => Services(each, nesting)))
        {
            served.Add(places[0].Number);
            edges.UnionWith(
                places.SelectMany(place =>
                    new (long, long)[] { (place.Number, places[0].Number), (places[0].Number, place.Number) }
                )
            );
        }

        foreach ((long before, long after) in edges)
        {
            earlier[after].Add(before);
        }

        List<BlockItem> items =
        [
            .. StrongComponents
                .InOrder(earlier.Keys, key => earlier[key])
                .Select(group => new BlockItem(
                    [.. group.Select(key => treePlaces.Places[(int)key])],
                    cases,
                    served.Overlaps(group)
                )),
        ];
        Dictionary<long, long> owners = items
            .Index()
            .SelectMany(each => each.Item.Places.Select(place => ((long)place.Number, (long)each.Index)))
            .ToDictionary();
        foreach (int i in Enumerable.Range(0, cases.Count))
        {
            foreach ((long owner, Segment part) in cases[i].Split(Array.ConvertAll(keys[i], key => owners[key])))
            {
                items[(int)owner].Parts[i] = part;
            }
        }

        return items;
    }

    // The places at this level of each period in which a hub serves, unless the period lies within one pass of a loop.
    private IEnumerable<List<TreePlace>> Services(Segment segment, Nesting nesting)
    {
        foreach (
            IGrouping<ServingPeriod?, InteractionEnd> ends in segment
                .Interactions.Select(treePlaces.Anchor)
                .Where(treePlaces.Serves)
                .GroupBy(end => end.Interaction.Period)
        )
        {
            List<TreePlace> places =
            [
                .. ends.Select(end => treePlaces.Outermost(end.Occurrence.Node, nesting))
                    .DistinctBy(place => place.Number),
            ];
            if (
                ends.Key is not null
                && (places.Count > 1 || ends.DistinctBy(end => treePlaces.PassOf(end, places[0])).Skip(1).Any())
            )
            {
                yield return places;
            }
        }
    }
}
