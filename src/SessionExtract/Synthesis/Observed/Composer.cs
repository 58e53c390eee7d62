using SessionExtract.Conformance;
using SessionExtract.Graphs;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis.Observed;

/// <summary>
/// Finds one block that covers several cases: whole runs at the top, and below that the passes of loops. The tree gives
/// the loops and a first order. The cases show what must come before what, and what is optional.
/// </summary>
internal sealed partial class Composer(MpiTree samples, Layout layout, Naming naming, bool usesConstants)
{
    /// <summary>Follows the program's structure.</summary>
    public Piece[] Compose(IEnumerable<History> histories) =>
        Compose([.. histories.Select(Segment.Of)], new Scope([], IsServing: false));

    /// <summary>Lists the runs as they are, which always agrees with them.</summary>
    public Piece[] List(IEnumerable<History> histories) => OneOf(Alternatives(histories.Select(Segment.Of)));

    private static IEnumerable<int> All(List<Segment> cases) => Enumerable.Range(0, cases.Count);

    private Piece[] Compose(List<Segment> cases, Scope scope) => Arrange(Items(cases, scope), [.. All(cases)], scope);

    // What stands for a posting at this level: itself, or a loop round it.
    private Place Outermost(Node node, Scope scope) =>
        layout[node].Loops.FirstOrDefault(loop => !scope.Opened.Contains(loop.Node))
        ?? layout[scope.Originals.GetValueOrDefault(node, node)];

    // The postings and loops of this level in an order that works. Those that wait for each other in turn become one item.
    private List<Item> Items(List<Segment> cases, Scope scope)
    {
        var outermost = new Dictionary<Node, long>();
        long KeyOf(Node node) =>
            outermost.TryGetValue(node, out long known) ? known : outermost[node] = Outermost(node, scope).Number;
        long[][] keys =
        [
            .. cases.Select(each =>
                Array.ConvertAll(each.Interactions, interaction => KeyOf(layout.Anchor(interaction).Occurrence.Node))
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
        foreach (
            List<Place> places in scope.IsServing || !scope.MayServe
                ? []
                : cases.SelectMany(each => Services(each, scope))
        )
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

        List<Item> items =
        [
            .. StrongComponents
                .InOrder(earlier.Keys, key => earlier[key])
                .Select(group => new Item(
                    [.. group.Select(key => layout.Places[(int)key])],
                    cases,
                    served.Overlaps(group)
                )),
        ];
        Dictionary<long, long> owners = items
            .Index()
            .SelectMany(each => each.Item.Places.Select(place => ((long)place.Number, (long)each.Index)))
            .ToDictionary();
        foreach (int i in All(cases))
        {
            foreach ((long owner, Segment part) in cases[i].Split(Array.ConvertAll(keys[i], key => owners[key])))
            {
                items[(int)owner].Parts[i] = part;
            }
        }

        return items;
    }

    private Piece[] Write(Item item, IEnumerable<int> cases, Scope scope)
    {
        List<Segment> parts =
        [
            .. cases.Order().Select(each => item.Parts.GetValueOrDefault(each) ?? item.Cases[each].Nothing),
        ];
        return item.IsServed ? Serve(parts, scope) ?? Compose(parts, scope with { MayServe = false })
            : item.Loops is [_, ..] loops ? Loop(loops, parts, scope)
            : Flat(parts);
    }

    /// <param name="Opened">The loops whose passes the cases are.</param>
    /// <param name="IsServing">Whether each case holds a hub's dealings with one partner.</param>
    private sealed record Scope(ImmutableHashSet<Node> Opened, bool IsServing)
    {
        /// <summary>The guards that the choices round this block stand for.</summary>
        public ImmutableHashSet<Term> Settled { get; init; } = [];

        /// <summary>For the copies of a posting that unrolling has made, the first.</summary>
        public ImmutableDictionary<Node, Node> Originals { get; init; } = [];

        public bool MayServe { get; init; } = true;
    }

    /// <summary>A posting or a loop, or several that are interleaved.</summary>
    private sealed class Item(Place[] places, List<Segment> cases, bool isServed)
    {
        public bool IsServed { get; } = isServed;

        public Place[] Places { get; } = places;

        public Place[] Loops { get; } = Array.FindAll(places, place => place.Node is Iteration);

        public List<Segment> Cases { get; } = cases;

        /// <summary>Its share of each case in which it occurs.</summary>
        public Dictionary<int, Segment> Parts { get; } = [];

        public Interaction Sample => Parts[Parts.Keys.Min()].Interactions[0];
    }
}
