using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Evaluation.Loops;

/// <summary>Solves a loop's condition for the first value of the counter at which it fails.</summary>
internal static class TripCount
{
    private static Term Endless => 1L << 60;

    /// <summary>
    /// The number of complete passes, which may come out negative for none; null if there is no formula.
    /// </summary>
    public static Term? Of(Term again, LoopPass pass) =>
        Solve(again, pass) is { } trips && trips != Endless ? trips : null;

    /// <summary>An upper bound, from those tests alone that are on the counter.</summary>
    public static Term? Limit(Term again, LoopPass pass) => Of(Relax(again, pass, []), pass);

    private static Term Relax(Term condition, LoopPass pass, Dictionary<Term, Term> done)
    {
        if (condition.Op != Op.Decision || done.TryGetValue(condition, out _))
        {
            return done.GetValueOrDefault(condition, condition);
        }

        (Term form, Term high, Term low) = (
            condition.Args[0],
            Relax(condition.Args[1], pass, done),
            Relax(condition.Args[2], pass, done)
        );
        return done[condition] = Crossing(form, condition.Value, pass) is null
            ? Term.Or(high, low)
            : Term.Ite(Term.AtMost(form, condition.Value), high, low);
    }

    private static Term? Solve(Term condition, LoopPass pass)
    {
        if (pass.IsInvariant(condition))
        {
            return Term.Ite(condition, Endless, 0);
        }

        (Term form, Term high, Term low) = (condition.Args[0], condition.Args[1], condition.Args[2]);
        if (condition.Weight > EvaluationLimits.MostSolvedWeight && condition.Tests > EvaluationLimits.MostSolvedTests)
        {
            return null;
        }

        // A bound that is itself a choice, as in `i < (argc > 1 ? n : 10)`, leaves its test anywhere in the diagram.
        if (Algebra.Decisions(condition).Find(node => pass.IsInvariant(node.Args[0])) is { } choice)
        {
            Term test = Term.AtMost(choice.Args[0], choice.Value);
            (Term taken, Term untaken) = (Term.Restrict(condition, test), Term.Restrict(condition, Term.Not(test)));
            return
                taken != condition
                && untaken != condition
                && Solve(taken, pass) is { } a
                && Solve(untaken, pass) is { } b
                ? Term.Ite(test, a, b)
                : null;
        }

        if (Crossing(form, condition.Value, pass) is not var (crossing, rising))
        {
            return null;
        }

        // `i != n` is met exactly if it is stepped onto from the right side.
        if (
            low.Op == Op.Decision
            && low.Args[0] == form
            && low.Value == condition.Value + 1
            && low.Args[1] == Term.False
            && low.Args[2] == high
        )
        {
            Term distance = (low.Value - form.Replace(pass.Counter, 0)) * form.CoefficientOf(pass.Counter);
            return Math.Abs(form.CoefficientOf(pass.Counter)) == 1 && Solve(high, pass) is { } rest
                ? Term.Ite(Term.Less(distance, 0), rest, Least(distance, rest))
                : null;
        }

        return (rising ? low : high) == Term.False && Solve(rising ? high : low, pass) is { } other
            ? Least(crossing, other)
            : null;
    }

    private static Term Least(Term a, Term b) =>
        b == Endless ? a
        : b.Op == Op.Ite ? Term.Ite(b.Args[0], Least(a, b.Args[1]), Least(a, b.Args[2]))
        : Term.Least(a, b);

    // The first pass in which `form <= bound` has changed for good, and whether the form rises.
    private static (Term At, bool Rising)? Crossing(Term form, long bound, LoopPass pass)
    {
        if (!pass.IsFormula(form) || pass.IsInvariant(form))
        {
            return null;
        }

        // A loop that only halves a number counts its binary digits.
        if (
            form is { Op: Op.ShiftRight, Args: [{ Min: >= 0 } whole, var shift] }
            && shift == pass.Counter
            && bound >= 0
            && pass.IsInvariant(whole)
            && !pass.Shape.MayCommunicate
        )
        {
            return (Term.Apply(Doubling.Count, bound + 1, whole), false);
        }

        Term power = Term.ShiftLeft(1, pass.Counter);
        Term driver = form.Mentions(power) ? power : pass.Counter;
        Term rest = form.Replace(driver, 0);
        Term slope = form.Replace(driver, 1) - rest;
        if (
            !pass.IsInvariant(rest)
            || !pass.IsInvariant(slope)
            || form != rest + (slope * driver)
            || (slope.Min <= 0 && slope.Max >= 0)
        )
        {
            return null;
        }

        // In both directions: the test keeps its first answer while `step * driver <= room`.
        bool rising = slope.Min > 0;
        (Term step, Term room) = rising ? (slope, bound - rest) : (-slope, rest - bound - 1);
        return (driver == power ? Term.Apply(Doubling.Count, step, room) : (room + step) / step, rising);
    }
}
