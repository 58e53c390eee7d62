using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Simulation;

/// <summary>What simulation established at one N. The findings may hold warnings, such as a leak, beside any verdict.</summary>
internal sealed record Outcome(int Size, Verdict Verdict, ImmutableArray<Finding> Findings)
{
    /// <summary>For <see cref="Verdict.Bounded"/>, the bounds; for <see cref="Verdict.Rejected"/>, where the program stops.</summary>
    public ImmutableArray<string> Remarks { get; init; } = [];

    /// <summary>Whether some run gets to the end, so that there is a protocol.</summary>
    public bool Completes { get; init; }

    /// <summary>Whether the tree is void: a collective that assumed one call site met another.</summary>
    public bool BrokeSameSite { get; init; }
}

/// <summary>The MPI library and the inputs that a simulation is about.</summary>
internal sealed record SimulationOptions
{
    public Buffering Buffering { get; init; }

    public ImmutableHashSet<FindingCode> Ignored { get; init; } = [];

    /// <summary>What the user has assumed of N. What is assumed of inputs is part of the tree.</summary>
    public Term Assumed { get; init; } = Term.True;

    /// <summary>How many nodes all ranks together may pass.</summary>
    public long Steps { get; init; } = 20_000_000;

    /// <summary>How much one search may spend on the worlds that it stops at, at a little more than one unit for each rank in each.</summary>
    public long Effort { get; init; } = 700_000;
}

/// <summary>Which runs to take as samples.</summary>
internal sealed record Sampling
{
    public int Runs { get; init; } = 16;

    /// <summary>How often a run may go round a loop whose end depends on an unknown.</summary>
    public int UnknownPasses { get; init; } = 3;

    /// <summary>The counted loops to leave early, each with the passes to make.</summary>
    public ImmutableDictionary<Iteration, long> Shortened { get; init; } = [];
}
