using SessionExtract.Terms;

namespace SessionExtract.Solver;

/// <summary>
/// The coordinates of a neighbour on a grid follow from one's own: a step stays in the row, or goes just over an edge.
/// Saying so is far cheaper than leaving the solver to find it from products.
/// </summary>
internal sealed class GridLemmas(SmtWriter writer)
{
    /// <summary>States what is known of a division by a side. True if that is all that needs to be said.</summary>
    public bool Settles(Term division)
    {
        (Term dividend, Term side) = (division.Args[0], division.Args[1]);
        if (
            IsSide(side)
            && dividend.Op == Op.Quotient
            && Split(dividend.Args[0], dividend.Args[1]) is (var row, var place, IsNear: true)
        )
        {
            // The dividend is one of these, and equal arguments give equal results.
            foreach (long lap in ((long[])[0, place.Constant]).Distinct())
            {
                writer.Value(Term.Compute(division.Op, row + lap, side));
            }

            return true;
        }

        if (Split(dividend, side) is not var (rows, within, isNear))
        {
            return false;
        }

        if (division.Op == Op.Quotient)
        {
            writer.Assume(
                $"(let ((w {writer.Value(side)}) (t {writer.Value(rows)}) (x {writer.Value(within)}) "
                    + $"(q {writer.Value(division)}) (r {writer.Value(dividend % side)})) "
                    + $"(=> (and (>= {writer.Value(dividend)} 0) (> w 0) (<= (- w) x) (< x (* 2 w))) (ite (< x 0) "
                    + "(and (= q (- t 1)) (= r (+ x w))) (ite (< x w) (and (= q t) (= r x)) (and (= q (+ t 1)) "
                    + "(= r (- x w)))))))"
            );
        }

        return isNear;
    }

    private static bool IsSide(Term term) =>
        term.Op is Op.Apply or Op.Product or Op.Quotient or Op.ToInt && !term.Has(Traits.Ranked | Traits.Variable);

    // A rank, the twin of one, or its row.
    private static bool IsPosition(Term term) =>
        term.Op == Op.Rank
        || (term.Op == Op.Variable && (term.Min, term.Max) == (Term.Rank.Min, Term.Rank.Max))
        || (term.Op == Op.Quotient && IsSide(term.Args[1]) && IsPosition(term.Args[0]));

    // A position and a step, as whole rows and a place that may lie outside the row.
    private static (Term Rows, Term Within, bool IsNear)? Split(Term dividend, Term side)
    {
        if (
            !IsSide(side)
            || dividend.Op != Op.Sum
            || Array.Find(dividend.Parts, part => dividend.CoefficientOf(part) == 1 && IsPosition(part))
                is not { } position
        )
        {
            return null;
        }

        (Term rows, Term rest) = Algebra.Multiples(dividend - position, side);
        Term within = rest + (position % side);
        return (rows + (position / side), within, Math.Abs(rest.Constant) <= 1 && rest.IsInt);
    }
}
