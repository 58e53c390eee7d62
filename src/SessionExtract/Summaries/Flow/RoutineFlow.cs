using SessionExtract.Ir;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Pointers;
using SessionExtract.Summaries.Values;

namespace SessionExtract.Summaries.Flow;

/// <summary>Follows the values through one routine, given the effects of its callees, until nothing changes.</summary>
internal sealed class RoutineFlow
{
    private readonly ProgramFlow _program;
    private readonly Routine _routine;
    private readonly ImmutableArray<BasicBlock> _blocks;
    private readonly ControlShape _shape;
    private readonly HashSet<int> _aroundMessages;
    private readonly RoutineState?[] _before;
    private readonly RoutineState?[] _after;
    private readonly RankValue?[] _conditions;
    private readonly RankVariation?[] _guards;
    private readonly List<CallFact>?[] _calls;
    private readonly RankValue?[] _results;

    /// <summary>By block, the successors that it was seen to go on to.</summary>
    private readonly List<int>[] _taken;
    private readonly bool[] _isDue;

    private RoutineFlow(ProgramFlow program, Routine routine, int[][] successors)
    {
        (_program, _routine, _blocks) = (program, routine, routine.Body.Blocks);
        _shape = new ControlShape(successors, block => Returns(block) || Has(block, Involvement.Collectives));
        _aroundMessages = _shape.DecidersOf(
            _shape.Order.Where(block => Has(block, Involvement.Messages | Involvement.Collectives))
        );
        _aroundMessages.UnionWith(_shape.Order.Where(routine.WasMerged));
        int count = _blocks.Length;
        (_before, _after, _conditions, _guards) = (
            new RoutineState[count],
            new RoutineState[count],
            new RankValue[count],
            new RankVariation[count]
        );
        (_calls, _results, _isDue) = (new List<CallFact>[count], new RankValue[count], new bool[count]);
        _taken = [.. _blocks.Select(_ => new List<int>())];
    }

    public static (RoutineEffect Effect, FlowFacts Facts) Run(ProgramFlow program, Routine routine)
    {
        int[][] successors =
        [
            .. routine.Body.Blocks.Select(block =>
                program.Stops(routine, block) ? [] : Operands.Successors(block).Select(next => next.Index).ToArray()
            ),
        ];
        var flow = new RoutineFlow(program, routine, successors);
        flow.Settle();

        // A branch that constants decide, such as a test of an error code, must not seem to decide what follows.
        int[][] taken = [.. successors.Select((all, block) => all.Where(flow._taken[block].Contains).ToArray())];
        if (flow._shape.Order.Any(block => flow._shape.Decided[block].Count > 0 && taken[block].Length == 1))
        {
            flow = new RoutineFlow(program, routine, taken);
            flow.Settle();
        }

        return (flow.Effect(), new FlowFacts(flow._shape, flow._conditions, flow._calls));
    }

    private bool Returns(int block) => _blocks[block].Terminator is Return && !_program.Stops(_routine, _blocks[block]);

    private bool Has(int block, Involvement involvement) =>
        _blocks[block]
            .Instructions.Exists(each =>
                each is Call call && (_program.InvolvementOf(_routine, call) & involvement) != 0
            );

    private void Settle()
    {
        int[] place = new int[_blocks.Length];
        foreach ((int index, int block) in _shape.Order.Index())
        {
            place[block] = index;
        }

        for (_isDue[0] = true; Array.IndexOf(_isDue, true) >= 0; )
        {
            foreach (int block in _shape.Order.Where(block => _isDue[block]))
            {
                _isDue[block] = false;
                bool isLoopHead = Array.Exists(_shape.Predecessors[block], from => place[from] >= place[block]);
                if (Enter(block, isLoopHead) is { } state)
                {
                    Run(block, state);
                }
            }
        }
    }

    /// <summary>The state in which a block is entered; null if it is not, or if there is nothing new.</summary>
    private RoutineState? Enter(int block, bool isLoopHead)
    {
        // Only the head of a loop keeps what it had, which is enough to make the analysis end.
        RoutineState? state = isLoopHead ? _before[block] : null;
        bool isNew = state is null;
        state ??= block == 0 ? _program.Start(_routine) : null;
        foreach (int from in _shape.Predecessors[block].Where(from => _taken[from].Contains(block)))
        {
            RoutineState arriving =
                _conditions[from] is { } condition
                && _shape.Successors[from] is [int then, int otherwise]
                && then != otherwise
                    ? _after[from]!.Given(condition, holds: block == then)
                    : _after[from]!;
            isNew |= state?.Join(arriving) ?? true;
            state ??= arriving.Copy();
        }

        RankVariation control = _shape
            .Deciders[block]
            .Aggregate(RankVariation.None, (all, branch) => all.Join(_guards[branch] ?? RankVariation.None));
        if (state is null || (!isNew && state.Control.Equals(control)))
        {
            return null;
        }

        state.Control = control;
        _before[block] = state;
        return state.Copy();
    }

    private void Run(int block, RoutineState state)
    {
        _calls[block] = null;
        PackedCopies.Resolve(state);
        foreach (Instruction instruction in _blocks[block].Instructions)
        {
            Run(instruction, block, state);
        }

        _after[block] = state;
        int[] next = _shape.Successors[block];
        if (_blocks[block].Terminator is Return { Value: { } result })
        {
            NoteCopy(result, state);
            _results[block] = state.Evaluate(result).Under(state.Control);
        }
        else if (_blocks[block].Terminator is Branch branch && next.Length > 1)
        {
            RankValue condition = _conditions[block] = state.Evaluate(branch.Condition);
            bool? truth = RoutineState.Truth(condition);
            next = truth is { } holds ? [next[holds ? 0 : 1]] : next;
            Guard(block, truth is null ? condition.Variation : RankVariation.None, state.Control);
        }

        _taken[block].AddRange(next.Except(_taken[block]).ToArray());
        _taken[block].ForEach(successor => _isDue[successor] = true);
    }

    private void Guard(int block, RankVariation condition, RankVariation control)
    {
        // Arms that exchange messages often do so to end up with the same values.
        RankVariation guard = (_aroundMessages.Contains(block) ? condition.Loosened() : condition)
            .Steering()
            .Join(control);
        guard = _guards[block]?.Join(guard) ?? guard;
        if (!ReferenceEquals(guard, _guards[block]))
        {
            _guards[block] = guard;
            _shape.Decided[block].ForEach(decided => _isDue[decided] = true);
        }
    }

    private void Run(Instruction instruction, int block, RoutineState state)
    {
        PackedValues packing = state.Packing;
        switch (instruction)
        {
            case Assign assign:
                NoteCopy(assign.Value, state);
                state.Assign(assign.Target, state.Evaluate(assign.Value), assign.Span);
                PackedCopies.Note(assign, packing, state);
                break;
            case Store store:
                NoteCopy(store.Value, state);
                state.Store(store.Address, state.Evaluate(store.Value), store.Value.Type, store.Span);
                PackedCopies.Note(store, packing, state);
                break;
            case Copy copy:
                Overwrite(copy.Target, copy.Type, state, copy.Source);
                break;
            case Clear clear:
                Overwrite(clear.Target, clear.Type, state, source: null);
                break;
            case Call call:
                var fact = new CallFact(state.Copy(), call, block);
                Run(fact, state);
                if (_program.InvolvementOf(_routine, call) != Involvement.None)
                {
                    (_calls[block] ??= []).Add(fact);
                }

                break;
        }
    }

    private static void NoteCopy(Expr value, RoutineState state)
    {
        if (value is Load { Type: Scalar.I32 } load)
        {
            state.Targets(load.Address).ForEach(cell => cell.IsCopied = true);
        }
    }

    /// <param name="source">Null for zeroes.</param>
    private static void Overwrite(Expr target, CType type, RoutineState state, Expr? source)
    {
        List<MemoryCell> targets = state.Targets(target);
        List<MemoryCell> sources = source is null ? [] : state.Targets(source);
        RankVariation where = state.Control.Join(state.VariationOfAddress(target));
        where = source is null ? where : where.Join(state.VariationOfAddress(source));
        RoutineState before = state.Copy();
        foreach (TypeLeaf leaf in Operands.Leaves(type))
        {
            List<MemoryCell> read = [.. sources.Select(start => MemoryMap.Existing(start, leaf)).OfType<MemoryCell>()];
            read.ForEach(cell => cell.IsCopied = true);
            RankValue value =
                source is null ? RankValue.Of(0)
                : read is [var only] ? before.Read(only)
                : read is []
                    ? new RankValue(
                        null,
                        RankVariation.Unknown(
                            new Doubt($"what '{Operands.PlaceName(source)}' points at", state.Routine.Function.Span)
                        )
                    )
                : RankValue.Agreed.With(before.ReadAny(read));
            foreach (MemoryCell cell in targets.Select(start => MemoryMap.Existing(start, leaf)).OfType<MemoryCell>())
            {
                bool isWhole = cell.IsSingle || (cell.Object.IsUnique && ReferenceEquals(cell.Object.Type, type));
                state.Write(cell, value.Under(where), isCertain: targets.Count == 1, isWhole);
            }
        }
    }

    private void Run(CallFact call, RoutineState state)
    {
        bool isDirect = call.Call.Callee is FunctionAddress;
        RankVariation choice = isDirect
            ? RankVariation.None
            : state.Evaluate(call.Call.Callee).Variation.Loosened().Steering();
        RankValue? result = null;
        ValueMap? cells = null;
        PackedValues? packing = null;
        foreach (Callee callee in call.Targets.Where(callee => !callee.IsCallback))
        {
            RoutineState after = call.Before.Copy();
            after.Control = call.Targets.Count > 1 ? after.Control.Join(choice) : after.Control;
            RankValue? returned = callee.Effect is { } effect
                ? new LibraryValues(call, callee.Function, effect, after).Apply()
                : Apply(call, callee, after);
            result = returned is null ? result : (result?.Join(returned) ?? returned).Under(choice);
            cells = cells is { } others ? state.JoinCells(others, after.Cells) : after.Cells;
            packing = packing?.Meet(after.Packing) ?? after.Packing;
        }

        state.Cells = cells ?? state.Cells;
        state.Packing = packing ?? PackedValues.None;
        PackedCopies.Note(call, state);
        foreach (Callee callback in call.Targets.Where(callee => callee.IsCallback))
        {
            RoutineState after = state.Copy();
            var doubt = new Doubt($"how '{call.Name}' calls '{callback.Function.Name}'", call.Call.Span);
            after.Control = RankVariation.Unknown(doubt);
            if (
                call.Targets.Exists(callee =>
                    callee.Effect is { } effect && !effect.Roles.Contains(ArgumentRole.Callback)
                )
            )
            {
                // A handler or a thread may run at any later time.
                _program
                    .EffectOf(callback.Routine!)
                    ?.Writes.Entries()
                    .ForEach(write => _program.LoseForAll(state.Memory.Cells[write.Key], doubt));
            }

            Apply(call, callback, after);
            state.Cells = state.JoinCells(state.Cells, after.Cells);
            state.Packing = state.Packing.Meet(after.Packing);
        }

        foreach (
            Argument argument in call.Targets.Exists(callee => callee.Routine is not null) ? call.Call.Arguments : []
        )
        {
            NoteCopy(argument.Value, state);
        }

        if (call.Call.Result is { } register)
        {
            bool isPending = call.Targets.Exists(callee => callee.Routine is { IsRecursive: true });
            RankValue missing = isPending
                ? RankValue.Agreed
                : new RankValue(null, RankVariation.Unknown(new Doubt($"the result of '{call.Name}'", call.Call.Span)));
            state.Assign(register, result ?? missing, call.Call.Span);
        }
    }

    private RankValue? Apply(CallFact call, Callee callee, RoutineState after)
    {
        if (_program.EffectOf(callee.Routine!) is not { Returns: true } effect)
        {
            return null;
        }

        var binding = new CallBinding(call, callee);
        foreach ((int id, RankValue value) in effect.Writes.Entries())
        {
            _program.Steps.Take();
            MemoryCell cell = after.Memory.Cells[id];
            if (cell.Lost is null && _program.IsFollowed(_routine, cell))
            {
                after.Replace(cell, binding.Restate(value).Under(after.Control));
            }
        }

        return effect.Result is { } result ? binding.Restate(result).Used() : null;
    }

    private RoutineEffect Effect()
    {
        RoutineState? state = null;
        RankValue? result = null;
        foreach (int block in _shape.Order.Where(block => Returns(block) && _after[block] is not null))
        {
            state?.Join(_after[block]!);
            state ??= _after[block]!.Copy();
            result = _results[block] is { } value ? result?.Join(value) ?? value : result;
        }

        ValueMap writes = _program.NoCells;
        foreach ((int id, RankValue value) in state?.Cells.Entries() ?? [])
        {
            MemoryCell cell = state!.Memory.Cells[id];
            bool ends = cell.Object is { Kind: MemoryKind.Local, IsUnique: true } && cell.Object.Owner == _routine;
            writes = ends || cell.Lost is not null ? writes : writes.Set(id, value);
        }

        return new RoutineEffect(state is not null, result, writes);
    }
}
