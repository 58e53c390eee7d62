using SessionExtract.Terms;

namespace SessionExtract.Proof;

/// <summary>Something that must not happen, at any N that is called safe.</summary>
/// <param name="Claim">What holds if it cannot, in words.</param>
/// <param name="Violation">The condition under which it happens.</param>
/// <param name="IsFault">Whether a violation is a fault of the program, and not only a limit of the argument.</param>
internal sealed record Obligation(string Claim, Term Violation, bool IsFault = false)
{
    /// <summary>
    /// Whether it is a construct that the argument does not cover. <see cref="Claim"/> then names it.
    /// </summary>
    public bool IsGap { get; init; }

    /// <summary>
    /// Whether it is about data, such as a buffer or a count. Ranks match and make progress whether it holds or not.
    /// </summary>
    public bool IsAboutData { get; init; }

    /// <summary>What is known besides, where one diagram of it all would be too large.</summary>
    public ImmutableArray<Term> Given { get; init; } = [];

    /// <summary>A construct that the argument does not cover, where <paramref name="guard"/> holds.</summary>
    public static Obligation Gap(string reason, Term guard) => new(reason, guard) { IsGap = true };
}

/// <summary>The argument does not reach this program. The message says why, for the user.</summary>
internal sealed class NoProofException(string message) : Exception(message);
