using SessionExtract.Limits;

namespace SessionExtract.Terms;

/// <summary>
/// Interval arithmetic on floating terms. Rounding keeps the order of numbers, so the ends can be worked out as the
/// program would. It bounds such values as a random number that is scaled to a range.
/// </summary>
internal static class RealRanges
{
    /// <summary>Null if it may be infinite or no number.</summary>
    public static (double Low, double High)? Of(Term term)
    {
        if (term.Weight > TermLimits.MostRangedWeight)
        {
            return null;
        }

        (double Low, double High)? range = term.Op switch
        {
            Op.Real => (term.RealValue, term.RealValue),
            Op.ToReal when term.Args[0] is { Min: > long.MinValue, Max: < long.MaxValue } whole => (
                whole.Min,
                whole.Max
            ),
            Op.ToSingle when Of(term.Args[0]) is var (low, high) => ((float)low, (float)high),
            Op.Ite when Of(term.Args[1]) is { } one && Of(term.Args[2]) is { } other => (
                Math.Min(one.Low, other.Low),
                Math.Max(one.High, other.High)
            ),
            >= Op.RealAdd and <= Op.RealDivide when Of(term.Args[0]) is { } left && Of(term.Args[1]) is { } right =>
                Combine(term.Op, left, right),
            _ => null,
        };
        return range is { } found && double.IsFinite(found.Low) && double.IsFinite(found.High) ? found : null;
    }

    /// <summary>The same, cut off to an integer.</summary>
    public static (long Min, long Max)? OfWhole(Term term) =>
        Of(term) is (> long.MinValue and var low, < long.MaxValue and var high) ? ((long)low, (long)high) : null;

    private static (double, double)? Combine(Op op, (double Low, double High) left, (double Low, double High) right)
    {
        if (op == Op.RealDivide && right is { Low: <= 0, High: >= 0 })
        {
            return null;
        }

        double At(double a, double b) =>
            op switch
            {
                Op.RealAdd => a + b,
                Op.RealSubtract => a - b,
                Op.RealMultiply => a * b,
                _ => a / b,
            };
        double[] corners =
        [
            At(left.Low, right.Low),
            At(left.Low, right.High),
            At(left.High, right.Low),
            At(left.High, right.High),
        ];
        return (corners.Min(), corners.Max());
    }
}
