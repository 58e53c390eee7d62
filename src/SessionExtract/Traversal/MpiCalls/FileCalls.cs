using SessionExtract.Ir;
using SessionExtract.Mpi;
using SessionExtract.Terms;
using SessionExtract.Traversal.Memory;
using SessionExtract.Trees;

namespace SessionExtract.Traversal.MpiCalls;

/// <summary>MPI-IO: a file is a channel on which its collective calls meet. What it holds is not followed.</summary>
internal static class FileCalls
{
    public static void Open(MpiCall call)
    {
        (Term token, Term channel) = CommunicatorCalls.Copy(call, call[0], ObjectKind.File, call[2]);
        call.Store(call[4], call.Objects.Create(call, token, Term.True, channel));
    }

    public static void Close(MpiCall call) =>
        Parameters.Release(call, ObjectKind.File, file => Collectives.Meet(call, file, Flow.None));

    /// <summary>A collective setting. If <paramref name="agreed"/>, its value must be the same on all members.</summary>
    public static void Configure(MpiCall call, bool agreed) =>
        Collectives.Meet(call, call[0], Flow.None, sameSite: false, agreed ? [call[1]] : []);

    public static void Size(MpiCall call) =>
        call.Store(
            call[1],
            call.Invocation.Inputs("the size of a file", call[0].IsRanked, 0, 1L << 48).Value(Scalar.I64),
            Scalar.I64
        );

    /// <summary>A read or a write. An independent one involves nobody else, so it meets on MPI_COMM_SELF if it has a request.</summary>
    public static void Access(MpiCall call, int buffer, bool reads, bool together, bool hasStatus)
    {
        var message = new Message(call[buffer], call[buffer + 1], call[buffer + 2]);
        Buffers.Check(call, buffer, message.Count, message.Datatype, reads);
        if (together || call.Function.Form == Form.Immediate)
        {
            Requests.Launch(
                call,
                new Collective
                {
                    Site = call.Site,
                    Function = call.Name,
                    Name = call.Function.Operation,
                    Flow = Flow.None,
                    Communicator = together ? call[0] : MpiConstants.CommSelf,
                    Request = Requests.New(call),
                    IsBlocking = call.Function.Form == Form.Blocking,
                    Sent = reads ? null : Buffers.ForTree(message),
                    Received = reads ? Buffers.ForTree(message) : null,
                }
            );
        }

        if (reads)
        {
            // All ranks are assumed to see the same files, so reading at the same explicit offset gives the same data.
            bool ranked =
                buffer == 1
                || call[0].IsRanked
                || call[1].IsRanked
                || call.ProgramUses("File_set_view")
                || !Collectives.IsSameSite(call, call[0]);
            Unknowns data = call.Invocation.Inputs($"what {call.Name} reads", ranked);
            Deliveries.Fill(call, buffer, message, new Filling((at, type) => data.Value(type, at), ranked));
        }

        if (hasStatus)
        {
            Statuses.Write(call, call.Last, field =>
                field == OutputKind.Bytes && !reads ? PairRules.Bytes(message) : call.Unknown().Value(Scalar.I32)
            );
        }
    }
}
