using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Trees;
using static SessionExtract.Libraries.Mpi.Calls.Table.Rows;

namespace SessionExtract.Libraries.Mpi.Calls.Table;

/// <summary>The rows under "Point-to-point" in the manual.</summary>
internal static class MessageRows
{
    private static readonly Parameter[] s_exchange =
    [
        Arg.SendBuffer,
        Arg.SendCount.As(ArgKind.Count),
        Arg.SendType.As(ArgKind.CommittedDatatype),
        Arg.Destination,
        Arg.SendTag,
        Arg.ReceiveBuffer,
        Arg.ReceiveCount.As(ArgKind.Count),
        Arg.ReceiveType.As(ArgKind.CommittedDatatype),
        Arg.Source,
        Arg.ReceiveTag,
        Arg.Comm,
    ];

    private static readonly Parameter[] s_replace =
    [
        Arg.Buffer,
        Arg.Count,
        Arg.Datatype,
        Arg.Destination,
        Arg.SendTag,
        Arg.Source,
        Arg.ReceiveTag,
        Arg.Comm,
    ];

    public static IEnumerable<MpiFunction> All() =>
        InTopic(
            "Point-to-point",
            CollectiveFamily.Data,
            [
                Forms(
                    "Send",
                    [Arg.Buffer, Arg.Count, Arg.Datatype, Arg.Peer, Arg.Tag, Arg.Comm],
                    call => PointToPoint.Transfer(call, PostKind.Send),
                    takesInfo: false
                ),
                Forms(
                    "Ssend",
                    [Arg.Buffer, Arg.Count, Arg.Datatype, Arg.Peer, Arg.Tag, Arg.Comm],
                    call => PointToPoint.Transfer(call, PostKind.SynchronousSend),
                    takesInfo: false
                ),
                Forms(
                    "Bsend",
                    [Arg.Buffer, Arg.Count, Arg.Datatype, Arg.Peer, Arg.Tag, Arg.Comm],
                    call => PointToPoint.Transfer(call, PostKind.BufferedSend),
                    takesInfo: false
                ),
                Forms(
                    "Rsend",
                    [Arg.Buffer, Arg.Count, Arg.Datatype, Arg.Peer, Arg.Tag, Arg.Comm],
                    call => PointToPoint.Transfer(call, PostKind.ReadySend),
                    takesInfo: false
                ),
                Forms(
                    "Recv",
                    [Arg.Buffer, Arg.Count, Arg.Datatype, Arg.Peer, Arg.Tag, Arg.Comm],
                    call => PointToPoint.Transfer(call, PostKind.Receive),
                    hasStatus: true,
                    takesInfo: false
                ),
                Modelled("Sendrecv", [.. s_exchange, Arg.Status], call => PointToPoint.Exchange(call, replaces: false)),
                Modelled("Sendrecv_replace", [.. s_replace, Arg.Status], call =>
                    PointToPoint.Exchange(call, replaces: true)
                ),
                Modelled("Probe", [Arg.Source, Arg.Tag, Arg.Comm, Arg.Status], call =>
                    PointToPoint.Probe(call, polls: false)
                ),
                Modelled("Iprobe", [Arg.Source, Arg.Tag, Arg.Comm, Arg.Flag, Arg.Status], call =>
                    PointToPoint.Probe(call, polls: true)
                ),
                Modelled("Mprobe", [Arg.Source, Arg.Tag, Arg.Comm, Arg.Message, Arg.Status], call =>
                    PointToPoint.Probe(call, polls: false, matches: true)
                ),
                Modelled("Improbe", [Arg.Source, Arg.Tag, Arg.Comm, Arg.Flag, Arg.Message, Arg.Status], call =>
                    PointToPoint.Probe(call, polls: true, matches: true)
                ),
                Modelled(
                    "Mrecv",
                    [Arg.Buffer, Arg.Count, Arg.Datatype, Arg.Message, Arg.Status],
                    PointToPoint.ReceiveMatched
                ),
                Immediate(
                    "Imrecv",
                    new MpiCollective("Mrecv"),
                    [Arg.Buffer, Arg.Count, Arg.Datatype, Arg.Message],
                    PointToPoint.ReceiveMatched
                ),
                Modelled("Buffer_attach", [Arg.Buffer, Arg.Size], PointToPoint.Attach),
                Modelled("Buffer_detach", [Arg.BaseResult, Arg.SizeResult], PointToPoint.Detach),
                Immediate("Isendrecv", new MpiCollective("Sendrecv"), s_exchange, call =>
                    PointToPoint.Exchange(call, replaces: false)
                ),
                Immediate("Isendrecv_replace", new MpiCollective("Sendrecv_replace"), s_replace, call =>
                    PointToPoint.Exchange(call, replaces: true)
                ),
                Partitioned("Psend_init", sends: true),
                Partitioned("Precv_init", sends: false),
                Modelled("Pready", [Arg.Partition, Arg.Request.Unchecked], Partitions.ReadyOne),
                Modelled(
                    "Pready_range",
                    [Arg.Partition, Arg.LastPartition, Arg.Request.Unchecked],
                    Partitions.ReadyRange
                ),
                Modelled("Pready_list", [Arg.Count, Arg.Indices, Arg.Request.Unchecked], Partitions.ReadyList),
                Modelled("Parrived", [Arg.Request.Unchecked, Arg.Partition, Arg.Flag], Partitions.Arrived),
            ]
        );

    private static IEnumerable<MpiFunction> Partitioned(string name, bool sends) =>
        Modelled(
                name,
                [
                    Arg.Buffer,
                    Arg.Partitions,
                    Arg.Count,
                    Arg.Datatype,
                    Arg.Peer,
                    Arg.Tag,
                    Arg.Comm,
                    Arg.Info,
                    Arg.Request,
                ],
                call => Partitions.Prepare(call, sends)
            )
            .Select(row => row with { Form = CallForm.Persistent });
}
