using SessionExtract.Evaluation.Control;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Loops;

/// <summary>
/// Keeps a loop as a loop: its body is evaluated for an arbitrary pass. One that communicates becomes a node of the
/// tree; of any other, only the values that it leaves behind remain.
/// </summary>
internal sealed class LoopSummariser(
    CurrentPaths paths,
    TouchRecorder touches,
    ProgramMemory memory,
    LoopHeads heads,
    Setting setting,
    Evaluator evaluator
)
{
    private readonly Scans _scans = new();
    private readonly RankSums _sums = new();

    public int Summarised { get; set; }

    public void KeepLoop(LoopShape loop, LoopHistory history)
    {
        paths.Walk.Pending.Remove(loop.Head.Index, out State? entry);
        int communications = paths.Communications;
        (LoopPlan plan, LoopPass pass) = Plan(loop, entry!, history);
        paths.Communications = communications;
        Term? trips = pass.Back is null ? null : TripCount.Of(pass.Again, pass) ?? _scans.PassesOf(pass);
        bool silent =
            pass.Walk.Pending.Count > 0
            && pass.Walk.Output.TrueForAll(each =>
                each.Node is Touch or Exit { Kind: ExitKind.Abort } or Check { OnlyIfKnown: true }
            );
        Term? limit = silent || pass.Back is null ? null : trips ?? TripCount.Limit(pass.Again, pass);
        paths.Walk.Pending[loop.Head.Index] = entry!;
        if (
            (
                pass.Back is null
                || (
                    limit is { IsInt: true, Value: <= EvaluationLimits.ShortLoop }
                    && setting.Options.Size is null
                    && UsesTables(plan, pass)
                )
            ) && evaluator.Unroller.TryUnroll(loop, history, forced: true)
        )
        {
            return;
        }

        paths.Walk.Pending.Remove(loop.Head.Index);
        paths.Current = entry!;
        List<Carried> carried = [.. plan.Slots.SelectMany(slot => slot.Variables())];
        if (silent)
        {
            Summarised++;
            history.Plan = loop.MayCommunicate ? null : plan;
            LeaveSilentLoop(plan, pass, carried, trips);
        }
        else if (
            trips is not null
            && pass.Walk.Output.TrueForAll(each =>
                each.Node is Touch or Check { OnlyIfKnown: true } || Term.Implies(each.Guard, pass.Again)
            )
        )
        {
            Sequence body = Walk.Gather(
                pass.Walk.Output.Select(each => each with { Guard = Term.Restrict(each.Guard, pass.Again) })
            );
            paths.Emit(
                new Foreach
                {
                    Site = paths.At(loop.Span),
                    Counter = pass.Counter,
                    Index = IndexOf(plan, pass),
                    Carried = [.. carried],
                    Body = body,
                    Trips = trips.Given(paths.Path),
                }
            );
            RunLastPass(plan, pass, Term.Greatest(trips, 0).Given(paths.Path), []);
        }
        else
        {
            Sequence body = Walk.Gather(pass.Walk.Output);
            paths.Emit(
                new Repeat
                {
                    Site = paths.At(loop.Span),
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
        (Walk outer, Scope scope, List<Write>? log) = (paths.Walk, paths.Scope, memory.Log);
        Term? context = outer.Context is null ? null : Term.And(outer.Context, entry.Guard);
        bool apart = loop.MayCommunicate && (context is null || context.IsRanked);
        int firstId = TermStore.Current.NextId;
        LoopPlan? plan = null;
        Term? counter = null;
        var blame = new Imprecision([loop.Head], NeedsSize: false);
        for (int round = 0; round < EvaluationLimits.MostPlanRounds; round++)
        {
            // A counter outlives its loop only where there is no formula for the trips, so only then can it differ
            // between ranks.
            counter ??= NewCounter(loop, ranked: false);
            var pass = new LoopPass(loop, entry, counter, scope.Enter(counter), firstId) { Imprecision = blame };
            plan ??= history.Plan?.Restart(pass, paths.Unset) ?? new LoopPlan();
            history.Plan = null;
            int watched = touches.Watched.Count;
            (memory.Log, paths.Scope, paths.Current) = (null, pass.Scope, entry with { Guard = Term.True });
            heads.SetHead(plan, pass, counter, confirmed: false, []);
            State head = paths.Current;
            (paths.Walk, memory.Log) = (
                pass.Walk = new Walk(plan.Diverges ? null : context) { EntryPath = entry.Path },
                pass.Writes
            );
            paths.Walk.Pending[loop.Head.Index] = head;
            evaluator.Blocks.Run(loop.Steps);
            paths.Walk.Pending.Remove(loop.Head.Index, out State? back);
            (paths.Walk, paths.Scope, memory.Log) = (outer, scope, log);
            (pass.Back, pass.IsRanked) = (back, apart || back?.Guard.IsRanked == true);
            if (back is not null)
            {
                pass.Freed.AddRange(
                    paths.FreedBetween(head, back).Where(region => loop.MayCommunicate || region.RowIndex is not null)
                );
            }

            bool changed =
                back is not null
                && (
                    plan.Absorb(pass, head, paths.Frame.Function.Body!.Registers, paths.Unset)
                    || touches
                        .Watched.Skip(watched)
                        .Any(region => region.Kind != RegionKind.Heap || pass.IsOuter(region))
                );
            blame = blame
                .And(Imprecision.Of([pass.Again]))
                .And(new Imprecision([], setting.Options.Size is null && pass.Again.Has(Traits.Size | Traits.Ranked)));
            if (!changed && pass.IsRanked && loop.MayCommunicate && !counter.IsRanked && !IsCounted(pass))
            {
                counter = NewCounter(loop, ranked: true);
            }
            else if (!changed)
            {
                pass.Imprecision = blame;
                evaluator.Costs.Feeds.Note(plan, pass);
                return (plan, pass);
            }
        }

        throw new BeyondReachException($"the loop at {loop.Span} changes too much to follow");
    }

    private static bool IsCounted(LoopPass pass) =>
        TripCount.Of(pass.Again, pass) is not null
        && pass.Walk.Output.TrueForAll(each =>
            each.Node is Touch or Check { OnlyIfKnown: true } || Term.Implies(each.Guard, pass.Again)
        );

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

    // Whether the passes of a short loop differ by a look-up rather than by a formula, so that they read better one by
    // one.
    private static bool UsesTables(LoopPlan plan, LoopPass pass)
    {
        static bool HoldsHandle(Term value) => value.Subterms(_ => true).Exists(each => each.Op == Op.Handle);
        bool StartsAnEarlierRequest(Node node) => node is Post post && !post.Request.Mentions(pass.Counter);
        Node[] nodes = [.. Walk.Gather(pass.Walk.Output).Descendants()];
        Term[] steering = [.. nodes.SelectMany(node => node.Steering)];
        return !LoopUnroller.OnlyWaitsForAny(nodes)
            && (
                nodes.Any(node => node is Unsupported)
                || Imprecision.Of(steering).Loops.Contains(pass.Shape.Head)
                || steering.Any(term =>
                    term.Subterms(each => each.Id > pass.Counter.Id)
                        .Exists(each => each.Op == Op.Select && !pass.IsInvariant(each.Args[0]))
                )
                || nodes.OfType<Post>().Any(post => StepsOnAGrid(post.Peer, pass.Counter))
                || nodes
                    .OfType<When>()
                    .Count(branch =>
                        branch.Condition.Mentions(pass.Counter) && branch.Body.Items.Any(StartsAnEarlierRequest)
                    ) > 2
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
                    plan.IrregularWrites.Exists(smear => smear.Region == write.Region)
                    && write.Value is { } value
                    && HoldsHandle(value)
                )
            );
    }

    // Each direction wraps round at an edge of its own.
    private static bool StepsOnAGrid(Term peer, Term counter) =>
        peer.Mentions(counter)
        && peer.Subterms(each => each.IsRanked)
            .Exists(part =>
                part
                    is {
                        Op: Op.Quotient or Op.Remainder,
                        Args: [{ Op: Op.Rank }, { IsInt: false, Op: not Op.Size } side]
                    }
                && !side.Has(Traits.Variable)
            );

    private void LeaveSilentLoop(LoopPlan plan, LoopPass pass, List<Carried> carried, Term? trips)
    {
        var finals = new FinalValues(pass, carried, paths.Scope, pass.Imprecision);
        Term passes = trips is null
            ? _scans.Remember(pass, finals.Passes())
            : Term.Greatest(trips, 0).Given(paths.Path);
        new Hoisting(paths, pass, passes, finals).Run();

        Dictionary<Term, Term> sums =
            setting.Options.Size is null && (passes - Term.Size).IsInt ? _sums.Solve(pass, carried, passes) : [];
        RunLastPass(
            plan,
            pass,
            passes,
            carried.ToDictionary(
                each => each.Variable,
                each => sums.GetValueOrDefault(each.Variable)?.Replace(pass.Counter, passes) ?? finals.Of(each, passes)
            )
        );
    }

    // A loop is its complete passes and then one that leaves. Only the ways out that some pass can take are followed.
    private void RunLastPass(LoopPlan plan, LoopPass pass, Term passes, Dictionary<Term, Term> finals)
    {
        LoopShape loop = pass.Shape;
        heads.SetHead(plan, pass, passes, confirmed: true, finals);
        bool Leaves(int block) =>
            paths.Frame.Function.Body!.Blocks[block] is var from
            && (
                from.Terminator is Return
                || Array.Exists(Syntax.Successors(from), next => pass.Walk.Pending.ContainsKey(next.Index))
            );
        HashSet<int> leading = paths.Frame.Graph.Leading(loop, pass.Walk.Visited.Where(Leaves));
        (Func<int, bool>? outer, SourceSpan? reading) = (paths.Walk.IsCut, paths.Walk.Reading);
        paths.Walk.Reading = passes.Op == Op.Apply && passes.Symbol.Kind == SymbolKind.Approximation ? loop.Span : null;
        paths.Walk.Pending[loop.Head.Index] = paths.Current;
        paths.Walk.IsCut = block =>
            loop.Blocks.Contains(block)
                ? block == loop.Head.Index || !leading.Contains(block)
                : outer?.Invoke(block) == true;
        evaluator.Blocks.Run(loop.Steps);
        (paths.Walk.IsCut, paths.Walk.Reading) = (outer, reading);
    }

    // The states that left the body speak of the loop's variables, which the tree keeps at their last values.
    private void LeaveRepeat(LoopPass pass)
    {
        State entry = pass.Entry;
        memory.Log?.AddRange(pass.Writes.Select(write => write with { IsRanked = write.IsRanked || pass.IsRanked }));
        Term any = pass.Walk.Pending.Values.Aggregate(Term.False, (union, state) => Term.Or(union, state.Guard));
        KeyValuePair<int, State>[] exits = [.. pass.Walk.Pending.OrderBy(each => each.Key)];
        Term rest = entry.Guard;
        foreach ((int block, State state) in exits)
        {
            Term guard = block == exits[^1].Key ? rest : Term.And(rest, Term.Restrict(state.Guard, any));
            rest = Term.And(rest, Term.Not(guard));
            if (guard != Term.False)
            {
                paths.Go(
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
            paths.PassGuardOn(entry, keepsFact: false);
        }
    }
}
