namespace SessionExtract.Ir;

/// <summary>
/// What a comment before a function says about its communication. Expressions are text, with macros expanded.
/// </summary>
/// <param name="Span">The start of the comment.</param>
/// <param name="Parameters">The names that its declaration gives them.</param>
/// <param name="Uses">The only communicators that it uses; empty if it does not say.</param>
/// <param name="Collective">The communicator on which it is collective, if there is exactly one.</param>
internal sealed record WrittenContract(
    SourceSpan Span,
    ImmutableArray<string> Parameters,
    ImmutableArray<string> Uses,
    string? Collective
)
{
    /// <summary>What must be the same on all ranks on entry.</summary>
    public ImmutableArray<string> Requires { get; init; } = [];

    /// <summary>What is the same on all ranks on return.</summary>
    public ImmutableArray<string> Ensures { get; init; } = [];

    /// <summary>
    /// What must agree in some of its behaviours only, and equations from which agreement may follow.
    /// </summary>
    public ImmutableArray<string> SometimesRequires { get; init; } = [];

    /// <summary>Whether it has conditions about anything but agreement, which are not checked.</summary>
    public bool SaysMore { get; init; }
}

/// <summary>
/// A contract in place of a missing body. Each call passes, after its own arguments: the communicator; for each of
/// <paramref name="Required"/> a value and a datatype that it counts, or zero; and <paramref name="Ensured"/>
/// addresses.
/// </summary>
/// <param name="Declared">How many arguments are its own.</param>
/// <param name="Required">What must agree, as the contract writes it.</param>
/// <param name="Ensured">How many scalars agree afterwards.</param>
/// <param name="ResultAgrees">Whether its result does.</param>
internal sealed record StandIn(int Declared, ImmutableArray<string> Required, int Ensured, bool ResultAgrees)
{
    public int FirstRequired => Declared + 1;

    public int FirstEnsured => FirstRequired + (2 * Required.Length);

    /// <summary>What the verdict takes for granted because of it.</summary>
    public string Assumption { get; init; } = "";
}
