using SessionExtract.Graphs;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.Summaries.Calls;

/// <summary>The routines of a program. It grows while pointers are resolved, and is then put in order.</summary>
internal sealed class CallGraph
{
    private readonly Dictionary<Function, Routine> _shared = [];
    private readonly Dictionary<Function, int> _copied = [];
    private readonly Dictionary<Function, FunctionBody> _bodies = [];
    private readonly ICallTable _table;
    private readonly Dictionary<Function, HashSet<Call>> _callsInLoops = [];

    public CallGraph(IEnumerable<Function> functions, ICallTable table)
    {
        _table = table;
        foreach (
            List<Function> cycle in StrongComponents.InOrder(functions.Where(each => each.Body is not null), Called)
        )
        {
            if (cycle is [var function] && HandlesPointers(function.Body!) && !Called(function).Contains(function))
            {
                int size = Operands.SizeOf(function.Body!) + Called(function).Sum(_copied.GetValueOrDefault);
                if (size <= SummaryLimits.CopiedInstructions)
                {
                    _copied[function] = size;
                }
            }
        }
    }

    public List<Routine> Routines { get; } = [];

    /// <summary>For the place of each call that was merged with another, the place of that other.</summary>
    public Dictionary<SourceSpan, SourceSpan> Twins { get; } = [];

    /// <summary>A routine that nothing calls.</summary>
    public Routine Entry(Function function) => Added(new Routine(function, BodyOf(function)) { IsEntry = true });

    public Routine For(Function function, Routine caller, Call call)
    {
        if (call.Callee is FunctionAddress direct && direct.Function == function && _copied.ContainsKey(function))
        {
            return Added(new Routine(function, BodyOf(function)) { CopiedFor = (caller, call) });
        }

        if (!_shared.TryGetValue(function, out Routine? routine))
        {
            _shared[function] = routine = Added(new Routine(function, BodyOf(function)));
        }

        return routine;
    }

    /// <summary>The cycles of routines, callees first. Also tells each routine where it stands.</summary>
    public List<List<Routine>> BottomUp()
    {
        List<List<Routine>> cycles = StrongComponents.InOrder(Routines, routine => routine.Callees);
        Dictionary<Routine, bool> calledOnce = [];
        for (int level = cycles.Count - 1; level >= 0; level--)
        {
            foreach (Routine routine in cycles[level])
            {
                routine.Level = level;
                routine.IsRecursive = cycles[level].Count > 1 || routine.Callees.Contains(routine);
                routine.RunsOnce = !routine.IsRecursive && calledOnce.GetValueOrDefault(routine, true);
                foreach ((Call call, List<Callee> callees) in routine.Targets)
                {
                    foreach (Callee callee in callees.Where(callee => callee.Routine is not null))
                    {
                        calledOnce[callee.Routine!] =
                            !calledOnce.ContainsKey(callee.Routine!) && !callee.IsCallback && RunsOnce(routine, call);
                    }
                }
            }
        }

        return cycles;
    }

    public bool RunsOnce(Routine routine, Call call) => routine.RunsOnce && !IsInLoop(routine, call);

    public bool IsInLoop(Routine routine, Call call)
    {
        if (!_callsInLoops.TryGetValue(routine.Function, out HashSet<Call>? repeated))
        {
            _callsInLoops[routine.Function] = repeated = new HashSet<Call>(
                StrongComponents
                    .InOrder(routine.Body.Blocks, Operands.Successors)
                    .Where(cycle => cycle.Count > 1 || Operands.Successors(cycle[0]).Contains(cycle[0]))
                    .SelectMany(cycle => cycle.SelectMany(block => block.Instructions.OfType<Call>())),
                ReferenceEqualityComparer.Instance
            );
        }

        return repeated.Contains(call);
    }

    private static IEnumerable<Function> Called(Function function) =>
        Operands
            .CallsIn(function.Body!)
            .Select(call => call.Callee)
            .OfType<FunctionAddress>()
            .Select(to => to.Function);

    // Summaries keep the callers of any other function apart without copies.
    private static bool HandlesPointers(FunctionBody body) =>
        body.Parameters.Any(parameter => parameter.Type == Scalar.Pointer)
        || body.Blocks.Any(block => block.Terminator is Return { Value.Type: Scalar.Pointer });

    private FunctionBody BodyOf(Function function) =>
        _bodies.GetValueOrDefault(function) ?? (_bodies[function] = ArmMerger.Merge(function.Body!, _table, Twins));

    private Routine Added(Routine routine)
    {
        Routines.Add(routine);
        return routine;
    }
}
