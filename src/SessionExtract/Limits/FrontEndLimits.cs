namespace SessionExtract.Limits;

/// <summary>Limits on reading and lowering source files.</summary>
internal static class FrontEndLimits
{
    /// <summary>Far above any written source file, and it ends the reading of a pipe or a device.</summary>
    public const int SourceBytes = 32 << 20;

    /// <summary>
    /// Clang ends the process when memory runs out, so it is given up well before, on a 2 GB machine.
    /// </summary>
    public const long ParsingMegabytes = 1200;

    /// <summary>
    /// Clang takes about 2 MB for the smallest file, so of more than these only the needed ones stay parsed.
    /// </summary>
    public const int FilesKeptParsed = 200;

    /// <summary>Allowed for each further file, since a program may well need them all.</summary>
    public const long MegabytesPerFile = 4;

    /// <summary>How often that memory is measured. Clang cannot take much of what remains in this time.</summary>
    public const int MemoryCheckMilliseconds = 100;

    /// <summary>Each thread that parses reserves a deep stack, and holds one file's working memory.</summary>
    public const int ParsingThreads = 8;

    /// <summary>How often a file is parsed again. One error can hide the next, but seldom for long.</summary>
    public const int RepairRounds = 6;

    /// <summary>Clang and the lowering recurse as the source nests. A stack's size must fit an <c>int</c>.</summary>
    public const int LargestStackBytes = 2000 << 20;

    /// <summary>Twice the usual stack of a main thread: with less, ordinary programs might not be read.</summary>
    public const int SmallestStackBytes = 16 << 20;

    /// <summary>Under <c>ulimit -v</c> unused stack counts too, so a stack takes one part in this many.</summary>
    public const int StacksPerAddressSpace = 16;

    /// <summary>The levels of statements and expressions that fit <see cref="LargestStackBytes"/>.</summary>
    public const int NestingDepth = 250_000;

    /// <summary>Expressions are cut at this depth, so that later stages can recurse over them.</summary>
    public const int ExpressionDepth = 128;

    /// <summary>Clang finds a child by its index in linear time, so longer lists are read in one visit.</summary>
    public const int ChildrenFoundByIndex = 64;

    /// <summary>
    /// The largest body that is copied to its calls. Every method of our containers fits, with ordinary elements.
    /// </summary>
    public const int InlinedInstructions = 600;

    /// <summary>How many bytes on each side of an error are searched for its cause: one line may be huge.</summary>
    public const int ErrorContextBytes = 200;
}
