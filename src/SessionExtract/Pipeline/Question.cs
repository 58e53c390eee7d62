using SessionExtract.Findings;

namespace SessionExtract.Pipeline;

/// <summary>What the user asks about a program.</summary>
internal sealed record Question
{
    /// <summary>The process counts asked about; null leaves the choice to the analysis.</summary>
    public SizeRange? Sizes { get; init; }

    /// <summary>The largest other count to simulate, for a caller that has no use for answers about more.</summary>
    public int MostSurveyed { get; init; } = int.MaxValue;

    /// <summary>The program's arguments after its name; null for any arguments.</summary>
    public ImmutableArray<string>? Arguments { get; init; }

    /// <summary>The files and the standard input that the program reads; null for any.</summary>
    public GivenFiles? Files { get; init; }

    /// <summary>C conditions on N and named inputs.</summary>
    public ImmutableArray<string> Assumed { get; init; } = [];

    public Buffering Buffering { get; init; }

    public ImmutableHashSet<FindingCode> Ignored { get; init; } = [];

    /// <summary>Variables, and functions' results, that the user declares equal on all ranks.</summary>
    public ImmutableArray<string> UniformNames { get; init; } = [];

    /// <summary>Functions that the user declares not to communicate.</summary>
    public ImmutableArray<string> SilentFunctions { get; init; } = [];

    /// <summary>The file name and the text of a protocol that the program should follow.</summary>
    public (string File, string Text)? Against { get; init; }

    public bool WantsProofFiles { get; init; }

    /// <summary>Whether to find the partners of each call in place of a protocol, as an editor needs.</summary>
    public bool WantsPartners { get; init; }

    /// <summary>
    /// Given the report of the function layer alone, before the longer work on the whole program starts.
    /// </summary>
    public Action<Report>? Early { get; init; }

    /// <summary>Told what the analysis is doing, a few words at a time.</summary>
    public Action<string>? Progress { get; init; }

    /// <summary>Once cancelled, the analysis soon reports what it knows.</summary>
    public CancellationToken Cancellation { get; init; }
}
