namespace SessionExtract.Limits;

/// <summary>How far simulation and search go. A search that leaves runs out says so.</summary>
internal static class EngineLimits
{
    /// <summary>Just above 2^20. Each rank has a state of its own, so more need a proof.</summary>
    public const int MostRanks = 1_100_000;

    /// <summary>Each restart remembers more unknowns; inputs that are tangled further are too dear to search.</summary>
    public const int MostRestarts = 40;

    /// <summary>A search that stops gives its first few bounds; later ones mostly follow from those.</summary>
    public const int MostBoundsTold = 3;

    /// <summary>Steps are charged in batches, as charging costs as much as a step.</summary>
    public const int StepsPerSpending = 256;

    /// <summary>For each rank: enough to show whether the job was about to be aborted anyway.</summary>
    public const int StepsAfterFault = 400;

    /// <summary>Lines that are tried to see whether a failed poll leads straight back to itself.</summary>
    public const int LongestSpin = 400;

    /// <summary>Comparing all sent with all received blocks of a collective would be quadratic in N.</summary>
    public const int MostBlocksCompared = 16;

    /// <summary>Comparisons of accesses that cost as much as one step.</summary>
    public const int AccessesPerStep = 2;

    /// <summary>
    /// An access is compared with at most this many earlier ones to one rank's memory, so that an epoch is not
    /// quadratic.
    /// </summary>
    public const int MostRememberedAccesses = 256;

    /// <summary>
    /// The pending buffers on each side of an address that an access is compared with; further ones would overlap
    /// these.
    /// </summary>
    public const int NearestBuffers = 24;

    /// <summary>Taking two strided layouts apart can visit every block.</summary>
    public const int MostOverlapSteps = 20_000;

    /// <summary>One fact can decide the next, but chains are short.</summary>
    public const int MostSettlingRounds = 4;

    /// <summary>More notes than this hide the cause of a deadlock.</summary>
    public const int MostBlockedPlaces = 8;

    /// <summary>The middle of a longer run is left out of its report.</summary>
    public const int MostToldSteps = 1200;

    /// <summary>A search this small is cheap to finish exactly.</summary>
    public const int WorldsBeforeForgetting = 200;

    /// <summary>What storing a world costs, beside one unit for each rank.</summary>
    public const int WorldCost = 60;

    /// <summary>Terms in a world that cost one more unit to read.</summary>
    public const int TermsPerEffort = 4;

    /// <summary>Steps of the machine that cost one such unit.</summary>
    public const int StepsPerEffort = 10;

    /// <summary>How far a loop is followed that the budget cannot cover: its faults mostly show early.</summary>
    public const int StepsOfEndlessLoop = 200_000;

    /// <summary>A peer that is an input is tried at every value up to this many, which covers the default N.</summary>
    public const int MostPeerValues = 130;

    /// <summary>Fewer for an approximation, whose values may not even be real.</summary>
    public const int MostApproximatePeerValues = 8;

    /// <summary>Terms in one question. Z3 neither counts steps nor stops while it rewrites a huge one.</summary>
    public const int MostTermsAsked = 4_000;

    /// <summary>Z3's steps for one question. A search asks thousands.</summary>
    public const int SolverEffort = 300_000;

    /// <summary>What even a trivial question to Z3 costs a search.</summary>
    public const int LeastSolverCost = 2000;

    /// <summary>Z3's steps that take as long as one unit of a search's effort.</summary>
    public const int SolverStepsPerCost = 4;

    /// <summary>Z3's steps that take as long as one operation on terms.</summary>
    public const int SolverStepsPerWork = 2;

    /// <summary>A wait for some of more requests has too many subsets to try each.</summary>
    public const int MostSubsetMembers = 4;

    /// <summary>A loop that has not settled by now never will: all has been blurred.</summary>
    public const int MostWidenings = 7;

    /// <summary>A counted loop whose passes keep looking different is cheaper to run through.</summary>
    public const int MostNewShapes = 8;

    /// <summary>A loop this short is run through: induction needs as many passes.</summary>
    public const int FewPasses = 3;

    /// <summary>The latest widened worlds are the likeliest to cover a new one.</summary>
    public const int MostCoversTried = 6;

    /// <summary>Widenings that take a value to go on at its pace, before it is blurred.</summary>
    public const int AffineWidenings = 3;

    /// <summary>A longer chain of ranks that free each other is taken to free everyone, which only adds runs.</summary>
    public const int MostLookaheadRounds = 8;

    /// <summary>Posts and waits that a rank is run ahead: a few rounds of its loop.</summary>
    public const int MostLookaheadTicks = 12;

    /// <summary>Running on with buffering only names the kind of a deadlock, so it may stop early.</summary>
    public const int MostMovesWhenBuffered = 2000;

    /// <summary>The same, in steps.</summary>
    public const long MostStepsWhenBuffered = 2_000_000;

    /// <summary>
    /// A sample that meets this many dead ends is given up; the search, not the sampler, finds faults.
    /// </summary>
    public const int MostSampleRetreats = 60;

    /// <summary>A longer sample would be too long to write a protocol from.</summary>
    public const int MostSampleMoves = 20_000;

    /// <summary>
    /// Past a hole, requests may pile up that nothing completes, and each move goes through them all.
    /// </summary>
    public const int MostSampleMovesPastHole = 400;

    /// <summary>Ways that are kept at one fork, in case the first aborts.</summary>
    public const int MostSampleWays = 3;

    /// <summary>How far back a fork is taken to lead to a later one, to steer samples towards it.</summary>
    public const int SampleForksRemembered = 24;

    /// <summary>Enough for a guard that tests a counter against a thousand.</summary>
    public const long MostSamplePasses = 1002;

    /// <summary>After this, even the one long sample leaves its loops early.</summary>
    public const long StepsOfLongSample = 400_000;

    /// <summary>For all samples after the first: two thirds of the work for a protocol.</summary>
    public const long WorkOfFurtherSamples = 8_000_000;

    /// <summary>Below this, a few more samples are taken even when they show nothing new.</summary>
    public const long StepsOfCheapSamples = 20_000;

    /// <summary>
    /// Each piece of a datatype adds four tests to the condition that it is hit; with more, its hull stands for it.
    /// </summary>
    public const int MostPiecesInFormula = 6;

    /// <summary>
    /// What Z3 may spend in one simulation on rules about sizes, in the units of a search's effort. The rest stay open.
    /// </summary>
    public const long DoubtEffort = 3_000_000;

    /// <summary>Once a check is open, the others can no longer make the program verified.</summary>
    public const long DoubtEffortOnceOpen = 700_000;

    /// <summary>The same for the search itself, in operations on terms: most faults show in its first runs.</summary>
    public const long WorkOnceOpen = 2_000_000;

    /// <summary>Each of these costs as much as hundreds of questions that have an answer.</summary>
    public const int MostHardDoubts = 8;

    /// <summary>A question about sizes that Z3 can answer at all, it answers soon.</summary>
    public const int DoubtSolverEffort = 60_000;

    /// <summary>
    /// How often a call that is open already is looked at again, in case another rank gives a reason for suspicion.
    /// </summary>
    public const int LooksAtOpenCall = 8;

    /// <summary>A longer condition on inputs would tell its reader nothing, so the check is called open.</summary>
    public const int MostConditionWeight = 40;

    /// <summary>
    /// Pairs of a rank and a peer that a rule of a vector collective is tried on. With more, the peer stays a variable.
    /// </summary>
    public const long MostPeersTried = 300_000;

    /// <summary>
    /// Where the solver's values do not hold exactly, so many inputs are tried with others, one at a time.
    /// </summary>
    public const int MostInputsMended = 3;

    /// <summary>Enough to meet several squares, cubes and powers of two.</summary>
    public const int MostMendedValue = 130;

    /// <summary>Only an absurd input outweighs an approximation whose bound is that of its type.</summary>
    public const int WidestApproximation = 1 << 20;
}
