using SessionExtract.Checks;
using SessionExtract.Engine.Rma;
using SessionExtract.Engine.Scripts;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.States;

/// <summary>A send, a receive, a probe or a part in a collective, with the values that it was started with.</summary>
/// <param name="Line">Where it was started.</param>
/// <param name="Rank">By whom.</param>
/// <param name="Posted">When, on that rank's clock.</param>
/// <param name="Handle">Its request.</param>
/// <param name="CommunicatorHandle">The term that <paramref name="Communicator"/> was worked out from.</param>
/// <param name="Communicator">As that rank sees it.</param>
internal sealed record Operation(
    Line Line,
    int Rank,
    int Posted,
    Term Handle,
    Term CommunicatorHandle,
    ICommunicator Communicator
)
{
    public const int Anyone = -1;

    /// <summary>The other end in the world, or <see cref="Anyone"/>.</summary>
    public int Other { get; init; } = Anyone;

    /// <summary>The peer or the root as the call gave it.</summary>
    public Term? Peer { get; init; }

    public Term? Tag { get; init; }

    public Term? Operator { get; init; }

    public Message? Sent { get; init; }

    public Message? Received { get; init; }

    public ImmutableArray<Loan> Loans { get; init; } = [];

    public ImmutableArray<Term> Arguments { get; init; } = [];

    /// <summary>The values of the node's payload, in its order.</summary>
    public ImmutableArray<Term> Payload { get; init; } = [];

    /// <summary>Those of the loops round it, where something asks for them.</summary>
    public ImmutableArray<Term> Counters { get; init; } = [];

    /// <summary>The unknowns that stand for the node's outputs until it is complete.</summary>
    public ImmutableArray<Term> Placeholders { get; init; } = [];

    /// <summary>For a wildcard, the senders that other runs try, so that this one must find a later one.</summary>
    public ImmutableSortedSet<int> ExcludedSenders { get; init; } = [];

    /// <summary>Whether this run has it cancelled before it can be paired.</summary>
    public bool WillBeCancelled { get; init; }

    /// <summary>Whether it is a wildcard whose match has been shown not to matter.</summary>
    public bool IsIndifferent { get; init; }

    /// <summary>Whether it lies in its sender's attached buffer, and a later call may wait for it to leave.</summary>
    public bool IsHeld { get; init; }

    /// <summary>What its rank had heard of when it began; kept only in programs with windows or ready sends.</summary>
    public VectorClock? Knowledge { get; init; }

    public Communication Node => (Communication)Line.Node;

    public bool IsSend => Node is Post { IsSend: true };

    public bool IsWildcard => Other == Anyone && Node is not Collective;

    /// <summary>Its place in the receiver's queues, which keep each source's order.</summary>
    public long Key => KeyOf(IsSend ? Rank : Other) | (uint)Posted;

    public static long KeyOf(int source) => (long)(source + 1) << 32;

    public Term? CellOf(Cell cell) =>
        ((Posting)Node).Payload.Keys.Index().FirstOrDefault(each => each.Item == cell) is { Item: not null } found
            ? Payload[found.Index]
            : null;

    /// <summary>
    /// Whether some memory that it writes, or with <paramref name="orReads"/> that it uses at all, passes a test.
    /// </summary>
    public bool Owns(Func<Message, bool> test, bool orReads)
    {
        bool Passes(Message? message, bool receives) =>
            message is not null
            && (
                Node is Collective node
                    ? node.Kind.Blocks(message, receives, Communicator.PeerCount).Any(test)
                    : test(message)
            );
        return Passes(Received, receives: true)
            || (orReads && Passes(Sent, receives: false))
            || (!Loans.IsEmpty && Loans.Any(loan => (loan.Writes || orReads) && test(loan.Memory)));
    }

    public MemberCall AsPart() =>
        new((Collective)Node, Rank, CommunicatorHandle, Peer, Operator, Sent, Received, Arguments, CellOf);

    /// <summary>
    /// Maps, always in the same order, the terms that may change from one pass of a loop to the next.
    /// </summary>
    public Operation Map(Func<Term, Term> map) =>
        this with
        {
            Handle = map(Handle),
            Tag = Tag is null ? null : map(Tag),
            Operator = Operator is null ? null : map(Operator),
            Sent = Sent?.Map(map),
            Received = Received?.Map(map),
            Loans = Loans.IsEmpty ? Loans : [.. Loans.Select(loan => loan with { Memory = loan.Memory.Map(map) })],
            Arguments = [.. Arguments.Select(map)],
            Payload = [.. Payload.Select(map)],
            Counters = Node is Collective { AssumesSameSite: true } ? [.. Counters.Select(map)] : Counters,
            Placeholders = [.. Placeholders.Select(map)],
        };
}

/// <summary>What a complete operation delivers.</summary>
/// <param name="Source">For its status.</param>
/// <param name="Tag">For its status.</param>
/// <param name="Bytes">For its status.</param>
/// <param name="Values">One for each of the node's outputs, or none.</param>
internal sealed record Result(Term Source, Term Tag, Term Bytes, ImmutableArray<Term> Values)
{
    public bool IsCancelled { get; init; }

    public VectorClock? Knowledge { get; init; }

    public Result Map(Func<Term, Term> map) =>
        this with
        {
            Tag = map(Tag),
            Bytes = map(Bytes),
            Values = [.. Values.Select(map)],
        };
}

/// <summary>An operation that its rank has yet to wait for.</summary>
internal sealed record Request(Operation Operation, Result? Result = null)
{
    /// <summary>Whether this run does without buffering it, as another run does buffer it.</summary>
    public bool IsNeverBuffered { get; init; }
}
