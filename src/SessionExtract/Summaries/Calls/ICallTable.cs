using SessionExtract.Ir;

namespace SessionExtract.Summaries.Calls;

/// <summary>All that the function layer knows of libraries.</summary>
internal interface ICallTable
{
    LibraryConstants Constants { get; }

    /// <summary>What a function without a body does; null if nothing is known of it.</summary>
    CallEffect? EffectOf(Function function);

    /// <summary>A predefined datatype; null for any other value.</summary>
    ElementType? Datatype(long handle);

    /// <summary>Whether a variable that a library defines, such as <c>stdout</c>, is equal on all ranks.</summary>
    bool Agrees(Variable external);

    /// <summary>The <see cref="CallEffect.State"/> that a variable such as <c>optarg</c> is part of, if any.</summary>
    string? StateOf(Variable external);

    /// <summary>
    /// Whether a file, opened in this mode, holds the same on all ranks. Null stands for a computed text.
    /// </summary>
    bool IsCommonFile(string? path, string? mode);
}

/// <param name="Everyone">The communicator of all ranks.</param>
/// <param name="Alone">The communicator of the calling rank alone.</param>
/// <param name="Bytes">The datatype that fits any buffer.</param>
/// <param name="Nobody">What a rank gets that a new communicator leaves out.</param>
/// <param name="AnyTag">The tag with which a receive takes any message.</param>
/// <param name="NoPeer">The rank with which a send or receive does nothing.</param>
/// <param name="OwnRoot">
/// What the root passes for itself between two groups, where the others pass something else.
/// </param>
internal sealed record LibraryConstants(
    IntLiteral Everyone,
    IntLiteral Alone,
    IntLiteral Bytes,
    long Nobody,
    long AnyTag,
    IntLiteral NoPeer,
    long OwnRoot
);

/// <param name="Name">As programs write it.</param>
/// <param name="Size">In bytes.</param>
/// <param name="Scalar">What holds it in C; null if it is raw bytes, or no single scalar.</param>
internal sealed record ElementType(string Name, int Size, Scalar? Scalar);
