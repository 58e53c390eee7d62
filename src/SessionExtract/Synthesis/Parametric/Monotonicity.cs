using SessionExtract.Terms;

namespace SessionExtract.Synthesis.Parametric;

/// <summary>Whether a formula of constants that are not negative only rises, or only falls, as they grow.</summary>
internal static class Monotonicity
{
    /// <summary>True if it rises, false if it falls, and null if its form does not tell.</summary>
    public static bool? Of(Term term) =>
        term.Op switch
        {
            Op.Variable => true,
            Op.Product when term.Args.All(factor => factor.Min >= 0 && Of(factor) == true) => true,
            Op.ShiftLeft when term.Args[0] == Term.One => Of(term.Args[1]),
            Op.Quotient when term.Args[1] is { IsInt: true, Value: > 0 } => Of(term.Args[0]),
            Op.Sum => OfSum(term),
            _ => null,
        };

    private static bool? OfSum(Term sum)
    {
        bool?[] ways =
        [
            .. sum
                .Args.Select((part, i) => Of(part) is { } rises ? rises == sum.Coefficients[i] > 0 : (bool?)null)
                .Distinct(),
        ];
        if (ways.Length == 1)
        {
            return ways[0];
        }

        // A step of the variable moves its quotient by no more than a known amount: N - N/5 rises.
        if (
            sum.Args is [{ Op: Op.Variable } variable, .. var rest]
            && rest.All(part => part is { Op: Op.Quotient, Args: [_, { IsInt: true, Value: > 0 }] })
            && rest.Select(part => Algebra.Line(part.Args[0], variable)?.Slope).ToArray() is var slopes
            && slopes.All(slope => slope is { IsInt: true })
            && sum.Variables().Count() == 1
        )
        {
            long most = rest.Select(
                    (part, i) =>
                        Math.Abs(sum.Coefficients[i + 1])
                        * ((Math.Abs(slopes[i]!.Value) + part.Args[1].Value - 1) / part.Args[1].Value)
                )
                .Sum();
            return Math.Abs(sum.Coefficients[0]) >= most ? sum.Coefficients[0] > 0 : null;
        }

        return null;
    }
}
