using SessionExtract.Terms;

namespace SessionExtract.Synthesis.Parametric;

/// <summary>
/// Cancels the divisions that a context decides: with <c>0 &lt;= x &lt; w</c>, <c>(y*w + x) / w</c> is <c>y</c>.
/// </summary>
internal sealed class DivisionCanceller(Func<Term, bool> holds, Term? width = null) : Substitution
{
    protected override Term? Rewrite(Term term)
    {
        if (term.Op == Op.Decision && width is not null)
        {
            return RowByRow(term, width);
        }

        if (term.Op is not (Op.Quotient or Op.Remainder))
        {
            return null;
        }

        (Term dividend, Term divisor) = (Apply(term.Args[0]), Apply(term.Args[1]));
        Term plain = Term.Compute(term.Op, dividend, divisor);
        (Term times, Term rest) = Algebra.Multiples(dividend, divisor);
        if (plain.Op != term.Op || divisor.Min <= 0 || (times == Term.Zero && rest.Has(Traits.Unknown)))
        {
            return plain;
        }

        Term exact = Term.AtMost(0, dividend);
        Term InLap(long lap) => term.Op == Op.Quotient ? times + lap : rest - (divisor * lap);
        Term Where(Term value) => Term.Ite(holds(exact) ? Term.True : exact, value, plain);
        long first = divisor.IsInt && rest.Min > long.MinValue ? (long)Math.Floor((double)rest.Min / divisor.Value) : 0;
        if (holds(Term.Within(rest, divisor * first, divisor * (first + 1))))
        {
            return Where(InLap(first));
        }

        // On a grid, a neighbour's coordinate may lie just over either edge.
        if (!divisor.IsInt && holds(Term.Within(rest, -divisor, divisor * 2)))
        {
            return Where(
                Term.Ite(Term.Less(rest, 0), InLap(-1), Term.Ite(Term.Less(rest, divisor), InLap(0), InLap(1)))
            );
        }

        return term.Op == Op.Remainder && rest.Min >= 0 && times != Term.Zero && holds(exact) ? rest % divisor : plain;
    }

    // Two places on a grid compare by their rows, and then by their columns.
    private Term? RowByRow(Term node, Term side)
    {
        (Term rows, Term rest) = Algebra.Multiples(Apply(node.Args[0]) - node.Value, side);
        return rows.Parts.Length > 1 && !rest.IsInt && holds(Term.Within(rest, 1 - side, side + 1))
            ? Term.Ite(
                Term.Or(Term.Less(rows, 0), Term.And(Term.Equal(rows, 0), Term.AtMost(rest, 0))),
                Apply(node.Args[1]),
                Apply(node.Args[2])
            )
            : null;
    }
}
