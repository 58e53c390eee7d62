using SessionExtract.Limits;
using SessionExtract.Solver;
using SessionExtract.Terms;

namespace SessionExtract.Proof.Loops;

/// <summary>The passes that a loop makes, in closed form.</summary>
/// <param name="Trips">Their number, which may be an unknown.</param>
/// <param name="Runs">The condition that the pass with the loop's counter is made.</param>
internal sealed record LoopPasses(Term Trips, Term Runs)
{
    /// <summary>What may be enough of <see cref="Runs"/>, beside a guard within the pass.</summary>
    public Term? Shorter { get; init; }

    public bool SurelyEnds { get; init; } = true;

    public static LoopPasses Counted(Term trips, Term counter, Term context, Reasoner reasoner) =>
        new(
            trips,
            IsDoubling(trips, context, reasoner)
                ? Term.And(
                    Term.AtMost(counter, SolverLimits.WidestShift),
                    Term.AtMost(trips.Args[0] * Term.ShiftLeft(1, counter), trips.Args[1])
                )
                : Term.Less(counter, trips)
        );

    /// <summary>Of a loop that tests at its end. The test and the limit are closed, as far as they are known.</summary>
    public static LoopPasses Tested(
        Term trips,
        Term counter,
        Term? again,
        Term? limit,
        Term context,
        Reasoner reasoner,
        TreeFacts facts
    )
    {
        Term bounded = limit is null
            ? Term.True
            : Term.AtMost(
                counter,
                IsDoubling(limit, context, reasoner) ? SolverLimits.WidestShift : Term.Greatest(limit, 0)
            );
        LoopTest? test =
            again is null || again.Unknowns().Any(each => each.Mentions(counter))
                ? null
                : new LoopTest(again, counter, Term.And(context, bounded), reasoner);
        bool ends = limit is not null || test?.Ends() == true;
        if (!ends || test?.Reach() is not var (reached, remaining))
        {
            return new LoopPasses(
                trips,
                Term.And(trips.IsRanked || !bounded.IsRanked ? bounded : Term.True, Term.Less(counter, trips))
            )
            {
                SurelyEnds = ends,
            };
        }

        Term runs = Term.And(bounded, reached);
        facts.Learn(trips, Term.Or(Term.Not(context), Algebra.Unless(runs, test.Again).Replace(counter, trips - 1)));
        return new LoopPasses(trips, runs) { Shorter = Term.And(bounded, remaining) };
    }

    private static bool IsDoubling(Term trips, Term context, Reasoner reasoner) =>
        trips.Data == Doubling.Count
        && (
            trips.Args[1].Max < 1L << 61
            || (!trips.Has(Traits.Unknown) && reasoner.Implies(context, Term.Less(trips.Args[1], 1L << 61)))
        );
}
