using SessionExtract.Libraries.Mpi.Handles;
using static SessionExtract.Libraries.Mpi.Calls.Table.Rows;

namespace SessionExtract.Libraries.Mpi.Calls.Table;

/// <summary>The rows under "Requests and statuses" in the manual.</summary>
internal static class RequestRows
{
    public static IEnumerable<MpiFunction> All() =>
        InTopic(
            "Requests and statuses",
            CollectiveFamily.Data,
            [
                Modelled("Wait", [Arg.Request, Arg.Status], call => Requests.CompleteOne(call, polls: false)),
                Modelled("Test", [Arg.Request, Arg.Flag, Arg.Status], call => Requests.CompleteOne(call, polls: true)),
                Modelled("Request_get_status", [Arg.Request.Unchecked, Arg.Flag, Arg.Status], call =>
                    Requests.CompleteOne(call, polls: true, keeps: true)
                ),
                Modelled("Waitall", [Arg.Count, Arg.Requests, Arg.Statuses], call =>
                    Requests.CompleteAll(call, polls: false)
                ),
                Modelled("Testall", [Arg.Count, Arg.Requests, Arg.Flag, Arg.Statuses], call =>
                    Requests.CompleteAll(call, polls: true)
                ),
                Modelled("Waitany", [Arg.Count, Arg.Requests, Arg.Index, Arg.Status], call =>
                    Requests.CompleteAny(call, polls: false)
                ),
                Modelled("Testany", [Arg.Count, Arg.Requests, Arg.Index, Arg.Flag, Arg.Status], call =>
                    Requests.CompleteAny(call, polls: true)
                ),
                Modelled("Waitsome", [Arg.Count, Arg.Requests, Arg.Result, Arg.Indices, Arg.Statuses], call =>
                    Requests.CompleteSome(call, polls: false)
                ),
                Modelled("Testsome", [Arg.Count, Arg.Requests, Arg.Result, Arg.Indices, Arg.Statuses], call =>
                    Requests.CompleteSome(call, polls: true)
                ),
                Modelled("Start", [Arg.Request], Requests.Start),
                Modelled("Startall", [Arg.Count, Arg.Requests], Requests.StartAll),
                Modelled("Request_free", [Arg.Request], Requests.Free),
                Modelled("Cancel", [Arg.Request], Requests.Cancel),
                Local("Get_count", [Arg.Status, Arg.Datatype.As(ArgKind.Datatype), Arg.Result], Statuses.GetCount),
                Local(
                    "Get_elements Get_elements_x",
                    [Arg.Status, Arg.Datatype.As(ArgKind.Datatype), Arg.Result],
                    Statuses.GetElements
                ),
                Local(
                    "Status_set_elements Status_set_elements_x",
                    [Arg.Status, Arg.Datatype.As(ArgKind.Datatype), Arg.Count.Unchecked],
                    Statuses.SetElements
                ),
                Local("Test_cancelled", [Arg.Status, Arg.Flag], Statuses.TestCancelled),
                Local("Status_set_cancelled", [Arg.Status, Arg.Value], Statuses.SetCancelled),
                Immediate(
                    "Grequest_start",
                    new MpiCollective("Grequest_start"),
                    [Arg.Callback, Arg.OtherCallback, Arg.Extra, Arg.Value],
                    GeneralisedRequests.Start
                ),
                Modelled("Grequest_complete", [Arg.Request.Unchecked], GeneralisedRequests.Complete),
            ]
        );
}
