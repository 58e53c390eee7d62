using SessionExtract.Interleaving.States;
using SessionExtract.Ir;

namespace SessionExtract.Interleaving.Stepping;

/// <summary>C's operators on values. What C leaves undefined is not known.</summary>
internal static class WordArithmetic
{
    public static long Wrap(long value, Scalar type) =>
        type switch
        {
            Scalar.Bool => value == 0 ? 0 : 1,
            Scalar.I8 => (sbyte)value,
            Scalar.U8 => (byte)value,
            Scalar.I16 => (short)value,
            Scalar.U16 => (ushort)value,
            Scalar.I32 => (int)value,
            Scalar.U32 => (uint)value,
            _ => value,
        };

    public static bool IsTrue(Word value, Scalar type) => type.IsFloat ? value.Real != 0 : value.Bits != 0;

    public static Word Convert(Word value, Scalar from, Scalar to) =>
        (value.IsKnown, from.IsFloat, to.IsFloat) switch
        {
            (false, _, _) => Word.Unknown,
            (_, false, false) => value with { Bits = Wrap(value.Bits, to) },
            (_, false, true) => Rounded(from.IsSigned ? value.Bits : (double)(ulong)value.Bits, to),
            (_, true, true) => Rounded(value.Real, to),
            _ when to == Scalar.Bool => Word.Of(value.Real != 0),
            _ => Math.Abs(value.Real) < long.MaxValue ? Wrap((long)value.Real, to) : Word.Unknown,
        };

    public static Word Apply(UnaryOp op, Word value, Scalar type) =>
        op switch
        {
            _ when !value.IsKnown => Word.Unknown,
            UnaryOp.Not => Word.Of(!IsTrue(value, type)),
            UnaryOp.Negate => type.IsFloat ? Word.OfReal(-value.Real) : Wrap(-value.Bits, type),
            _ => Wrap(~value.Bits, type),
        };

    public static Word Apply(Binary binary, Word left, Word right) =>
        Apply(binary.Op, binary.Left.Type, binary.Type, left, right);

    /// <param name="type">That of the left operand.</param>
    public static Word Apply(BinaryOp op, Scalar type, Scalar result, Word left, Word right)
    {
        if (!left.IsKnown || !right.IsKnown)
        {
            return Word.Unknown;
        }

        if (type.IsFloat)
        {
            return OnReals(op, left.Real, right.Real, type);
        }

        return OnIntegers(op, left.Bits, right.Bits, type) is { } value ? Wrap(value, result) : Word.Unknown;
    }

    // A long double has more digits than are kept here.
    private static Word Rounded(double value, Scalar type) =>
        type == Scalar.F80 ? Word.Unknown : Word.OfReal(type == Scalar.F32 ? (float)value : value);

    private static Word OnReals(BinaryOp op, double a, double b, Scalar type) =>
        op switch
        {
            BinaryOp.Add => Rounded(a + b, type),
            BinaryOp.Subtract => Rounded(a - b, type),
            BinaryOp.Multiply => Rounded(a * b, type),
            BinaryOp.Divide => Rounded(a / b, type),
            BinaryOp.Less => Word.Of(a < b),
            BinaryOp.LessOrEqual => Word.Of(a <= b),
            BinaryOp.Greater => Word.Of(a > b),
            BinaryOp.GreaterOrEqual => Word.Of(a >= b),
            BinaryOp.Equal => Word.Of(a == b),
            BinaryOp.NotEqual => Word.Of(a != b),
            _ => Word.Unknown,
        };

    private static long? OnIntegers(BinaryOp op, long a, long b, Scalar type)
    {
        bool isWide = type is Scalar.U64 or Scalar.Pointer;
        int order = isWide ? ((ulong)a).CompareTo((ulong)b) : a.CompareTo(b);
        return op switch
        {
            BinaryOp.Add => a + b,
            BinaryOp.Subtract => a - b,
            BinaryOp.Multiply => a * b,
            BinaryOp.Divide or BinaryOp.Remainder when b == 0 || (b == -1 && a == long.MinValue) => null,
            BinaryOp.Divide => isWide ? (long)((ulong)a / (ulong)b) : a / b,
            BinaryOp.Remainder => isWide ? (long)((ulong)a % (ulong)b) : a % b,
            BinaryOp.ShiftLeft or BinaryOp.ShiftRight when b < 0 || b >= type.Size * 8 => null,
            BinaryOp.ShiftLeft => a << (int)b,
            BinaryOp.ShiftRight => isWide ? a >>> (int)b : a >> (int)b,
            BinaryOp.And => a & b,
            BinaryOp.Or => a | b,
            BinaryOp.Xor => a ^ b,
            BinaryOp.Less => order < 0 ? 1 : 0,
            BinaryOp.LessOrEqual => order <= 0 ? 1 : 0,
            BinaryOp.Greater => order > 0 ? 1 : 0,
            BinaryOp.GreaterOrEqual => order >= 0 ? 1 : 0,
            BinaryOp.Equal => order == 0 ? 1 : 0,
            BinaryOp.NotEqual => order != 0 ? 1 : 0,
            _ => null,
        };
    }
}
