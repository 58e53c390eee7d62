using SessionExtract.Evaluation.Loops;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Control;

/// <summary>
/// Where the evaluation is: the state of all the paths that are at one point, and the nodes that they emit.
/// </summary>
internal sealed class CurrentPaths(IReadOnlyList<Region> regions) : IPaths
{
    public IntMap<Term> Registers { get; set; } = IntMap<Term>.Empty;

    public IntMap<Content> Memory { get; set; } = IntMap<Content>.Empty;

    public Term Guard { get; set; } = Term.True;

    public Walk Walk { get; set; } = new(Term.True);

    public Frame Frame { get; set; } = null!;

    public Scope Scope { get; set; } = new([], []);

    /// <summary>All that is known to hold on the current paths.</summary>
    public Term Path { get; set; } = Term.True;

    /// <summary>False once the current paths have all ended.</summary>
    public bool IsAlive => Guard != Term.False;

    /// <summary>
    /// The condition for being here, without what exits have ruled out; null if ranks may be in different passes of a
    /// loop.
    /// </summary>
    public Term? Context => Walk.Context is { } outer ? Term.And(outer, Guard) : null;

    /// <summary>How many nodes have been emitted that involve other ranks.</summary>
    public int Communications { get; set; }

    public State Current
    {
        get => new(Registers, Memory, Guard, Path);
        set => (Registers, Memory, Guard, Path) = (value.Registers, value.Memory, value.Guard, value.Path);
    }

    /// <summary>The variable arguments of the function that is running.</summary>
    public Term[] ExtraArguments => Frame.Extra;

    public List<Term> StackBlocks => Frame.StackBlocks;

    /// <summary>The innermost loop that is being run pass by pass, if any.</summary>
    public UnrollAttempt? Unrolling { get; set; }

    /// <summary>The instruction that is being run.</summary>
    public SourceSpan Span { get; set; } = SourceSpan.None;

    public CallSite At(SourceSpan span) => Frame.At(span);

    public void Emit(Node node)
    {
        if (IsAlive)
        {
            TermStore.Current.Spend(EvaluationLimits.WorkPerStep);
            if (node is Communication or Iteration or Unsupported)
            {
                Communications++;
            }

            Walk.Output.Add(new Guarded(Guard, node));
        }
    }

    /// <summary>Ends the current paths.</summary>
    public void Stop() => Guard = Term.False;

    /// <summary>Runs an action, and takes back what it has changed and emitted.</summary>
    public void Rehearse(Action action)
    {
        (State state, Walk walk, int communications) = (Current, Walk, Communications);
        Walk = new Walk(Context) { EntryPath = Path };
        action();
        (Current, Walk, Communications) = (state, walk, communications);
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

    public static State Narrow(State state, Term condition)
    {
        Term path = Term.And(state.Path, condition);
        return state with { Guard = path == Term.False ? path : Term.And(state.Guard, condition), Path = path };
    }

    public void Go(int block, State state)
    {
        if (Walk.IsCut?.Invoke(block) == true)
        {
            Exclude(state.Guard);
            PassGuardOn(state, keepsFact: false);
            return;
        }

        Walk.Pending[block] = Walk.Pending.TryGetValue(block, out State? waiting) ? Join(waiting, state) : state;
    }

    // A loop that reads until it likes the answer has ruled out the other answers, as an abort would.
    public void Exclude(Term guard)
    {
        if (Walk.Reading is { } loop && guard.Has(Traits.Input))
        {
            Walk.Output.Add(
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

    // No rank is on a path that has ended, so its guard can go to a neighbour, whose own then shrinks to what it was
    // before the test.
    public void PassGuardOn(State ended, bool keepsFact)
    {
        (int heir, Term? guard) = (-1, null);
        foreach ((int block, State state) in Walk.Pending)
        {
            Term union = Term.Or(state.Guard, ended.Guard);
            if (guard is null || union.Weight - state.Guard.Weight < guard.Weight - Walk.Pending[heir].Guard.Weight)
            {
                (heir, guard) = (block, union);
            }
        }

        if (guard is not null)
        {
            State state = Walk.Pending[heir];
            bool known = keepsFact && IsWorthKnowing(Term.Restrict(ended.Guard, guard), state.Path);
            Walk.Pending[heir] = state with
            {
                Guard = guard,
                Path = known
                    ? state.Path
                    : Term.And(Term.Or(state.Path, ended.Path), keepsFact ? OfChoices(state.Path) : Term.True),
            };
        }
    }

    /// <summary>Emits a loop of a model's own, whose body may emit nodes but must not write memory.</summary>
    public void ForEach(Term trips, SourceSpan span, Action<Term> body)
    {
        (Walk outer, Scope scope, Term guard) = (Walk, Scope, Guard);
        Term counter = Term.Variable(
            new Symbol(SymbolKind.Counter, "k")
            {
                Min = 0,
                Max = int.MaxValue - 1,
                Origin = span,
            }
        );
        (Walk, Scope, Guard) = (new Walk(null) { EntryPath = Path }, scope.Enter(counter), Term.True);
        body(counter);
        Sequence nodes = Walk.Gather(Walk.Output);
        (Walk, Scope, Guard) = (outer, scope, guard);
        Emit(
            new Foreach
            {
                Site = At(span),
                Counter = counter,
                Index = null,
                Carried = [],
                Body = nodes,
                Trips = trips,
            }
        );
    }

    /// <summary>The objects that a later state has freed, and an earlier one has not.</summary>
    public IEnumerable<Region> FreedBetween(State earlier, State later) =>
        earlier
            .Memory.Differences(later.Memory)
            .Where(id =>
                earlier.Memory[id]?.Freed == Term.False
                && later.Memory[id]?.Freed is { } freed
                && freed.Given(later.Path) != Term.False
            )
            .Select(id => regions[(int)id]);

    public Term Unset(Register register)
    {
        if (!Frame.Unset.TryGetValue(register, out Unknowns? unset))
        {
            Frame.Unset[register] = unset = Unknowns.Unset(
                Scope with
                {
                    Counters = [],
                },
                register.Name,
                Frame.Function.Span
            );
        }

        return unset.Value(register.Type, Scope.Counters);
    }

    // That a check on I/O or on computed data passed is of no use later, and there are thousands of them.
    private static bool IsWorthKnowing(Term fact, Term path) =>
        !fact.Has(Traits.Approximate) && !fact.Unknowns().Any(each => each.IsRanked) && IsSmall(path);

    // What is kept all the same: which of a few things a loop has picked, such as a pointer or none.
    private static Term OfChoices(Term path) =>
        IsSmall(path)
            ? Algebra.Possibly(path, form =>
                form
                    is not {
                        Op: Op.Apply,
                        IsRanked: false,
                        Symbol.Kind: SymbolKind.Approximation,
                        Min: 0,
                        Max: <= EvaluationLimits.MostKeptChoices
                    }
            )
            : Term.True;

    private static bool IsSmall(Term condition) => !Compacting.IsLarge(condition, EvaluationLimits.MostPathNodes);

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
                    index < Frame.ResultRegister
                    && Frame.Function.Body!.Registers[(int)index] is { Name.Length: > 0 } named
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
            Region region = regions[(int)id];
            Content? unwritten = region.Kind == RegionKind.Static ? region.Initial : null;
            (Content? left, Content? right) = (a.Memory[id] ?? unwritten, b.Memory[id] ?? unwritten);
            memory = memory.With(
                id,
                left is null || right is null ? left ?? right : Content.Join(which, left, right, Scope)
            );
        }

        // What the paths have learnt is given up before it grows costly.
        Term path = IsSmall(a.Path) && IsSmall(b.Path) ? Term.Or(a.Path, b.Path) : Term.And(Walk.EntryPath, guard);
        return new State(registers, memory, guard, path);
    }
}
