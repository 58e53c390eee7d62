using SessionExtract.Checks;
using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine;

/// <summary>The library and the inputs that a simulation is about.</summary>
internal sealed record SimulationOptions(IMatchingRules Rules)
{
    public Buffering Buffering { get; init; }

    public ImmutableHashSet<FindingCode> Ignored { get; init; } = [];

    /// <summary>What the user has assumed of N. What is assumed of inputs is part of the tree.</summary>
    public Term Assumed { get; init; } = Term.True;

    /// <summary>How many nodes all ranks together may pass.</summary>
    public long Steps { get; init; } = 20_000_000;

    /// <summary>
    /// How much one search may spend on the worlds that it stops at, at a little more than one unit for each rank in
    /// each.
    /// </summary>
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
