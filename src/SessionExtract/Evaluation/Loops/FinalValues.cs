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
    private Dictionary<Term, Term>? _inPass;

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
            least: first == Term.True ? 1 : 0,
            most: TripCount.Limit(pass.Again, pass) is { } limit ? Term.Greatest(limit, 0) : null
        );
    }

    public Term Of(Carried variable, Term passes)
    {
        if (variable.Next == variable.Variable)
        {
            return variable.Initial;
        }

        if (pass.IsFormula(variable.Next))
        {
            return Content.Choose(
                Term.Less(0, passes),
                () => variable.Next.Replace(pass.Counter, passes - 1),
                () => variable.Initial
            );
        }

        var drift = Drift.Of(variable);
        return Summarise(
            variable,
            $"'{variable.Variable}' after a loop",
            variable.Variable.IsRanked,
            drift?.Lowest(variable.Initial) ?? long.MinValue,
            drift?.Highest(variable.Initial, passes)
        );
    }

    /// <summary>Approximations for the loop's variables, as they are after so many passes.</summary>
    public Dictionary<Term, Term> InPass(Term passes) =>
        new(
            _inPass ??= carried.ToDictionary(
                each => each.Variable,
                each =>
                {
                    var drift = Drift.Of(each);
                    return Approximate(
                        each,
                        $"'{each.Variable}' in a loop",
                        each.Variable.IsRanked,
                        drift?.Lowest(each.Initial) ?? long.MinValue,
                        drift?.Highest(each.Initial, passes)
                    );
                }
            )
        );

    private Term Summarise(Carried wanted, string name, bool ranked, long least, Term? most)
    {
        Symbol symbol = wanted.Variable.Symbol;
        if (Slice(wanted) is { } summary)
        {
            var function = new Symbol(SymbolKind.Function, name)
            {
                Min = Math.Max(symbol.Min, least),
                Max = Math.Min(symbol.Max, most?.Max ?? long.MaxValue),
                Origin = pass.Shape.Span,
                Meaning = summary,
                Fold = summary.Fold,
                Loops = blame.Loops,
                NeedsSize = blame.NeedsSize,
            };
            return Term.Apply(function, summary.Parameters);
        }

        return Approximate(wanted, name, ranked, least, most);
    }

    private Term Approximate(Carried wanted, string name, bool ranked, long least, Term? most)
    {
        Symbol symbol = wanted.Variable.Symbol;
        bool isSetting = IsSetting(wanted);
        bool hasFormula =
            !isSetting
            && most is { IsInt: false }
            && (ranked || !most.IsRanked)
            && most.Weight <= EvaluationLimits.MostRealWeightInLoop;
        var unknowns = new Unknowns(outside, SymbolKind.Approximation, name, ranked, pass.Shape.Span)
        {
            Imprecision = blame.And(LoopPass.OwnInputsIn([wanted.Initial, wanted.Next])),
            Min = Math.Max(symbol.Min, least),
            Max = Math.Min(symbol.Max, most?.Max ?? long.MaxValue),
            Meaning =
                isSetting ? SymbolMark.Setting
                : hasFormula ? SymbolMark.BoundedAbove
                : null,
        };
        return hasFormula ? unknowns.Value(Scalar.I64, most!) : unknowns.Value(symbol.IsReal ? Scalar.F64 : Scalar.I64);
    }

    // It ends as its default or as something that the user gave, and is not computed from anything.
    private static bool IsSetting(Carried variable) =>
        Drift.Of(variable) is { Steps: (0, 0), Resets: var values }
        && values.Exists(value => value.Has(Traits.Input))
        && values
            .Append(variable.Initial)
            .All(value =>
                (value.Cases() ?? [new Case(Term.True, value)]).All(each =>
                    each.Value.IsInt || each.Value.Parts.All(IsGiven)
                )
            );

    private static bool IsGiven(Term part) =>
        part.Op == Op.Wrap
            ? part.Args[0].Parts.All(IsGiven)
            : part.Op == Op.Apply
                && (
                    part.Symbol is { Kind: SymbolKind.Input, IsChance: false } or { IsUninitialised: true }
                    || part.Symbol.Meaning == SymbolMark.Setting
                );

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
