namespace SessionExtract.Limits;

/// <summary>Bounds on reading, writing, comparing and drawing protocols.</summary>
internal static class ProtocolLimits
{
    /// <summary>The size of a protocol file. A larger one is some other kind of file.</summary>
    public const int MostCharacters = 16 << 20;

    /// <summary>The depth of blocks and parentheses, which every pass follows by recursion.</summary>
    public const int MostNesting = 200;

    /// <summary>Operators in one expression, for the same reason.</summary>
    public const int MostOperators = 256;

    /// <summary>
    /// Values that are tried for one side of a grid. The shorter side of any grid that MPI can count is below this.
    /// </summary>
    public const int MostSideValues = 1 << 16;

    /// <summary>The largest multiple that is written as a sum, for a reader that allows no products.</summary>
    public const int MostRepeatedAdditions = 16;

    /// <summary>The largest multiple that still reads well as a sum.</summary>
    public const int ReadableAdditions = 3;

    /// <summary>
    /// The counts up to this are compared with a given protocol: as many as are simulated beside a proof.
    /// </summary>
    public const int LargestCompared = 32;

    /// <summary>Counts near a number in the program are compared too, while a run still takes under a second.</summary>
    public const int LargestProbed = 20_000;

    /// <summary>Steps for all those counts together. Nobody asked for them, so they must not be felt.</summary>
    public const long ComparisonBudget = 2_000_000;

    /// <summary>Conditions on inputs in a report of a departure. More would bury it.</summary>
    public const int MostInputsShown = 6;

    /// <summary>
    /// Pending sends between two ranks among which a statement's is sought. This keeps a replay linear.
    /// </summary>
    public const int MostPendingSends = 64;

    /// <summary>Values that a replay tries singly for a constant, if there are few ranks to suggest more.</summary>
    public const int LeastValuesTried = 64;

    /// <summary>
    /// Steps for working out what the calls that no sample has reached need. Without that they are only named.
    /// </summary>
    public const long GapBudget = 500_000;

    /// <summary>Steps for the runs that are aimed at those calls. The protocol names what is still missed.</summary>
    public const long SteeringBudget = 1_500_000;

    /// <summary>Sample runs in all. Each is replayed against every candidate protocol.</summary>
    public const int MostSampleRuns = 32;

    /// <summary>Passes of a loop whose passes are all alike: a first, a last, and two that show the repeat.</summary>
    public const long SampledAlikePasses = 4;

    /// <summary>Passes of any other loop, at least: enough for a short period to repeat.</summary>
    public const long LeastSampledPasses = 48;

    /// <summary>
    /// A loop is not cut below this many passes for each rank, so that every worker is served several times.
    /// </summary>
    public const long SampledPassesPerRank = 4;

    /// <summary>Passes times ranks that one loop may take in each sample run: a fraction of a second.</summary>
    public const long SampledRankPasses = 20_000;

    /// <summary>The same where only full runs can settle a comparison: a few seconds.</summary>
    public const long FullRankPasses = 400_000;

    /// <summary>How many of those costly runs are made.</summary>
    public const int FullRuns = 4;

    /// <summary>Calls that are named in the comment on what the samples missed, which should stay one line.</summary>
    public const int MostOmissionsNamed = 4;

    /// <summary>Optional messages that one call may become: from each of 128 ranks to each.</summary>
    public const int MostOptionalMessages = 16_384;

    /// <summary>Whole alternatives that a choice lists. With more, the samples have probably missed some.</summary>
    public const int MostAlternatives = 3;

    /// <summary>
    /// Groups that are declared for one place. More would grow with N, and are stated member by member.
    /// </summary>
    public const int MostGroups = 4;

    /// <summary>A loop of no more lines than this is kept as the program has it, even if it could be shorter.</summary>
    public const int FewLines = 4;

    /// <summary>Statements in a repeat that is rolled into a loop. Each period costs a pass over them all.</summary>
    public const int LongestPeriod = 48;

    /// <summary>
    /// Passes that are written out to see whether two loops mean the same. Past this they count as different.
    /// </summary>
    public const int MostUnrolledPasses = 20_000;

    /// <summary>With fewer ranks than this, "3" reads better than "N-1".</summary>
    public const int LeastNamedSize = 5;

    /// <summary>Phases written, with every retry. Splitting at tests can double them at each level.</summary>
    public const int MostPhasesWritten = 4000;

    /// <summary>More for each send and collective, so that length alone never costs the protocol.</summary>
    public const int PhasesWrittenPerTransfer = 16;

    /// <summary>
    /// Steps for finding the exact bounds round one statement. Those that need more would not read well.
    /// </summary>
    public const long TransferBudget = 1_200_000;

    /// <summary>A loop of no more passes than this may be split at any test, since that at worst unrolls it.</summary>
    public const int MostSplitPasses = 4;

    /// <summary>Counters round one statement. Splitting a counter into digits must stop somewhere.</summary>
    public const int MostNestedCounters = 8;

    /// <summary>The last round of a tree: MPI counts ranks in an int.</summary>
    public const int MostDoublings = 30;

    /// <summary>
    /// Statements that fit a screen. A longer protocol is first tried without the cases of its peers.
    /// </summary>
    public const int ReadableStatements = 24;

    /// <summary>
    /// The count at which a protocol over N is replayed if it can be: the least with two inner ranks.
    /// </summary>
    public const int ReplayedSize = 4;

    /// <summary>A count past the special cases of any program, and the largest that is replayed.</summary>
    public const int LargeSize = 1024;

    /// <summary>Counts among which one is sought that both the proof and the protocol admit.</summary>
    public const int MostReplaySizesTried = 128;

    /// <summary>A side of a grid, or a depth of a tree, that is past the special cases.</summary>
    public const int LargeSide = 12;

    /// <summary>Functions in the comment above a phase, which should stay one line.</summary>
    public const int MostCallsNamed = 5;

    /// <summary>Letters of a condition in a comment. A longer one explains nothing.</summary>
    public const int LongestCondition = 80;

    /// <summary>A heavier term cannot be that short, and so is not even printed.</summary>
    public const int HeaviestCondition = 200;

    /// <summary>Unknowns that the comment names instead.</summary>
    public const int MostCausesNamed = 2;

    /// <summary>A larger bound on a constant comes from its C type, and tells the reader nothing.</summary>
    public const int LargestTellingBound = 255;

    /// <summary>Up to this many ranks, each has its own lane in a chart.</summary>
    public const int MostRankLanes = 6;

    /// <summary>Lanes that fit the width of a page.</summary>
    public const int MostLanes = 9;

    /// <summary>Messages that fit a screen. In a longer chart, alike neighbours share a row.</summary>
    public const int MostUnfoldedRows = 16;

    /// <summary>Messages and passes that are enumerated for a chart, before a smaller count is drawn instead.</summary>
    public const int MostChartSteps = 400_000;

    /// <summary>That smaller count: a square and a power of two, so most protocols admit it.</summary>
    public const int ChartedSize = 16;

    /// <summary>The largest count that is drawn as it was asked about. Every rank is enumerated.</summary>
    public const int LargestCharted = 20_000;

    /// <summary>The same with three dimensions, where finding the shape costs far more.</summary>
    public const int LargestChartedBlock = 1_000;

    /// <summary>
    /// Steps of one replay: a start, some for each end in the run, and room to try a constant at each rank.
    /// </summary>
    public static long ReplaySteps(long ranks, long ends) =>
        200_000 + (40 * ends) + Math.Min(8 * ranks * ranks, 4_000_000);

    /// <summary>How often one statement is split by a test. Simplifying an arm may bring the test back.</summary>
    public const int MostSplits = 8;
}
