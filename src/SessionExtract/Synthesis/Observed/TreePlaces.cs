using SessionExtract.Conformance;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis.Observed;

/// <summary>Where a posting or a loop stands in the tree.</summary>
/// <param name="Node">The posting or the loop.</param>
/// <param name="Number">Its place in program order.</param>
/// <param name="Loops">The loops round it, outermost first.</param>
/// <param name="Guards">
/// The conditions round it, inside the innermost loop, that depend on more than the rank and N.
/// </param>
internal sealed record TreePlace(Node Node, int Number, ImmutableArray<TreePlace> Loops, ImmutableArray<Term> Guards)
{
    /// <summary>All the conditions round it.</summary>
    public required ImmutableArray<Term> Conditions { get; init; }
}

/// <summary>Relates the interactions of sample runs to the tree that they come from.</summary>
internal sealed class TreePlaces
{
    private readonly Dictionary<Node, TreePlace> _places = [];
    private readonly Dictionary<Node, ImmutableArray<string>> _holes = [];
    private readonly HashSet<Node> _reached;
    private readonly HashSet<Node> _serving;

    public TreePlaces(CommTree tree, ImmutableArray<History> histories)
    {
        _reached = [.. histories.SelectMany(history => history.Interactions).Select(each => each.Node)];
        Visit(tree.Root, [], [], []);
        IEnumerable<InteractionEnd> serving = histories
            .SelectMany(history => history.Interactions)
            .Select(each => each.Period)
            .OfType<ServingPeriod>()
            .Distinct()
            .Where(period => period.IsDialogue)
            .SelectMany(period => period.Interactions.Select(period.OwnEnd));
        _serving =
        [
            .. serving
                .GroupBy(end => end.Occurrence.Node, end => end.Rank)
                .Where(hubs => hubs.Distinct().Count() == 1)
                .Select(hubs => hubs.Key),
        ];
    }

    /// <summary>In program order.</summary>
    public List<TreePlace> Places { get; } = [];

    /// <summary>The holes after the last interaction.</summary>
    public ImmutableArray<string> LastHoles { get; private set; } = [];

    public TreePlace this[Node node] => _places[node];

    /// <summary>What stands for a posting in a block: itself, or a loop round it.</summary>
    public TreePlace Outermost(Node node, Nesting nesting) =>
        this[node].Loops.FirstOrDefault(loop => !nesting.Opened.Contains(loop.Node))
        ?? this[nesting.Originals.GetValueOrDefault(node, node)];

    public ImmutableArray<string> HolesBefore(Node node) => _holes.GetValueOrDefault(node, []);

    /// <summary>Whether at this posting one rank goes on with whoever it has heard from first.</summary>
    public bool Serves(InteractionEnd end) => _serving.Contains(end.Occurrence.Node);

    /// <summary>The end whose place in the tree is the interaction's place in the protocol.</summary>
    public InteractionEnd Anchor(Interaction interaction) =>
        _serving.Count == 0 || !interaction.IsMessage
            ? interaction.Lead
            : Array.Find(interaction.Ends, Serves) ?? interaction.Lead;

    /// <summary>The pass of the loop in which the end was posted; null if it stands outside.</summary>
    public long? PassOf(InteractionEnd end, TreePlace loop) =>
        this[end.Occurrence.Node].Loops is var loops
        && loop.Loops.Length is var depth
        && depth < loops.Length
        && loops[depth].Node == loop.Node
            ? end.Occurrence.Counters[depth]
            : null;

    private void Visit(
        Node node,
        ImmutableArray<TreePlace> loops,
        ImmutableArray<Term> guards,
        ImmutableArray<Term> conditions
    )
    {
        if (node is Posting or Iteration)
        {
            Places.Add(_places[node] = new TreePlace(node, Places.Count, loops, guards) { Conditions = conditions });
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
                LastHoles = LastHoles.Add(ProtocolNames.Hole(hole.Site, hole.Reason));
                break;
            case Posting when !LastHoles.IsEmpty && _reached.Contains(node):
                (_holes[node], LastHoles) = (LastHoles, []);
                break;
        }

        foreach (Node child in node.Children)
        {
            Visit(child, loops, guards, node is When own ? conditions.Add(own.Condition) : conditions);
        }
    }
}
