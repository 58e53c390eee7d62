using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>How many of a rank's threads run some code, by the innermost OpenMP directive around it.</summary>
internal enum ThreadCount
{
    /// <summary>As many as call the function.</summary>
    Inherited,

    /// <summary>The main thread.</summary>
    One,

    /// <summary>Whichever thread of a team gets there first.</summary>
    AnyOne,

    /// <summary>The same, if the function is called by a team.</summary>
    AnyOfCallers,
    Many,
}

/// <summary>
/// OpenMP regions are lowered as if one thread ran them. This marks the calls for which that would hide communication.
/// </summary>
internal sealed class ThreadedCalls
{
    private static readonly HashSet<string> s_harmless =
    [
        "MPI_Abort",
        "MPI_Comm_rank",
        "MPI_Comm_size",
        "MPI_Error_string",
        "MPI_Finalized",
        "MPI_Get_processor_name",
        "MPI_Initialized",
        "MPI_Is_thread_main",
        "MPI_Query_thread",
        "MPI_Wtick",
        "MPI_Wtime",
    ];

    private readonly Dictionary<Call, ThreadCount> _calls = new(ReferenceEqualityComparer.Instance);

    /// <summary>The functions that a call through a pointer may reach.</summary>
    public HashSet<Function> AddressTaken { get; } = [];

    public bool HasRegions { get; set; }

    /// <summary>Whether anything but a harmless query may reach MPI from within a directive.</summary>
    public bool MayCommunicate =>
        HasRegions && _calls.Keys.Any(call => call.Callee is FunctionAddress direct && Reaches(direct.Function, []));

    public void Add(Call call, ThreadCount threads)
    {
        if (threads != ThreadCount.Inherited)
        {
            _calls[call] = threads;
        }
    }

    public void Mark(List<Function> functions, Func<string, Function> intrinsic)
    {
        if (!HasRegions && !_calls.ContainsValue(ThreadCount.Many))
        {
            return;
        }

        // The functions in which every thread that calls them would use MPI.
        HashSet<Function> exposed =
        [
            .. functions.Where(function =>
                function.Name.StartsWith("MPI_", StringComparison.Ordinal) && !s_harmless.Contains(function.Name)
            ),
        ];
        for (int known = 0; known < exposed.Count; )
        {
            known = exposed.Count;
            exposed.UnionWith(
                functions.Where(function =>
                    Blocks(function)
                        .Any(block => block.Instructions.Exists(each => Exposes(each, ThreadCount.Inherited)))
                )
            );
        }

        foreach (BasicBlock block in functions.SelectMany(Blocks))
        {
            if (block.Instructions.FindIndex(each => Exposes(each, ThreadCount.Many)) is >= 0 and int index)
            {
                const string reason = "several OpenMP threads may communicate here, which is not supported";
                block.Instructions.Insert(
                    index,
                    new Untranslated(reason, block.Instructions[index].Span)
                    {
                        Help =
                            "communication is followed outside parallel regions, "
                            + "and under 'omp master' or 'omp single'",
                    }
                );
            }
        }

        HashSet<Function> inTeams = CalledByTeams();
        foreach (Function function in functions.ToArray())
        {
            bool IsOnAnyThread(Instruction each) =>
                Exposes(each, ThreadCount.AnyOne)
                || (inTeams.Contains(function) && Exposes(each, ThreadCount.AnyOfCallers));
            foreach (List<Instruction> code in Blocks(function).Select(block => block.Instructions))
            {
                if (code.FindIndex(IsOnAnyThread) is >= 0 and int index)
                {
                    var mark = new FunctionAddress(intrinsic(Intrinsics.OnAnyThread));
                    code.Insert(index, new Call(null, mark, [], null, code[index].Span));
                }
            }
        }

        bool Exposes(Instruction instruction, ThreadCount threads) =>
            instruction is Call call
            && _calls.GetValueOrDefault(call) == threads
            && (
                call.Callee is FunctionAddress direct
                    ? exposed.Contains(direct.Function)
                    : exposed.Overlaps(AddressTaken)
            );
    }

    private static bool Reaches(Function function, HashSet<Function> seen) =>
        seen.Add(function)
        && (
            (function.Name.StartsWith("MPI_", StringComparison.Ordinal) && !s_harmless.Contains(function.Name))
            || Blocks(function)
                .SelectMany(block => block.Instructions)
                .Any(each => each is Call { Callee: FunctionAddress direct } && Reaches(direct.Function, seen))
        );

    private HashSet<Function> CalledByTeams()
    {
        HashSet<Function> reached = [];
        var calls = new Stack<Call>(_calls.Where(each => each.Value == ThreadCount.Many).Select(each => each.Key));
        while (calls.TryPop(out Call? call))
        {
            if (call.Callee is FunctionAddress { Function: var callee } && reached.Add(callee))
            {
                foreach (
                    Call inner in Blocks(callee)
                        .SelectMany(block => block.Instructions)
                        .OfType<Call>()
                        .Where(each => !_calls.ContainsKey(each))
                )
                {
                    calls.Push(inner);
                }
            }
        }

        return reached;
    }

    private static IEnumerable<BasicBlock> Blocks(Function function) => function.Body?.Blocks ?? [];
}
