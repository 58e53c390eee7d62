using SessionExtract.Ir;

namespace SessionExtract.Findings;

internal enum Verdict
{
    Verified,
    Bounded,
    Error,
    Inconclusive,
    Rejected,
}

/// <summary>The answer for one program: what every output format presents.</summary>
/// <param name="N">The process count that the verdict is about.</param>
/// <param name="Verdict">The verdict.</param>
/// <param name="Findings">Those at <paramref name="N"/> first, then those at other counts.</param>
/// <param name="Sizes">What is known of every count.</param>
internal sealed record Report(int N, Verdict Verdict, ImmutableArray<Finding> Findings, SizeSets Sizes)
{
    public ImmutableArray<string> Assumptions { get; init; } = [];

    /// <summary>
    /// Sentences for the summary: the bounds of <c>bounded</c>, why this N was taken, why there is no proof.
    /// </summary>
    public ImmutableArray<string> Remarks { get; init; } = [];

    /// <summary>The ledger: every rule at every call site, in the order of the source.</summary>
    public ImmutableArray<CheckEntry> Checks { get; init; } = [];

    /// <summary>The open checks, those that were tried first.</summary>
    public IEnumerable<CheckEntry> Unchecked =>
        Checks.Where(check => check.State == CheckState.Open).OrderBy(check => !check.WasTried);

    public ProtocolText? Protocol { get; init; }

    /// <summary>How many of the MPI call sites that <c>main</c> can reach were followed.</summary>
    public Coverage? Coverage { get; init; }

    /// <summary>The proof's obligations, as stand-alone SMT-LIB files.</summary>
    public ImmutableArray<ProofFile> ProofFiles { get; init; } = [];

    /// <summary>The programs, if there are several, or if their threads or nodes communicate.</summary>
    public ImmutableArray<Launch> Launches { get; init; } = [];

    /// <summary>Where threads or nodes communicate: how many threads there are, in how many processes.</summary>
    public (int Threads, int Processes)? Agents { get; init; }

    public bool UsesMpi { get; init; } = true;

    /// <summary>What meets what, if an editor asks.</summary>
    public ImmutableArray<CallPartner> Partners { get; init; } = [];

    /// <summary>One for each function that communicates.</summary>
    public ImmutableArray<InferredContract> Contracts { get; init; } = [];

    /// <summary>Whether it is about functions that others call, and so about any communicator.</summary>
    public bool IsLibrary { get; init; }
}

internal sealed record InferredContract(Function Function, string Text);

/// <summary>
/// A Pabble protocol. <paramref name="LeastN"/> is null unless it holds for an endless range of counts.
/// </summary>
internal abstract record ProtocolText(string Text, int? LeastN);

internal sealed record Coverage(int Followed, int Total);

/// <summary>Another call that a call meets, and on which ranks, in Markdown.</summary>
internal sealed record CallPartner(Ir.SourceSpan Call, string Text);

internal sealed record ProofFile(string Name, string Text);
