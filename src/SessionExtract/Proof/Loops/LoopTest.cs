using SessionExtract.Limits;
using SessionExtract.Solver;
using SessionExtract.Terms;

namespace SessionExtract.Proof.Loops;

/// <summary>What the test at the end of a loop's pass says of all its passes.</summary>
/// <param name="again">The test, in closed form.</param>
/// <param name="counter">The number of the pass, from 0.</param>
/// <param name="context">What holds wherever the loop runs.</param>
/// <param name="reasoner">Checks each guess.</param>
internal sealed class LoopTest(Term again, Term counter, Term context, Reasoner reasoner)
{
    private readonly Digits _digits = new(value => reasoner.Implies(context, Term.AtMost(0, value)));

    /// <summary>The test, with its bits spelt out.</summary>
    public Term Again => field ??= _digits.Apply(again);

    /// <summary>
    /// A bound on the counter of a loop that shifts by it, without which the solver knows nothing of the power.
    /// </summary>
    public Term Bound =>
        field ??=
            again
                .Subterms(each => each.Id >= counter.Id)
                .Exists(part => part.Op is Op.ShiftLeft or Op.ShiftRight && part.Args[1].Mentions(counter))
            && reasoner.Implies(context, Term.Not(_digits.Apply(again.Replace(counter, ProofLimits.PastLastDoubling))))
                ? Term.AtMost(counter, ProofLimits.PastLastDoubling)
                : Term.True;

    /// <summary>
    /// Whether the loop surely ends: something that the test bounds moves towards that bound in each pass.
    /// </summary>
    public bool Ends()
    {
        Term now = Again;
        Term both = Algebra.All([context, now, now.Replace(counter, counter + 1)]);
        return Bound != Term.True
            || reasoner.Implies(context, Term.Not(Eventually(now)))
            || Algebra
                .Decisions(now)
                .Where(node => node.Args[0].Mentions(counter))
                .Any(node =>
                {
                    (Term form, Term next) = (node.Args[0], node.Args[0].Replace(counter, counter + 1));
                    Term test = Term.AtMost(form, node.Value);
                    return reasoner.Implies(both, Term.And(test, Term.Less(form, next)))
                        || reasoner.Implies(both, Algebra.Unless(Term.Less(next, form), test));
                });
    }

    /// <summary>
    /// A formula for "the test held in all earlier passes", shown by induction; null if none was found. The guesses: it
    /// held in the last one, so that it fails for good; or, where each pass tests one bit, all lower bits are clear.
    /// </summary>
    /// <returns>The formula, and what is left of it where the test of the last pass is known to have held.</returns>
    public (Term Reached, Term Remaining)? Reach()
    {
        Term power = Term.ShiftLeft(1, counter);
        Term now = Again;
        List<Term> tested =
        [
            .. now.Subterms(each => each.Id >= counter.Id)
                .Where(part => part is { Op: Op.Quotient } && part.Args[1] == power && !part.Args[0].Mentions(counter))
                .Select(part => part.Args[0]),
        ];
        (Term Last, List<Term> Clear)[] guesses =
        [
            (again, []),
            (Algebra.Possibly(again, form => tested.Exists(form.Mentions)), tested),
        ];
        foreach ((Term last, List<Term> clear) in guesses.Take(tested.Count > 0 ? 2 : 1))
        {
            Term Below(Term bit) => Algebra.All(clear.Select(value => Term.Equal(_digits.Apply(value % bit), 0)));

            Term reached = Term.Or(Term.Equal(counter, 0), Term.And(_digits.Apply(Previous(last)), Below(power)));
            (Term next, Term goesOn) = (Term.And(_digits.Apply(last), Below(power * 2)), Term.And(reached, now));
            if (reasoner.Implies(Term.And(context, Bound), Term.Ite(next, goesOn, Term.Not(goesOn))))
            {
                return (Term.And(Bound, reached), Term.And(Bound, Below(power)));
            }
        }

        return null;
    }

    // The test once the counter has passed every threshold. Any other test of the counter may go either way.
    private Term Eventually(Term test)
    {
        TermStore.Current.Spend(1);
        if (test.Op != Op.Decision || !test.Mentions(counter))
        {
            return test;
        }

        (Term form, Term below, Term above) = (test.Args[0], Eventually(test.Args[1]), Eventually(test.Args[2]));
        return !form.Mentions(counter)
            ? Term.Ite(Term.AtMost(form, test.Value), below, above)
            : Algebra.Line(form, counter)?.Slope switch
            {
                { Min: > 0 } => above,
                { Max: < 0 } => below,
                _ => Term.Or(below, above),
            };
    }

    // Twice the previous power is this one, which keeps both rounds in terms of one power.
    private Term Previous(Term test)
    {
        (Term power, Term half) = (Term.ShiftLeft(1, counter), Term.ShiftLeft(1, counter - 1));
        return new Replacement(new() { [half * 2] = power }).Apply(test.Replace(counter, counter - 1));
    }
}
