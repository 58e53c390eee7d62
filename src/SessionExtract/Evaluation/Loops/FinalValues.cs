using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Loops;

/// <summary>What the variables of a loop without communication hold when it ends.</summary>
/// <param name="pass">The pass that confirmed its plan.</param>
/// <param name="carried">Its variables.</param>
/// <param name="outside">The scope round the loop.</param>
/// <param name="blame">What might make an approximation of them unnecessary.</param>
internal sealed class FinalValues(LoopPass pass, List<Carried> carried, Scope outside, Imprecision blame)
{
    /// <summary>The number of complete passes.</summary>
    public Term Passes()
    {
        var initial = new Dictionary<Term, Term>(
            carried.Select(each => KeyValuePair.Create(each.Variable, each.Initial))
        )
        {
            [pass.Counter] = 0,
        };
        Term first = new Replacement(initial).Apply(pass.Again);
        var counter = new Carried(pass.Counter, 0, pass.Counter + 1);
        return Summarise(
            counter,
            "the number of passes of a loop",
            pass.Again.IsRanked,
            least: first == Term.True ? 1 : 0
        );
    }

    public Term Of(Carried variable, Term passes) =>
        variable.Next == variable.Variable ? variable.Initial
        : pass.IsFormula(variable.Next)
            ? Content.Choose(
                Term.Less(0, passes),
                () => variable.Next.Replace(pass.Counter, passes - 1),
                () => variable.Initial
            )
        : Summarise(variable, $"'{variable.Variable}' after a loop", variable.Variable.IsRanked);

    private Term Summarise(Carried wanted, string name, bool ranked, long least = long.MinValue)
    {
        Symbol symbol = wanted.Variable.Symbol;
        if (Slice(wanted) is { } summary)
        {
            var function = new Symbol(SymbolKind.Function, name)
            {
                Min = Math.Max(symbol.Min, least),
                Max = symbol.Max,
                Origin = pass.Shape.Span,
                Meaning = summary,
                Fold = summary.Fold,
                Loops = blame.Loops,
                NeedsSize = blame.NeedsSize,
            };
            return Term.Apply(function, summary.Parameters);
        }

        return new Unknowns(outside, SymbolKind.Approximation, name, ranked, pass.Shape.Span)
        {
            Imprecision = blame,
            Min = Math.Max(symbol.Min, least),
            Max = symbol.Max,
        }.Value(symbol.IsReal ? Scalar.F64 : Scalar.I64);
    }

    // The variables that one depends on, if they are few, and all that they read is something that may become known.
    private LoopSummary? Slice(Carried wanted)
    {
        List<Carried> slice = [wanted];
        List<Term> terms = [pass.Again, wanted.Initial, wanted.Next];
        for (int i = 0; i < terms.Count; i++)
        {
            if (
                wanted.Variable.IsReal
                || terms[i].Has(Traits.Approximate | Traits.Address)
                || terms[i].Weight > EvaluationLimits.MostSummaryWeight
                || slice.Count > EvaluationLimits.MostSummaryVariables
            )
            {
                return null;
            }

            foreach (
                Term variable in pass.Varying(terms[i]).Where(each => !slice.Exists(known => known.Variable == each))
            )
            {
                if (
                    (
                        variable == pass.Counter
                            ? new Carried(variable, 0, variable + 1)
                            : carried.Find(each => each.Variable == variable)
                    )
                    is not { } found
                )
                {
                    return null;
                }

                slice.Add(found);
                terms.AddRange([found.Initial, found.Next]);
            }
        }

        var parameters = new List<Term>();
        var seen = new HashSet<Term>();
        bool readsInput = false;
        bool Enter(Term term)
        {
            bool invariant = pass.IsInvariant(term);
            if (invariant && !term.IsGround && !parameters.Contains(term))
            {
                parameters.Add(term);
            }

            readsInput |= !invariant && term is { Op: Op.Apply, Symbol.Kind: SymbolKind.Input };
            return !invariant;
        }

        terms.ForEach(term => term.Subterms(Enter, seen));

        // With nothing left to learn, it would run now: and it has just proved too long for that.
        return readsInput || parameters.TrueForAll(each => each.Op == Op.Table)
            ? null
            : new LoopSummary(
                [.. slice.Select(each => each.Variable)],
                [.. slice.Select(each => each.Initial)],
                [.. slice.Select(each => each.Next)],
                pass.Again,
                [.. parameters]
            );
    }
}
