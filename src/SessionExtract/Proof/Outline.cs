using SessionExtract.Findings;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Proof.Farms;
using SessionExtract.Proof.Loops;
using SessionExtract.Proof.Matching;
using SessionExtract.Solver;
using SessionExtract.Synthesis;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof;

/// <summary>
/// A tree as a list of steps in closed form. A value that has no formula becomes an unknown function of the counters,
/// and of the rank if it may differ between ranks: a proof then holds whatever that function is.
/// </summary>
internal sealed class Outline
{
    private readonly Reasoner _reasoner;
    private readonly TreeFacts _facts;
    private readonly Simplifier _simplifier;
    private readonly Receipts _receipts;
    private readonly Dictionary<Wait, Term> _drained = [];
    private ClosedValues _values;
    private (PollingLoop Loop, bool Succeeds)? _polling;

    private Term _alive = Term.True;
    private bool _hasPosted;

    /// <param name="tree">The program.</param>
    /// <param name="reasoner">Decides what loops do.</param>
    /// <param name="facts">Forgets what it knew of an earlier outline.</param>
    /// <param name="reading">How the tree is to be read.</param>
    public Outline(CommTree tree, Reasoner reasoner, TreeFacts facts, TreeReading reading)
    {
        (Tree, _reasoner, _facts, Reading) = (tree, reasoner, facts, reading);
        _simplifier = new Simplifier(Spelt, reasoner);
        _receipts = new Receipts(reading, facts, reasoner, Gaps);
        facts.ForgetOutline();
        reasoner.Suppose(reasoner.Premise, facts.About);
        _values = new ClosedValues([], variable => facts.Unknown(variable, []), reading.Rotation);
        if (reading.Rotation is { Root: var root })
        {
            Gaps.Add((Term.Not(Term.Within(root, 0, Term.Size + 1)), "the root of the tree may be no rank"));
        }

        Walk(tree.Root, Term.True, []);
        _receipts.EndProbe();
    }

    public List<ProofStep> Steps { get; } = [];

    /// <summary>
    /// The conditions under which some rank meets what the argument does not cover, each with the reason.
    /// </summary>
    public List<(Term Guard, string Reason)> Gaps { get; } = [];

    /// <summary>The variables that a message or its status sets.</summary>
    public List<ReceivedValue> Received => _receipts.Received;

    public CommTree Tree { get; }

    public TreeReading Reading { get; }

    public ImmutableDictionary<Term, ValueGuess> Guesses => Reading.Guesses;

    public Farm? Farm => Reading.Farm;

    /// <summary>The steps that need a partner by formula.</summary>
    public IEnumerable<ProofStep> Paired => Steps.Where(step => step.Node is Posting && !Reading.IsFarmed(step.Node));

    private static Term[] Counters(ImmutableArray<ProofLoop> loops) => [.. loops.Select(each => each.Counter)];

    private Term Spelt(Term term) => Reading.Spelt(_facts.Spelt(term));

    private Term Close(Term term, Term context) => _simplifier.Value(_values.Apply(term), context);

    private void Walk(Node node, Term guard, ImmutableArray<ProofLoop> loops)
    {
        if (Farm?.StartedBy(node) is { } role)
        {
            Add(role.Meeting, Term.And(role.Ranks, _alive), []);
            Add(role.End, Term.And(role.Ranks, _alive), []);
        }

        switch (node)
        {
            case Check { Code: FindingCode.InvalidRank } when Reading.IsFarmed(node):
                break;
            case Unsupported hole
                when loops is [.., var loop] && WaitingLoops.Spelt(hole, loop.Node, Counters(loops), Tree) is { } waits:
                Walk(waits, guard, loops);
                break;
            case When branch:
                Walk(
                    branch.Body,
                    Term.And(guard, _simplifier.Condition(_values.Apply(branch.Condition), guard)),
                    loops
                );
                break;
            case Sequence sequence:
                foreach (Node item in sequence.Items)
                {
                    Walk(item, guard, loops);
                }

                break;
            case Repeat loop when WaitingLoops.Polling(loop) is { } polling:
                Poll(loop, polling, guard, loops);
                break;
            case Iteration loop:
                Loop(loop, guard, loops);
                break;
            case Leaf leaf:
                Add(leaf, Term.And(guard, _alive), loops);
                break;
            default:
                throw new UnreachableException($"no case for {node}");
        }
    }

    // One pass that fails stands for all that do. In the next, the poll blocks until it succeeds.
    private void Poll(Repeat loop, PollingLoop polling, Term guard, ImmutableArray<ProofLoop> loops)
    {
        void Pass(Func<Carried, Term> valueOf, bool succeeds)
        {
            _values = _values.With(
                loop.Carried.ToDictionary(each => each.Variable, each => _values.Apply(valueOf(each)))
            );
            _polling = (polling, succeeds);
            Walk(loop.Body, guard, loops);
        }

        _values = _values.With(loop.Counter, _facts.Unknown(loop.Counter, Counters(loops)));
        Pass(each => each.Initial, succeeds: false);
        Pass(each => each.Initial, succeeds: true);
        if (!polling.EndsAtOnce)
        {
            Pass(each => each.Next, succeeds: true);
        }

        _polling = null;
    }

    private void Add(Leaf leaf, Term guard, ImmutableArray<ProofLoop> loops)
    {
        ClosedValues before = _values;
        if (leaf is Communication { Outputs: var outputs } && guard == Term.False)
        {
            _values = _values.With(
                outputs
                    .Where(each => !_values.Binds(each.Variable))
                    .Select(each => KeyValuePair.Create(each.Variable, _facts.Unknown(each.Variable, Counters(loops))))
            );
        }

        if (guard == Term.False)
        {
            return;
        }

        if (leaf is Wait or Probe)
        {
            guard = Term.And(guard, Succeeds((Communication)leaf, loops));
        }

        var step = new ProofStep(leaf, Steps.Count, guard, loops, term => _simplifier.Value(before.Apply(term), guard))
        {
            Rotation = Reading.Rotation,
            Waited = leaf is Wait wait ? Waited(wait, guard, loops) : [],
        };
        if (leaf is Communication && guard != Term.False)
        {
            step = _receipts.FollowProbe(step, _alive);
        }

        if (leaf is not Probe && guard != Term.False)
        {
            Steps.Add(step);
        }

        _hasPosted |= leaf is Post;
        _receipts.Begin(step);

        foreach (Output output in (leaf as Communication)?.Outputs.Where(each => each.Kind != OutputKind.Flag) ?? [])
        {
            _values = _values.With(output.Variable, _receipts.Value(step, output));
        }

        if (leaf is Exit exit)
        {
            _alive = Algebra.Unless(_alive, exit.Kind == ExitKind.Leave ? Leaving(step) : Aborting(step));
        }
    }

    // A poll is a blocking call that is made if it succeeds. It may do so at any time, so the proof covers both
    // answers.
    private Term Succeeds(Communication call, ImmutableArray<ProofLoop> loops)
    {
        if (call.Outputs.FirstOrDefault(each => each.Kind == OutputKind.Flag)?.Variable is not { } flag)
        {
            return Term.Bool(call is not (Wait { IsPoll: true } or Probe { IsPoll: true }));
        }

        Term value =
            _polling is var (loop, succeeds) && loop.Flag == flag
                ? Term.Bool(succeeds)
                : _facts.Unknown(flag, Counters(loops));
        _values = _values.With(flag, value);
        return Term.Truth(value);
    }

    // Likewise, a wait for any blocks on a request of its own choice.
    private ImmutableArray<Case> Waited(Wait wait, Term guard, ImmutableArray<ProofLoop> loops)
    {
        Term Chosen(int index)
        {
            Term? variable = wait
                .Outputs.FirstOrDefault(each =>
                    each.Kind == OutputKind.Which || (each.Kind == OutputKind.Done && each.Request == index)
                )
                ?.Variable;
            Term choice = _facts.Unknown(
                variable ?? Term.Variable(new Symbol(SymbolKind.Variable, "choice")),
                Counters(loops)
            );
            return wait.Mode == WaitMode.Any ? Term.Equal(choice, index) : Term.Truth(choice);
        }

        Term? isLast = _drained.GetValueOrDefault(wait);
        Term Request(Term request) =>
            Close(
                isLast is null
                    ? request
                    : loops[^1].Node.Carried.FirstOrDefault(each => each.Variable == request)?.Initial ?? request,
                guard
            );

        return
        [
            .. wait.Requests.Select(
                (request, i) =>
                    new Case(
                        wait.Mode == WaitMode.All ? Term.True : Term.Or(Chosen(i), isLast ?? Term.False),
                        Request(request)
                    )
            ),
        ];
    }

    // Going on after an exit only adds runs, provided that all ranks leave together, as they do after MPI_Finalize.
    private Term Leaving(ProofStep exit)
    {
        if (
            exit.Loops is [.., var loop]
            && !Steps.Skip(loop.First).Any(step => step.Node is Collective { IsFinalize: true })
        )
        {
            Gaps.Add((exit.Guard, $"{exit} ends a process inside a loop"));
        }

        return exit.Guard;
    }

    // An abort ends the program for all ranks at this point. Where that would cut messages in two it is passed over,
    // which is sound too: the true run is then the beginning of one that is proved.
    private Term Aborting(ProofStep abort) =>
        !abort.Guard.IsRanked ? abort.Guard
        : _hasPosted ? Term.False
        : Term.Or(abort.Guard.Replace(Term.Rank, 0), abort.Guard.Replace(Term.Rank, Term.Size - 1));

    private void Loop(Iteration loop, Term guard, ImmutableArray<ProofLoop> outer)
    {
        (Term alive, Term counter, Term context) = (_alive, loop.Counter, Term.And(guard, _alive));
        Term[] around = Counters(outer);
        Dictionary<Term, Term> initial = loop.Carried.ToDictionary(
            each => each.Variable,
            each => _values.Apply(each.Initial)
        );
        List<Term> standIns = BindVariables(loop, initial, context, [.. around, counter]);
        Term? again = loop is Repeat testing ? TestOf(testing) : null;
        LoopPasses passes = Passes(loop, again, context, around);
        (Term trips, Term runs, Term? shorter) = (passes.Trips, passes.Runs, passes.Shorter);
        var closed = new ProofLoop(loop, trips, again is null ? null : _simplifier.Value(again, context), Steps.Count);
        Wait? draining = Drains(loop, trips, initial, context);
        foreach (Node item in loop.Body.Items)
        {
            // The guard of a pass often says already that the pass before it went on.
            if (
                shorter is not null
                && item is When branch
                && _simplifier.Condition(_values.Apply(branch.Condition), Term.And(context, runs)) is var condition
                && _reasoner.Implies(Algebra.All([context, shorter, condition]), runs)
            )
            {
                Walk(branch.Body, Algebra.All([guard, shorter, condition]), outer.Add(closed));
            }
            else
            {
                Walk(item, Term.And(guard, runs), outer.Add(closed));
            }
        }

        if (
            again is not null
            && loop is Repeat { Again: var test }
            && _values.Apply(test) is var actual
            && actual != again
        )
        {
            Gaps.Add(
                (
                    Algebra.All([context, runs, Term.Ite(actual, Term.Not(again), again)]),
                    $"the test of the loop at {ProtocolNames.Source(loop.Site)} has no formula"
                )
            );
        }

        _receipts.EndProbe();
        (closed.Last, _alive) = (Steps.Count - 1, alive);
        if (standIns.Count > 0)
        {
            Term inside = Term.And(context, runs);
            Term reached = loop is Repeat ? inside : Term.And(context, Term.AtMost(counter, Term.Greatest(trips, 0)));
            Term goesOn = loop is Repeat { Again: var last } ? Term.And(inside, Close(last, inside)) : inside;
            IEnumerable<Carried> variables = loop
                .Carried.Where(each => each.Next.Variables().All(_values.Binds))
                .Select(each => new Carried(
                    Spelt(_values.Apply(each.Variable)),
                    _simplifier.Value(initial[each.Variable], context),
                    Close(each.Next, inside)
                ));
            foreach (Term invariant in LoopInvariants.Of(variables, goesOn, [Term.Size], _reasoner))
            {
                standIns
                    .FindAll(invariant.Mentions)
                    .ForEach(standIn => _facts.Learn(standIn, Term.Or(Term.Not(reached), invariant)));
            }
        }

        _values = _values
            .After(counter, loop is Repeat ? trips - 1 : Term.Greatest(trips, 0))
            .Otherwise(variable => _facts.Unknown(variable, around));
        _values = _values.With(
            (draining?.Requests ?? [])
                .Where(initial.ContainsKey)
                .Select(request => KeyValuePair.Create(request, Term.Int(MpiConstants.RequestNull)))
        );
    }

    // The test before the body is walked. It may read what the body receives, if there is a guess for that.
    private Term? TestOf(Repeat loop)
    {
        ClosedValues guessed = _values.With(
            loop.Again.Variables()
                .Where(each =>
                    Guesses.GetValueOrDefault(each)?.Formula?.Variables().All(_values.Binds) == true
                    && !_values.Binds(each)
                )
                .Select(each => KeyValuePair.Create(each, Guesses[each].Formula!))
        );
        return loop.Again.Variables().All(guessed.Binds) ? guessed.Apply(loop.Again) : null;
    }

    // Gives the stand-ins of the variables that have no formula.
    private List<Term> BindVariables(Iteration loop, Dictionary<Term, Term> initial, Term context, Term[] counters)
    {
        Term counter = loop.Counter;
        _values = _values.With(counter, counter).Otherwise(variable => _facts.Unknown(variable, counters));
        List<Carried> own = [.. loop.Carried];
        bool IsKnown(Term variable) =>
            initial.ContainsKey(variable) ? own.Exists(each => each.Variable == variable) : _values.Binds(variable);

        for (int before = int.MaxValue; own.Count < before; )
        {
            before = own.Count;
            own = own.FindAll(each => each.Next.Variables().All(IsKnown));
        }

        ClosedValues open = _values.With(own.Select(each => KeyValuePair.Create(each.Variable, each.Variable)));
        Dictionary<Term, Term> solved = _facts.Recurrences.Solve(
            own.ConvertAll(each => new Carried(each.Variable, initial[each.Variable], open.Apply(each.Next))),
            counter,
            context
        );
        List<Term> standIns = [];
        foreach (Carried each in loop.Carried.Where(each => !solved.ContainsKey(each.Variable)))
        {
            standIns.Add(_facts.Carry(each, counters));
            solved[each.Variable] = Term.Ite(Term.Equal(counter, 0), initial[each.Variable], standIns[^1]);
        }

        _values = _values.With(solved);
        return standIns;
    }

    private LoopPasses Passes(Iteration loop, Term? again, Term context, Term[] around)
    {
        LoopPasses passes = loop is Repeat repeat
            ? LoopPasses.Tested(
                _facts.Passes(repeat, (again ?? repeat.Again).IsRanked, around),
                loop.Counter,
                again is null ? null : Spelt(again),
                repeat.Limit is null ? null : Close(repeat.Limit, context),
                context,
                _reasoner,
                _facts
            )
            : LoopPasses.Counted(Close(((Foreach)loop).Trips, context), loop.Counter, context, _reasoner);
        if (
            !passes.SurelyEnds
            && !(Reading.IsFarmed(loop) && Farm.Talks(loop))
            && loop is Repeat { Again: var test }
            && (context.IsRanked || test.IsRanked)
            && !_facts.IsOpaque(test)
        )
        {
            Gaps.Add((context, $"the loop at {ProtocolNames.Source(loop.Site)} may never end"));
        }

        return passes;
    }

    private Wait? Drains(Iteration loop, Term trips, Dictionary<Term, Term> initial, Term context)
    {
        if (loop is not Foreach counted || WaitingLoops.Draining(counted) is not { } wait)
        {
            return null;
        }

        Term active = wait.Requests.Aggregate(Term.Zero, (count, request) =>
            count
            + Term.Not(
                Term.Equal(initial.GetValueOrDefault(request) ?? _values.Apply(request), MpiConstants.RequestNull)
            )
        );
        if (!_reasoner.Implies(context, Term.AtMost(active, Term.Greatest(trips, 0))))
        {
            return null;
        }

        _drained[wait] = Term.Equal(loop.Counter, trips - 1);
        return wait;
    }
}
