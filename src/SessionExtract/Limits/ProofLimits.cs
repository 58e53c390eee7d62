namespace SessionExtract.Limits;

/// <summary>How far the search for a proof, and the simulation beside it, may go.</summary>
internal static class ProofLimits
{
    /// <summary>Steps for a proof, and again for its protocol: a few seconds.</summary>
    public const long Budget = 5_000_000;

    /// <summary>The same with a farm or a grid of inputs, whose questions are long but quickly answered.</summary>
    public const long LongBudget = 20_000_000;

    /// <summary>The same for a large program without an exact tree, unless the user has asked for every N.</summary>
    public const long QuickBudget = 300_000;

    /// <summary>For one claim about sizes that the argument has taken on credit.</summary>
    public const long DebtBudget = 200_000;

    /// <summary>More for each send, receive and collective, so that length alone never costs the proof.</summary>
    public const long BudgetPerCall = 20_000;

    /// <summary>
    /// The counts up to this are simulated unless they are proved: most faults that depend on N show by then.
    /// </summary>
    public const int SweptSizes = 32;

    /// <summary>
    /// A set of counts without ranges is listed up to here, which covers the counts that people try by hand.
    /// </summary>
    public const int ListedSizes = 1024;

    /// <summary>The largest count that is simulated to confirm a fault. More ranks would not fit in memory.</summary>
    public const int LargestConfirmed = 100_000;

    /// <summary>
    /// Ranges of faulty counts whose least member is simulated. The others follow from the same formulas.
    /// </summary>
    public const int MostConfirmed = 4;

    /// <summary>Steps for all the small counts together. Nobody asked for them, so they must not be felt.</summary>
    public const long SweepBudget = 1_000_000;

    /// <summary>Steps for one run that confirms a proof or a fault: enough for the largest such count.</summary>
    public const long ConfirmationBudget = 10_000_000;

    /// <summary>Steps for counts that were not asked about, in a program that is slow to follow as it is.</summary>
    public const long LargeProgramBudget = 150_000;

    /// <summary>
    /// A program that is safe at fewer counts than this, all of them large, probably works by chance.
    /// </summary>
    public const int FewCounts = 16;

    /// <summary>
    /// The least counts from which an order is sought. Small ones are often special, as when a rank is its own
    /// neighbour.
    /// </summary>
    public static ImmutableArray<int> Floors { get; } = [3, 5, 9, 17];

    /// <summary>Nested clocks in an order: the loops of any real program, and its ranks.</summary>
    public const int MostClocks = 8;

    /// <summary>Thresholds at which the free passes of a loop may start. Each costs a question.</summary>
    public const int MostPassStarts = 6;

    /// <summary>Thresholds in a step that is summed over a loop. Each one makes four sums of the last.</summary>
    public const int MostThresholds = 3;

    /// <summary>Pieces in which a loop may fill an array. Each is a case in every later read.</summary>
    public const int MostSweepPieces = 4;

    /// <summary>Variables of one loop for which invariants are sought. The candidates grow with the square.</summary>
    public const int MostInvariantVariables = 6;

    /// <summary>Tests that steer a farm's workers. Each may double their states.</summary>
    public const int MostWorkerTests = 8;

    /// <summary>Tests of inputs by which the proof of a farm is split. Each doubles its cost.</summary>
    public const int MostFarmSettings = 3;

    /// <summary>States of a farm's workers: a few messages for each task, before and after the first.</summary>
    public const int MostWorkerStates = 16;

    /// <summary>
    /// Tests in one loop of a farm's hub that invariants are built from. The candidates grow with the square.
    /// </summary>
    public const int MostHubTests = 6;

    /// <summary>Steps for the invariants of one loop, which the proof may not even need.</summary>
    public const long InvariantBudget = 200_000;

    /// <summary>
    /// A pass by which any loop that doubles or halves an int has ended, and whose power is far from overflow.
    /// </summary>
    public const int PastLastDoubling = 40;

    /// <summary>Rounds of guessing received values. A size may go out, come back, and be passed on once more.</summary>
    public const int MostGuessRounds = 4;

    /// <summary>Steps for those rounds, which must leave most of the budget to the proof.</summary>
    public const long GuessBudget = 800_000;

    /// <summary>
    /// The weight of a rank and its passes up to which a received value is traced to its sender: two or three hops.
    /// </summary>
    public const int HeaviestFollowedVisit = 24;

    /// <summary>
    /// Ranks that are tried as the start of a token's round. Each costs a question for every wait in the cycle.
    /// </summary>
    public const int MostTokenStarts = 2;

    /// <summary>
    /// Pieces of a datatype that are told apart. They are compared in pairs, so beyond this the whole span counts.
    /// </summary>
    public const int MostBufferPieces = 4;

    /// <summary>Counter-examples that are generalised for one claim. Few claims fail in more ways than this.</summary>
    public const int MostExampleRounds = 10;

    /// <summary>Ways of writing one counter-example in terms of N. They multiply with each variable.</summary>
    public const int MostExampleForms = 24;

    /// <summary>
    /// Bounds on N that are tried for a failure without a formula. Simulation covers all below the last.
    /// </summary>
    public static ImmutableArray<int> FailureBounds { get; } = [1, 2, 4, 8, 32];

    /// <summary>The longest period of a set of counts. Each remainder is worked out by itself.</summary>
    public const long LongestPeriod = 1024;

    /// <summary>Fewer counts than this read better as a list than as a range with a step.</summary>
    public const int ShortestStride = 4;

    /// <summary>Periods at the start that are tested count by count, since dividends may be negative there.</summary>
    public const int IrregularPeriods = 32;

    /// <summary>Letters of a claim in the name of its file, which then fits a line of a listing.</summary>
    public const int LongestFileName = 60;

    /// <summary>This many counts in a row that are suspected in vain show that the suspicion is no guide.</summary>
    public const int IdleSuspicions = 3;
}
