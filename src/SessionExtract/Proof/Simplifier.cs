using SessionExtract.Solver;
using SessionExtract.Terms;

namespace SessionExtract.Proof;

/// <summary>
/// Spells terms so that linear arithmetic can follow their bits, using what holds where they are read.
/// </summary>
internal sealed class Simplifier(Func<Term, Term> spell, Reasoner reasoner)
{
    public Term Value(Term term, Term context)
    {
        var digits = new Digits(value => reasoner.Implies(context, Term.AtMost(0, value)));
        Term value = digits.Apply(spell(term));
        Dictionary<Term, Term> decided = [];
        foreach (Term choice in ChosenPowers(value))
        {
            if (reasoner.Implies(context, choice.Args[0]))
            {
                decided[choice] = choice.Args[1];
            }
        }

        return decided.Count == 0 ? value : digits.Apply(new Replacement(decided).Apply(value));
    }

    /// <summary>One test of a condition may decide a choice within another.</summary>
    public Term Condition(Term condition, Term context)
    {
        Term plain = Value(condition, context);
        Term known = ChosenPowers(plain).Any() ? Algebra.Possibly(plain, form => ChosenPowers(form).Any()) : Term.True;
        return known == Term.True ? plain : Term.And(known, Value(plain, Term.And(context, known)));
    }

    // A mask that is halved again and again is a power of two, until it is 0.
    private static IEnumerable<Term> ChosenPowers(Term term) =>
        term.Subterms(each => each.Has(Traits.Cases))
            .Where(part =>
                part.Op == Op.Ite && part.Args[2] == Term.Zero && !part.Args[1].IsInt && Digits.IsPower(part.Args[1])
            );
}
