using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Trees;

/// <summary>What is left of a program when only its communication is kept. Every rank walks the same tree.</summary>
/// <param name="Root">The program.</param>
/// <param name="Size">The N that it was made for, or null if it holds for every N.</param>
internal sealed record CommTree(Sequence Root, int? Size)
{
    public ImmutableArray<string> Assumptions { get; init; } = [];

    /// <summary>The C variable that first held each open value, such as <c>argc > 1 ? atoi(argv[1]) : 10</c>.</summary>
    public IReadOnlyDictionary<Term, string> Names { get; init; } = new Dictionary<Term, string>();

    /// <summary>Command lines, with spaces between their words, that try the program's options one at a time.</summary>
    public ImmutableArray<string> ExampleArguments { get; init; } = [];

    /// <summary>Null if the arguments are fixed.</summary>
    public ArgumentUse? ArgumentUse { get; init; }

    /// <summary>Whether one rank may change a file while another reads it.</summary>
    public bool HasFileRace { get; init; }

    /// <summary>The MPI calls that the traversal reached.</summary>
    public ImmutableHashSet<SourceSpan> Reached { get; init; } = [];

    /// <summary>The loops which, run in full, might remove approximations from what steers communication.</summary>
    public ImmutableHashSet<BasicBlock> BlamedLoops { get; init; } = [];

    /// <summary>The loops and the functions that could have been run in full, but for the cost.</summary>
    public ImmutableHashSet<BasicBlock> CostlyLoops { get; init; } = [];

    /// <summary>False if fixing N, or running more loops, might give a more precise tree.</summary>
    public bool IsExact { get; init; } = true;

    /// <summary>The operation that binds a variable, and as what.</summary>
    public (Communication Node, Output Output)? BinderOf(Term variable) =>
        Binders.TryGetValue(variable, out (Communication, Output) found) ? found : null;

    private Dictionary<Term, (Communication, Output)> Binders =>
        field ??= Nodes
            .OfType<Communication>()
            .SelectMany(node => node.Outputs.Select(output => (output.Variable, (node, output))))
            .ToDictionary();

    /// <summary>
    /// False only if, with this many processes, every rank ends before it gets to a message or a collective call.
    /// </summary>
    public bool MayCommunicate(int size) => FirstEvent(Root, size) is not (null or Exit);

    // The first communication that may be reached, or the exit that every rank takes before one.
    private static Node? FirstEvent(Node node, int size)
    {
        if (node is Exit or Unsupported or (Posting and not Collective { Kind.IsLast: true }))
        {
            return node;
        }

        Term entered = (node as When)?.Condition.Replace(Term.Size, size) ?? Term.True;
        Node? first =
            entered == Term.False
                ? null
                : node.Children.Select(child => FirstEvent(child, size)).FirstOrDefault(found => found is not null);
        return first is Exit && (entered != Term.True || node is Iteration) ? null : first;
    }

    /// <summary>Every node, parents first, in program order.</summary>
    public IEnumerable<Node> Nodes => Root.Descendants();
}
