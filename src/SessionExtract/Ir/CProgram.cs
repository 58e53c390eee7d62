namespace SessionExtract.Ir;

/// <summary>The linked program: all that the later stages know of the C source.</summary>
/// <param name="Main">The entry point.</param>
/// <param name="Initializer">Stores the initial values of globals and static locals.</param>
/// <param name="Functions">Every function that is defined or used, in a repeatable order.</param>
/// <param name="MissingHeaders">Headers that were not found and were taken as empty.</param>
internal sealed record CProgram(
    Function Main,
    Function Initializer,
    ImmutableArray<Function> Functions,
    ImmutableArray<string> MissingHeaders
)
{
    /// <summary>Whether OpenMP runs some of it on several threads. The IR has one.</summary>
    public bool HasParallelRegions { get; init; }

    /// <summary>
    /// If it has teams of OpenMP that are worth a look: the same program, with <see cref="TeamIntrinsics"/>.
    /// </summary>
    public CProgram? WithTeams { get; init; }

    /// <summary>Whether MPI may be called from within an OpenMP directive.</summary>
    public bool TeamsCommunicate { get; init; }

    /// <summary>If it is a job of several programs, those.</summary>
    public ImmutableArray<Launch> Launches { get; init; } = [];

    /// <summary>The enumerators at file scope, if it calls a library whose models need them.</summary>
    public ImmutableDictionary<string, long> Enumerators { get; init; } = [];

    public MemoryOrdering Ordering { get; init; }

    /// <summary>Every file that the linked files include, and those files themselves.</summary>
    public ImmutableArray<string> ReadFiles { get; init; } = [];

    /// <summary>Compiler flags that change what the source means, but that were not followed.</summary>
    public ImmutableArray<string> UnfollowedFlags { get; init; } = [];

    /// <summary>Files that the project lists, but that do not exist.</summary>
    public ImmutableArray<string> AbsentFiles { get; init; } = [];

    /// <summary>
    /// The functions of a library that its users may call; none in a program. A library's <see cref="Main"/> is the
    /// first of them.
    /// </summary>
    public ImmutableArray<Function> Entries { get; init; } = [];

    public bool IsLibrary => !Entries.IsEmpty;
}

/// <summary>The strongest qualifier on any of a program's objects. The IR does not say which have it.</summary>
internal enum MemoryOrdering
{
    Plain,
    Volatile,
    Atomic,
}
