using SessionExtract.Checks;
using SessionExtract.Findings;
using SessionExtract.Pabble;

namespace SessionExtract.Proof;

/// <summary>What is established about every process count, beyond the one asked about.</summary>
internal sealed record Generalisation(SizeSets Sizes)
{
    /// <summary>A protocol with N as a parameter, if one was found and replayed.</summary>
    public Protocol? Protocol { get; init; }

    /// <summary>The least N of <see cref="Protocol"/>, if it holds for an endless range.</summary>
    public int? LeastN { get; init; }

    /// <summary>
    /// For each kind of fault, its finding at the least N that shows it. Those at the N asked about are left out.
    /// </summary>
    public ImmutableArray<Finding> Findings { get; init; } = [];

    /// <summary>
    /// The counts at which the proof holds, but for <see cref="Doubts"/>. They include the safe ones that are proved.
    /// </summary>
    public ImmutableArray<SizeRange> Sound { get; init; } = [];

    /// <summary>The checks that the proof leaves open, and the conditions that the safe counts rest on.</summary>
    public ImmutableArray<CheckDoubt> Doubts { get; init; } = [];

    /// <summary>The conditions that each simulated safe count rests on.</summary>
    public ImmutableArray<(int Size, CheckDoubt Doubt)> OtherConditions { get; init; } = [];

    /// <summary>What the prover found, before simulation could contradict it.</summary>
    public Theorem Found { get; init; } = new();

    /// <summary>What the counts that are free of deadlock rest on.</summary>
    public ImmutableArray<string> Assumptions { get; init; } = [];

    public ImmutableArray<string> Remarks { get; init; } = [];

    public ImmutableArray<ProofFile> ProofFiles { get; init; } = [];
}
