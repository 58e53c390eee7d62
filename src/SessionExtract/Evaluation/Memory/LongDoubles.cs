using SessionExtract.Terms;

namespace SessionExtract.Evaluation.Memory;

/// <summary>
/// A <c>long double</c> is computed as a double. The digits that this loses matter where a result is next to a whole
/// number, as it may then be cut off to either side: such a result is an approximation.
/// </summary>
internal static class LongDoubles
{
    private const double RoundingError = 1e-13;

    private static readonly Symbol s_unknown = new(SymbolKind.Approximation, "a long double") { IsReal = true };
    private static readonly Symbol s_result = new(SymbolKind.Function, "long double") { IsReal = true, Fold = Fold };

    /// <summary>The result of an operation, from its value as a double and its operands.</summary>
    public static Term Of(Term result, Term[] operands) =>
        result.Has(Traits.Unknown) ? result : Term.Apply(s_result, [result, .. operands]);

    private static Term? Fold(Term[] values)
    {
        if (!Array.TrueForAll(values, each => each.Op == Op.Real))
        {
            return values[0].Has(Traits.Unknown) ? values[0] : null;
        }

        // Operands with few digits have lost none, and a whole number that they give is exact.
        double result = values[0].RealValue;
        bool areShort = values
            .Skip(1)
            .All(each => (float)each.RealValue == each.RealValue || double.IsInteger(each.RealValue));
        bool isNearWhole = Math.Abs(result - Math.Round(result)) < RoundingError * Math.Abs(result);
        return isNearWhole && !(areShort && double.IsInteger(result)) ? Term.Apply(s_unknown, values) : values[0];
    }
}
