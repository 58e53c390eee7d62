namespace SessionExtract.Summaries.Calls;

/// <summary>What a function without a body does with one argument.</summary>
internal enum ArgumentRole
{
    /// <summary>Results depend on it, and on what it points at.</summary>
    Input,
    Ignored,

    /// <summary>It points at a result that is computed from the inputs.</summary>
    Output,

    /// <summary>Both <see cref="Input"/> and <see cref="Output"/>.</summary>
    Update,

    /// <summary>It points at a result that differs between ranks.</summary>
    OwnOutput,

    /// <summary>It points at a result that is the same on all members.</summary>
    CommonOutput,

    /// <summary>Nothing is known of what is written where it points.</summary>
    UnknownOutput,

    /// <summary>
    /// As <see cref="UnknownOutput"/>, also for whatever can be reached from there. The library may keep the pointer,
    /// and hand it out again.
    /// </summary>
    Escapes,

    /// <summary>What it points at may change at any time from now on.</summary>
    Exposed,

    /// <summary>Its address goes into a datatype, through which messages to other buffers may then reach it.</summary>
    Located,

    /// <summary>It points at the caller's rank in the communicator.</summary>
    Rank,

    /// <summary>It points at the number of members of the communicator.</summary>
    Members,

    /// <summary>It points at a pointer to fresh memory.</summary>
    Allocated,
    CopyTarget,
    CopySource,

    /// <summary>How many bytes are copied or written.</summary>
    Bytes,

    /// <summary>The name of a file. It may be changed, unless the next argument is a mode for reading.</summary>
    Path,

    /// <summary>
    /// A function that is called before this one returns, with the other pointers among the arguments.
    /// </summary>
    Callback,

    /// <summary>A list of variadic arguments, which is set to those of the caller.</summary>
    StartsList,

    /// <summary>A communicator, or a window or file, which stands for the communicator that it was made from.</summary>
    Communicator,

    /// <summary>It points at a <see cref="Communicator"/>.</summary>
    CommunicatorAt,

    /// <summary>It points at a new communicator with the same members.</summary>
    NewCommunicator,

    /// <summary>It points at a new communicator that may have other members.</summary>
    NewSubset,

    // Buffers. The next count and datatype describe them.
    Sent,

    /// <summary>A buffer that takes data of which nothing is known.</summary>
    Received,

    /// <summary>A buffer that holds the same on all members afterwards.</summary>
    Shared,

    /// <summary>A buffer that holds something else on each member afterwards.</summary>
    Partial,
    Count,

    /// <summary>A count that, with the next datatype, must be the same on all members.</summary>
    CommonCount,

    /// <summary>An array of counts or the like, which must fit those of the other members.</summary>
    Counts,
    Datatype,
    Root,
    Operator,

    /// <summary>Any other value that must be the same on all members.</summary>
    Common,
    Peer,
    SendTag,
    ReceiveTag,

    /// <summary>It points at a request that the call starts.</summary>
    Starts,

    /// <summary>
    /// It points at requests that the call may complete; at as many as the count says, if there is one.
    /// </summary>
    Completes,
}

/// <summary>What a function without a body returns.</summary>
internal enum ResultRole
{
    /// <summary>Zero, for success.</summary>
    Success,

    /// <summary>A function of the inputs. A pointer points into one of them, or at the library's own memory.</summary>
    Computed,

    /// <summary>A value that differs between ranks.</summary>
    Own,

    /// <summary>A value that is the same on all members.</summary>
    Common,
    Unknown,

    /// <summary>Fresh memory, or what an <see cref="ArgumentRole.Input"/> points at.</summary>
    Memory,

    /// <summary>Fresh memory that is filled from the inputs.</summary>
    Filled,

    /// <summary>The next of a list of variadic arguments.</summary>
    NextInList,

    /// <summary>It does not return.</summary>
    Never,
}

/// <summary>Whom a rank is sure to wait for in a collective call, however much is buffered.</summary>
internal enum Awaited
{
    Nobody,
    Root,
    Everybody,
}

/// <summary>A row of an <see cref="ICallTable"/>.</summary>
internal sealed record CallEffect(ResultRole Result, ImmutableArray<ArgumentRole> Roles)
{
    /// <summary>The role of any further arguments.</summary>
    public ArgumentRole Rest { get; init; } = ArgumentRole.Ignored;

    /// <summary>The name of the collective operation that it is, if it is one.</summary>
    public string? Collective { get; init; }

    public Awaited Awaits { get; init; }

    /// <summary>
    /// Whether it is the collective that every rank calls last, so that ranks may well call it in different places.
    /// </summary>
    public bool IsLast { get; init; }

    /// <summary>
    /// Whether it may wait for other ranks, or run code of the program, in a way that the roles do not tell.
    /// </summary>
    public bool IsOpaque { get; init; }

    /// <summary>What its results that differ between ranks are, as in "a clock".</summary>
    public string Own { get; init; } = "";

    /// <summary>What the library keeps between calls, as in "the environment", if its results depend on that.</summary>
    public string? State { get; init; }

    /// <summary>Whether it also changes its <see cref="State"/>, by its inputs.</summary>
    public bool ChangesState { get; init; }

    /// <summary>Whether nothing is known of its <see cref="State"/> afterwards.</summary>
    public bool SpoilsState { get; init; }

    /// <summary>What is taken for granted, for its results to agree.</summary>
    public string? Assumes { get; init; }

    /// <summary>Whether a text, as its first argument, names something that each rank has for itself.</summary>
    public Func<string, bool>? IsOwnName { get; init; }

    /// <summary>Whether its new communicator has the members of two groups.</summary>
    public bool JoinsGroups { get; init; }

    /// <summary>Whether it compares two strings, and gives zero only if they are equal.</summary>
    public bool ComparesTexts { get; init; }

    /// <summary>Whether it only looks for a message, or only prepares a receive.</summary>
    public bool MayFindNothing { get; init; }

    /// <summary>Whether it returns only once all the requests that it is given are complete.</summary>
    public bool WaitsForAll { get; init; }

    /// <summary>Whether it withdraws an operation that was started.</summary>
    public bool Cancels { get; init; }

    /// <summary>What to call an argument that must agree, by its index.</summary>
    public Func<int, string> NameOf { get; init; } = argument => $"argument {argument + 1}";

    public bool Communicates =>
        Collective is not null || Roles.Contains(ArgumentRole.SendTag) || Roles.Contains(ArgumentRole.ReceiveTag);

    public bool MakesCommunicator =>
        Roles.Contains(ArgumentRole.NewCommunicator) || Roles.Contains(ArgumentRole.NewSubset);

    public ArgumentRole RoleOf(int argument) => argument < Roles.Length ? Roles[argument] : Rest;

    /// <summary>The count and the datatype that describe a buffer, by index; -1 where there is none.</summary>
    public (int Count, int Datatype) Describing(int buffer)
    {
        int datatype = Roles.IndexOf(ArgumentRole.Datatype, Math.Min(buffer, Roles.Length));
        int count = datatype - 1;
        return (
            count > buffer && Roles[count] is ArgumentRole.Count or ArgumentRole.CommonCount ? count : -1,
            datatype
        );
    }
}
