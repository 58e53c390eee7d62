using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Libraries.Mca;

namespace SessionExtract.Libraries.Mcapi;

internal enum TransferKind
{
    Message,
    Packet,
    Scalar,
}

internal sealed record EndpointName(NodeName Node, uint Port)
{
    public override string ToString() => $"port {Port} of {Node}";
}

/// <summary>One end of a channel: as a call has connected it, or as its owner has opened it.</summary>
/// <param name="Other">The endpoint at the other end of a connection; the request of an opening.</param>
internal sealed record ChannelEnd(TransferKind Kind, bool Sends, long Other, AgentClock Past, CallSite Site)
    : LibraryRecord
{
    public override void AddTo(StateHasher hasher) => hasher.Add((long)Kind, Other).Add(Sends).Add(Past);
}

/// <summary>A message, packet or scalar that has been sent and not received.</summary>
/// <param name="Request">The send that waits for room; 0 once it has that.</param>
internal sealed record Parcel(long From, long Priority, ByteRun Data, AgentClock Past, long Request, CallSite Site)
    : LibraryRecord
{
    /// <summary>How a protocol shows its sending.</summary>
    public required StoryEvent Told { get; init; }

    /// <summary>Whether the receiver has been told that it is there, so that later ones cannot overtake it.</summary>
    public bool HasArrived { get; init; }

    public override void AddTo(StateHasher hasher) =>
        hasher.Add(From, Priority, Data.Hash, Request).Add(HasArrived).Add(Past);
}

/// <summary>A packet that a node has received and not released.</summary>
internal sealed record HeldPacket(NodeName Node, CallSite Site) : LibraryRecord
{
    public override void AddTo(StateHasher hasher) => hasher.Add(Node.Number);
}

internal sealed record EndpointRecord(long Handle, EndpointName Name, AgentClock Past) : LibraryRecord
{
    /// <summary>By sender, and for each in the order of sending.</summary>
    public ImmutableList<Parcel> Parcels { get; init; } = [];

    /// <summary>The requests that wait for a parcel, in order.</summary>
    public ImmutableList<long> Receives { get; init; } = [];

    /// <summary>How long a blocking receive waits.</summary>
    public uint Timeout { get; init; } = uint.MaxValue;

    public ChannelEnd? Connection { get; init; }

    public ChannelEnd? Opening { get; init; }

    /// <summary>Its request is the closing's.</summary>
    public ChannelEnd? Closing { get; init; }

    public override void AddTo(StateHasher hasher)
    {
        hasher.Add(Past).Add(Timeout).AddAll(Parcels).AddAll(Receives);
        foreach (ChannelEnd? end in (ChannelEnd?[])[Connection, Opening, Closing])
        {
            hasher.Add(end is null);
            end?.AddTo(hasher);
        }
    }
}

internal enum RequestKind
{
    Send,
    Receive,
    Lookup,
    Connect,
    Open,
    Close,
}

/// <summary>An operation that has been started. Blocking calls have one too, for as long as they wait.</summary>
/// <param name="Endpoint">Where a parcel goes or is received, or else what the operation is about.</param>
internal sealed record RequestRecord(long Id, RequestKind Kind, NodeName Node, long Endpoint, CallSite Site)
    : LibraryRecord
{
    public TransferKind Transfer { get; init; }

    /// <summary>The memory that is sent, or that takes the result.</summary>
    public long Buffer { get; init; }

    /// <summary>The size of the buffer, and afterwards of what was transferred.</summary>
    public long Size { get; init; }

    /// <summary>The program's variable that holds it.</summary>
    public long Variable { get; init; }

    public bool IsDone { get; init; }

    /// <summary>Whether it is a send to a queue that no run fills.</summary>
    public bool WasDoneAtOnce { get; init; }

    /// <summary>Whether the program has been told that it is done, and has its buffer back.</summary>
    public bool IsSeen { get; init; }

    public Parcel? Parcel { get; init; }

    public McaError? Error { get; init; }

    public AgentClock Past { get; init; }

    public override void AddTo(StateHasher hasher)
    {
        hasher.Add((long)Kind, Endpoint, Buffer, Size, Variable).Add(IsDone).Add(IsSeen).Add(Error is null).Add(Past);
        Parcel?.AddTo(hasher);
    }
}
