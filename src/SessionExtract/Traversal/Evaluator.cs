using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Traversal.Control;
using SessionExtract.Traversal.Memory;
using SessionExtract.Trees;

namespace SessionExtract.Traversal;

/// <summary>
/// Evaluates the program once for all ranks. Both arms of an undecided branch run, each under its guard, and their states
/// are joined where they meet. This part follows control; the others do expressions, memory, calls and loops.
/// </summary>
internal sealed partial class Evaluator
{
    private const int StepCost = 4;
    private const int MostPathNodes = 150;

    private readonly TermStore _store = TermStore.Current;
    private IntMap<Term> _registers = IntMap<Term>.Empty;
    private IntMap<Content> _memory = IntMap<Content>.Empty;
    private Term _guard = Term.True;
    private Walk _walk = new(Term.True);
    private Frame _frame = null!;

    public Evaluator(CProgram program, Effects effects, TraversalOptions options)
    {
        (Program, Effects, Options) = (program, effects, options);
        _deadline = options.Work is { } work ? _store.Work + work : long.MaxValue;
        Size = options.Size ?? Term.Size;
        Rank = options.Size is { } size
            ? Term.Table([.. Enumerable.Range(0, size).Select(rank => Term.Int(rank))])
            : Term.Rank;
    }

    public CProgram Program { get; }

    public Effects Effects { get; }

    public TraversalOptions Options { get; }

    public Term Rank { get; }

    public Term Size { get; }

    public Scope Scope { get; private set; } = new([], []);

    /// <summary>All that is known to hold on the current paths.</summary>
    public Term Path { get; private set; } = Term.True;

    /// <summary>False once the current paths have all ended.</summary>
    public bool IsAlive => _guard != Term.False;

    /// <summary>The condition for being here, without what exits have ruled out; null if ranks may be in different passes of a loop.</summary>
    public Term? Context => _walk.Context is { } outer ? Term.And(outer, _guard) : null;

    public SortedSet<string> Assumptions { get; } = new(StringComparer.Ordinal);

    /// <summary>Command lines that the program understands, gathered where it parses arguments that are not fixed.</summary>
    public List<string> ExampleArguments { get; } = [];

    public HashSet<SourceSpan> Reached { get; } = [];

    /// <summary>The C variable that first held each value that is open.</summary>
    public Dictionary<Term, string> Names { get; } = [];

    /// <summary>How many nodes have been emitted that involve other ranks.</summary>
    public int Communications { get; private set; }

    private State Current
    {
        get => new(_registers, _memory, _guard, Path);
        set => (_registers, _memory, _guard, Path) = (value.Registers, value.Memory, value.Guard, value.Path);
    }

    public CallSite At(SourceSpan span) => _frame.At(span);

    public void Emit(Node node)
    {
        if (IsAlive)
        {
            _store.Spend(StepCost);
            Communications += node is Communication or Iteration or Unsupported ? 1 : 0;
            _walk.Output.Add(new Guarded(_guard, node));
        }
    }

    /// <summary>Ends the current paths.</summary>
    public void Stop() => _guard = Term.False;

    /// <summary>Records what the current paths have learnt, if there is room for it.</summary>
    public void Learn(Term fact)
    {
        if (!fact.IsInt && IsWorthKnowing(fact, Path) && Term.And(Path, fact) is var path && path != Term.False)
        {
            Path = path;
        }
    }

    /// <summary>Runs two actions as the arms of a branch, and joins them.</summary>
    public void If(Term condition, Action then, Action? otherwise = null)
    {
        condition = Compacting.Of(Term.Restrict(condition, Path));
        if (condition.IsInt || !IsAlive)
        {
            (
                !IsAlive ? null
                : condition == Term.True ? then
                : otherwise
            )?.Invoke();
            return;
        }

        State before = Current;
        State Run(Term taken, Action? action)
        {
            Current = Narrow(before, taken);
            if (IsAlive)
            {
                action?.Invoke();
            }

            return Current;
        }

        (State first, State second) = (Run(condition, then), Run(Term.Not(condition), otherwise));
        State alive =
            first.Guard == Term.False ? second
            : second.Guard == Term.False ? first
            : Join(first, second);
        bool learnt =
            first.Guard != Term.False && second.Guard != Term.False
                ? IsSmall(alive.Path)
                : IsWorthKnowing(condition, alive.Path);
        Current =
            alive.Guard == Term.False
                ? alive
                : alive with
                {
                    Guard = before.Guard,
                    Path = learnt ? alive.Path : before.Path,
                };
    }

    private static State Narrow(State state, Term condition)
    {
        Term path = Term.And(state.Path, condition);
        return state with { Guard = path == Term.False ? path : Term.And(state.Guard, condition), Path = path };
    }

    // That a check on I/O or on computed data passed is of no use later, and there are thousands of them.
    private static bool IsWorthKnowing(Term fact, Term path) =>
        !fact.Has(Traits.Approximate) && !fact.Unknowns().Any(each => each.IsRanked) && IsSmall(path);

    private static bool IsSmall(Term condition) => !Compacting.IsLarge(condition, MostPathNodes);

    private void Run(Step[] steps)
    {
        foreach ((BasicBlock block, LoopShape? loop) in steps)
        {
            if (loop is not null)
            {
                RunLoop(loop);
            }
            else if (_walk.Pending.Remove(block.Index, out State? state))
            {
                Current = state;
                Run(block, state);
            }
        }
    }

    private void Run(BasicBlock block, State entry)
    {
        _store.Spend(StepCost * (block.Instructions.Count + 1));
        if (GivesUp(block.Terminator.Span))
        {
            Bequeath(entry, keepsFact: false);
            return;
        }

        foreach (Instruction instruction in block.Instructions)
        {
            Execute(instruction);
            if (!IsAlive)
            {
                Bequeath(entry, keepsFact: true);
                return;
            }
        }

        _walk.Visited.Add(block.Index);
        switch (block.Terminator)
        {
            case Jump jump:
                Go(jump.Target.Index, Current);
                break;
            case Branch branch:
                Fork(block, branch);
                break;
            case Return leave:
                Term? result = leave.Value is null ? null : Evaluate(leave.Value);
                Go(_frame.End, Current with { Registers = IntMap<Term>.Empty.With(_frame.ResultRegister, result) });
                break;
            default:
                throw new UnreachableException($"no case for {block.Terminator}");
        }
    }

    private void Fork(BasicBlock block, Branch branch)
    {
        Term condition = Compacting.Of(Term.Restrict(Term.Truth(Evaluate(branch.Condition)), Path));
        NoteBranch(block, branch, condition);
        if (!condition.IsInt && _walk.IsCut is { } isCut && isCut(branch.Then.Index) != isCut(branch.Else.Index))
        {
            Exclude(Term.And(_guard, isCut(branch.Else.Index) ? Term.Not(condition) : condition));
            condition = Term.Bool(isCut(branch.Else.Index));
        }

        State state = Current;
        (State then, State otherwise) = condition.IsInt
            ? (state, state)
            : (Narrow(state, condition), Narrow(state, Term.Not(condition)));
        if (condition.IsInt || then.Guard == Term.False || otherwise.Guard == Term.False)
        {
            Go(condition == Term.False || then.Guard == Term.False ? branch.Else.Index : branch.Then.Index, state);
            return;
        }

        Go(branch.Then.Index, then);
        Go(branch.Else.Index, otherwise);
    }

    private void Go(int block, State state)
    {
        if (_walk.IsCut?.Invoke(block) == true)
        {
            Exclude(state.Guard);
            Bequeath(state, keepsFact: false);
            return;
        }

        _walk.Pending[block] = _walk.Pending.TryGetValue(block, out State? waiting) ? Join(waiting, state) : state;
    }

    // A loop that reads until it likes the answer has ruled out the other answers, as an abort would.
    private void Exclude(Term guard)
    {
        if (_walk.Reading is { } loop && guard.Has(Traits.Input))
        {
            _walk.Output.Add(
                new Guarded(
                    guard,
                    new Exit
                    {
                        Site = At(loop),
                        Function = "",
                        Kind = ExitKind.Abort,
                        Status = Term.One,
                    }
                )
            );
        }
    }

    // No rank is on a path that has ended, so its guard can go to a neighbour, whose own then shrinks to what it was before the test.
    private void Bequeath(State ended, bool keepsFact)
    {
        (int heir, Term? guard) = (-1, null);
        foreach ((int block, State state) in _walk.Pending)
        {
            Term union = Term.Or(state.Guard, ended.Guard);
            if (guard is null || union.Weight - state.Guard.Weight < guard.Weight - _walk.Pending[heir].Guard.Weight)
            {
                (heir, guard) = (block, union);
            }
        }

        if (guard is not null)
        {
            State state = _walk.Pending[heir];
            bool known = keepsFact && IsWorthKnowing(Term.Restrict(ended.Guard, guard), state.Path);
            _walk.Pending[heir] = state with
            {
                Guard = guard,
                Path = known ? state.Path : Term.Or(state.Path, ended.Path),
            };
        }
    }

    private State Join(State a, State b)
    {
        Term guard = Term.Or(a.Guard, b.Guard);
        Term which = Compacting.Of(Term.Restrict(a.Guard, guard));
        IntMap<Term> registers = a.Registers;
        foreach (long index in a.Registers.Differences(b.Registers))
        {
            Term? Value(State state) =>
                state.Registers[index]
                ?? (
                    index < _frame.ResultRegister
                    && _frame.Function.Body!.Registers[(int)index] is { Name.Length: > 0 } named
                        ? Unset(named)
                        : null
                );

            // States that have returned keep no registers but the result.
            (Term? left, Term? right) = (Value(a), Value(b));
            registers = registers.With(
                index,
                left is null || right is null ? left ?? right : Values.Merge(which, left, right, Scope)
            );
        }

        IntMap<Content> memory = a.Memory;
        foreach (long id in a.Memory.Differences(b.Memory))
        {
            Region region = _regions[(int)id];
            Content? unwritten = region.Kind == RegionKind.Static ? region.Initial : null;
            (Content? left, Content? right) = (a.Memory[id] ?? unwritten, b.Memory[id] ?? unwritten);
            memory = memory.With(
                id,
                left is null || right is null ? left ?? right : Content.Join(which, left, right, Scope)
            );
        }

        // What the paths have learnt is given up before it grows costly.
        Term path = IsSmall(a.Path) && IsSmall(b.Path) ? Term.Or(a.Path, b.Path) : Term.And(_walk.EntryPath, guard);
        return new State(registers, memory, guard, path);
    }

    private void Execute(Instruction instruction)
    {
        switch (instruction)
        {
            case Assign assign:
                _registers = _registers.With(assign.Target.Index, Named(Evaluate(assign.Value), assign.Target.Name));
                break;
            case Store store:
                Term address = Evaluate(store.Address);
                Term value = Evaluate(store.Value);
                _computed += value.Has(Traits.Approximate) || address.Has(Traits.Approximate) ? 1 : 0;
                Store(
                    address,
                    store.Value.Type,
                    value.IsGround ? value : Named(value, Syntax.NameOf(store.Address)),
                    store.Span,
                    store.Address
                );
                break;
            case Copy copy:
                Copy(Evaluate(copy.Target), Evaluate(copy.Source), copy.Type.Size, copy.Span);
                break;
            case Clear clear:
                Fill(
                    Evaluate(clear.Target),
                    clear.Type.Size,
                    new Filling((_, type) => Values.Zero(type), IsRanked: false),
                    clear.Span
                );
                break;
            case Declare declare:
                Declare(declare);
                break;
            case Release release:
                End(RegionOf(release.Variable), release.Span);
                break;
            case Call call:
                Call(call);
                break;
            case Untranslated other:
                Emit(
                    new Unsupported
                    {
                        Site = At(other.Span),
                        Function = "",
                        Reason = other.Reason,
                        Help = other.Help,
                    }
                );
                Stop();
                break;
            default:
                throw new UnreachableException($"no case for {instruction}");
        }
    }

    // Remembers a value's name, and applies the user's word that it is equal on all ranks.
    private Term Named(Term value, string name)
    {
        if (name.Length == 0 || value.IsGround || value.Has(Traits.Address))
        {
            return value;
        }

        if (value.IsRanked && Options.UniformNames.Contains(name))
        {
            Assumptions.Add($"'{name}' is equal on all ranks (a hint)");
            value = value.OnRank(0)
                ?? new Unknowns(Scope, SymbolKind.Approximation, $"'{name}'", ranked: false, SourceSpan.None).Value(
                    value.IsReal ? Scalar.F64 : Scalar.I64
                );
        }

        if (!value.Has(Traits.Approximate) && value.Op is not (Op.Rank or Op.Size or Op.Table))
        {
            Names.TryAdd(value, name);
        }

        if (value.Op == Op.Apply && (value.Symbol.Kind == SymbolKind.Input || value.Symbol.Definition is LoopSummary))
        {
            value.Symbol.Alias ??= name;
        }

        return value;
    }
}
