using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>Where a read or a write starts.</summary>
internal enum FilePointer
{
    /// <summary>At the offset that the call gives.</summary>
    Given,

    /// <summary>At this rank's file pointer.</summary>
    Own,

    /// <summary>At the file pointer that all members share.</summary>
    Shared,
}

/// <summary>MPI-IO: a file is a channel on which its collective calls meet. What it holds is not followed.</summary>
internal static class FileCalls
{
    public static void Open(MpiCall call)
    {
        (Term token, Term channel) = CommunicatorCalls.Copy(call, call[Arg.Comm], ObjectKind.File, call[Arg.Mode]);
        call.Store(call[Arg.Created], call.Objects.Create(call, token, Term.True, channel));
    }

    public static void Close(MpiCall call) =>
        Parameters.Release(call, ObjectKind.File, file => Collectives.Meet(call, file, Flow.None));

    /// <summary>
    /// A collective setting. If <paramref name="agreed"/>, its value must be the same on all members.
    /// </summary>
    public static void Configure(MpiCall call, bool agreed) =>
        Collectives.Meet(call, call[Arg.File], Flow.None, sameSite: false, agreed ? [call[Arg.Value]] : []);

    public static void Size(MpiCall call) =>
        call.Store(
            call[Arg.Result],
            call.Invocation.Inputs("the size of a file", call[Arg.File].IsRanked, 0, 1L << 48).Value(Scalar.I64),
            Scalar.I64
        );

    /// <summary>
    /// A read or a write. An independent one involves nobody else, so it meets on MPI_COMM_SELF if it has a request.
    /// </summary>
    public static void Access(MpiCall call, FilePointer position, bool reads, bool together, bool hasStatus)
    {
        Message message = BufferParameters.Only.In(call);
        Buffers.Check(call, Arg.Buffer, message.Count, message.Datatype, reads);
        if (together || call.Function.Form == CallForm.Immediate)
        {
            Requests.Launch(
                call,
                new Collective
                {
                    Site = call.Site,
                    Function = call.Name,
                    Kind = call.Function.Operation,
                    Flow = Flow.None,
                    Communicator = together ? call[Arg.File] : MpiConstants.CommSelf,
                    Request = Requests.New(call),
                    IsBlocking = call.Function.Form == CallForm.Blocking,
                    Sent = reads ? null : Buffers.ForTree(message),
                    Received = reads ? Buffers.ForTree(message) : null,
                }
            );
        }

        if (reads)
        {
            // All ranks are assumed to see the same files, so reading at the same explicit offset gives the same data.
            bool ranked =
                position != FilePointer.Given
                || call[Arg.File].IsRanked
                || call[Arg.Offset].IsRanked
                || call.ProgramUses("File_set_view")
                || !Collectives.IsSameSite(call, call[Arg.File]);
            Unknowns data = call.Invocation.Inputs($"what {call.Name} reads", ranked);
            Deliveries.Fill(call, Arg.Buffer, message, new Filling((at, type) => data.Value(type, at), ranked));
        }

        if (hasStatus)
        {
            Statuses.Write(call, call[Arg.Status], field =>
                field == OutputKind.Bytes && !reads
                    ? MpiDatatypes.Instance.Bytes(message)
                    : call.Unknown().Value(Scalar.I32)
            );
        }
    }
}
