using SessionExtract.Terms;

namespace SessionExtract.Proof.Loops;

/// <summary>Facts about a function, stated for formal arguments. They are worked out when first needed.</summary>
/// <param name="formals">The rank, counters or fresh variables. The facts hold only within their bounds.</param>
/// <param name="find">Gives the facts.</param>
internal sealed class FactTemplate(Term[] formals, Func<IEnumerable<Term>> find)
{
    private Term[]? _facts;

    /// <summary>A variable with the bounds of a term, to reason about all values that an argument may have.</summary>
    public static Term Formal(Term actual) =>
        Term.Variable(
            new Symbol(SymbolKind.Variable, "argument")
            {
                Min = actual.Min < int.MinValue ? long.MinValue : actual.Min,
                Max = actual.Max > uint.MaxValue ? long.MaxValue : actual.Max,
                IsReal = actual.IsReal,
            }
        );

    /// <summary>Puts formals in the place of parameters, and a condition in the place of a condition.</summary>
    public static Replacement Abstracting(IEnumerable<Term> parameters, Term[] formals) =>
        new(
            parameters
                .Zip(formals)
                .ToDictionary(
                    each => each.First,
                    each => each.First.IsCondition ? Term.Truth(each.Second) : each.Second
                )
        );

    public IEnumerable<Term> At(Term[] arguments)
    {
        if (_facts is null)
        {
            // The search may ask about the function itself, and must not lean on what it is about to show.
            _facts = [];
            _facts = [.. find()];
        }

        var given = new Replacement(formals.Zip(arguments).Where(each => each.First != each.Second).ToDictionary());
        Term inRange = Algebra.All(formals.Zip(arguments, InRange));
        return _facts.Select(fact => Term.Or(Term.Not(inRange), given.Apply(fact)));
    }

    private static Term InRange(Term formal, Term value) =>
        formal.IsReal ? Term.True
        : formal == Term.Rank ? Term.Within(value, 0, Term.Size)
        : Term.And(
            formal.Min == long.MinValue ? Term.True : Term.AtMost(formal.Min, value),
            formal.Max == long.MaxValue ? Term.True : Term.AtMost(value, formal.Max)
        );
}
