namespace SessionExtract.Limits;

/// <summary>Limits of the search over the schedules of threads and nodes.</summary>
internal static class InterleavingLimits
{
    /// <summary>Instructions, or their like in copying and hashing, for one search: a few seconds.</summary>
    public const long Work = 40_000_000;

    /// <summary>States of one search. Those that wait to be expanded take a few kilobytes each.</summary>
    public const int States = 60_000;

    /// <summary>A search that distrusts timing gets one part in this many: another search may follow it.</summary>
    public const int UntimedShare = 4;

    /// <summary>
    /// A trial on exact values gets one part in this many: it is an afterthought to a whole analysis.
    /// </summary>
    public const int TrialShare = 2;

    /// <summary>
    /// A look at teams that leave MPI alone gets one part in this many: their faults show in the first passes.
    /// </summary>
    public const int GlanceShare = 32;

    /// <summary>A program with more instructions would not reach its teams within that share.</summary>
    public const int MostGlancedInstructions = 8_000;

    /// <summary>Microseconds between invented readings of a clock: a loop that runs for a second is short.</summary>
    public const long ClockStep = 10_007;

    /// <summary>The same for every other agent, so that it passes a time limit which its neighbour does not.</summary>
    public const long FastClockStep = 1_000_003;

    /// <summary>
    /// A trial of a program that already has an answer, with open checks, gets one part in this many.
    /// </summary>
    public const int BoundedTrialShare = 16;

    /// <summary>Work that a search goes on for after a discovery, so that one restart serves many.</summary>
    public const long WorkAfterDiscovery = 30_000;

    /// <summary>Jumps back that an agent makes before the others get a turn, and the state is looked up.</summary>
    public const int Quantum = 500;

    /// <summary>Bytes that are copied or hashed for the price of one instruction.</summary>
    public const int BytesPerWork = 32;

    /// <summary>The same for entries in a table of objects.</summary>
    public const int ObjectsPerWork = 2;

    /// <summary>The price of a library call, in instructions.</summary>
    public const int WorkPerCall = 8;

    /// <summary>The price of copying and hashing one agent's part of a state.</summary>
    public const int WorkPerAgent = 25;

    /// <summary>An address has seven bits for the agent that made its object; two values are reserved.</summary>
    public const int MostAgents = 120;

    /// <summary>An address has nine bits for the depth of a local's frame; the last value is reserved.</summary>
    public const int MostDepth = 510;

    /// <summary>An address has twelve bits for a local within its frame.</summary>
    public const int MostLocals = 1 << 12;

    /// <summary>An offset within an object has to fit an integer.</summary>
    public const long LargestObject = 1 << 30;

    /// <summary>The bytes of an object that are copied and hashed as one, when a step writes any of them.</summary>
    public const int PageSize = 1 << 11;

    /// <summary>Of a longer message or copy only the length is followed: such data seldom steers a program.</summary>
    public const int LongestRun = 1 << 18;

    /// <summary>The passes of a loop that only computes, beyond which even a close search leaves them out.</summary>
    public const int LongestLoop = 100_000;

    /// <summary>The same for a coarse search: enough for the loops that set up ranks, counts and tables.</summary>
    public const int LongestCoarseLoop = 64;

    /// <summary>Of a loop that is cut short, up to so many passes are run at each end, where halos are used.</summary>
    public const int PassesAtEnds = 8;

    /// <summary>The blocks of code that are skipped as one. Larger stretches are dear to look through.</summary>
    public const int MostSkippedBlocks = 400;

    /// <summary>The separate pieces of memory in one message of a derived datatype.</summary>
    public const int MostPieces = 1 << 12;

    /// <summary>Freed objects whose addresses are not given out again, so that a late use is noticed.</summary>
    public const int Quarantined = 4;

    /// <summary>Messages that a queue takes from one sender: as many as MCAPI's reference implementation.</summary>
    public const int QueueCapacity = 64;

    /// <summary>A timeout or sleep of this many milliseconds is meant to outlast the others' work.</summary>
    public const long GenerousMilliseconds = 1000;

    /// <summary>
    /// Ranks whose threads call MPI, if the user names no count. Two show nearly every fault of threads.
    /// </summary>
    public const int DefaultRanks = 2;

    /// <summary>Beyond this many ranks, the schedules of their threads are too many to be worth starting on.</summary>
    public const int MostRanks = 16;

    /// <summary>Threads of an OpenMP team whose size the program leaves open.</summary>
    public const int TeamSize = 2;

    /// <summary>Statements of a protocol of nodes. A longer one is a log, not a description.</summary>
    public const int MostStatements = 60;

    /// <summary>Messages that cross each other, and so share one 'par'.</summary>
    public const int MostCrossing = 16;

    /// <summary>Holes and doubtful findings that are kept. More of them would say nothing new.</summary>
    public const int MostDoubts = 3;
}
