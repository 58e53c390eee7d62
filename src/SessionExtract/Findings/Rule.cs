namespace SessionExtract.Findings;

/// <summary>The one definition of a finding code, which every format, <c>explain</c> and the reference read.</summary>
/// <param name="Code">The code.</param>
/// <param name="Name">As users write it.</param>
/// <param name="Title">What it means, in a line.</param>
/// <param name="Help">The usual remedy, for findings that bring none of their own.</param>
internal sealed record Rule(FindingCode Code, string Name, string Title, string Help)
{
    public static IReadOnlyList<Rule> All { get; } =
    [
        new(
            FindingCode.Deadlock,
            "deadlock",
            "some ranks wait for ever, however much is buffered",
            "check the peers and tags of the blocked calls, and that one of them can go first"
        )
        {
            EndsRun = true,
        },
        new(
            FindingCode.BufferingDeadlock,
            "buffering-deadlock",
            "the program ends only if MPI buffers a send or leaves a collective early",
            "use 'MPI_Sendrecv', or post the receive with 'MPI_Irecv' before sending"
        ),
        new(
            FindingCode.CollectiveMismatch,
            "collective-mismatch",
            "ranks disagree on a collective, or some never call it",
            "make every rank of the communicator call the same collectives, in the same order, with matching arguments"
        )
        {
            EndsRun = true,
        },
        new(
            FindingCode.UnreceivedMessage,
            "unreceived-message",
            "no receive takes a message",
            "receive the message, or send it under the same condition as its receive"
        ),
        new(
            FindingCode.InvalidRank,
            "invalid-rank",
            "a peer or root is outside the communicator",
            "keep the rank from 0 to size - 1, with 'MPI_PROC_NULL' for a missing neighbour"
        )
        {
            EndsRun = true,
        },
        new(
            FindingCode.InvalidArgument,
            "invalid-argument",
            "an argument or handle is not valid for the call",
            "pass a value that the MPI standard allows here, and a handle that is live"
        ),
        new(
            FindingCode.TypeMismatch,
            "type-mismatch",
            "the two ends of a message disagree on its datatype",
            "use the same sequence of basic datatypes at both ends"
        ),
        new(
            FindingCode.Truncation,
            "truncation",
            "a message is longer than its receive",
            "receive at least as much as is sent; 'MPI_Probe' and 'MPI_Get_count' tell the length"
        ),
        new(
            FindingCode.BufferType,
            "buffer-type",
            "the C type of a buffer does not fit the datatype",
            "name the datatype that corresponds to the buffer's C type"
        ),
        new(
            FindingCode.BufferOverflow,
            "buffer-overflow",
            "a buffer is smaller than the count needs",
            "enlarge the buffer or lower the count, which is in elements, not bytes"
        ),
        new(
            FindingCode.BufferRace,
            "buffer-race",
            "a buffer is used while an operation owns it",
            "complete the operation with 'MPI_Wait' first, or give it a buffer of its own"
        ),
        new(
            FindingCode.RequestLeak,
            "request-leak",
            "a request is lost or never completed",
            "keep each request in a variable of its own until 'MPI_Wait' or 'MPI_Waitall' has completed it"
        ),
        new(
            FindingCode.ResourceLeak,
            "resource-leak",
            "a communicator, group, datatype, operator or window is never freed",
            "free it before 'MPI_Finalize'"
        )
        {
            IsError = false,
        },
        new(
            FindingCode.MissingFinalize,
            "missing-finalize",
            "a rank ends successfully without 'MPI_Finalize'",
            "call 'MPI_Finalize' on every path to a normal exit, or end the job with 'MPI_Abort'"
        ),
        new(
            FindingCode.CallOrder,
            "call-order",
            "a call comes before 'MPI_Init', after 'MPI_Finalize' or out of turn",
            "move the call to where MPI and the objects that it uses are ready for it"
        ),
        new(
            FindingCode.MessageRace,
            "message-race",
            "whether the program fails depends on which message a wildcard takes",
            "name the source, or accept the messages in any order"
        ),
        new(
            FindingCode.RmaEpoch,
            "rma-epoch",
            "one-sided access outside an epoch",
            "open an epoch before the access and close it afterwards, with fences, locks or start and complete"
        ),
        new(
            FindingCode.RmaRace,
            "rma-race",
            "accesses to the same memory conflict within an epoch",
            "put a synchronisation between the accesses, or combine updates with 'MPI_Accumulate'"
        ),
        new(
            FindingCode.ProtocolMismatch,
            "protocol-mismatch",
            "the program departs from the protocol of '--against'",
            "correct the program or, if the change is meant, extract the protocol again"
        ),
        new(
            FindingCode.Unsupported,
            "unsupported",
            "the analysis cannot follow something; this is no fault of the program",
            "fix the program's arguments with '--args', or give hints in session-extract.toml"
        )
        {
            IsError = false,
            EndsRun = true,
        },
    ];

    /// <summary>False for codes that are warnings even when they are certain.</summary>
    public bool IsError { get; private init; } = true;

    /// <summary>Whether the rest of the run stays unchecked, so that hiding the finding cannot clear the program.</summary>
    public bool EndsRun { get; private init; }

    /// <summary>Markdown, with a faulty and a fixed program.</summary>
    public string Explanation => Resource.Text($"Explanations/{Name}.md");

    public static Rule Of(FindingCode code) => All.First(rule => rule.Code == code);

    public static Rule? Find(string name) => All.FirstOrDefault(rule => rule.Name == name);

    public static Rule Named(string name) =>
        Find(name)
        ?? throw new InputException(
            $"'{name}' is not a finding code; "
                + (Typos.Suggest(name, All.Select(rule => rule.Name)) ?? "'session-extract explain' lists them")
        );
}
