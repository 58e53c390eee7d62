using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Trees;
using static SessionExtract.Libraries.Mpi.Calls.Table.Rows;

namespace SessionExtract.Libraries.Mpi.Calls.Table;

/// <summary>The rows under "Collectives" in the manual.</summary>
internal static class CollectiveRows
{
    public static IEnumerable<MpiFunction> All() =>
        InTopic(
            "Collectives",
            CollectiveFamily.Data,
            [
                Forms(MpiCollective.Barrier, [Arg.Comm], Collectives.Barrier),
                Forms(
                    MpiCollective.Bcast,
                    [Arg.Buffer, Arg.Count.Unchecked, Arg.Datatype.Unchecked, Arg.Root, Arg.Comm],
                    Collectives.Broadcast
                ),
                Forms(
                    MpiCollective.Reduce,
                    [
                        Arg.SendBuffer,
                        Arg.ReceiveBuffer,
                        Arg.Count.Unchecked,
                        Arg.Datatype.Unchecked,
                        Arg.Operator,
                        Arg.Root,
                        Arg.Comm,
                    ],
                    call => Collectives.Reduce(call, Flow.ToRoot)
                ),
                Forms(
                    MpiCollective.Allreduce,
                    [Arg.SendBuffer, Arg.ReceiveBuffer, Arg.Count, Arg.Datatype, Arg.Operator, Arg.Comm],
                    call => Collectives.Reduce(call, Flow.AllToAll)
                ),
                Forms(
                    MpiCollective.Scan,
                    [Arg.SendBuffer, Arg.ReceiveBuffer, Arg.Count, Arg.Datatype, Arg.Operator, Arg.Comm],
                    call => Collectives.Reduce(call, Flow.Prefix)
                ),
                Forms(
                    MpiCollective.Exscan,
                    [Arg.SendBuffer, Arg.ReceiveBuffer, Arg.Count, Arg.Datatype, Arg.Operator, Arg.Comm],
                    call => Collectives.Reduce(call, Flow.Prefix)
                ),
                Forms(
                    MpiCollective.ReduceScatter,
                    [
                        Arg.SendBuffer,
                        Arg.ReceiveBuffer,
                        Arg.ReceiveCount.As(ArgKind.Pointer),
                        Arg.Datatype,
                        Arg.Operator,
                        Arg.Comm,
                    ],
                    call => Collectives.ReduceScatter(call, even: false)
                ),
                Forms(
                    MpiCollective.ReduceScatterBlock,
                    [
                        Arg.SendBuffer,
                        Arg.ReceiveBuffer,
                        Arg.ReceiveCount.As(ArgKind.Count),
                        Arg.Datatype,
                        Arg.Operator,
                        Arg.Comm,
                    ],
                    call => Collectives.ReduceScatter(call, even: true)
                ),
                Forms(
                    MpiCollective.Gather,
                    [
                        Arg.SendBuffer,
                        Arg.SendCount,
                        Arg.SendType,
                        Arg.ReceiveBuffer,
                        Arg.ReceiveCount,
                        Arg.ReceiveType,
                        Arg.Root,
                        Arg.Comm,
                    ],
                    call => Collectives.Exchange(call, Flow.ToRoot, BufferShape.Single, BufferShape.Blocks)
                ),
                Forms(
                    "Gatherv",
                    [
                        Arg.SendBuffer,
                        Arg.SendCount,
                        Arg.SendType,
                        Arg.ReceiveBuffer,
                        Arg.ReceiveCount,
                        Arg.ReceivePlaces,
                        Arg.ReceiveType,
                        Arg.Root,
                        Arg.Comm,
                    ],
                    call => Collectives.Exchange(call, Flow.ToRoot, BufferShape.Single, BufferShape.Vector)
                ),
                Forms(
                    MpiCollective.Scatter,
                    [
                        Arg.SendBuffer,
                        Arg.SendCount,
                        Arg.SendType,
                        Arg.ReceiveBuffer,
                        Arg.ReceiveCount,
                        Arg.ReceiveType,
                        Arg.Root,
                        Arg.Comm,
                    ],
                    call => Collectives.Exchange(call, Flow.FromRoot, BufferShape.Blocks, BufferShape.Single)
                ),
                Forms(
                    "Scatterv",
                    [
                        Arg.SendBuffer,
                        Arg.SendCount,
                        Arg.SendPlaces,
                        Arg.SendType,
                        Arg.ReceiveBuffer,
                        Arg.ReceiveCount,
                        Arg.ReceiveType,
                        Arg.Root,
                        Arg.Comm,
                    ],
                    call => Collectives.Exchange(call, Flow.FromRoot, BufferShape.Vector, BufferShape.Single)
                ),
                Forms(
                    MpiCollective.Allgather,
                    [
                        Arg.SendBuffer,
                        Arg.SendCount,
                        Arg.SendType,
                        Arg.ReceiveBuffer,
                        Arg.ReceiveCount,
                        Arg.ReceiveType,
                        Arg.Comm,
                    ],
                    call => Collectives.Exchange(call, Flow.AllToAll, BufferShape.Single, BufferShape.Blocks)
                ),
                Forms(
                    MpiCollective.Allgatherv,
                    [
                        Arg.SendBuffer,
                        Arg.SendCount,
                        Arg.SendType,
                        Arg.ReceiveBuffer,
                        Arg.ReceiveCount,
                        Arg.ReceivePlaces,
                        Arg.ReceiveType,
                        Arg.Comm,
                    ],
                    call => Collectives.Exchange(call, Flow.AllToAll, BufferShape.Single, BufferShape.Vector)
                ),
                Forms(
                    MpiCollective.Alltoall,
                    [
                        Arg.SendBuffer,
                        Arg.SendCount,
                        Arg.SendType,
                        Arg.ReceiveBuffer,
                        Arg.ReceiveCount,
                        Arg.ReceiveType,
                        Arg.Comm,
                    ],
                    call => Collectives.Exchange(call, Flow.AllToAll, BufferShape.Blocks, BufferShape.Blocks)
                ),
                Forms(
                    MpiCollective.Alltoallv,
                    [
                        Arg.SendBuffer,
                        Arg.SendCount,
                        Arg.SendPlaces,
                        Arg.SendType,
                        Arg.ReceiveBuffer,
                        Arg.ReceiveCount,
                        Arg.ReceivePlaces,
                        Arg.ReceiveType,
                        Arg.Comm,
                    ],
                    call => Collectives.Exchange(call, Flow.AllToAll, BufferShape.Vector, BufferShape.Vector)
                ),
                Forms(
                    MpiCollective.Alltoallw,
                    [
                        Arg.SendBuffer,
                        Arg.SendCount,
                        Arg.SendPlaces,
                        Arg.SendType,
                        Arg.ReceiveBuffer,
                        Arg.ReceiveCount,
                        Arg.ReceivePlaces,
                        Arg.ReceiveType,
                        Arg.Comm,
                    ],
                    call => Collectives.Exchange(call, Flow.AllToAll, BufferShape.General, BufferShape.General)
                ),
                Forms(
                    MpiCollective.NeighborAllgather,
                    [
                        Arg.SendBuffer,
                        Arg.SendCount,
                        Arg.SendType,
                        Arg.ReceiveBuffer,
                        Arg.ReceiveCount,
                        Arg.ReceiveType,
                        Arg.Comm,
                    ],
                    call => NeighbourCalls.Exchange(call, BufferShape.Single, BufferShape.Blocks)
                ),
                Forms(
                    MpiCollective.NeighborAllgatherv,
                    [
                        Arg.SendBuffer,
                        Arg.SendCount,
                        Arg.SendType,
                        Arg.ReceiveBuffer,
                        Arg.ReceiveCount,
                        Arg.ReceivePlaces,
                        Arg.ReceiveType,
                        Arg.Comm,
                    ],
                    call => NeighbourCalls.Exchange(call, BufferShape.Single, BufferShape.Vector)
                ),
                Forms(
                    MpiCollective.NeighborAlltoall,
                    [
                        Arg.SendBuffer,
                        Arg.SendCount,
                        Arg.SendType,
                        Arg.ReceiveBuffer,
                        Arg.ReceiveCount,
                        Arg.ReceiveType,
                        Arg.Comm,
                    ],
                    call => NeighbourCalls.Exchange(call, BufferShape.Blocks, BufferShape.Blocks)
                ),
                Forms(
                    MpiCollective.NeighborAlltoallv,
                    [
                        Arg.SendBuffer,
                        Arg.SendCount,
                        Arg.SendPlaces,
                        Arg.SendType,
                        Arg.ReceiveBuffer,
                        Arg.ReceiveCount,
                        Arg.ReceivePlaces,
                        Arg.ReceiveType,
                        Arg.Comm,
                    ],
                    call => NeighbourCalls.Exchange(call, BufferShape.Vector, BufferShape.Vector)
                ),
                Forms(
                    MpiCollective.NeighborAlltoallw,
                    [
                        Arg.SendBuffer,
                        Arg.SendCount,
                        Arg.SendPlaces,
                        Arg.SendType,
                        Arg.ReceiveBuffer,
                        Arg.ReceiveCount,
                        Arg.ReceivePlaces,
                        Arg.ReceiveType,
                        Arg.Comm,
                    ],
                    call => NeighbourCalls.Exchange(call, BufferShape.General, BufferShape.General)
                ),
                Modelled(
                    "Op_create",
                    [Arg.Callback.As(ArgKind.Pointer), Arg.Commutes, Arg.Created],
                    RuntimeCalls.CreateOperator
                ),
                Modelled("Op_free", [Arg.Handle], call => Parameters.Release(call, ObjectKind.Operator)),
                Local("Op_commutative", [Arg.Operator, Arg.Flag], RuntimeCalls.IsCommutative),
                Local(
                    "Reduce_local",
                    [Arg.SendBuffer, Arg.ReceiveBuffer, Arg.Count, Arg.Datatype, Arg.Operator],
                    Collectives.ReduceLocal
                ),
            ]
        );
}
