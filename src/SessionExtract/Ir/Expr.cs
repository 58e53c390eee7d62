namespace SessionExtract.Ir;

/// <summary>An expression of scalar type, without side effects. Every conversion of C is explicit.</summary>
internal abstract record Expr(Scalar Type);

/// <summary>An integer or a null pointer. A <see cref="Scalar.U64"/> above 2^63 is stored as its bits.</summary>
/// <param name="Value">The value, within the range of <paramref name="Type"/>.</param>
/// <param name="Type">Any scalar but a floating one.</param>
/// <param name="Name">
/// The macro or enumerator that spelled it, if any: protocols name messages after their tags.
/// </param>
internal sealed record IntLiteral(long Value, Scalar Type, string? Name = null) : Expr(Type);

internal sealed record RealLiteral(double Value, Scalar Type) : Expr(Type);

internal sealed record Read(Register Register) : Expr(Register.Type);

internal sealed record AddressOf(Variable Variable) : Expr(Scalar.Pointer);

internal sealed record FunctionAddress(Function Function) : Expr(Scalar.Pointer);

internal sealed record Load(Expr Address, Scalar Type, SourceSpan Span) : Expr(Type);

/// <summary>The address <c>Base + Index * Scale</c>: all subscripts and pointer arithmetic.</summary>
/// <param name="Base">A pointer.</param>
/// <param name="Index">An integer of any type, taken at its value.</param>
/// <param name="Scale">
/// Bytes per step, negative for a subtraction; a literal unless the element is a variable-length array.
/// </param>
/// <param name="Length">
/// If <paramref name="Base"/> is directly an array of constant length, that length; else 0.
/// </param>
internal sealed record Element(Expr Base, Expr Index, Expr Scale, long Length) : Expr(Scalar.Pointer);

/// <summary>The address of a field.</summary>
internal sealed record Member(Expr Base, Field Field) : Expr(Scalar.Pointer);

internal sealed record Unary(UnaryOp Op, Expr Operand, Scalar Type) : Expr(Type);

/// <summary>
/// Both operands have one type, but for shifts and the logical operators. Comparisons give <see cref="Scalar.I32"/>.
/// Subtracting two pointers gives bytes, as <see cref="Scalar.I64"/>.
/// </summary>
internal sealed record Binary(BinaryOp Op, Expr Left, Expr Right, Scalar Type) : Expr(Type);

internal sealed record Cast(Expr Operand, Scalar Type) : Expr(Type);

/// <summary><c>?:</c> with arms that have no side effects; only the arm that is taken counts as read.</summary>
internal sealed record Conditional(Expr Condition, Expr Then, Expr Else) : Expr(Then.Type);

/// <summary>
/// A value that is not followed, such as the real part of a complex number: some function of its operands.
/// </summary>
internal sealed record Unmodelled(string What, ImmutableArray<Expr> Operands, Scalar Type, SourceSpan Span)
    : Expr(Type);

internal enum UnaryOp
{
    Negate,
    Complement,
    Not,
}

internal enum BinaryOp
{
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Xor,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,

    /// <summary><c>&amp;&amp;</c> whose right side has no side effects; one that has them becomes branches.</summary>
    LogicalAnd,
    LogicalOr,
}
