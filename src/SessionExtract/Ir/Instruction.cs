namespace SessionExtract.Ir;

internal abstract record Instruction(SourceSpan Span);

internal sealed record Assign(Register Target, Expr Value, SourceSpan Span) : Instruction(Span);

internal sealed record Store(Expr Address, Expr Value, SourceSpan Span) : Instruction(Span);

/// <summary>Assigns a whole struct, union or array.</summary>
internal sealed record Copy(Expr Target, Expr Source, CType Type, SourceSpan Span) : Instruction(Span);

/// <summary>Zeroes an object, ahead of the stores of its initialiser.</summary>
internal sealed record Clear(Expr Target, CType Type, SourceSpan Span) : Instruction(Span);

/// <summary>
/// Starts the life of a local, uninitialised. <paramref name="Size"/> is in bytes, for a variable-length array only.
/// </summary>
internal sealed record Declare(Variable Variable, Expr? Size, SourceSpan Span) : Instruction(Span);

/// <summary>Control leaves the inner block that declared a local. Returning ends all locals without this.</summary>
internal sealed record Release(Variable Variable, SourceSpan Span) : Instruction(Span);

/// <summary>
/// A struct argument is passed as the address of a copy. A struct result is written through a hidden first argument.
/// <c>va_start(list)</c>, <c>va_arg(list)</c> and <c>va_copy(to, from)</c> are calls that take the lists' addresses.
/// </summary>
/// <param name="Result">Where the result goes, unless it is unused.</param>
/// <param name="Callee">A <see cref="FunctionAddress"/> for a direct call.</param>
/// <param name="Arguments">After their conversions; a call without a prototype may not fit the definition.</param>
/// <param name="ResultTarget">
/// What a returned <c>void *</c> is at once converted to point at: the type of an allocation.
/// </param>
/// <param name="Span">The callee's name.</param>
internal sealed record Call(
    Register? Result,
    Expr Callee,
    ImmutableArray<Argument> Arguments,
    CType? ResultTarget,
    SourceSpan Span
) : Instruction(Span);

/// <param name="Value">What is passed.</param>
/// <param name="Target">For a pointer, what it pointed at before any cast; null for <c>void</c>.</param>
/// <param name="IsReadOnly">Whether the parameter, or failing that the argument, points at <c>const</c>.</param>
internal sealed record Argument(Expr Value, CType? Target, bool IsReadOnly)
{
    /// <summary>If its target is a pointer too, what that points at.</summary>
    public CType? InnerTarget { get; init; }
}

/// <summary>
/// Code whose effect on control is not followed, such as a computed <c>goto</c>. Reaching it rules out <c>verified</c>.
/// </summary>
internal sealed record Untranslated(string Reason, SourceSpan Span) : Instruction(Span)
{
    public string? Help { get; init; }
}

internal abstract record Terminator(SourceSpan Span);

internal sealed record Jump(BasicBlock Target, SourceSpan Span) : Terminator(Span);

/// <summary>
/// Goes to <paramref name="Then"/> if the condition, of any scalar type, is not zero. A <c>switch</c> is a chain of
/// these.
/// </summary>
internal sealed record Branch(Expr Condition, BasicBlock Then, BasicBlock Else, SourceSpan Span) : Terminator(Span);

internal sealed record Return(Expr? Value, SourceSpan Span) : Terminator(Span);
