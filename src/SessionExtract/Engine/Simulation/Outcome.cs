using SessionExtract.Findings;

namespace SessionExtract.Engine.Simulation;

/// <summary>
/// What simulation established at one N. The findings may hold warnings, such as a leak, beside any verdict.
/// </summary>
internal sealed record Outcome(int Size, Verdict Verdict, ImmutableArray<Finding> Findings)
{
    /// <summary>
    /// For <see cref="Verdict.Bounded"/>, the bounds; for <see cref="Verdict.Rejected"/>, where the program stops.
    /// </summary>
    public ImmutableArray<string> Remarks { get; init; } = [];

    /// <summary>Whether some run gets to the end, so that there is a protocol.</summary>
    public bool Completes { get; init; }

    /// <summary>Whether the tree is void: a collective that assumed one call site met another.</summary>
    public bool BrokeSameSite { get; init; }
}
