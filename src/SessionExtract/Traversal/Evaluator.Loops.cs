using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Traversal.Control;
using SessionExtract.Traversal.Loops;
using SessionExtract.Traversal.Memory;
using SessionExtract.Trees;

namespace SessionExtract.Traversal;

// Keeping a loop as a loop: its body is evaluated for an arbitrary pass. One that communicates becomes a node of the tree;
// of any other, only the values that it leaves behind remain.
internal sealed partial class Evaluator
{
    private const int MostPlanPasses = 60;
    private const int ShortLoop = 8;

    /// <summary>Emits a loop of a model's own, whose body may emit nodes but must not write memory.</summary>
    public void ForEach(Term trips, SourceSpan span, Action<Term> body)
    {
        (Walk outer, Scope scope, Term guard) = (_walk, Scope, _guard);
        Term counter = Term.Variable(
            new Symbol(SymbolKind.Counter, "k")
            {
                Min = 0,
                Max = int.MaxValue - 1,
                Origin = span,
            }
        );
        (_walk, Scope, _guard) = (new Walk(null) { EntryPath = Path }, scope.Enter(counter), Term.True);
        body(counter);
        Sequence nodes = Walk.Gather(_walk.Output);
        (_walk, Scope, _guard) = (outer, scope, guard);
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

    private void KeepLoop(LoopShape loop, LoopHistory history)
    {
        _walk.Pending.Remove(loop.Head.Index, out State? entry);
        int communications = Communications;
        (LoopPlan plan, LoopPass pass) = Plan(loop, entry!, history);
        Communications = communications;
        Term? trips = pass.Back is null ? null : TripCount.Of(pass.Again, pass);
        bool silent =
            pass.Walk.Pending.Count > 0
            && pass.Walk.Output.TrueForAll(each =>
                each.Node is Touch or Exit { Kind: ExitKind.Abort } or Check { OnlyIfKnown: true }
            );
        Term? limit = silent || pass.Back is null ? null : trips ?? TripCount.Limit(pass.Again, pass);
        _walk.Pending[loop.Head.Index] = entry!;
        if (
            (
                pass.Back is null
                || (limit is { IsInt: true, Value: <= ShortLoop } && Options.Size is null && UsesTables(plan, pass))
            ) && TryUnroll(loop, history, forced: true)
        )
        {
            return;
        }

        _walk.Pending.Remove(loop.Head.Index);
        Current = entry!;
        List<Carried> carried = [.. plan.Slots.SelectMany(slot => slot.Variables())];
        if (silent)
        {
            _summarised++;
            history.Plan = loop.MayCommunicate ? null : plan;
            LeaveSilentLoop(plan, pass, carried, trips);
        }
        else if (
            trips is not null
            && pass.Walk.Output.TrueForAll(each => each.Node is Touch || Term.Implies(each.Guard, pass.Again))
        )
        {
            Sequence body = Walk.Gather(
                pass.Walk.Output.Select(each => each with { Guard = Term.Restrict(each.Guard, pass.Again) })
            );
            Emit(
                new Foreach
                {
                    Site = At(loop.Span),
                    Counter = pass.Counter,
                    Index = IndexOf(plan, pass),
                    Carried = [.. carried],
                    Body = body,
                    Trips = trips.Given(Path),
                }
            );
            RunLastPass(plan, pass, Term.Greatest(trips, 0).Given(Path), []);
        }
        else
        {
            Sequence body = Walk.Gather(pass.Walk.Output);
            Emit(
                new Repeat
                {
                    Site = At(loop.Span),
                    Counter = pass.Counter,
                    Index = IndexOf(plan, pass),
                    Carried = [.. carried],
                    Body = body,
                    Again = pass.Again,
                    Limit = limit,
                }
            );
            LeaveRepeat(pass);
        }
    }

    private (LoopPlan, LoopPass) Plan(LoopShape loop, State entry, LoopHistory history)
    {
        (Walk outer, Scope scope, List<Write>? log) = (_walk, Scope, _log);
        Term? context = outer.Context is null ? null : Term.And(outer.Context, entry.Guard);
        bool apart = loop.MayCommunicate && (context is null || context.IsRanked);
        int firstId = _store.NextId;
        LoopPlan? plan = null;
        Term? counter = null;
        var blame = new Blame([loop.Head], NeedsSize: false);
        for (int round = 0; round < MostPlanPasses; round++)
        {
            // A counter outlives its loop only where there is no formula for the trips, so only then can it differ between ranks.
            counter ??= NewCounter(loop, ranked: false);
            var pass = new LoopPass(loop, entry, counter, scope.Enter(counter), firstId) { Blame = blame };
            plan ??= history.Plan?.Restart(pass, Unset) ?? new LoopPlan();
            history.Plan = null;
            int watched = _watched.Count;
            (_log, Scope, Current) = (null, pass.Scope, entry with { Guard = Term.True });
            SetHead(plan, pass, counter, confirmed: false, []);
            State head = Current;
            (_walk, _log) = (
                pass.Walk = new Walk(plan.Diverges ? null : context) { EntryPath = entry.Path },
                pass.Writes
            );
            _walk.Pending[loop.Head.Index] = head;
            Run(loop.Steps);
            _walk.Pending.Remove(loop.Head.Index, out State? back);
            (_walk, Scope, _log) = (outer, scope, log);
            (pass.Back, pass.IsRanked) = (back, apart || back?.Guard.IsRanked == true);
            bool changed =
                back is not null
                && (
                    plan.Absorb(pass, head, _frame.Function.Body!.Registers, Unset)
                    || _watched.Skip(watched).Any(region => region.Kind != RegionKind.Heap || pass.IsOuter(region))
                );
            blame = blame
                .And(Blame.Of([pass.Again]))
                .And(new Blame([], Options.Size is null && pass.Again.Has(Traits.Size | Traits.Ranked)));
            if (!changed && pass.IsRanked && loop.MayCommunicate && !counter.IsRanked && !IsCounted(pass))
            {
                counter = NewCounter(loop, ranked: true);
            }
            else if (!changed)
            {
                pass.Blame = blame;
                return (plan, pass);
            }
        }

        throw new BudgetException($"the loop at {loop.Span} changes too much to follow");
    }

    private static bool IsCounted(LoopPass pass) =>
        TripCount.Of(pass.Again, pass) is not null
        && pass.Walk.Output.TrueForAll(each => each.Node is Touch || Term.Implies(each.Guard, pass.Again));

    private static Term NewCounter(LoopShape loop, bool ranked) =>
        Term.Variable(
            new Symbol(SymbolKind.Counter, $"k{loop.Span.Line}")
            {
                Min = 0,
                Max = loop.IsWide ? 1L << 44 : uint.MaxValue - 2L,
                IsRanked = ranked,
                Origin = loop.Span,
                Loops = [loop.Head],
            }
        );

    // The variable that the exit test is about, or failing that any with a formula.
    private static LoopIndex? IndexOf(LoopPlan plan, LoopPass pass)
    {
        var tested = new List<string>();
        Syntax.Walk(pass.Shape.Head.Terminator, expr =>
            tested.Add(expr is Read read ? read.Register.Name : Syntax.NameOf(expr))
        );
        Slot? slot = plan
            .Slots.Where(each =>
                each.Growth is Growth.Affine or Growth.Doubling && each.Name.Length > 0 && each.Type != Scalar.Pointer
            )
            .OrderBy(each => !tested.Contains(each.Name))
            .FirstOrDefault();
        return slot is null
            ? null
            : new LoopIndex(slot.Name, slot.Initial, slot.Growth == Growth.Affine ? slot.Step : null);
    }

    // Whether the passes of a short loop differ by a look-up rather than by a formula, so that they read better one by one.
    private static bool UsesTables(LoopPlan plan, LoopPass pass)
    {
        static bool HoldsHandle(Term value) => value.Subterms(_ => true).Exists(each => each.Op == Op.Handle);
        Node[] nodes = [.. Walk.Gather(pass.Walk.Output).Descendants()];
        Term[] steering = [.. nodes.SelectMany(node => node.Steering)];
        return !OnlyWaitsForAny(nodes)
            && (
                nodes.Any(node => node is Unsupported)
                || Blame.Of(steering).Loops.Contains(pass.Shape.Head)
                || steering.Any(term =>
                    term.Subterms(each => each.Id > pass.Counter.Id)
                        .Exists(each => each.Op == Op.Select && !pass.IsInvariant(each.Args[0]))
                )
                || nodes
                    .OfType<Post>()
                    .Any(post =>
                        post.Peer.Op == Op.Ite
                        && post.Peer.Args[0]
                            .Subterms(_ => true)
                            .Exists(each => each.Op == Op.Decision && each.Args[0] == pass.Counter)
                    )
                || plan.Slots.Exists(slot => slot.Growth == Growth.General && HoldsHandle(slot.Next))
                || pass.Writes.Exists(write =>
                    plan.Smears.Exists(smear => smear.Region == write.Region)
                    && write.Value is { } value
                    && HoldsHandle(value)
                )
            );
    }

    /// <summary>Turns the state at a loop's entry into that after some passes.</summary>
    /// <param name="plan">What the loop changes.</param>
    /// <param name="pass">The pass that is about to be run or, if <paramref name="confirmed"/>, that has confirmed the plan.</param>
    /// <param name="passes">How many passes are complete.</param>
    /// <param name="confirmed">Whether the pass's writes are known, so that arrays can be filled by formula.</param>
    /// <param name="finals">Values for the loop's variables, if they are not to stay.</param>
    private void SetHead(LoopPlan plan, LoopPass pass, Term passes, bool confirmed, Dictionary<Term, Term> finals)
    {
        Unknowns Lost(Region region, bool ranked) =>
            new(Scope, SymbolKind.Approximation, $"what a loop writes to '{region.Name}'", ranked, pass.Shape.Span)
            {
                Blame = pass.Blame,
            };

        foreach (IGrouping<Region, Sweep> sweeps in plan.Sweeps.GroupBy(sweep => sweep.Region))
        {
            bool ranked = plan.IsRanked(sweeps.Key) || passes.IsRanked;
            Unknowns unknowns = Lost(sweeps.Key, ranked || ContentOf(sweeps.Key).IsRanked);
            var stores = new List<(Sweep Sweep, Write? Write)>();
            foreach (Write write in confirmed ? pass.Writes.Where(each => each.Region == sweeps.Key) : [])
            {
                stores.AddRange(Sweep.Of(write, pass) is { } sweep && !sweep.Type.IsFloat ? [(sweep, write)] : []);
            }

            stores.AddRange(confirmed ? [] : sweeps.Select(sweep => (sweep, (Write?)null)));
            if (stores.Count > 0)
            {
                FillBySweeps(stores, pass, passes, ranked, unknowns);
            }
        }

        foreach (Write smear in plan.Smears)
        {
            Spoil(smear with { Path = Path }, Lost(smear.Region, plan.IsRanked(smear.Region)));
        }

        var final = new Replacement(new Dictionary<Term, Term>(finals) { [pass.Counter] = passes });
        foreach (Slot slot in plan.Slots.Where(slot => slot.Growth != Growth.None))
        {
            Term value =
                slot.Growth == Growth.General && confirmed
                    ? final.Apply(slot.Head(pass.Counter, pass))
                    : slot.Head(passes, pass);
            if (slot.Register is { } register)
            {
                _registers = _registers.With(register.Index, confirmed ? Named(value, register.Name) : value);
            }
            else
            {
                StoreAt(slot.Region!, slot.Offset, slot.Type, Term.True, value);
            }
        }
    }

    // Each cell holds what the last pass to reach it wrote, if that is a formula of the pass.
    private void FillBySweeps(
        List<(Sweep Sweep, Write? Write)> stores,
        LoopPass pass,
        Term passes,
        bool ranked,
        Unknowns unknowns
    )
    {
        Term known = Term.And(pass.Entry.Path, pass.Again);
        var formulas = stores.ConvertAll(each =>
            each.Write is { } write
            && Term.Restrict(write.Path, known) is var guard
            && pass.IsFormula(guard)
            && pass.IsFormula(write.Value!)
                ? new Case(guard, write.Value!)
                : null
        );
        foreach (Write? write in stores.Where((_, i) => formulas[i] is null).Select(each => each.Write))
        {
            Scope.Lose(write?.Value ?? Term.Zero);
        }

        Sweep first = stores[0].Sweep;
        bool alike = stores.TrueForAll(each => each.Sweep.Type == first.Type);
        Term[] ends =
        [
            .. stores.SelectMany(each =>
                new[] { each.Sweep.Start, each.Sweep.Start + (each.Sweep.Stride * Term.Greatest(passes - 1, 0)) }
            ),
        ];
        (long low, long high) = (Math.Max(ends.Min(end => end.Min), 0), ends.Max(end => Limit(end, sizeof(long))));
        var all = new Write(first.Region, low, high, alike ? first.Type : null, Path, ranked);
        if (formulas.Contains(null) && stores.Exists(each => each.Sweep.Type == Scalar.Pointer))
        {
            ContentOf(first.Region).Pointers.ToList().ForEach(Scope.Lose);
        }

        Overlay(
            all,
            (at, type, old) =>
            {
                (Term? value, Term latest, Term certain) = (null, -1, Term.False);
                for (int i = 0; i < stores.Count; i++)
                {
                    (Sweep sweep, Case? formula) = (stores[i].Sweep, formulas[i]);
                    if (
                        sweep.Type.Size != type.Size
                        && Values.MayAlias(sweep.Type, type)
                        && stores[i].Write?.Reaches(at, type) != Term.False
                    )
                    {
                        return Content.Choose(
                            Term.Within(at, all.Low - type.Size, all.High),
                            () => unknowns.Value(type, at),
                            old
                        );
                    }

                    (Term which, Term hit) =
                        sweep.Type.Size == type.Size ? sweep.Invert(at, passes) : (Term.Zero, Term.False);
                    hit =
                        hit == Term.False || formula is null
                            ? hit
                            : Term.And(hit, formula.Guard.Replace(pass.Counter, which));
                    if (hit != Term.False)
                    {
                        Term written = formula is null
                            ? unknowns.Value(type, at)
                            : Values.Reinterpret(formula.Value.Replace(pass.Counter, which), sweep.Type, type);
                        Term wins = value is null ? Term.True : Term.And(hit, Term.AtMost(latest, which));
                        (value, latest, certain) = (
                            Term.Ite(wins, written, value ?? written),
                            Term.Ite(Term.And(hit, wins), which, latest),
                            Term.Or(certain, hit)
                        );
                    }
                }

                return Content.Choose(certain, () => value!, old);
            },
            formulas.OfType<Case>().Select(formula => formula.Value)
        );
    }

    private void LeaveSilentLoop(LoopPlan plan, LoopPass pass, List<Carried> carried, Term? trips)
    {
        var finals = new FinalValues(pass, carried, Scope, pass.Blame);
        Term passes = trips is null ? finals.Passes() : Term.Greatest(trips, 0).Given(Path);
        foreach ((Term guard, Node node) in trips is null ? [] : pass.Walk.Output)
        {
            if (node is Touch touch && Term.Restrict(guard, pass.Again) is var always && pass.IsInvariant(always))
            {
                Hoist(touch, Term.And(always, Term.Less(0, passes)), passes, pass);
            }
        }

        RunLastPass(plan, pass, passes, carried.ToDictionary(each => each.Variable, each => finals.Of(each, passes)));
    }

    private void Hoist(Touch touch, Term guard, Term passes, LoopPass pass)
    {
        Term first = touch.Address.Replace(pass.Counter, 0);
        Term stride = touch.Address.Replace(pass.Counter, 1) - first;
        guard = Term.And(_guard, guard);
        if (
            guard == Term.False
            || touch.Address != first + (stride * pass.Counter)
            || !touch.Details.Skip(1).Append(first).Append(stride).All(pass.IsInvariant)
        )
        {
            return;
        }

        bool joins = touch.Repetitions.IsEmpty && stride == touch.Bytes;
        _walk.Output.Add(
            new Guarded(
                guard,
                new Touch
                {
                    Site = touch.Site,
                    Function = touch.Function,
                    Kind = touch.Kind,
                    Address = first,
                    Bytes = joins ? touch.Bytes * passes : touch.Bytes,
                    Repetitions =
                        joins || stride == Term.Zero
                            ? touch.Repetitions
                            : touch.Repetitions.Add(new Repetition(stride, passes)),
                }
            )
        );
    }

    // A loop is its complete passes and then one that leaves. Only the ways out that some pass can take are followed.
    private void RunLastPass(LoopPlan plan, LoopPass pass, Term passes, Dictionary<Term, Term> finals)
    {
        LoopShape loop = pass.Shape;
        SetHead(plan, pass, passes, confirmed: true, finals);
        bool Leaves(int block) =>
            _frame.Function.Body!.Blocks[block] is var from
            && (
                from.Terminator is Return
                || Array.Exists(Syntax.Successors(from), next => pass.Walk.Pending.ContainsKey(next.Index))
            );
        HashSet<int> leading = _frame.Graph.Leading(loop, pass.Walk.Visited.Where(Leaves));
        (Func<int, bool>? outer, SourceSpan? reading) = (_walk.IsCut, _walk.Reading);
        _walk.Reading = passes.Op == Op.Apply && passes.Symbol.Kind == SymbolKind.Approximation ? loop.Span : null;
        _walk.Pending[loop.Head.Index] = Current;
        _walk.IsCut = block =>
            loop.Blocks.Contains(block)
                ? block == loop.Head.Index || !leading.Contains(block)
                : outer?.Invoke(block) == true;
        Run(loop.Steps);
        (_walk.IsCut, _walk.Reading) = (outer, reading);
    }

    // The states that left the body speak of the loop's variables, which the tree keeps at their last values.
    private void LeaveRepeat(LoopPass pass)
    {
        State entry = pass.Entry;
        _log?.AddRange(pass.Writes.Select(write => write with { IsRanked = write.IsRanked || pass.IsRanked }));
        Term any = pass.Walk.Pending.Values.Aggregate(Term.False, (union, state) => Term.Or(union, state.Guard));
        KeyValuePair<int, State>[] exits = [.. pass.Walk.Pending.OrderBy(each => each.Key)];
        Term rest = entry.Guard;
        foreach ((int block, State state) in exits)
        {
            Term guard = block == exits[^1].Key ? rest : Term.And(rest, Term.Restrict(state.Guard, any));
            rest = Term.And(rest, Term.Not(guard));
            if (guard != Term.False)
            {
                Go(
                    block,
                    state with
                    {
                        Guard = guard,
                        Path = exits.Length == 1 ? entry.Path : Term.And(entry.Path, guard),
                    }
                );
            }
        }

        if (exits.Length == 0)
        {
            Bequeath(entry, keepsFact: false);
        }
    }
}
