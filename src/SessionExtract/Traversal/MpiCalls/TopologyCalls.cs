using SessionExtract.Ir;
using SessionExtract.Mpi;
using SessionExtract.Terms;

namespace SessionExtract.Traversal.MpiCalls;

/// <summary>Cartesian and graph topologies. Ranks are never reordered, which the standard always allows.</summary>
internal static class TopologyCalls
{
    private const int MostOpenDimensions = 4;

    public static void Test(MpiCall call) => call.Store(call[1], Topologies.Kind(Topologies.Of(call[0])));

    public static void Balance(MpiCall call)
    {
        Term nodes = call[0];
        Parameters.Array(call, 2, call[1], sizeof(int));
        call.Reject(Term.Less(nodes, 1), "{0} nodes", nodes);
        if (
            call.Items(call[2], call[1]) is not { } given
            || given.Count(each => !Term.Equal(each, 0).IsInt) > MostOpenDimensions
        )
        {
            call.Decline("is given dimensions that are not known", call[1]);
            return;
        }

        Array.ForEach(given, each => Parameters.Count(call, each, "dimension"));
        call.Reject(given.Select(Objects.IsUnset).Aggregate(Term.False, Term.Or), "a dimension that was never set");
        void Choose(int at, ImmutableList<int> free)
        {
            if (at < given.Length)
            {
                call.If(Term.Equal(given[at], 0), () => Choose(at + 1, free.Add(at)), () => Choose(at + 1, free));
                return;
            }

            Term set = Topologies.Product(given.Where((_, i) => !free.Contains(i)));
            call.Reject(
                Term.Not(free.IsEmpty ? Term.Equal(nodes, set) : Term.Equal(nodes % set, 0)),
                "dimensions whose product, {0}, does not fit {1} nodes",
                set,
                nodes
            );
            free.ForEach(i =>
                call.Store(call[2] + (i * sizeof(int)), Topologies.Balanced(nodes / set, free.Count, free.IndexOf(i)))
            );
        }

        Choose(0, []);
    }

    public static void CreateGrid(MpiCall call)
    {
        Parameters.Array(call, 2, call[1], sizeof(int));
        Parameters.Array(call, 3, call[1], sizeof(int));
        if (call.Items(call[2], call[1]) is not { } lengths)
        {
            call.Decline("is given a number of dimensions that is not known", call[1]);
            return;
        }

        Array.ForEach(lengths, each => call.Reject(Term.Less(each, 1), "a dimension of length {0}", each));
        Create(
            call,
            Topologies.Product(lengths),
            Topologies.Make(TopologyKind.Cartesian, [.. lengths, .. call.Items(call[3], call[1])!.Select(Term.Truth)]),
            call[4]
        );
    }

    public static void Dimensions(MpiCall call) => OnGrid(call, grid => call.Store(call[1], grid.Lengths.Length));

    public static void Describe(MpiCall call) => OnGrid(call, grid =>
        {
            call.StoreItems(call[2], grid.Lengths, call[1]);
            call.StoreItems(call[3], grid.Periodic, call[1]);
            call.StoreItems(call[4], grid.Coordinates(grid.Rank), call[1]);
        });

    public static void Coordinates(MpiCall call) => OnGrid(call, grid =>
        {
            call.RequireRank(call[1], call.SizeOf(call.Channel(call[0])), "rank", call[0]);
            call.Reject(
                Term.Less(call[2], grid.Lengths.Length),
                $"room for {{0}} coordinates on a grid of {grid.Lengths.Length} dimensions",
                call[2]
            );
            call.StoreItems(call[3], grid.Coordinates(call[1]), call[2]);
        });

    public static void RankAt(MpiCall call) => OnGrid(call, grid =>
        {
            Term rank = 0;
            foreach ((int i, Term length) in grid.Lengths.Index())
            {
                Term at = call.Element(call[1], i);
                Term inside =
                    at == Term.Zero || grid.Coordinates(grid.Rank).ElementAt(i) == at
                        ? Term.True
                        : Term.Within(at, 0, length);
                call.Reject(
                    Term.Not(Term.Or(inside, grid.Periodic[i])),
                    $"coordinate {{0}} in dimension {i}, which has length {{1}} and is not periodic",
                    at,
                    length
                );
                rank +=
                    Term.Ite(Term.Or(inside, Term.Not(grid.Periodic[i])), at, ((at % length) + length) % length)
                    * grid.Stride(i);
            }

            call.Store(call[2], rank);
        });

    public static void Shift(MpiCall call) => OnGrid(call, grid =>
        {
            Term[] coordinates = [.. grid.Coordinates(grid.Rank)];
            call.Reject(
                Term.Not(Term.Within(call[1], 0, coordinates.Length)),
                $"direction {{0}} on a grid of {coordinates.Length} dimensions",
                call[1]
            );
            Term Neighbour(Term steps) =>
                Term.Select(
                    call[1],
                    [
                        .. coordinates.Select(
                            (at, i) =>
                                Topologies.Shift(
                                    grid.Rank,
                                    at,
                                    grid.Lengths[i],
                                    grid.Stride(i),
                                    grid.Periodic[i],
                                    steps
                                )
                        ),
                    ],
                    MpiConstants.ProcNull
                );
            call.Store(call[3], Neighbour(-call[2]));
            call.Store(call[4], Neighbour(call[2]));
        });

    public static void Subgrid(MpiCall call) => OnGrid(call, grid =>
        {
            Term[] keeps = [.. call.Items(call[1], grid.Lengths.Length)!.Select(Term.Truth)];
            if (!Array.TrueForAll(keeps, each => each.IsInt))
            {
                call.Decline("is given a choice of dimensions that is not known", keeps);
                return;
            }

            int[] kept = [.. Enumerable.Range(0, keeps.Length).Where(i => keeps[i] == Term.True)];
            Term topology = Topologies.Make(
                TopologyKind.Cartesian,
                [.. kept.Select(i => grid.Lengths[i]), .. kept.Select(i => grid.Periodic[i])]
            );
            Term choice = Topologies.Make(TopologyKind.Cartesian, keeps);
            Term first = grid.Coordinates(grid.Rank)
                .Select((at, i) => keeps[i] == Term.True ? 0 : at * grid.Stride(i))
                .Aggregate(Term.Zero, (a, b) => a + b);
            if (kept.Length > 0 && kept[^1] - kept[0] >= kept.Length)
            {
                CommunicatorCalls.Split(call, first, 0, topology, choice);
                return;
            }

            // Neighbouring dimensions make evenly spaced ranks.
            Term parent = Communicators.Group(call.Channel(call[0]));
            Term group = Groups.Slice(
                parent,
                first,
                Topologies.Product(kept.Select(i => grid.Lengths[i])),
                kept.Length == 0 ? 1 : grid.Stride(kept[^1])
            );
            CommunicatorCalls.Subset(call, group, Term.True, topology, first, 0, choice);
        });

    /// <summary>MPI_Cart_map and MPI_Graph_map.</summary>
    public static void Map(MpiCall call, bool isGrid)
    {
        Term rank = call.RankIn(call.Channel(call[0]));
        Term nodes =
            !isGrid ? call[1]
            : call.Items(call[2], call[1]) is { } lengths ? Topologies.Product(lengths)
            : call.Unknown(call[1]).Value(Scalar.I32);
        call.Store(call[4], Term.Ite(Term.Less(rank, nodes), rank, MpiConstants.Undefined));
    }

    public static void CreateGraph(MpiCall call)
    {
        if (
            call.Items(call[2], call[1]) is not { } ends
            || call.Items(call[3], ends.LastOrDefault() ?? 0) is not { } edges
        )
        {
            call.Decline("is given a graph that is not known", call[1], call.Element(call[2], call[1] - 1));
            return;
        }

        Array.ForEach(edges, edge =>
            call.Reject(
                Term.Not(Term.Within(edge, 0, call[1])),
                "an edge to node {0} in a graph of {1} nodes",
                edge,
                call[1]
            )
        );
        Create(call, call[1], Topologies.Make(TopologyKind.Graph, [call[1], .. ends, .. edges]), call[4]);
    }

    public static void GraphSize(MpiCall call)
    {
        Term graph = Require(call, TopologyKind.Graph);
        call.Store(call[1], Topologies.Item(graph, 0));
        call.Store(call[2], Topologies.Length(graph) - Topologies.Item(graph, 0) - 1);
    }

    public static void DescribeGraph(MpiCall call)
    {
        Term graph = Require(call, TopologyKind.Graph);
        Term nodes = Topologies.Item(graph, 0);
        Copy(call, graph, 1, Term.Least(nodes, call[1]), call[3]);
        Copy(call, graph, nodes + 1, Term.Least(Topologies.Length(graph) - nodes - 1, call[2]), call[4]);
    }

    public static void GraphNeighbours(MpiCall call, bool onlyCount)
    {
        Term graph = Require(call, TopologyKind.Graph);
        Term first = Term.Ite(Term.Equal(call[1], 0), 0, Topologies.Item(graph, call[1]));
        Term count = Topologies.Item(graph, call[1] + 1) - first;
        call.RequireRank(call[1], Topologies.Item(graph, 0), "rank", call[0]);
        if (onlyCount)
        {
            call.Store(call[2], count);
        }
        else
        {
            Copy(call, graph, Topologies.Item(graph, 0) + 1 + first, Term.Least(count, call[2]), call[3]);
        }
    }

    /// <summary>Only with adjacent edges does each rank say who its neighbours are; otherwise they stay unknown.</summary>
    public static void CreateDistributed(MpiCall call, bool adjacent)
    {
        Term weighted = Term.Not(Parameters.Is(call[adjacent ? 3 : 5], MpiConstants.Unweighted));
        Term Describe(Term ins, Term outs) =>
            adjacent && call.Items(call[2], ins) is { } sources && call.Items(call[5], outs) is { } destinations
                ? Topologies.Make(TopologyKind.DistributedGraph, [ins, outs, weighted, .. sources, .. destinations])
                : Topologies.Make(TopologyKind.DistributedGraph, [ins, outs, weighted]);
        Term topology =
            !adjacent ? Describe(call.Unknown().Value(Scalar.I32), call.Unknown().Value(Scalar.I32))
            : call[1].Alternatives() is { } ins && call[4].Alternatives() is { } outs
                ? Case.Join(ins, i => Case.Join(outs, o => Describe(i, o)))
            : Describe(call[1], call[4]);
        CommunicatorCalls.Subset(call, Communicators.Group(call.Channel(call[0])), Term.True, topology);
    }

    public static void Degrees(MpiCall call)
    {
        Term graph = Require(call, TopologyKind.DistributedGraph);
        Array.ForEach([0, 1, 2], i => call.Store(call[i + 1], Topologies.Item(graph, i)));
    }

    public static void DistributedNeighbours(MpiCall call)
    {
        Term graph = Require(call, TopologyKind.DistributedGraph);
        (Term ins, Term outs) = (Topologies.Item(graph, 0), Topologies.Item(graph, 1));
        Copy(call, graph, 3, Term.Least(ins, call[1]), call[2]);
        Copy(call, graph, ins + 3, Term.Least(outs, call[4]), call[5]);
    }

    private static void Copy(MpiCall call, Term topology, Term first, Term count, Term array)
    {
        Filling unknown = Deliveries.Unknown(call, ranked: true, count);
        Term Value(Term at, Scalar type) =>
            Memory.Content.Choose(
                Term.Less(first + (at / sizeof(int)), Topologies.Length(topology)),
                () => Topologies.Item(topology, first + (at / sizeof(int))),
                () => unknown.Value(at, type)!
            );
        call.Evaluator.Fill(array, count * sizeof(int), new Filling(Value, IsRanked: true) { Element = Scalar.I32 });
    }

    private static void Create(MpiCall call, Term nodes, Term topology, Term reorders)
    {
        Term parent = call.Channel(call[0]);
        Term size = call.SizeOf(parent);
        call.Forbid(
            Term.Less(size, nodes),
            Findings.FindingCode.InvalidArgument,
            $"{{rank}} calls '{call.Name}' for {{0}} ranks on a communicator of {{1}}",
            [nodes, size],
            steers: true
        );
        if (reorders != Term.Zero)
        {
            call.Evaluator.Assumptions.Add($"{call.Name} keeps the order of the ranks");
        }

        Term group = Communicators.Group(parent);
        CommunicatorCalls.Subset(
            call,
            nodes == size ? group : Groups.Slice(group, 0, nodes, 1),
            nodes == size ? Term.True : Term.Less(call.RankIn(parent), nodes),
            topology,
            topology
        );
    }

    private static Term Require(MpiCall call, TopologyKind kind)
    {
        Term topology = call.Here(Topologies.Of(call[0]));
        string name = kind switch
        {
            TopologyKind.Cartesian => "Cartesian",
            TopologyKind.Graph => "graph",
            _ => "distributed graph",
        };
        call.Reject(
            Term.Not(Term.Equal(Topologies.Kind(topology), (long)kind)),
            $"a communicator that has no {name} topology"
        );
        return topology;
    }

    private static void OnGrid(MpiCall call, Action<Grid> use)
    {
        Term topology = Require(call, TopologyKind.Cartesian);
        foreach (
            (Term guard, Term items) in Topologies.Length(topology).Alternatives() ?? [new Case(Term.True, topology)]
        )
        {
            call.If(guard, () =>
            {
                if (!items.IsInt)
                {
                    call.Decline("is given a communicator that is not known", call[0]);
                    return;
                }

                Term[] all =
                [
                    .. Enumerable.Range(0, (int)items.Value).Select(i => call.Here(Topologies.Item(topology, i))),
                ];
                use(
                    new Grid(
                        call.RankIn(call.Channel(call[0])),
                        all[..(all.Length / 2)],
                        [.. all[(all.Length / 2)..].Select(Term.Truth)]
                    )
                );
            });
        }
    }

    // Ranks are in row-major order.
    private sealed record Grid(Term Rank, Term[] Lengths, Term[] Periodic)
    {
        public Term Stride(int dimension) => Topologies.Product(Lengths[(dimension + 1)..]);

        public IEnumerable<Term> Coordinates(Term rank) =>
            Lengths.Select((length, i) => i == 0 ? rank / Stride(0) : rank / Stride(i) % length);
    }
}
