using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>
/// A request that the program completes itself is a receive of a signal that the rank sends to itself.
/// </summary>
internal static class GeneralisedRequests
{
    private const string Maker = "Grequest_start";

    private static readonly ProcessField s_made = new("the number of generalised requests");

    private static readonly Query s_number = new("generalised", each => each[0].Data
            is Origin { Kind: ObjectKind.Request } origin
        && origin.Function.EndsWith(Maker, StringComparison.Ordinal)
            ? each[0].Args[0]
        : each[0].Op is Op.Int or Op.Handle ? -1
        : null);

    public static void Start(MpiCall call)
    {
        RuntimeCalls.TakeCallbacks(call);
        if (call.ProgramUses("Cancel"))
        {
            call.Invocation.LeaveHole($"{call.Name} is not supported in a program that uses MPI_Cancel");
        }

        Term number = call[s_made];
        call[s_made] = number + 1;
        Requests.Launch(
            call,
            new Post
            {
                Site = call.Site,
                Function = call.Name,
                Kind = PostKind.Receive,
                Communicator = ChannelOf(call),
                Peer = 0,
                Tag = number,
                IsSignal = true,
                Request = Term.Handle(new Origin(ObjectKind.Request, call.Name, call.Site), 0, number),
                IsBlocking = false,
                Received = new Message(0, 0, MpiConstants.Long),
            }
        );
    }

    public static void Complete(MpiCall call)
    {
        Term number = call.Here(s_number[call[Arg.Request]]);
        call.Reject(Term.Less(number, 0), "a request that is not a generalised one");
        PointToPoint.Signal(call, PostKind.BufferedSend, ChannelOf(call), 0, number);
    }

    private static Term ChannelOf(MpiCall call) =>
        Communicators.InContext(
            call.Channel(MpiConstants.CommSelf),
            Communicators.NewContext(MpiConstants.CommSelf, call.Setting.Rank, -1)
        );
}
