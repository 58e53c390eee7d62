using SessionExtract.Libraries.Mpi.Handles;
using static SessionExtract.Libraries.Mpi.Calls.Table.Rows;

namespace SessionExtract.Libraries.Mpi.Calls.Table;

/// <summary>The rows under "Topologies" in the manual.</summary>
internal static class TopologyRows
{
    public static IEnumerable<MpiFunction> All() =>
        InTopic(
            "Topologies",
            CollectiveFamily.Management,
            [
                Modelled(
                    MpiCollective.CartCreate,
                    [Arg.Comm, Arg.Count, Arg.Dimensions, Arg.Periods, Arg.Reorder, Arg.Created],
                    TopologyCalls.CreateGrid
                ),
                Modelled(MpiCollective.CartSub, [Arg.Comm, Arg.Kept, Arg.Created], TopologyCalls.Subgrid),
                Modelled(
                    MpiCollective.GraphCreate,
                    [Arg.Comm, Arg.Count, Arg.EdgeEnds, Arg.Edges, Arg.Reorder, Arg.Created],
                    TopologyCalls.CreateGraph
                ),
                Modelled(
                    MpiCollective.DistGraphCreate,
                    [
                        Arg.Comm,
                        Arg.Count,
                        Arg.Sources,
                        Arg.Degrees,
                        Arg.Destinations,
                        Arg.Weights,
                        Arg.Info,
                        Arg.Reorder,
                        Arg.Created,
                    ],
                    call => TopologyCalls.CreateDistributed(call, adjacent: false)
                ),
                Modelled(
                    MpiCollective.DistGraphCreateAdjacent,
                    [
                        Arg.Comm,
                        Arg.InDegree,
                        Arg.Sources,
                        Arg.Weights,
                        Arg.OutDegree,
                        Arg.Destinations,
                        Arg.OutWeights,
                        Arg.Info,
                        Arg.Reorder,
                        Arg.Created,
                    ],
                    call => TopologyCalls.CreateDistributed(call, adjacent: true)
                ),
                Local("Dims_create", [Arg.Nodes, Arg.Count, Arg.Dimensions], TopologyCalls.Balance),
                Local("Topo_test", [Arg.Comm, Arg.Result], TopologyCalls.Test),
                Local("Cartdim_get", [Arg.Comm, Arg.Result], TopologyCalls.Dimensions),
                Local(
                    "Cart_get",
                    [Arg.Comm, Arg.Room, Arg.Dimensions, Arg.Periods, Arg.Coordinates],
                    TopologyCalls.Describe
                ),
                Local("Cart_coords", [Arg.Comm, Arg.Rank, Arg.Room, Arg.Coordinates], TopologyCalls.Coordinates),
                Local("Cart_rank", [Arg.Comm, Arg.Coordinates, Arg.Result], TopologyCalls.RankAt),
                Local(
                    "Cart_shift",
                    [Arg.Comm, Arg.Direction, Arg.Steps, Arg.Result, Arg.SecondResult],
                    TopologyCalls.Shift
                ),
                Local("Cart_map", [Arg.Comm, Arg.Count, Arg.Dimensions, Arg.Periods, Arg.Result], call =>
                    TopologyCalls.Map(call, isGrid: true)
                ),
                Local("Graph_map", [Arg.Comm, Arg.Count, Arg.EdgeEnds, Arg.Edges, Arg.Result], call =>
                    TopologyCalls.Map(call, isGrid: false)
                ),
                Local("Graphdims_get", [Arg.Comm, Arg.Result, Arg.SecondResult], TopologyCalls.GraphSize),
                Local(
                    "Graph_get",
                    [Arg.Comm, Arg.Room, Arg.EdgeRoom, Arg.EdgeEnds, Arg.Edges],
                    TopologyCalls.DescribeGraph
                ),
                Local("Graph_neighbors_count", [Arg.Comm, Arg.Rank, Arg.Result], call =>
                    TopologyCalls.GraphNeighbours(call, onlyCount: true)
                ),
                Local("Graph_neighbors", [Arg.Comm, Arg.Rank, Arg.Room, Arg.Ranks], call =>
                    TopologyCalls.GraphNeighbours(call, onlyCount: false)
                ),
                Local(
                    "Dist_graph_neighbors_count",
                    [Arg.Comm, Arg.Result, Arg.SecondResult, Arg.Flag],
                    TopologyCalls.Degrees
                ),
                Local(
                    "Dist_graph_neighbors",
                    [
                        Arg.Comm,
                        Arg.InDegree,
                        Arg.Sources,
                        Arg.Weights.As(ArgKind.UnknownData),
                        Arg.OutDegree,
                        Arg.Destinations,
                        Arg.OutWeights.As(ArgKind.UnknownData),
                    ],
                    TopologyCalls.DistributedNeighbours
                ),
            ]
        );
}
