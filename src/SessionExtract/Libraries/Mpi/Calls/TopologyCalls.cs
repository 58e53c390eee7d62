using SessionExtract.Checks.Rules;
using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>Cartesian and graph topologies. Ranks are never reordered, which the standard always allows.</summary>
internal static class TopologyCalls
{
    public static void Test(MpiCall call) =>
        call.Store(call[Arg.Result], Topologies.Kind(Topologies.Of(call[Arg.Comm])));

    public static void Balance(MpiCall call)
    {
        Term nodes = call[Arg.Nodes];
        Parameters.Array(call, Arg.Dimensions, call[Arg.Count], sizeof(int));
        call.Reject(Term.Less(nodes, 1), "{0} nodes", nodes);
        if (
            call.Items(call[Arg.Dimensions], call[Arg.Count]) is not { } given
            || given.Count(each => !Term.Equal(each, 0).IsInt) > LibraryLimits.MostOpenDimensions
        )
        {
            call.LeaveHole("is given dimensions that are not known", call[Arg.Count]);
            return;
        }

        Array.ForEach(given, each => Parameters.Count(call, each, "dimension"));
        call.Reject(
            given.Select(ObjectRecords.IsUnset).Aggregate(Term.False, Term.Or),
            "a dimension that was never set"
        );
        void Choose(int at, ImmutableList<int> free)
        {
            if (at < given.Length)
            {
                call.If(Term.Equal(given[at], 0), () => Choose(at + 1, free.Add(at)), () => Choose(at + 1, free));
                return;
            }

            if (free.Count > 2)
            {
                call.Assume("MPI_Dims_create gives the factors whose greatest and least are closest");
            }

            Term set = Topologies.Product(given.Where((_, i) => !free.Contains(i)));
            call.Reject(
                Term.Not(free.IsEmpty ? Term.Equal(nodes, set) : Term.Equal(nodes % set, 0)),
                "dimensions whose product, {0}, does not fit {1} nodes",
                set,
                nodes
            );
            free.ForEach(i =>
                call.Store(
                    call[Arg.Dimensions] + (i * sizeof(int)),
                    Topologies.Balanced(nodes / set, free.Count, free.IndexOf(i))
                )
            );
        }

        Choose(0, []);
    }

    public static void CreateGrid(MpiCall call)
    {
        Parameters.Array(call, Arg.Dimensions, call[Arg.Count], sizeof(int));
        Parameters.Array(call, Arg.Periods, call[Arg.Count], sizeof(int));
        if (call.Items(call[Arg.Dimensions], call[Arg.Count]) is not { } lengths)
        {
            call.LeaveHole("is given a number of dimensions that is not known", call[Arg.Count]);
            return;
        }

        Array.ForEach(lengths, each => call.Reject(Term.Less(each, 1), "a dimension of length {0}", each));
        Create(
            call,
            Topologies.Product(lengths),
            Topologies.Make(
                TopologyKind.Cartesian,
                [.. lengths, .. call.Items(call[Arg.Periods], call[Arg.Count])!.Select(Term.Truth)]
            )
        );
    }

    public static void Dimensions(MpiCall call) =>
        OnGrid(call, grid => call.Store(call[Arg.Result], grid.Lengths.Length));

    public static void Describe(MpiCall call) => OnGrid(call, grid =>
        {
            call.StoreItems(Arg.Dimensions, [.. grid.Lengths], call[Arg.Room]);
            call.StoreItems(Arg.Periods, [.. grid.Periodic], call[Arg.Room]);
            call.StoreItems(Arg.Coordinates, [.. grid.Coordinates(grid.Rank)], call[Arg.Room]);
        });

    public static void Coordinates(MpiCall call) => OnGrid(call, grid =>
        {
            call.RequireRank(call[Arg.Rank], call.SizeOf(call.Channel(call[Arg.Comm])), "rank", call[Arg.Comm]);
            call.Reject(
                Term.Less(call[Arg.Room], grid.Lengths.Length),
                $"room for {{0}} coordinates on a grid of {grid.Lengths.Length} dimensions",
                call[Arg.Room]
            );
            call.StoreItems(Arg.Coordinates, [.. grid.Coordinates(call[Arg.Rank])], call[Arg.Room]);
        });

    public static void RankAt(MpiCall call) => OnGrid(call, grid =>
        {
            Term rank = 0;
            Term[] steps =
            [
                .. grid.Coordinates(grid.Rank).Select((own, i) => call.Element(call[Arg.Coordinates], i) - own),
            ];
            foreach ((int i, Term length) in grid.Lengths.Index())
            {
                Term at = call.Element(call[Arg.Coordinates], i);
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

            // A neighbour is best known by its distance, from which a proof can tell its coordinates.
            if (
                call.Setting.Options.Size is null
                && Array.TrueForAll(steps, step => step is { IsInt: true, Value: >= -1 and <= 1 })
            )
            {
                rank = grid.Coordinates(grid.Rank)
                    .Select((own, i) => Topologies.Shift(0, own, grid.Lengths[i], grid.Stride(i), Term.True, steps[i]))
                    .Aggregate(grid.Rank, (sum, step) => sum + step);
            }

            call.Store(call[Arg.Result], rank);
        });

    public static void Shift(MpiCall call) => OnGrid(call, grid =>
        {
            Term[] coordinates = [.. grid.Coordinates(grid.Rank)];
            call.Reject(
                Term.Not(Term.Within(call[Arg.Direction], 0, coordinates.Length)),
                $"direction {{0}} on a grid of {coordinates.Length} dimensions",
                call[Arg.Direction]
            );
            Term Neighbour(Term steps) =>
                Term.Select(
                    call[Arg.Direction],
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
            call.Store(call[Arg.Result], Neighbour(-call[Arg.Steps]));
            call.Store(call[Arg.SecondResult], Neighbour(call[Arg.Steps]));
        });

    public static void Subgrid(MpiCall call) => OnGrid(call, grid =>
        {
            Term[] keeps = [.. call.Items(call[Arg.Kept], grid.Lengths.Length)!.Select(Term.Truth)];
            if (!Array.TrueForAll(keeps, each => each.IsInt))
            {
                call.LeaveHole("is given a choice of dimensions that is not known", keeps);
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
            Term parent = Communicators.Group(call.Channel(call[Arg.Comm]));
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
        Term rank = call.RankIn(call.Channel(call[Arg.Comm]));
        Term nodes =
            !isGrid ? call[Arg.Count]
            : call.Items(call[Arg.Dimensions], call[Arg.Count]) is { } lengths ? Topologies.Product(lengths)
            : call.Unknown(call[Arg.Count]).Value(Scalar.I32);
        call.Store(call[Arg.Result], Term.Ite(Term.Less(rank, nodes), rank, MpiConstants.Undefined));
    }

    public static void CreateGraph(MpiCall call)
    {
        if (
            call.Items(call[Arg.EdgeEnds], call[Arg.Count]) is not { } ends
            || call.Items(call[Arg.Edges], ends.LastOrDefault() ?? 0) is not { } edges
        )
        {
            call.LeaveHole(
                "is given a graph that is not known",
                call[Arg.Count],
                call.Element(call[Arg.EdgeEnds], call[Arg.Count] - 1)
            );
            return;
        }

        foreach ((Term end, Term before) in ends.Zip([0, .. ends]))
        {
            call.Reject(Term.Less(end, before), "an index array that falls, from {0} to {1}", before, end);
        }

        Array.ForEach(edges, edge =>
            call.Reject(
                Term.Not(Term.Within(edge, 0, call[Arg.Count])),
                "an edge to node {0} in a graph of {1} nodes",
                edge,
                call[Arg.Count]
            )
        );
        Create(call, call[Arg.Count], Topologies.Make(TopologyKind.Graph, [call[Arg.Count], .. ends, .. edges]));
    }

    public static void GraphSize(MpiCall call)
    {
        Term graph = Require(call, TopologyKind.Graph);
        call.Store(call[Arg.Result], Topologies.Item(graph, 0));
        call.Store(call[Arg.SecondResult], Topologies.Length(graph) - Topologies.Item(graph, 0) - 1);
    }

    public static void DescribeGraph(MpiCall call)
    {
        Term graph = Require(call, TopologyKind.Graph);
        Term nodes = Topologies.Item(graph, 0);
        Copy(call, graph, 1, Term.Least(nodes, call[Arg.Room]), call[Arg.EdgeEnds]);
        Copy(
            call,
            graph,
            nodes + 1,
            Term.Least(Topologies.Length(graph) - nodes - 1, call[Arg.EdgeRoom]),
            call[Arg.Edges]
        );
    }

    public static void GraphNeighbours(MpiCall call, bool onlyCount)
    {
        Term graph = Require(call, TopologyKind.Graph);
        Term first = Term.Ite(Term.Equal(call[Arg.Rank], 0), 0, Topologies.Item(graph, call[Arg.Rank]));
        Term count = Topologies.Item(graph, call[Arg.Rank] + 1) - first;
        call.RequireRank(call[Arg.Rank], Topologies.Item(graph, 0), "rank", call[Arg.Comm]);
        if (onlyCount)
        {
            call.Store(call[Arg.Result], count);
        }
        else
        {
            Copy(
                call,
                graph,
                Topologies.Item(graph, 0) + 1 + first,
                Term.Least(count, call[Arg.Room]),
                call[Arg.Ranks]
            );
        }
    }

    /// <summary>
    /// Only with adjacent edges does each rank say who its neighbours are; otherwise they stay unknown.
    /// </summary>
    public static void CreateDistributed(MpiCall call, bool adjacent)
    {
        Term weighted = Term.Not(Parameters.Is(call[Arg.Weights], MpiConstants.Unweighted));
        Term Describe(Term ins, Term outs) =>
            adjacent
            && call.Items(call[Arg.Sources], ins) is { } sources
            && call.Items(call[Arg.Destinations], outs) is { } destinations
                ? Topologies.Make(TopologyKind.DistributedGraph, [ins, outs, weighted, .. sources, .. destinations])
                : Topologies.Make(TopologyKind.DistributedGraph, [ins, outs, weighted]);
        Term topology =
            !adjacent ? Describe(call.Unknown().Value(Scalar.I32), call.Unknown().Value(Scalar.I32))
            : call[Arg.InDegree].Alternatives() is { } ins && call[Arg.OutDegree].Alternatives() is { } outs
                ? Case.Join(ins, i => Case.Join(outs, o => Describe(i, o)))
            : Describe(call[Arg.InDegree], call[Arg.OutDegree]);
        RequireWhole(call);
        if (adjacent)
        {
            RequireRanks(call, Arg.Sources, call[Arg.InDegree], "source");
            RequireRanks(call, Arg.Destinations, call[Arg.OutDegree], "destination");
        }
        else
        {
            RequireRanks(call, Arg.Sources, call[Arg.Count], "source");
            if (call.Items(call[Arg.Degrees], call[Arg.Count]) is { } degrees)
            {
                Array.ForEach(degrees, degree => Parameters.Count(call, degree, "degree"));
                RequireRanks(
                    call,
                    Arg.Destinations,
                    degrees.Aggregate(Term.Zero, (sum, degree) => sum + degree),
                    "destination"
                );
            }
        }

        CommunicatorCalls.Subset(
            call,
            Communicators.Group(call.Channel(call[Arg.Comm])),
            Term.True,
            topology,
            adjacent ? [topology, weighted] : [weighted]
        );
    }

    public static void Degrees(MpiCall call)
    {
        Term graph = Require(call, TopologyKind.DistributedGraph);
        call.Store(call[Arg.Result], Topologies.Item(graph, 0));
        call.Store(call[Arg.SecondResult], Topologies.Item(graph, 1));
        call.Store(call[Arg.Flag], Topologies.Item(graph, 2));
    }

    public static void DistributedNeighbours(MpiCall call)
    {
        Term graph = Require(call, TopologyKind.DistributedGraph);
        (Term ins, Term outs) = (Topologies.Item(graph, 0), Topologies.Item(graph, 1));
        Copy(call, graph, 3, Term.Least(ins, call[Arg.InDegree]), call[Arg.Sources]);
        Copy(call, graph, ins + 3, Term.Least(outs, call[Arg.OutDegree]), call[Arg.Destinations]);
    }

    private static void Copy(MpiCall call, Term topology, Term first, Term count, Term array)
    {
        Filling unknown = Deliveries.Unknown(call, ranked: true, count);
        Term Value(Term at, Scalar type) =>
            Content.Choose(
                Term.Less(first + (at / sizeof(int)), Topologies.Length(topology)),
                () => Topologies.Item(topology, first + (at / sizeof(int))),
                () => unknown.Value(at, type)!
            );
        call.Memory.Fill(array, count * sizeof(int), new Filling(Value, IsRanked: true) { Element = Scalar.I32 });
    }

    private static void RequireRanks(MpiCall call, Parameter array, Term count, string role)
    {
        Parameters.Array(call, array, count, sizeof(int));
        Term size = call.SizeOf(call.Channel(call[Arg.Comm]));
        call.ForItems(call[array], count, rank =>
            call.Forbid(
                InvalidRankRule.Outside(call.Name, role, rank, "its communicator", size, [MpiConstants.ProcNull])
            )
        );
    }

    // What all the calls that make a topology ask.
    private static void RequireWhole(MpiCall call)
    {
        call.Reject(Communicators.IsInter(call.Channel(call[Arg.Comm])), "an inter-communicator");
        if (call[Arg.Reorder] != Term.Zero)
        {
            call.Assume($"{call.Name} keeps the order of the ranks");
        }
    }

    private static void Create(MpiCall call, Term nodes, Term topology)
    {
        RequireWhole(call);
        Term parent = call.Channel(call[Arg.Comm]);
        Term size = call.SizeOf(parent);
        call.Forbid(InvalidArgumentRule.TooManyRanks(call.Name, nodes, size), steers: true);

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
        Term topology = call.Here(Topologies.Of(call[Arg.Comm]));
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
                    call.LeaveHole("is given a communicator that is not known", call[Arg.Comm]);
                    return;
                }

                Term[] all =
                [
                    .. Enumerable.Range(0, (int)items.Value).Select(i => call.Here(Topologies.Item(topology, i))),
                ];
                use(
                    new Grid(
                        call.RankIn(call.Channel(call[Arg.Comm])),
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
