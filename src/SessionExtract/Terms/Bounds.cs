using System.Numerics;
using SessionExtract.Ir;

namespace SessionExtract.Terms;

/// <summary>Interval arithmetic, which settles many comparisons and conversions without a solver.</summary>
internal static class Bounds
{
    private static readonly (long, long) s_any = (long.MinValue, long.MaxValue);

    /// <summary>An unsigned 64-bit value is held as its bits, so it has the range of a signed one.</summary>
    public static (long Min, long Max) Of(Scalar type) =>
        type switch
        {
            Scalar.Bool => (0, 1),
            Scalar.I8 => (sbyte.MinValue, sbyte.MaxValue),
            Scalar.U8 => (0, byte.MaxValue),
            Scalar.I16 => (short.MinValue, short.MaxValue),
            Scalar.U16 => (0, ushort.MaxValue),
            Scalar.I32 => (int.MinValue, int.MaxValue),
            Scalar.U32 => (0, uint.MaxValue),
            _ => s_any,
        };

    public static (long Min, long Max) Of(Term term)
    {
        Term[] args = term.Args;
        return term.Op switch
        {
            Op.Int => (term.Value, term.Value),

            // Above every predefined handle, so that a test of a variable against one is decided once the variable is
            // filled in.
            Op.Handle => (0x70000000, int.MaxValue),
            Op.Rank => (0, int.MaxValue - 1),
            Op.Size => (1, int.MaxValue),
            Op.Variable or Op.Apply => (term.Symbol.Min, term.Symbol.Max),
            Op.Table => Union(args, 0),
            Op.Ite or Op.Select => Union(args, 1),
            Op.Decision or Op.RealLess or Op.RealEqual => (0, 1),
            Op.Wrap => Of((Scalar)term.Value),
            Op.ToInt => RealRanges.OfWhole(args[0]) ?? s_any,
            Op.Sum => OfSum(term),
            Op.Product => OfProduct(args[0], args[1]),
            Op.Quotient when args[1].Min > 0 => (
                Shrink(args[0].Min, args[1], low: true),
                Shrink(args[0].Max, args[1], low: false)
            ),
            Op.Quotient when args[1].Min == 0 => (Math.Min(args[0].Min, 0), Math.Max(args[0].Max, 0)),
            Op.Remainder => OfRemainder(args[0], args[1]),
            Op.BitAnd when args[0].Min >= 0 || args[1].Min >= 0 => (
                0,
                Math.Min(args[0].Min >= 0 ? args[0].Max : long.MaxValue, args[1].Min >= 0 ? args[1].Max : long.MaxValue)
            ),
            Op.BitOr or Op.BitXor when args[0].Min >= 0 && args[1].Min >= 0 => (
                0,
                (long)(
                    (ulong.MaxValue >> 1)
                    >> (BitOperations.LeadingZeroCount((ulong)(args[0].Max | args[1].Max | 1)) - 1)
                )
            ),
            Op.ShiftLeft when args[0].Min >= 0 => (args[0].Min, long.MaxValue),
            Op.ShiftRight => (Math.Min(args[0].Min, 0), Math.Max(args[0].Max, 0)),
            _ => s_any,
        };
    }

    private static long Shrink(long bound, Term divisor, bool low) =>
        bound is long.MinValue or long.MaxValue ? bound : bound / (bound >= 0 == low ? divisor.Max : divisor.Min);

    private static (long, long) Union(Term[] terms, int from)
    {
        (long min, long max) = (long.MaxValue, long.MinValue);
        for (int i = from; i < terms.Length; i++)
        {
            (min, max) = (Math.Min(min, terms[i].Min), Math.Max(max, terms[i].Max));
        }

        return (min, max);
    }

    private static (long, long) OfSum(Term sum)
    {
        (long min, long max) = (sum.Value, sum.Value);
        int from = 0;

        // The rank lies below N, which separate intervals would forget.
        if (
            sum.Args is [{ Op: Op.Rank }, { Op: Op.Size }, ..]
            && Math.Abs(sum.Coefficients[0]) + Math.Abs(sum.Coefficients[1]) < 1 << 20
        )
        {
            (long rank, long size) = (sum.Coefficients[0], sum.Coefficients[1]);
            (long first, long last) = (size * int.MaxValue, (size * int.MaxValue) + (rank * (int.MaxValue - 1)));
            min = Plus(min, Math.Min(size, Math.Min(first, last)), long.MinValue);
            max = Plus(max, Math.Max(size, Math.Max(first, last)), long.MaxValue);
            from = 2;
        }

        for (int i = from; i < sum.Args.Length; i++)
        {
            (long a, long b) = (
                Times(sum.Args[i].Min, sum.Coefficients[i]),
                Times(sum.Args[i].Max, sum.Coefficients[i])
            );
            min = Plus(min, Math.Min(a, b), long.MinValue);
            max = Plus(max, Math.Max(a, b), long.MaxValue);
        }

        return (min, max);
    }

    private static (long, long) OfProduct(Term a, Term b)
    {
        (long p, long q, long r, long s) = (
            Times(a.Min, b.Min),
            Times(a.Min, b.Max),
            Times(a.Max, b.Min),
            Times(a.Max, b.Max)
        );
        return (a == b ? 0 : Math.Min(Math.Min(p, q), Math.Min(r, s)), Math.Max(Math.Max(p, q), Math.Max(r, s)));
    }

    private static (long, long) OfRemainder(Term a, Term b)
    {
        long most =
            b.Min == long.MinValue || b.Max == long.MaxValue
                ? long.MaxValue
                : Math.Max(Math.Max(Math.Abs(b.Min), b.Max) - 1, 0);
        return (a.Min >= 0 ? 0 : -most, a.Max <= 0 ? 0 : Math.Min(a.Max, most));
    }

    // The ends of the range stand for infinity, and stay there.
    private static long Plus(long a, long b, long infinity)
    {
        long sum = unchecked(a + b);
        return a == infinity || b == infinity || ((a ^ sum) & (b ^ sum)) < 0 ? infinity : sum;
    }

    private static long Times(long a, long b)
    {
        long high = Math.BigMul(a, b, out long low);
        bool infinite = a is long.MinValue or long.MaxValue || b is long.MinValue or long.MaxValue || high != low >> 63;
        return a == 0 || b == 0 ? 0
            : !infinite ? low
            : a < 0 == b < 0 ? long.MaxValue
            : long.MinValue;
    }
}
