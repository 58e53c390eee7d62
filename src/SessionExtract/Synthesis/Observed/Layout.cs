using SessionExtract.Conformance;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis.Observed;

/// <summary>Where a posting or a loop stands in the tree.</summary>
/// <param name="Node">The posting or the loop.</param>
/// <param name="Number">Its place in program order.</param>
/// <param name="Loops">The loops round it, outermost first.</param>
/// <param name="Guards">The conditions round it, inside the innermost loop, that depend on more than the rank and N.</param>
internal sealed record Place(Node Node, int Number, ImmutableArray<Place> Loops, ImmutableArray<Term> Guards);

/// <summary>Relates the interactions of sample runs to the tree that they come from.</summary>
internal sealed class Layout
{
    private readonly Dictionary<Node, Place> _places = [];
    private readonly Dictionary<Node, ImmutableArray<string>> _holes = [];
    private readonly HashSet<Node> _reached;
    private readonly HashSet<Node> _serving;

    public Layout(CommTree tree, ImmutableArray<History> histories)
    {
        _reached = [.. histories.SelectMany(history => history.Interactions).Select(each => each.Node)];
        Visit(tree.Root, [], []);
        IEnumerable<End> serving = histories
            .SelectMany(history => history.Interactions)
            .Select(each => each.Stretch)
            .OfType<Stretch>()
            .Distinct()
            .Where(stretch => stretch.IsDialogue)
            .SelectMany(stretch => stretch.Interactions.Select(stretch.OwnEnd));
        _serving =
        [
            .. serving
                .GroupBy(end => end.Occurrence.Node, end => end.Rank)
                .Where(hubs => hubs.Distinct().Count() == 1)
                .Select(hubs => hubs.Key),
        ];
    }

    /// <summary>In program order.</summary>
    public List<Place> Places { get; } = [];

    /// <summary>The holes after the last interaction.</summary>
    public ImmutableArray<string> LastHoles { get; private set; } = [];

    public Place this[Node node] => _places[node];

    public ImmutableArray<string> HolesBefore(Node node) => _holes.GetValueOrDefault(node, []);

    /// <summary>Whether at this posting one rank goes on with whoever it has heard from first.</summary>
    public bool Serves(End end) => _serving.Contains(end.Occurrence.Node);

    /// <summary>The end whose place in the tree is the interaction's place in the protocol.</summary>
    public End Anchor(Interaction interaction) =>
        _serving.Count == 0 || !interaction.IsMessage
            ? interaction.Lead
            : Array.Find(interaction.Ends, Serves) ?? interaction.Lead;

    /// <summary>The pass of the loop in which the end was posted; null if it stands outside.</summary>
    public long? PassOf(End end, Place loop) =>
        this[end.Occurrence.Node].Loops is var loops
        && loop.Loops.Length is var depth
        && depth < loops.Length
        && loops[depth].Node == loop.Node
            ? end.Occurrence.Counters[depth]
            : null;

    private void Visit(Node node, ImmutableArray<Place> loops, ImmutableArray<Term> guards)
    {
        if (node is Posting or Iteration)
        {
            Places.Add(_places[node] = new Place(node, Places.Count, loops, guards));
        }

        switch (node)
        {
            case Iteration:
                (loops, guards) = (loops.Add(this[node]), []);
                break;
            case When guard when guard.Condition.Has(Traits.Unknown | Traits.Variable):
                guards = guards.Add(guard.Condition);
                break;
            case Unsupported hole:
                LastHoles = LastHoles.Add(Naming.Hole(hole.Site, hole.Reason));
                break;
            case Posting when !LastHoles.IsEmpty && _reached.Contains(node):
                (_holes[node], LastHoles) = (LastHoles, []);
                break;
        }

        foreach (Node child in node.Children)
        {
            Visit(child, loops, guards);
        }
    }
}
