using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Trees;

/// <summary>
/// A one-sided step, which waits for nobody. Where ranks do meet, a collective or a message stands next to it.
/// </summary>
internal abstract class OneSided : Communication
{
    /// <summary>The window's channel.</summary>
    public required Term Window { get; init; }

    /// <summary>A rank of the window's group, or null for all of them.</summary>
    public required Term? Target { get; init; }

    public override IEnumerable<Term> Steering => Target is null ? [Window] : [Window, Target];
}

internal enum EpochKind
{
    Create,
    CreateDynamic,
    Free,
    SharedLock,
    ExclusiveLock,

    /// <summary>Completes the accesses at both ends, and gives the lock back.</summary>
    Unlock,

    /// <summary>Completes the accesses at both ends.</summary>
    Flush,

    /// <summary>Completes the accesses at their origin.</summary>
    FlushLocal,

    /// <summary>
    /// The accesses before a fence, or before MPI_Win_complete, are complete for whoever meets this rank next.
    /// </summary>
    Close,
}

/// <summary>A change in the state of a window.</summary>
internal sealed class Epoch : OneSided
{
    public required EpochKind Kind { get; init; }

    /// <summary>
    /// Of a new window: its base, its size in bytes, and its displacement unit in place of a datatype.
    /// </summary>
    public Message? Memory { get; init; }

    /// <summary>The C type of the object that this memory lies in, and where in it, if those are known.</summary>
    public (CType Type, long Offset)? Within { get; init; }

    /// <summary>Whether that memory stays the program's own, which must then keep it alive.</summary>
    public bool LendsMemory { get; init; }

    public override IEnumerable<Term> Details => Memory?.Terms ?? [];
}

/// <summary>A put, a get or an accumulation.</summary>
internal sealed class RemoteAccess : OneSided
{
    /// <summary>The local data that it reads, if any.</summary>
    public required Message? Sent { get; init; }

    /// <summary>The local buffer that it writes, if any.</summary>
    public required Message? Received { get; init; }

    /// <summary>What it reaches at the target. The address is a displacement, in the target's units.</summary>
    public required Message Remote { get; init; }

    /// <summary>Of an atomic access, its operator.</summary>
    public required Term? Operator { get; init; }

    /// <summary>The request whose completion frees the local buffers, if it has one.</summary>
    public required Term? Request { get; init; }

    public override IEnumerable<Term> Details =>
        [.. Sent?.Terms ?? [], .. Received?.Terms ?? [], .. Remote.Terms, Operator ?? Term.Zero, Request ?? Term.Zero];
}
