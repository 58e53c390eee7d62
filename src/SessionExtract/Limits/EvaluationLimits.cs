namespace SessionExtract.Limits;

/// <summary>Where the evaluator gives up exactness for time. Work is counted in operations on terms.</summary>
internal static class EvaluationLimits
{
    /// <summary>
    /// What an instruction or a node costs beside its terms, so that code without terms is counted too.
    /// </summary>
    public const int WorkPerStep = 4;

    /// <summary>Every read is simplified against the path condition, so it must stay small.</summary>
    public const int MostPathNodes = 150;

    /// <summary>
    /// Past this, an approximate term is computation, not control, and would slow all that it flows into.
    /// </summary>
    public const int MostApproximateWeight = 120;

    /// <summary>Floating formulas that grow in a loop are numerical work, which no solver decides.</summary>
    public const int MostRealWeightInLoop = 24;

    /// <summary>Even an exact term is given up here, as each substitution walks it.</summary>
    public const int MostWeight = 50_000;

    /// <summary>Each addition copies the sum, so a long one costs the square of its length.</summary>
    public const int MostSummands = 2000;

    /// <summary>A larger choice among approximations tells no more than one new approximation.</summary>
    public const int MostMergedWeight = 80;

    /// <summary>A larger test of an unrelated option costs the solver more than it tells.</summary>
    public const int MostIdleGuardWeight = 400;

    /// <summary>
    /// A larger formula for a loop's count or buffer is bookkeeping of data, such as of an array that grows.
    /// </summary>
    public const int MostIdleCarriedWeight = 600;

    /// <summary>Calls are evaluated in place, on the analysis's own stack.</summary>
    public const int MostCallDepth = 2000;

    /// <summary>Recursion on an unknown would never end; two levels show its base case and its step.</summary>
    public const int MostUndecidedRecursions = 2;

    /// <summary>Recursion that halves the ranks is at most as deep as a rank has bits.</summary>
    public const int MostRecursionsOnRank = 34;

    /// <summary>Each chain of calls keeps its locals, and chains can double with each level.</summary>
    public const int MostCallChains = 200_000;

    /// <summary>
    /// A function that opens more without communicating is a library of its own, and is skipped from then on.
    /// </summary>
    public const int MostChainsOfSilentCall = 5000;

    /// <summary>A quarter of the work for one N: a few more such calls would use it up.</summary>
    public const long MostWorkOfSilentCall = 1_000_000;

    /// <summary>For one recursive computation while N is open: a small share of the work for that tree.</summary>
    public const long MostWorkOfRecursion = 50_000;

    /// <summary>Looking whether the path has fixed N walks the whole path condition.</summary>
    public const long WorkBetweenSizeChecks = 100_000;

    /// <summary>Work on a function whose results were approximations anyway, before it is skipped.</summary>
    public const long MostWastedOnResult = 3_000;

    /// <summary>The same for one that writes floating data, whose skipping loses more.</summary>
    public const long MostWastedOnReals = 10_000;

    /// <summary>
    /// Passes that some paths leave; enough for a loop over the bits of an int, and each deepens the guards.
    /// </summary>
    public const int MostUndecidedPasses = 40;

    /// <summary>This many are always tried, whatever they cost: loops over dimensions are this short.</summary>
    public const int FewPasses = 4;

    /// <summary>Over all its visits. After that, a loop in a nest gets only a few passes each time.</summary>
    public const long MostWorkOfOneSilentLoop = 600_000;

    /// <summary>
    /// Guesses only get weaker, so a plan settles long before; this guards against one that does not.
    /// </summary>
    public const int MostPlanRounds = 60;

    /// <summary>A loop over the faces or the neighbours of a cell, which reads better pass by pass.</summary>
    public const int ShortLoop = 8;

    /// <summary>
    /// The first rounds start from wrong guesses, so what they write is forgotten. After these, the plan only grows.
    /// </summary>
    public const int FreePlanRounds = 4;

    /// <summary>
    /// A loop that writes more cells of one object fills an array, which is cheaper to treat as a whole.
    /// </summary>
    public const int MostCellsPerObject = 48;

    /// <summary>More for an array that a wait for any clears, since each request must stay known.</summary>
    public const int MostRequestCells = 1024;

    /// <summary>A step that has changed this often depends on the pass.</summary>
    public const int MostGuesses = 3;

    /// <summary>
    /// Enough for buffers that take turns; with more, a pointer is taken to move through its objects.
    /// </summary>
    public const int MostPointerTargets = 4;

    /// <summary>A loop's summary is run again for each value of its arguments, so it must be small.</summary>
    public const int MostSummaryVariables = 8;

    /// <summary>The same for each of its formulas.</summary>
    public const int MostSummaryWeight = 2000;

    /// <summary>A loop's condition is solved case by case, so it must be light or have few tests.</summary>
    public const int MostSolvedWeight = 60;

    /// <summary>Enough for a bound that is read from a file, with the tests of opening and of reading that.</summary>
    public const int MostSolvedTests = 12;

    /// <summary>
    /// A read at an open index chooses among at most this many cells: a table over bytes, and a few more.
    /// </summary>
    public const int MostSelectedCells = 260;

    /// <summary>Far fewer of floating data, which rarely steers.</summary>
    public const int MostSelectedReals = 12;

    /// <summary>
    /// A write at an open place makes each cell that it may hit a choice; past this they move into the formula.
    /// </summary>
    public const int MostPatchedCells = 160;

    /// <summary>A read goes through every layer of an object, by recursion.</summary>
    public const int MostLayers = 400;

    /// <summary>A larger value that is read at an open index becomes an approximation.</summary>
    public const int MostReadWeight = 20_000;

    /// <summary>Arrays this short hold coordinates, neighbours or requests, and are followed cell by cell.</summary>
    public const int MostEagerElements = 8;

    /// <summary>A struct of settings is copied cell by cell, so that loops can follow it; bulk data is not.</summary>
    public const int MostCopiedCells = 64;

    /// <summary>No object lies in the first pages, so a lower address is a member behind a null pointer.</summary>
    public const int LeastAddress = 1 << 16;

    /// <summary>What stays below this is an index in bytes: a pointer that is not known may be higher.</summary>
    public const long MostIndexedBytes = 1L << 40;

    /// <summary>Enough to join the accesses of a loop body that uses a few arrays in turn.</summary>
    public const int TouchesLookedBack = 6;

    /// <summary>
    /// The guard of an access in a loop is kept up to this weight. A larger one tests data, and would only slow the
    /// solver.
    /// </summary>
    public const int MostHoistedGuardWeight = 100;

    /// <summary>
    /// A product is checked for overflow if that can happen with this many processes, which is as many as are
    /// simulated.
    /// </summary>
    public const int MostRanksForOverflow = EngineLimits.MostRanks;

    /// <summary>An unknown with no more values picks among a pointer's targets. Tests of it are remembered.</summary>
    public const int MostKeptChoices = 4;
}
