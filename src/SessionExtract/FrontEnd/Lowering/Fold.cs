using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>
/// Builds expressions, folding those on literals so that a macro such as <c>(BASE + 1)</c> is one named constant.
/// </summary>
internal static class Fold
{
    /// <summary>Stands for the value of an expression that has none, or whose value is unused.</summary>
    public static IntLiteral Void { get; } = new(0, Scalar.I32);

    public static IntLiteral Integer(long value, Scalar type) =>
        new(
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
            },
            type
        );

    public static Expr Number(long value, Scalar type) => type.IsFloat ? Real(value, type) : Integer(value, type);

    public static Expr Convert(Expr value, Scalar type) =>
        value switch
        {
            _ when value.Type == type => value,
            Cast { Type: Scalar.Bool, Operand.Type: Scalar.I32 } truth when type == Scalar.I32 => truth.Operand,
            IntLiteral literal when !type.IsFloat => Integer(literal.Value, type) with { Name = literal.Name },
            IntLiteral { Value: > -(1L << 53) and < 1L << 53 } literal
                when literal.Value >= 0 || literal.Type.IsSigned => Number(literal.Value, type),
            RealLiteral literal when type.IsFloat => Real(literal.Value, type),
            _ => new Cast(type == Scalar.Bool ? IsTrue(value) : value, type),
        };

    /// <summary>A comparison that C++ has made a <c>bool</c>, as C has it.</summary>
    public static Expr WithoutBool(Expr value) => value is Cast { Type: Scalar.Bool } truth ? truth.Operand : value;

    /// <summary>The value as 0 or 1.</summary>
    public static Expr IsTrue(Expr value) =>
        value is Binary { Op: >= BinaryOp.Less } or Unary { Op: UnaryOp.Not }
            ? value
            : Apply(BinaryOp.NotEqual, value, Number(0, value.Type), Scalar.I32);

    public static Expr Apply(UnaryOp op, Expr operand, Scalar type) =>
        (op, operand) switch
        {
            (UnaryOp.Negate, IntLiteral a) => Integer(-a.Value, type),
            (UnaryOp.Complement, IntLiteral a) => Integer(~a.Value, type),
            (UnaryOp.Not, IntLiteral a) => Integer(a.Value == 0 ? 1 : 0, type),
            (UnaryOp.Negate, RealLiteral a) => Real(-a.Value, type),
            _ => new Unary(op, operand, type),
        };

    public static Expr Apply(BinaryOp op, Expr left, Expr right, Scalar type) =>
        (op, left, right) switch
        {
            (BinaryOp.LogicalAnd, IntLiteral a, _) => a.Value == 0 ? Integer(0, type) : IsTrue(right),
            (BinaryOp.LogicalOr, IntLiteral a, _) => a.Value != 0 ? Integer(1, type) : IsTrue(right),
            (_, IntLiteral a, IntLiteral b) when Compute(op, a, b) is { } value => Integer(value, type),
            _ => new Binary(op, left, right, type),
        };

    private static RealLiteral Real(double value, Scalar type) => new(type == Scalar.F32 ? (float)value : value, type);

    private static long? Compute(BinaryOp op, IntLiteral left, IntLiteral right)
    {
        long a = left.Value;
        long b = right.Value;
        bool isWide = left.Type is Scalar.U64 or Scalar.Pointer;
        int order = isWide ? ((ulong)a).CompareTo((ulong)b) : a.CompareTo(b);
        return op switch
        {
            BinaryOp.Add => a + b,
            BinaryOp.Subtract => a - b,
            BinaryOp.Multiply => a * b,
            BinaryOp.Divide or BinaryOp.Remainder when b is 0 or -1 => null,
            BinaryOp.Divide => isWide ? (long)((ulong)a / (ulong)b) : a / b,
            BinaryOp.Remainder => isWide ? (long)((ulong)a % (ulong)b) : a % b,
            BinaryOp.ShiftLeft or BinaryOp.ShiftRight when b < 0 || b >= left.Type.Size * 8 => null,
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
