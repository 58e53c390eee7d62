using SessionExtract.Limits;
using SessionExtract.Solver;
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
    private readonly Replacement _sides;
    private readonly Digits _digits = new();
    private readonly Dictionary<Iteration, int> _ends = [];
    private ClosedValues _closure = new([]);
    private Term _alive = Term.True;
    private bool _hasPosted;

    public Outline(CommTree tree, Reasoner reasoner, TreeFacts facts)
    {
        (_reasoner, _facts) = (reasoner, facts);
        _sides = GridSides.Name(tree, facts, reasoner);
        Walk(tree.Root, Term.True, []);
    }

    public List<ProofStep> Steps { get; } = [];

    /// <summary>
    /// The conditions under which some rank meets a construct that the argument does not cover, each with the reason.
    /// </summary>
    public List<(Term Guard, string Reason)> Gaps { get; } = [];

    /// <summary>The place of a loop's last step.</summary>
    public int Last(ProofLoop loop) => _ends[loop.Node];

    private static Term Previous(Term again, Term counter)
    {
        // Twice the previous power is this one, which keeps both rounds in terms of one power.
        (Term power, Term half) = (Term.ShiftLeft(1, counter), Term.ShiftLeft(1, counter - 1));
        return new Replacement(new() { [half * 2] = power }).Apply(again.Replace(counter, counter - 1));
    }

    private static bool IsDoubling(Term? trips) =>
        trips is { Op: Op.Apply, Args: [_, { Max: < 1L << 61 }] } && trips.Symbol == Doubling.Count;

    private Term Normal(Term term) => _digits.Apply(_sides.Apply(term));

    private Term Close(Term term) => Normal(_closure.Apply(term));

    private void Walk(Sequence sequence, Term guard, ImmutableArray<ProofLoop> loops)
    {
        foreach (Node node in sequence.Items)
        {
            switch (node)
            {
                case When branch:
                    Walk(branch.Body, Term.And(guard, Close(branch.Condition)), loops);
                    break;
                case Sequence inner:
                    Walk(inner, guard, loops);
                    break;
                case Iteration loop:
                    Walk(loop, guard, loops);
                    break;
                case Leaf leaf:
                    Add(leaf, Term.And(guard, _alive), loops);
                    break;
                default:
                    throw new UnreachableException($"no case for {node}");
            }
        }
    }

    private void Add(Leaf leaf, Term guard, ImmutableArray<ProofLoop> loops)
    {
        ClosedValues closure = _closure;
        var step = new ProofStep(leaf, Steps.Count, guard, loops, term => Normal(closure.Apply(term)));
        if (guard != Term.False)
        {
            Steps.Add(step);
        }

        _hasPosted |= leaf is Post;
        foreach (Output output in (leaf as Communication)?.Outputs ?? [])
        {
            _closure = _closure.With(output.Variable, _facts.Result(step, output));
        }

        if (leaf is Exit exit)
        {
            _alive = Algebra.Unless(_alive, exit.Kind == ExitKind.Leave ? Leaving(step) : Aborting(step));
        }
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

    private void Walk(Iteration loop, Term guard, ImmutableArray<ProofLoop> outer)
    {
        (ClosedValues before, Term alive, Term counter) = (_closure, _alive, loop.Counter);
        Term[] around = [.. outer.Select(each => each.Counter)];
        _closure = _closure.With(counter, counter);
        foreach (Carried each in loop.Carried)
        {
            Term later = _facts.Carry(each, [.. around, counter]);
            _closure = _closure.With(
                each.Variable,
                each.Initial.IsGround ? later : Term.Ite(Term.Equal(counter, 0), before.Apply(each.Initial), later)
            );
        }

        (Term trips, Term runs) = loop is Repeat repeat
            ? Passes(repeat, Term.And(guard, alive), around)
            : Passes(Close(((Foreach)loop).Trips), counter);
        Term? again =
            loop is Repeat { Again: var test } && !test.Variables().Any(each => !_closure.Binds(each))
                ? Close(test)
                : null;
        Walk(loop.Body, Term.And(guard, runs), outer.Add(new ProofLoop(loop, trips, again, Steps.Count)));
        (_ends[loop], _alive) = (Steps.Count - 1, alive);
        _closure = _closure.After(counter, loop is Repeat ? trips - 1 : Term.Greatest(trips, 0));
    }

    private static (Term Trips, Term Runs) Passes(Term trips, Term counter) =>
        (
            trips,
            IsDoubling(trips)
                ? Term.And(
                    Term.AtMost(counter, SolverLimits.WidestShift),
                    Term.AtMost(trips.Args[0] * Term.ShiftLeft(1, counter), trips.Args[1])
                )
                : Term.Less(counter, trips)
        );

    private (Term Trips, Term Runs) Passes(Repeat loop, Term guard, Term[] around)
    {
        Term counter = loop.Counter;
        Term trips = _facts.Passes(loop, around);
        Term bounded = loop.Limit is null
            ? Term.True
            : Term.AtMost(
                counter,
                IsDoubling(loop.Limit) ? SolverLimits.WidestShift : Term.Greatest(Close(loop.Limit), 0)
            );
        if (loop.Limit is null && (guard.IsRanked || loop.Again.IsRanked) && !_facts.IsOpaque(loop.Again))
        {
            Gaps.Add((guard, $"the loop at {Synthesis.ProtocolNames.Source(loop.Site)} may never end"));
        }

        if (
            loop.Again.IsRanked
            && loop.Again.Variables().All(_closure.Binds)
            && _closure.Apply(loop.Again) is var again
            && !again.Has(Traits.Approximate)
            && Reaches(again, counter, Term.And(guard, bounded)) is { } runs
        )
        {
            return (trips, Term.And(bounded, runs));
        }

        return (
            trips,
            Term.And(
                loop.Again.IsRanked || loop.Limit?.IsRanked != true ? bounded : Term.True,
                Term.Less(counter, trips)
            )
        );
    }

    // A formula for "the test held in all earlier passes", shown by induction. The guesses: it held in the last one;
    // or, where each pass tests one bit, that all lower bits are clear.
    private Term? Reaches(Term again, Term counter, Term context)
    {
        Term power = Term.ShiftLeft(1, counter);
        List<Term> tested =
        [
            .. Normal(again)
                .Subterms(each => each.IsRanked)
                .Where(part => part is { Op: Op.Quotient } && part.Args[1] == power)
                .Select(part => part.Args[0]),
        ];
        (Term Last, List<Term> Clear)[] guesses =
        [
            (again, []),
            (Algebra.Possibly(again, form => form.Mentions(Term.Rank)), tested),
        ];
        foreach (
            (Term last, List<Term> clear) in guesses.Where(guess =>
                !guess.Clear.Exists(value => value.Mentions(counter))
            )
        )
        {
            Term Below(Term bit) => Algebra.All(clear.Select(value => Term.Equal(Normal(value % bit), 0)));
            Term now = Term.Or(Term.Equal(counter, 0), Term.And(Normal(Previous(last, counter)), Below(power)));
            (Term next, Term goesOn) = (Term.And(Normal(last), Below(power * 2)), Term.And(now, Normal(again)));
            if (_reasoner.Implies(context, Term.Ite(next, goesOn, Term.Not(goesOn))))
            {
                return now;
            }
        }

        return null;
    }

    /// <summary>The tree's variables in closed form, at one place.</summary>
    private sealed class ClosedValues(ImmutableDictionary<Term, Term> values) : Substitution
    {
        public bool Binds(Term variable) => values.ContainsKey(variable);

        public ClosedValues With(Term variable, Term value) => new(values.SetItem(variable, value));

        public ClosedValues After(Term counter, Term last) =>
            new(
                values.SetItems(
                    values
                        .Where(each => each.Value.Mentions(counter))
                        .OrderBy(each => each.Key.Id)
                        .Select(each => KeyValuePair.Create(each.Key, each.Value.Replace(counter, last)))
                )
            );

        protected override Term? Rewrite(Term term) =>
            !term.Has(Traits.Variable) || term == Term.Peer ? term
            : term.Op != Op.Variable ? null
            : values.GetValueOrDefault(term)
                ?? throw new NoProofException($"'{term}' is read in a later pass than the one that sets it");
    }
}
