using SessionExtract.Terms;

namespace SessionExtract.Synthesis.Parametric;

/// <summary>Cancels the divisions that a context decides: with <c>0 &lt;= x &lt; w</c>, <c>(y*w + x) / w</c> is <c>y</c>.</summary>
internal sealed class Division(Func<Term, bool> holds) : Substitution
{
    protected override Term? Rewrite(Term term)
    {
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
        long[] laps = rest.IsInt && divisor.IsInt ? [(long)Math.Floor((double)rest.Value / divisor.Value)] : times == Term.Zero && divisor.IsInt ? [0] : [0, -1, 1];
        foreach (long lap in laps)
        {
            if (holds(Term.Within(rest - (divisor * lap), 0, divisor)))
            {
                return Term.Ite(holds(exact) ? Term.True : exact, term.Op == Op.Quotient ? times + lap : rest - (divisor * lap), plain);
            }
        }

        return term.Op == Op.Remainder && rest.Min >= 0 && times != Term.Zero && holds(exact) ? rest % divisor : plain;
    }
}
