using SessionExtract.Checks;
using SessionExtract.Findings;

namespace SessionExtract.Engine.Simulation;

/// <summary>
/// What simulation established at one N. The findings may hold warnings, such as a leak, beside any verdict.
/// </summary>
/// <param name="Runs">The verdict on the runs: whether all were followed, and whether one has a fault.</param>
internal sealed record Outcome(int Size, Verdict Runs, ImmutableArray<Finding> Findings)
{
    /// <summary>
    /// For <see cref="Findings.Verdict.Bounded"/>, the bounds; for <see cref="Findings.Verdict.Rejected"/>, where the
    /// program stops.
    /// </summary>
    public ImmutableArray<string> Remarks { get; init; } = [];

    /// <summary>The checks that the runs reached and left undecided.</summary>
    public ImmutableArray<CheckDoubt> Doubts { get; init; } = [];

    /// <summary>Whether only a few command lines were followed, where the question was about any.</summary>
    public bool IsOfExamples { get; init; }

    public Verdict Verdict => Ledger.Fold(Runs, Doubts.Select(doubt => doubt.State));

    /// <summary>Whether some run gets to the end, so that there is a protocol.</summary>
    public bool Completes { get; init; }

    /// <summary>Whether the tree is void: a collective that assumed one call site met another.</summary>
    public bool BrokeSameSite { get; init; }
}
