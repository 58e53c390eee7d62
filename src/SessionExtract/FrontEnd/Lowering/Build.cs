using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>Small pieces of IR that the lowering makes on its own account.</summary>
internal static class Build
{
    /// <summary>The place of code that no source spells out.</summary>
    public static SourceSpan Nowhere { get; } = new(BuiltinHeaders.Root + "helper", 1, 1, 1);

    public static IntLiteral Null { get; } = new(0, Scalar.Pointer);

    public static IntLiteral Long(long value) => new(value, Scalar.I64);

    public static Call Call(Function function, SourceSpan span, params Expr[] arguments) =>
        new(
            null,
            new FunctionAddress(function),
            [.. arguments.Select(each => new Argument(each, null, IsReadOnly: false))],
            null,
            span
        );

    /// <summary>An address, moved by some bytes.</summary>
    public static Expr Moved(Expr address, long bytes) =>
        bytes == 0 ? address : new Element(address, Long(bytes), Long(1), 0);

    /// <summary>Likewise, but a null pointer stays null.</summary>
    public static Expr MovedUnlessNull(Expr pointer, long bytes) =>
        bytes == 0 ? pointer : new Conditional(pointer, Moved(pointer, bytes), Null);

    public static Expr Compare(BinaryOp op, Expr left, long right) =>
        Fold.Apply(op, left, new IntLiteral(right, left.Type), Scalar.I32);

    /// <summary>Whether a value is one of some numbers, of which there is at least one.</summary>
    public static Expr IsOneOf(Expr value, IEnumerable<long> numbers) =>
        numbers
            .Select(number => Compare(BinaryOp.Equal, value, number))
            .Aggregate((a, b) => Fold.Apply(BinaryOp.LogicalOr, a, b, Scalar.I32));
}
