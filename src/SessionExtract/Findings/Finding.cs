using SessionExtract.Ir;

namespace SessionExtract.Findings;

internal enum FindingCode
{
    Deadlock,
    BufferingDeadlock,
    CollectiveMismatch,
    UnreceivedMessage,
    InvalidRank,
    InvalidArgument,
    TypeMismatch,
    Truncation,
    BufferType,
    BufferOverflow,
    BufferRace,
    RequestLeak,
    ResourceLeak,
    MissingFinalize,
    CallOrder,
    MessageRace,
    RmaEpoch,
    RmaRace,
    DataRace,
    FailedCall,
    FailedAssertion,
    InvalidPointer,
    ProtocolMismatch,
    Unsupported,
}

/// <summary>A place in the source, and the calls that lead there.</summary>
/// <param name="Span">The place.</param>
/// <param name="Function">The function that holds it.</param>
/// <param name="Caller">The call of that function; null in <c>main</c>.</param>
internal sealed record CallSite(SourceSpan Span, string Function, CallSite? Caller);

/// <summary>One of the calls that a finding involves.</summary>
/// <param name="Site">The call.</param>
/// <param name="Note">
/// What happens there, such as "ranks 1..99 wait for a message from rank 0 (tag 1, MPI_COMM_WORLD)".
/// </param>
internal sealed record Involved(CallSite Site, string Note);

/// <summary>An edge of the wait-for graph, between two of a finding's <see cref="Finding.Calls"/>, by index.</summary>
internal sealed record WaitsFor(int Waiter, int Awaited);

/// <summary>A step of the run that reaches a finding: an input, a wildcard's match or a buffered send.</summary>
internal sealed record RunStep(string Text, SourceSpan Span);

/// <summary>
/// One cause of trouble, at one process count. Its severity follows from the code, the certainty and the N asked about.
/// </summary>
/// <param name="Code">Its kind.</param>
/// <param name="N">The process count at which it shows.</param>
/// <param name="Message">Lower case, without a full stop, and without N.</param>
/// <param name="Calls">Every call involved, the chief one first.</param>
internal sealed record Finding(FindingCode Code, int N, string Message, ImmutableArray<Involved> Calls)
{
    /// <summary>False if its run rests on a value that was approximated.</summary>
    public bool Certain { get; init; } = true;

    /// <summary>Whether it comes from looking at functions one at a time, and so has no run.</summary>
    public bool IsSuspicion { get; init; }

    public ImmutableArray<RunStep> Run { get; init; } = [];

    public ImmutableArray<WaitsFor> Waits { get; init; } = [];

    /// <summary>Arguments of the program that lead there, if they are known.</summary>
    public ImmutableArray<string>? Arguments { get; init; }

    /// <summary>Whether its run needs certain arguments, and none were found that can be printed.</summary>
    public bool LacksArguments { get; init; }

    /// <summary>What it needs that a sensible command line does not have, such as "missing arguments".</summary>
    public string? Unusual { get; init; }

    /// <summary>A smaller process count at which the same fault is certain, which is easier to try.</summary>
    public int? SmallerN { get; init; }

    /// <summary>A next step for this case, in place of the code's usual advice.</summary>
    public string? Help { get; init; }
}
