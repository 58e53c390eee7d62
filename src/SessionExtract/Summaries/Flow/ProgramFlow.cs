using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Pointers;
using SessionExtract.Summaries.Values;

namespace SessionExtract.Summaries.Flow;

/// <summary>What a call has to do with communication, itself or through its callees.</summary>
[Flags]
internal enum Involvement
{
    None = 0,
    Collectives = 1,
    Messages = 2,
    Requests = 4,

    /// <summary>It may run code that is not followed.</summary>
    Opaque = 8,
}

/// <summary>Follows values through all routines, callees first, and keeps what the rules need.</summary>
internal sealed class ProgramFlow
{
    private readonly Dictionary<Routine, RoutineEffect> _effects = [];
    private readonly Dictionary<Routine, FlowFacts> _facts = [];
    private readonly Dictionary<Routine, Involvement> _involvements = [];
    private readonly Dictionary<Routine, List<(CallFact, Callee)>> _callers = [];
    private readonly Dictionary<Routine, EntryValues> _entryValues = [];
    private readonly List<List<Routine>> _cycles;

    private readonly RankPlaces _ranks;
    private readonly CallGraph _graph;
    private readonly RankValue?[] _inputs;
    private readonly Routine? _start;
    private bool _isPassStale;
    private bool _areAllStale;

    /// <param name="start">The routine that stands for a whole run; null in a library.</param>
    /// <param name="entries">It, or else the functions that a library's users call.</param>
    public ProgramFlow(
        CallGraph graph,
        PointsTo pointers,
        ICallTable table,
        StepCounter steps,
        Routine? start,
        ImmutableArray<Routine> entries
    )
    {
        (Pointers, Table, Steps, _start, Entries) = (pointers, table, steps, start, entries);
        (_graph, _cycles) = (graph, graph.BottomUp());
        Uniqueness.Decide(graph, pointers.Memory);
        HasCancellations = graph.Routines.Any(routine =>
            routine.Targets.Values.Any(callees => callees.Exists(callee => callee.Effect is { Cancels: true }))
        );
        Files = new ChangedFiles(graph.Routines, table);
        _ranks = new RankPlaces(graph.Routines);
        _inputs = new RankValue[pointers.Memory.Cells.Count];
        NoCells = ValueMap.Empty(_inputs.Length);
        Follow(Occasion.Any);
    }

    public PointsTo Pointers { get; }

    public ICallTable Table { get; }

    public StepCounter Steps { get; }

    public ChangedFiles Files { get; }

    public bool HasCancellations { get; }

    public IEnumerable<string> Assumptions =>
        _graph
            .Routines.SelectMany(routine => routine.Targets.Values)
            .SelectMany(callees => callees)
            .Select(callee => callee.Effect?.Assumes)
            .OfType<string>()
            .Distinct();

    /// <summary>Whether the program is so large, or has been so dear, that precision gives way to speed.</summary>
    public bool IsThrifty =>
        Steps.Instructions > SummaryLimits.ThoroughInstructions
        || (Routines.IsDefault && Steps.Taken > SummaryLimits.ThoroughSteps);

    /// <summary>Whether cells were given up for speed. That cannot be undone for another pass.</summary>
    public bool HasGivenUpCells { get; private set; }

    public ValueMap NoCells { get; }

    public Dictionary<SourceSpan, SourceSpan> Twins => _graph.Twins;

    public Occasion Occasion { get; private set; } = Occasion.Any;

    /// <summary>Counts the passes over routines.</summary>
    public int Pass { get; private set; }

    public ImmutableArray<Routine> Entries { get; }

    public bool IsLibrary => _start is null;

    /// <summary>
    /// The entries, and the routines below them that have to do with communication. Callees come first.
    /// </summary>
    public ImmutableArray<Routine> Routines { get; private set; }

    public IEnumerable<CallFact> Calls => Routines.SelectMany(routine => _facts[routine].AllCalls);

    /// <summary>The calls of functions without a body among <see cref="Calls"/>.</summary>
    public IEnumerable<(CallFact Call, CallEffect Effect)> LibraryCalls =>
        Calls.SelectMany(call =>
            call.Targets.Where(callee => callee.Effect is not null).Select(callee => (call, callee.Effect!))
        );

    /// <summary>Starts again, for other runs. What was known of the routines before is dropped.</summary>
    public void Follow(Occasion occasion)
    {
        Occasion = occasion;
        _entryValues.Clear();
        do
        {
            _areAllStale = false;
            _effects.Clear();
            _cycles.ForEach(Settle);
        } while (_areAllStale);

        FindCallers();
    }

    /// <summary>
    /// Follows the routines that communicate again, with the constants that all their callers pass. That takes callers
    /// first; then callees come first once more, so that callers learn what those do with the constants.
    /// </summary>
    public void Specialise()
    {
        Dictionary<Routine, List<(CallFact Call, Callee Callee)>> reached = Entries.ToDictionary(
            entry => entry,
            _ => new List<(CallFact, Callee)>()
        );
        foreach (
            Routine routine in Routines.Reverse().Where(routine => routine.IsRecursive || reached.ContainsKey(routine))
        )
        {
            if (!routine.IsRecursive)
            {
                if (!routine.IsEntry && !reached[routine].Exists(caller => caller.Callee.IsCallback))
                {
                    _entryValues[routine] = new EntryValues(reached[routine]);
                }

                (_effects[routine], _facts[routine]) = Run(routine);
            }

            foreach (CallFact call in _facts[routine].AllCalls)
            {
                foreach (Callee callee in call.Targets.Where(callee => callee.Routine is not null))
                {
                    reached.TryAdd(callee.Routine!, []);
                    reached[callee.Routine!].Add((call, callee));
                }
            }
        }

        foreach (
            Routine routine in Routines.Where(routine =>
                !routine.IsRecursive && reached.ContainsKey(routine) && routine.Callees.Any(_entryValues.ContainsKey)
            )
        )
        {
            (_effects[routine], _facts[routine]) = Run(routine);
        }

        FindCallers();
    }

    /// <summary>Stops following a cell that stands for many, once nothing is known of one of them.</summary>
    public void Lose(MemoryCell cell, Doubt doubt)
    {
        cell.Lost = doubt;
        HasGivenUpCells = true;
        _isPassStale |= cell.ReliedOnIn == Pass;
    }

    /// <summary>Stops following a cell that may change at any time, also in the routines that are done.</summary>
    public void LoseForAll(MemoryCell cell, Doubt doubt)
    {
        _areAllStale |= cell is { Lost: null, ReliedOnIn: > 0 };
        cell.Lost = doubt;
    }

    public RoutineEffect? EffectOf(Routine routine) => _effects.GetValueOrDefault(routine);

    public FlowFacts FactsOf(Routine routine) => _facts[routine];

    public List<(CallFact Call, Callee Callee)> CallersOf(Routine routine) => _callers[routine];

    /// <summary>Whether one call of a routine makes at most one of the communicators that a cell stands for.</summary>
    public bool MakesAtMostOne(Routine routine, MemoryCell marker)
    {
        if (marker.Object is not { IsUnique: false, Owner: { } maker })
        {
            return true;
        }

        Call call = maker.Made.First(made => made.Value == marker.Object).Key;
        while (!maker.IsRecursive && !_graph.IsInLoop(maker, call))
        {
            if (maker == routine)
            {
                return true;
            }

            if (_callers.GetValueOrDefault(maker) is not [({ } only, { IsCallback: false })])
            {
                break;
            }

            (maker, call) = (only.Caller, only.Call);
        }

        return false;
    }

    public Involvement InvolvementOf(Routine routine) => _involvements.GetValueOrDefault(routine);

    public Involvement InvolvementOf(Routine routine, Call call)
    {
        List<Callee> callees = routine.TargetsOf(call);
        Involvement all = callees.Count == 0 ? Involvement.Opaque : Involvement.None;
        foreach (Callee callee in callees)
        {
            all |= callee.Effect is { } effect ? InvolvementOf(effect) : InvolvementOf(callee.Routine!);
        }

        return all;
    }

    /// <summary>Whether a block makes a call that never returns.</summary>
    public bool Stops(Routine routine, BasicBlock block) =>
        block.Instructions.Exists(each =>
            each is Call call
            && routine.TargetsOf(call) is [var only]
            && (
                only.Function.IsNoReturn
                || only.Effect?.Result == ResultRole.Never
                || (only.Routine is { IsRecursive: false } callee && EffectOf(callee) is { Returns: false })
            )
        );

    public RoutineState Start(Routine routine)
    {
        var state = new RoutineState(this, routine);
        foreach ((Register parameter, MemoryCell cell) in routine.Body.Parameters.Zip(routine.Parameters))
        {
            state.Assign(parameter, OnEntry(routine, cell), routine.Function.Span);
        }

        return state;
    }

    /// <summary>
    /// False for a cell that a routine cannot change, and for a local of a function that has returned.
    /// </summary>
    public bool IsFollowed(Routine routine, MemoryCell cell) =>
        cell.Object.Kind switch
        {
            MemoryKind.Constant or MemoryKind.Code => false,
            MemoryKind.Local => cell.Object.Owner!.Level >= routine.Level,
            _ => cell.IsSingle || _ranks.SourceOf(cell) is null,
        };

    /// <summary>What a cell holds when a routine is entered.</summary>
    public RankValue OnEntry(Routine routine, MemoryCell cell)
    {
        MemoryObject owner = cell.Object;
        if (owner is { Kind: MemoryKind.Local, IsUnique: true } && owner.Owner == routine)
        {
            return cell.IsSingle ? RankValue.Unset : RankValue.Agreed;
        }

        if (
            owner.Kind != MemoryKind.Local
            && (!cell.IsSingle || (IsLibrary && routine.IsEntry))
            && _ranks.SourceOf(cell) is { } source
        )
        {
            return new RankValue(new Formula.RankIn(source.Among!) { IsGuess = true }, RankVariation.Differing(source));
        }

        if (owner.Kind == MemoryKind.Hidden && IsLibrary && routine.IsEntry)
        {
            return new RankValue(null, RankVariation.Unknown(new Doubt(cell.Name, SourceSpan.None)));
        }

        if (owner.Kind == MemoryKind.Foreign)
        {
            return _inputs[cell.Id] ??= new RankValue(
                null,
                RankVariation.Unknown(new Doubt($"'{cell.Name}'", owner.Span))
            );
        }

        if (routine == _start || !IsFollowed(routine, cell))
        {
            return owner.Kind == MemoryKind.Static && cell.IsSingle ? RankValue.Of(0) : RankValue.Agreed;
        }

        RankValue input = _inputs[cell.Id] ??= cell.IsSingle
            ? new RankValue(new Formula.OnEntry(cell), RankVariation.On(cell, Reliance.Firm))
            : new RankValue(null, RankVariation.On(cell, Reliance.Loose));
        return cell.IsSingle && _entryValues.TryGetValue(routine, out EntryValues? passed)
            ? passed.Of(cell, input)
            : input;
    }

    private static Involvement InvolvementOf(CallEffect effect) =>
        (effect.Collective is null ? 0 : Involvement.Collectives)
        | (effect.Communicates && effect.Collective is null ? Involvement.Messages : 0)
        | (effect.Roles.Any(role => role is ArgumentRole.Starts or ArgumentRole.Completes) ? Involvement.Requests : 0)
        | (effect.IsOpaque ? Involvement.Opaque : 0);

    private void Settle(List<Routine> cycle)
    {
        Involvement involvement = cycle
            .SelectMany(routine => routine.Targets.Keys.Select(call => InvolvementOf(routine, call)))
            .Aggregate(Involvement.None, (all, each) => all | each);
        if (
            cycle.Exists(routine =>
                routine.Body.Blocks.Any(block => block.Instructions.Exists(each => each is Untranslated))
            )
        )
        {
            involvement |= Involvement.Opaque;
        }

        cycle.ForEach(routine => _involvements[routine] = involvement);
        ILookup<Routine, Routine> callers = cycle
            .SelectMany(caller =>
                caller
                    .Callees.Where(callee => callee.Level == caller.Level)
                    .Distinct()
                    .Select(callee => (caller, callee))
            )
            .ToLookup(edge => edge.callee, edge => edge.caller);
        Queue<Routine> due = new(Enumerable.Reverse(cycle));
        HashSet<Routine> isDue = [.. cycle];
        while (due.TryDequeue(out Routine? routine))
        {
            isDue.Remove(routine);
            (RoutineEffect effect, FlowFacts facts) = Run(routine);
            if (involvement != Involvement.None || routine.IsEntry)
            {
                _facts[routine] = facts;
            }

            if (Widen(routine, effect))
            {
                callers[routine].Where(isDue.Add).ToList().ForEach(due.Enqueue);
            }
        }
    }

    private (RoutineEffect Effect, FlowFacts Facts) Run(Routine routine)
    {
        while (true)
        {
            (Pass, _isPassStale) = (Pass + 1, false);
            (RoutineEffect, FlowFacts) result = RoutineFlow.Run(this, routine);
            if (!_isPassStale)
            {
                return result;
            }
        }
    }

    /// <summary>Adds to what a routine is known to do. Returns whether that is more than before.</summary>
    private bool Widen(Routine routine, RoutineEffect effect)
    {
        if (EffectOf(routine) is not { Returns: true } known)
        {
            _effects[routine] = effect;
            return effect.Returns;
        }

        ValueMap writes = new RoutineState(this, routine).JoinCells(known.Writes, effect.Writes);
        RankValue? result = effect.Result is null ? known.Result : known.Result?.Join(effect.Result) ?? effect.Result;
        _effects[routine] = new RoutineEffect(Returns: true, result, writes);
        return !writes.IsSameAs(known.Writes) || !ReferenceEquals(result, known.Result);
    }

    private void FindCallers()
    {
        _callers.Clear();
        Queue<Routine> open = new(Entries);
        foreach (Routine entry in Entries)
        {
            _callers[entry] = [];
        }

        while (open.TryDequeue(out Routine? routine))
        {
            foreach (CallFact call in _facts[routine].AllCalls)
            {
                foreach (
                    Callee callee in call.Targets.Where(callee =>
                        callee.Routine is { } each && _facts.ContainsKey(each)
                    )
                )
                {
                    if (_callers.TryAdd(callee.Routine!, []))
                    {
                        open.Enqueue(callee.Routine!);
                    }

                    _callers[callee.Routine!].Add((call, callee));
                }
            }
        }

        Routines = [.. _cycles.SelectMany(cycle => cycle).Where(_callers.ContainsKey)];
    }
}
