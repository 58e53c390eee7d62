using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Trees;

/// <summary>
/// A buffer as MPI's calls name it. In a vector collective the three terms may mention <see cref="Term.Peer"/>.
/// </summary>
internal sealed record Message(Term Address, Term Count, Term Datatype)
{
    public IEnumerable<Term> Terms => [Address, Count, Datatype];

    /// <summary>Whether its count or its datatype depends on an unknown.</summary>
    public bool IsSizeOpen => Count.Has(Traits.Unknown) || Datatype.Has(Traits.Unknown);

    public bool IsOpen => IsSizeOpen || Address.Has(Traits.Unknown);

    public Message Map(Func<Term, Term> map) => new(map(Address), map(Count), map(Datatype));
}

/// <summary>Memory that an operation uses beside its two messages, such as an array of counts.</summary>
internal sealed record Loan(Message Memory, bool Writes);

/// <summary>A scalar of a message, by its distance in bytes from the start of the buffer.</summary>
internal sealed record Cell(long Offset, Scalar Type);

internal enum OutputKind
{
    /// <summary>The <see cref="Output.Cell"/> of the received data, bound when the operation is completed.</summary>
    Data,

    /// <summary>
    /// The source in a status, as a rank of the communicator. A status belongs to request <see cref="Output.Request"/>.
    /// </summary>
    Source,
    Tag,
    Bytes,
    Cancelled,

    /// <summary>Whether a poll succeeded.</summary>
    Flag,

    /// <summary>Which request a wait for any completed, or MPI_UNDEFINED. Its status is that of request 0.</summary>
    Which,

    /// <summary>Whether this wait completed request <see cref="Output.Request"/>.</summary>
    Done,

    /// <summary>The handle that a collective creates.</summary>
    Created,
}

/// <summary>A variable that an operation binds.</summary>
internal sealed record Output(Term Variable, OutputKind Kind, int Request = 0, Cell? Cell = null)
{
    /// <summary>The sender's cell that it comes from, if that is not <see cref="Cell"/> itself.</summary>
    public Cell? From { get; init; }

    /// <summary>Whether it reaches only counts and addresses, and nothing that steers.</summary>
    public bool IsDetail { get; init; }
}

/// <summary>A node that involves other ranks.</summary>
internal abstract class Communication : Leaf
{
    /// <summary>The results that something depends on.</summary>
    public ImmutableArray<Output> Outputs { get; private set; } = [];

    /// <summary>The id of the youngest term when it was made, which places it among the loops' variables.</summary>
    public int Age { get; } = TermStore.Current.NextId - 1;

    /// <summary>A copy that binds these results.</summary>
    public Communication Binding(ImmutableArray<Output> outputs)
    {
        var copy = (Communication)MemberwiseClone();
        copy.Outputs = outputs;
        return copy;
    }
}

/// <summary>An operation that is started here, and completed by a <see cref="Wait"/> for its request.</summary>
internal abstract class Posting : Communication
{
    public required Term Communicator { get; init; }

    /// <summary>
    /// A handle that no other pending operation of the rank has. A blocking call gets one too, and its wait follows it.
    /// </summary>
    public required Term Request { get; init; }

    public required bool IsBlocking { get; init; }

    /// <summary>The data that it sends, if any.</summary>
    public Message? Sent { get; init; }

    /// <summary>Where it receives, if it does.</summary>
    public Message? Received { get; init; }

    public ImmutableArray<Loan> Loans { get; init; } = [];

    /// <summary>The cells that it sends and that some receiver may depend on.</summary>
    public IReadOnlyDictionary<Cell, Term> Payload { get; private set; } = ImmutableDictionary<Cell, Term>.Empty;

    /// <summary>
    /// The one integer that a broadcast gave to all. A protocol can then say where a constant comes from.
    /// </summary>
    public Term? Shared { get; private set; }

    public override IEnumerable<Term> Details =>
        [
            Request,
            .. Sent?.Terms ?? [],
            .. Received?.Terms ?? [],
            .. Loans.SelectMany(loan => loan.Memory.Terms),
            .. Payload.Values,
        ];

    /// <summary>A copy that sends these cells.</summary>
    public Posting Carrying(IReadOnlyDictionary<Cell, Term> payload, Term? shared)
    {
        var copy = (Posting)MemberwiseClone();
        (copy.Payload, copy.Shared) = (payload, shared);
        return copy;
    }
}

internal enum PostKind
{
    Send,
    SynchronousSend,
    BufferedSend,
    ReadySend,
    Receive,
}

/// <summary>One end of a message. With MPI_PROC_NULL as its peer it is complete at once.</summary>
internal sealed class Post : Posting
{
    public required PostKind Kind { get; init; }

    /// <summary>
    /// A rank of the communicator, which a <see cref="Check"/> before it has tested, or a special value.
    /// </summary>
    public required Term Peer { get; init; }

    public required Term Tag { get; init; }

    /// <summary>The macro or enumerator that spelled the tag.</summary>
    public string? TagName { get; init; }

    /// <summary>Whether it is a message of the library's own, by which another kind of call is modelled.</summary>
    public bool IsSignal { get; init; }

    /// <summary>Of a buffered send, the bytes that it takes in the attached buffer, and the size of that.</summary>
    public (Term Bytes, Term Room)? Staging { get; init; }

    /// <summary>Whether it is a receive that takes no shorter message than its count says.</summary>
    public bool NeedsAll { get; init; }

    public bool IsSend => Kind != PostKind.Receive;

    public Message Message => (Sent ?? Received)!;

    public override IEnumerable<Term> Details =>
        Staging is var (bytes, room) ? [.. base.Details, bytes, room] : base.Details;

    public override IEnumerable<Term> Steering => [Communicator, Peer, Tag];
}

/// <summary>
/// Whose arrival a member of a collective must wait for, even where the library lets it return early.
/// </summary>
internal enum Flow
{
    /// <summary>Everyone's, as in a barrier.</summary>
    AllToAll,
    FromRoot,

    /// <summary>The root needs everyone, and the others nobody.</summary>
    ToRoot,

    /// <summary>That of all lower ranks, as in a scan.</summary>
    Prefix,

    /// <summary>Nobody's, as when a communicator is freed.</summary>
    None,
}

/// <summary>
/// One rank's part in a collective. Members pair their collectives in the order in which they post them.
/// </summary>
internal sealed class Collective : Posting
{
    /// <summary>Members agree if they call the same kind. The blocking and the immediate form share one.</summary>
    public required CollectiveKind Kind { get; init; }

    public required Flow Flow { get; init; }

    public Term? Root { get; init; }

    public Term? Operator { get; init; }

    /// <summary>Whatever else its result or its checks depend on, such as a colour and a key.</summary>
    public ImmutableArray<Term> Arguments { get; init; } = [];

    /// <summary>
    /// Whether the traversal used its result, on the premise that every member is at this very node in the same pass.
    /// </summary>
    public bool AssumesSameSite { get; init; }

    /// <summary>Whether its first argument is the number of bytes that its status shows.</summary>
    public bool HasStatus { get; init; }

    public bool IsFinalize => Kind.IsLast;

    public override IEnumerable<Term> Steering => Root is null ? [Communicator] : [Communicator, Root];

    public override IEnumerable<Term> Details => [.. base.Details, .. Arguments, Operator ?? Term.Zero];
}

internal enum WaitMode
{
    All,
    Any,
    Some,
}

/// <summary>Completes requests. Null and inactive ones are passed over.</summary>
internal sealed class Wait : Communication
{
    public required ImmutableArray<Term> Requests { get; init; }

    public WaitMode Mode { get; init; }

    /// <summary>Whether it may return without success, as the MPI_Test family does.</summary>
    public bool IsPoll { get; init; }

    /// <summary>Whether the request stays pending, as with MPI_Request_get_status.</summary>
    public bool Keeps { get; init; }

    /// <summary>
    /// Whether it waits, not for requests, but until the rank's buffered messages have left the attached buffer.
    /// </summary>
    public bool EmptiesBuffer { get; init; }

    /// <summary>Whether it may name a request again that it has completed, and then passes over it.</summary>
    public bool MayRepeat { get; init; }

    public override IEnumerable<Term> Steering => Requests;
}

/// <summary>Waits for a message, or polls for one, without receiving it.</summary>
internal sealed class Probe : Communication
{
    public required Term Communicator { get; init; }

    public required Term Peer { get; init; }

    public required Term Tag { get; init; }

    public bool IsPoll { get; init; }

    public override IEnumerable<Term> Steering => [Communicator, Peer, Tag];
}

/// <summary>Gives up a request without waiting for it: MPI_Request_free.</summary>
internal sealed class Abandon : Communication
{
    public required Term Request { get; init; }

    public override IEnumerable<Term> Steering => [Request];
}

/// <summary>Asks that an operation be withdrawn, which succeeds unless it has been paired by then.</summary>
internal sealed class Cancel : Communication
{
    public required Term Request { get; init; }

    public override IEnumerable<Term> Steering => [Request];
}
