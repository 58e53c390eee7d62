using SessionExtract.Findings;
using SessionExtract.Ir;

namespace SessionExtract.Evaluation;

internal sealed record EvaluationOptions
{
    /// <summary>N, or null to leave it a symbol.</summary>
    public int? Size { get; init; }

    /// <summary>The program's arguments after its name; null for any.</summary>
    public ImmutableArray<string>? Arguments { get; init; }

    /// <summary>The files and the standard input that the user has fixed; null for any.</summary>
    public GivenFiles? Files { get; init; }

    /// <summary>What earlier attempts have noted in <see cref="TreeNotes.Hindsight"/>.</summary>
    public ImmutableHashSet<object> Hindsight { get; init; } = [];

    /// <summary>Whether a collective that all members reach together may hand over its result at once.</summary>
    public bool AssumesSameSite { get; init; } = true;

    /// <summary>The steps after which the rest of the program is left as a hole; null for no limit.</summary>
    public long? Work { get; init; }

    /// <summary>The heads of loops to run in full even at great cost.</summary>
    public ImmutableHashSet<BasicBlock> Unrolled { get; init; } = [];

    public ImmutableArray<string> UniformNames { get; init; } = [];

    public ImmutableArray<string> SilentFunctions { get; init; } = [];

    /// <summary>What each instruction adds to <see cref="Work"/> when it is first reached.</summary>
    public long WorkPerInstruction { get; init; }
}
