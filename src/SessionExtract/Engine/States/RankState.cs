using SessionExtract.Engine.Rma;
using SessionExtract.Terms;

namespace SessionExtract.Engine.States;

internal enum RankStatus
{
    Ready,

    /// <summary>It waits for another rank.</summary>
    Blocked,

    /// <summary>It cannot go on until the run forks on <see cref="RankState.Need"/>.</summary>
    Undecided,

    /// <summary>It is held at the head of a loop.</summary>
    Parked,

    /// <summary>The library may answer its call in more than one way.</summary>
    Choosing,

    /// <summary>It has met a fault or a hole.</summary>
    Halted,
    Ended,
}

/// <summary>What a search has settled about the call that a rank is at.</summary>
internal enum Decision
{
    None,

    /// <summary>
    /// The poll succeeds, the lock is granted, the cancellation fails, or the operation is not cancelled.
    /// </summary>
    Succeeds,

    /// <summary>
    /// As <see cref="Succeeds"/>, but another run tries the opposite: if this one sticks, it shows nothing.
    /// </summary>
    Promised,

    /// <summary>The poll fails, or the operation is cancelled.</summary>
    Fails,
}

/// <summary>A message that may still lie in its sender's attached buffer.</summary>
internal sealed record StagedMessage(int Receiver, int Posted, Term Bytes)
{
    /// <summary>When its receive was posted, on the receiver's clock.</summary>
    public int? ReceivedAt { get; init; }
}

/// <summary>One rank. Worlds share it until one of them changes it.</summary>
internal sealed class RankState(int rank, World owner)
{
    public int Rank { get; } = rank;

    public World Owner { get; private set; } = owner;

    public int Line { get; set; }

    public RankStatus Status { get; set; }

    /// <summary>By the id of the variable.</summary>
    public IntMap<Term> Variables { get; set; } = IntMap<Term>.Empty;

    /// <summary>By the id of the handle.</summary>
    public IntMap<Request> Requests { get; set; } = IntMap<Request>.Empty;

    /// <summary>Sends to it that are not yet paired, by <see cref="Operation.Key"/>.</summary>
    public IntMap<Operation> Inbox { get; set; } = IntMap<Operation>.Empty;

    /// <summary>Its receives and probes that are not yet paired, by <see cref="Operation.Key"/>.</summary>
    public IntMap<Operation> Open { get; set; } = IntMap<Operation>.Empty;

    public Ownership Buffers { get; set; } = Ownership.None;

    public WindowState OneSided { get; set; } = WindowState.None;

    /// <summary>The lock that it waits for.</summary>
    public LockClaim? Asks { get; set; }

    /// <summary>The ranks for which its attached buffer may still hold messages.</summary>
    public ImmutableSortedSet<int> BufferedFor { get; set; } = [];

    public ImmutableList<StagedMessage> Staged { get; set; } = [];

    /// <summary>Ticks at every post and wait.</summary>
    public int Clock { get; set; }

    /// <summary>How many of its operations have completed.</summary>
    public int Progress { get; set; }

    /// <summary>A condition to decide, or a number to find.</summary>
    public Term? Need { get; set; }

    /// <summary>The handles of the wait that it is in.</summary>
    public Term[]? Awaited { get; set; }

    /// <summary>How many of <see cref="Awaited"/> are known to be complete.</summary>
    public int Seen { get; set; }

    /// <summary>In a wait for any, the requests that other runs complete first.</summary>
    public ImmutableSortedSet<int> ExcludedRequests { get; set; } = [];

    public Decision Decision { get; set; }

    /// <summary>How many of its next wildcard receives may take any message.</summary>
    public long IndifferentReceives { get; set; }

    /// <summary>Whether it ended with a status that refuses the run.</summary>
    public bool Refused { get; set; }

    public Digest? Digest { get; set; }

    public RankState CopyFor(World world)
    {
        var copy = (RankState)MemberwiseClone();
        copy.Owner = world;
        return copy;
    }

    /// <summary>The request of an operation, unless it has been waited for or given up.</summary>
    public Request? RequestOf(Operation operation) =>
        Requests[operation.Handle.Id] is { } request && request.Operation.Posted == operation.Posted ? request : null;

    public List<Request> RequestsInOrder()
    {
        List<Request> requests = Requests.Values();
        requests.Sort((a, b) => a.Operation.Posted.CompareTo(b.Operation.Posted));
        return requests;
    }
}
