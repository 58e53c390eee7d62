namespace SessionExtract.Limits;

/// <summary>The budgets of the stages, in operations on terms.</summary>
internal static class PipelineLimits
{
    /// <summary>For the tree over every N. A program that needs more is followed faster for one N.</summary>
    public const long GeneralWork = 800_000;

    /// <summary>
    /// For a tree at one small N. That over every N gets it too, for what comes before any test of N or the rank,
    /// and for all of it if the user has asked for a proof.
    /// </summary>
    public const long FixedWork = 4_000_000;

    /// <summary>Added to both for code that is reached, so that a large program can be passed through once.</summary>
    public const long WorkPerInstruction = 60;

    /// <summary>For trying real arguments that may make a finding certain.</summary>
    public const long ExampleWork = 2_000_000;

    /// <summary>
    /// For trying real arguments where nothing else gives an answer: enough to follow a large program once.
    /// </summary>
    public const long BoundingWork = 5_000_000;

    /// <summary>Each more costs a whole analysis, and adds little to a bound.</summary>
    public const int MostBoundingExamples = 3;

    /// <summary>A program that takes more to follow is not followed again for other counts.</summary>
    public const long LargeWork = 250_000;

    /// <summary>The same for a tree at one N, for each eight ranks.</summary>
    public const long CostlyTreeWork = 100_000;

    /// <summary>Each runs more loops in full, and costs a whole evaluation.</summary>
    public const int MostRefinements = 4;

    /// <summary>With N fixed, every value that differs by rank is a table of this length.</summary>
    public const int MostFixedRanks = 20_000;

    /// <summary>For writing a protocol from sample runs.</summary>
    public const long ProtocolWork = 12_000_000;

    /// <summary>Counts of a range that no proof covers are simulated one by one.</summary>
    public const int MostSizesOfRange = 256;

    /// <summary>Of a wider range, these are always simulated: most faults show at small counts.</summary>
    public const int FirstSizesOfRange = 32;

    /// <summary>
    /// For the further counts of such a range: a few seconds, so that the time limit does not take the answer.
    /// </summary>
    public const long WideRangeWork = 8_000_000;

    /// <summary>
    /// A function of a library with more instructions, counting its callees', is too dear to prove on trial.
    /// </summary>
    public const int TrialInstructions = 400;

    /// <summary>Functions of one library that are tried. Each takes a few runs of the whole-program layer.</summary>
    public const int MostTrials = 12;

    /// <summary>The count that a trial simulates beside its proof: small, but with a rank between two others.</summary>
    public const int TrialSize = 3;

    /// <summary>A condition is parsed by recursion.</summary>
    public const int MostAssumptionTokens = 400;

    /// <summary>
    /// For one more evaluation and simulation that may decide open checks. Without it the answer is still true, so it
    /// is small.
    /// </summary>
    public const long SharpeningWork = 1_200_000;

    /// <summary>
    /// One to fix N, and two to run loops in full: that of an index, and that of the table which it comes from.
    /// </summary>
    public const int MostSharpenings = 3;
}
