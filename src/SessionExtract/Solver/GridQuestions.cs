using SessionExtract.Terms;

namespace SessionExtract.Solver;

/// <summary>
/// A question about places on a grid is dear, and comes again under the guard of each exchange. So the tests that have
/// nothing to do with the places are asked apart from it.
/// </summary>
internal static class GridQuestions
{
    /// <summary>Two conditions that follow from this one and share only N and the rank; else null.</summary>
    public static (Term Places, Term Others)? Split(Term condition)
    {
        if (
            !condition.IsRanked
            || !condition.Has(Traits.Unknown | Traits.Variable)
            || !condition.Subterms(each => each.IsRanked).Exists(IsCoordinate)
        )
        {
            return null;
        }

        static IEnumerable<Term> Atoms(Term form) => form.Unknowns().Concat(form.Variables());
        List<Term> forms = [.. Algebra.Decisions(condition).Select(test => test.Args[0]).Distinct()];
        HashSet<Term> apart = [.. forms.Where(form => !NamesTheRank(form) && !Algebra.IsOfSize(form))];
        for (int before = int.MaxValue; apart.Count < before; )
        {
            before = apart.Count;
            HashSet<Term> used = [.. forms.Except(apart).SelectMany(Atoms)];
            apart.RemoveWhere(form => Atoms(form).Any(used.Contains));
        }

        Term places = Algebra.Possibly(condition, apart.Contains);
        Term rest = Algebra.Possibly(condition, form => !apart.Contains(form));
        return places != condition && rest != condition ? (places, rest) : null;
    }

    // That an unknown differs between ranks says nothing of their places.
    private static bool NamesTheRank(Term term) =>
        term.Subterms(each => each.IsRanked && each is not { Op: Op.Apply, Symbol.Kind: not SymbolKind.Function })
            .Contains(Term.Rank);

    private static bool IsCoordinate(Term part) =>
        part.IsRanked
        && part is { Op: Op.Quotient or Op.Remainder } or { Op: Op.Apply, Symbol.Kind: SymbolKind.Function }
        && part.Args is [_, { Op: Op.Apply or Op.ToInt, IsRanked: false }, ..];
}
