namespace SessionExtract.Terms;

/// <summary>One of the values that a term can take, and when.</summary>
internal sealed record Case(Term Guard, Term Value)
{
    /// <summary>
    /// Puts cases, which must exclude each other and cover everything, together again with new values.
    /// </summary>
    public static Term Join(IReadOnlyList<Case> cases, Func<Term, Term> map)
    {
        Term result = map(cases[^1].Value);
        for (int i = cases.Count - 2; i >= 0; i--)
        {
            result = Compacting.Of(Term.Ite(cases[i].Guard, map(cases[i].Value), result));
        }

        return result;
    }
}
