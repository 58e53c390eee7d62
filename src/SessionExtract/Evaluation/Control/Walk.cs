using SessionExtract.Evaluation.Memory;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Control;

/// <summary>The program's state on all the paths that are at one point.</summary>
/// <param name="Registers">Those of the current function.</param>
/// <param name="Memory">Each object's content, by region.</param>
/// <param name="Guard">Which paths these are, among those that entered the <see cref="Walk"/>.</param>
/// <param name="Path">All that is known to hold here, from the start of the program.</param>
internal sealed record State(IntMap<Term> Registers, IntMap<Content> Memory, Term Guard, Term Path);

internal sealed record Guarded(Term Guard, Node Node);

/// <summary>
/// One walk over a function's body or a loop's. Its states' guards exclude each other and together are true,
/// so that guards stay as small as the code that they belong to.
/// </summary>
/// <param name="context">
/// The guards of the walks round it; null inside a loop that ranks leave at different times.
/// </param>
internal sealed class Walk(Term? context)
{
    public Term? Context { get; } = context;

    /// <summary>What was known when it began.</summary>
    public Term EntryPath { get; init; } = Term.True;

    /// <summary>
    /// The states that wait at blocks further on. Those that have returned wait at one past the last block.
    /// </summary>
    public Dictionary<int, State> Pending { get; set; } = [];

    public List<Guarded> Output { get; } = [];

    /// <summary>The blocks that have been run.</summary>
    public HashSet<int> Visited { get; } = [];

    /// <summary>Blocks that are known not to be entered, while the last pass of a loop is run.</summary>
    public Func<int, bool>? IsCut { get; set; }

    /// <summary>That loop, if its number of passes hangs on what it reads.</summary>
    public SourceSpan? Reading { get; set; }

    public static Sequence Gather(IEnumerable<Guarded> output)
    {
        var items = new List<Node>();
        var run = new List<Node>();
        Term guard = Term.True;
        foreach (Guarded each in output.Append(new Guarded(Term.False, null!)))
        {
            if (each.Guard != guard)
            {
                items.AddRange(guard == Term.True || run.Count == 0 ? run : [new When(guard, new Sequence([.. run]))]);
                run.Clear();
                guard = each.Guard;
            }

            run.Add(each.Node);
        }

        return new Sequence([.. items]);
    }
}

/// <summary>
/// A function as called along one chain of calls. It is kept between calls, so that its locals keep their identity.
/// </summary>
internal sealed class Frame(Function function, FlowGraph graph, Frame? caller, CallSite? site)
{
    private readonly Dictionary<SourceSpan, CallSite> _sites = [];

    public Function Function { get; } = function;

    public FlowGraph Graph { get; } = graph;

    public Frame? Caller { get; } = caller;

    public int Depth { get; } = (caller?.Depth ?? 0) + 1;

    public Dictionary<Variable, Region> Locals { get; } = [];

    /// <summary>What the current call has got from <c>alloca</c>.</summary>
    public List<Term> StackBlocks { get; } = [];

    public Dictionary<Call, List<Frame>> Callees { get; } = new(ReferenceEqualityComparer.Instance);

    public Dictionary<LoopShape, Loops.LoopHistory> Loops { get; } = [];

    public Dictionary<Register, Unknowns> Unset { get; } = [];

    /// <summary>The arguments of the current call beyond its parameters.</summary>
    public Term[] Extra { get; set; } = [];

    /// <summary>What was known when the current call began.</summary>
    public Term EntryPath { get; set; } = Term.True;

    /// <summary>The register that holds the result, and the block at which states that have returned wait.</summary>
    public int ResultRegister => Function.Body!.Registers.Length;

    public int End => Function.Body!.Blocks.Length;

    /// <summary>What happens within a standard library has the place of the program's call.</summary>
    public CallSite At(SourceSpan span) =>
        Function.IsSystem && site is not null ? site
        : _sites.TryGetValue(span, out CallSite? known) ? known
        : _sites[span] = new CallSite(span, Function.Name, site);
}
