using SessionExtract.Ir;
using SessionExtract.Summaries.Pointers;

namespace SessionExtract.Summaries.Calls;

/// <summary>
/// A function as it is analysed. A small one has a routine for each call, so that wrappers do not mix up their callers;
/// any other has one for all.
/// </summary>
internal sealed class Routine(Function function, FunctionBody body)
{
    public Function Function { get; } = function;

    /// <summary>The function's, after <see cref="ArmMerger"/>.</summary>
    public FunctionBody Body { get; } = body;

    /// <summary>For a copy, the only call of it.</summary>
    public (Routine Caller, Call Call)? CopiedFor { get; init; }

    /// <summary>What each call may reach.</summary>
    public Dictionary<Call, List<Callee>> Targets { get; } = new(ReferenceEqualityComparer.Instance);

    /// <summary>What the registers may point at, by index.</summary>
    public PointerSet?[] Pointers { get; } = new PointerSet?[body.Registers.Length];

    public PointerSet Returned { get; } = new();

    public Dictionary<Variable, MemoryObject> Locals { get; } = [];

    /// <summary>The objects that calls of library functions make.</summary>
    public Dictionary<Call, MemoryObject> Made { get; } = new(ReferenceEqualityComparer.Instance);

    /// <summary>Cells that stand for the values of the parameters on entry.</summary>
    public ImmutableArray<MemoryCell> Parameters { get; set; } = [];

    public MemoryObject? Variadics { get; set; }

    /// <summary>Whether it is called from outside, and from nowhere else.</summary>
    public bool IsEntry { get; init; }

    public bool IsRecursive { get; set; }

    /// <summary>Whether a run enters it at most once.</summary>
    public bool RunsOnce { get; set; }

    /// <summary>The place of its cycle in the bottom-up order: callers have no lower one.</summary>
    public int Level { get; set; }

    public IEnumerable<Routine> Callees =>
        Targets.Values.SelectMany(callees => callees).Select(callee => callee.Routine).OfType<Routine>();

    public List<Callee> TargetsOf(Call call) => Targets.GetValueOrDefault(call) ?? [];

    /// <summary>The constant that the only caller passes for a parameter, if there is one.</summary>
    public long? Constant(Register parameter)
    {
        int index = Body.Parameters.IndexOf(parameter);
        if (CopiedFor is not var (caller, call) || index < 0 || index >= call.Arguments.Length || Assigns(parameter))
        {
            return null;
        }

        return Operands.WithoutCasts(call.Arguments[index].Value) switch
        {
            IntLiteral literal => literal.Value,
            Read read => caller.Constant(read.Register),
            _ => null,
        };
    }

    /// <summary>Whether a block ends in a branch whose arms <see cref="ArmMerger"/> has taken a call out of.</summary>
    public bool WasMerged(int block) =>
        Body.Blocks[block].Terminator is Branch { Condition: Read side }
        && side.Register.Index >= Function.Body!.Registers.Length;

    public bool Assigns(Register register) =>
        Body.Blocks.SelectMany(block => block.Instructions).Any(each => Operands.Assigned(each) == register);

    public override string ToString() => Function.Name;
}

/// <summary>A target of a call: either a routine, or the effect of a function without a body.</summary>
internal sealed record Callee(Function Function, Routine? Routine, CallEffect? Effect)
{
    /// <summary>Whether the call only hands it to a library, which may call it any number of times.</summary>
    public bool IsCallback { get; init; }
}
