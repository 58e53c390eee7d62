using SessionExtract.Terms;

namespace SessionExtract.Libraries.Mpi.Handles;

/// <summary>Numbered as MPI_Topo_test reports them.</summary>
internal enum TopologyKind
{
    /// <summary>Its arguments are the number of nodes, the index array and the edges.</summary>
    Graph = 1,

    /// <summary>Its arguments are the length of each dimension, and then whether each is periodic.</summary>
    Cartesian,

    /// <summary>
    /// Its arguments are this member's two degrees and whether it is weighted; then, if known, its sources and
    /// destinations.
    /// </summary>
    DistributedGraph,
}

/// <summary>Process topologies, as terms. A communicator's handle holds one as its third argument, or 0.</summary>
internal static class Topologies
{
    private static readonly Query s_topology = new("topology", each => Origin.Of(each[0])
            is { Kind: ObjectKind.Communicator }
            ? each[0].Args[2]
        : each[0].Op is Op.Int or Op.Handle ? 0
        : null);
    private static readonly Query s_kind = new("topologyKind", each => each[0].Data is TopologyKind kind ? (long)kind
        : each[0].IsInt ? MpiConstants.Undefined
        : null);
    private static readonly Query s_length = new(
        "topologyLength",
        each => each[0].Op is Op.Int or Op.Handle ? each[0].Args.Length : null,
        0,
        int.MaxValue
    );
    private static readonly Query s_item = new(
        "topologyItem",
        each => each[0].Op is Op.Int or Op.Handle ? Term.Select(each[1], each[0].Args, 1) : null,
        int.MinValue,
        int.MaxValue
    );

    private static readonly Symbol s_balanced = new(SymbolKind.Function, "dims_create")
    {
        Min = 1,
        Max = int.MaxValue,
        NeedsSize = true,
        Fold = each => each[0].IsInt ? Factors(each[0].Value, (int)each[1].Value)[each[2].Value] : null,
    };

    public static Term Make(TopologyKind kind, IEnumerable<Term> items) => Term.Handle(kind, 0, [.. items]);

    public static Term Of(Term communicator) => s_topology[communicator];

    /// <summary>A <see cref="TopologyKind"/>, or MPI_UNDEFINED.</summary>
    public static Term Kind(Term topology) => s_kind[topology];

    public static Term Length(Term topology) => s_length[topology];

    public static Term Item(Term topology, Term index) => s_item[topology, index];

    /// <summary>
    /// Factor <paramref name="index"/> of the <paramref name="count"/> that MPI_Dims_create splits a number into,
    /// largest first.
    /// </summary>
    public static Term Balanced(Term number, int count, int index) =>
        count == 1 ? number : Term.Apply(s_balanced, number, count, index);

    /// <summary>
    /// If the term is such a factor, the condition that all of them multiply to their number; else true.
    /// </summary>
    public static Term FactAbout(Term term) =>
        term.Data != s_balanced
            ? Term.True
            : Term.Or(
                Term.Less(term.Args[0], 1),
                Term.Equal(
                    Enumerable
                        .Range(0, (int)term.Args[1].Value)
                        .Reverse()
                        .Aggregate(Term.One, (product, i) =>
                            product * Term.Apply(s_balanced, term.Args[0], term.Args[1], i)
                        ),
                    term.Args[0]
                )
            );

    /// <summary>The product of some factors; that of all the factors of a number is the number.</summary>
    public static Term Product(IEnumerable<Term> factors)
    {
        Term product = Term.One;
        foreach (
            IGrouping<(Term?, long), Term> family in factors.GroupBy(each =>
                each.Data == s_balanced ? (each.Args[0], each.Args[1].Value) : ((Term?)null, 0)
            )
        )
        {
            bool whole =
                family.Key is (not null, var count) && family.Count() == count && family.Distinct().Count() == count;
            product *= whole ? family.Key.Item1! : family.Aggregate((a, b) => a * b);
        }

        return product;
    }

    /// <summary>
    /// The rank that lies <paramref name="steps"/> further along one dimension of a grid, or MPI_PROC_NULL.
    /// </summary>
    public static Term Shift(Term rank, Term coordinate, Term length, Term stride, Term periodic, Term steps)
    {
        Term target = coordinate + steps;
        Term wrapped = steps is { IsInt: true, Value: 1 or -1 or 0 }
            ? target - (length * steps)
            : ((target % length) + length) % length;
        Term inside =
            steps.Min >= 0 ? Term.Less(target, length)
            : steps.Max <= 0 ? Term.AtMost(0, target)
            : Term.Within(target, 0, length);
        return Term.Ite(
            inside,
            rank + (steps * stride),
            Term.Ite(periodic, rank + ((wrapped - coordinate) * stride), MpiConstants.ProcNull)
        );
    }

    /// <summary>How many blocks a member receives, or sends, in a neighbourhood collective.</summary>
    public static Term Degree(Term topology, Term rank, bool receives)
    {
        Term Is(TopologyKind kind) => Term.Equal(Kind(topology), (long)kind);
        return Is(TopologyKind.Cartesian) == Term.True
            ? Length(topology)
            : Term.Ite(
                Is(TopologyKind.Graph),
                Item(topology, rank + 1) - Term.Ite(Term.Equal(rank, 0), 0, Item(topology, rank)),
                Item(topology, receives ? 0 : 1)
            );
    }

    /// <summary>The condition that a block of a neighbourhood collective is not for MPI_PROC_NULL.</summary>
    public static Term HasNeighbour(Term topology, Term rank, int block)
    {
        if (Kind(topology) != Term.Int((long)TopologyKind.Cartesian) || Length(topology) is not { IsInt: true } items)
        {
            return Term.True;
        }

        (int dimensions, int along) = ((int)items.Value / 2, block / 2);
        Term length = Item(topology, along);
        Term stride = Product(Enumerable.Range(along + 1, dimensions - along - 1).Select(i => Item(topology, i)));
        Term atEdge = Term.Equal(rank / stride % length, block % 2 == 0 ? 0 : length - 1);
        return Term.Or(Term.Truth(Item(topology, dimensions + along)), Term.Not(atEdge));
    }

    /// <summary>
    /// An edge of a graph that its two ends do not name equally often, with how often each does; null if none is known.
    /// </summary>
    public static (int From, int To, int Out, int In)? LopsidedEdge(IReadOnlyList<Term> topologies)
    {
        if (!topologies.All(HasKnownEdges))
        {
            return null;
        }

        var edges = new SortedDictionary<(int From, int To), (int Out, int In)>();
        foreach ((int rank, Term topology) in topologies.Index())
        {
            foreach (int to in Neighbours(topology, rank, receives: false))
            {
                (int outs, int ins) = edges.GetValueOrDefault((rank, to));
                edges[(rank, to)] = (outs + 1, ins);
            }

            foreach (int from in Neighbours(topology, rank, receives: true))
            {
                (int outs, int ins) = edges.GetValueOrDefault((from, rank));
                edges[(from, rank)] = (outs, ins + 1);
            }
        }

        return edges
            .Where(edge => edge.Key is { From: >= 0, To: >= 0 } && edge.Value.Out != edge.Value.In)
            .Select(edge => ((int, int, int, int)?)(edge.Key.From, edge.Key.To, edge.Value.Out, edge.Value.In))
            .FirstOrDefault();
    }

    /// <summary>
    /// The sources or the destinations of one member of a distributed graph; null if they are not listed.
    /// </summary>
    public static Term[]? ListedEnds(Term topology, bool receives) =>
        topology
            is {
                Data: TopologyKind.DistributedGraph,
                Args: [{ IsInt: true } ins, { IsInt: true } outs, _, .. var ends]
            }
        && ends.Length == ins.Value + outs.Value
            ? (receives ? ends[..(int)ins.Value] : ends[(int)ins.Value..])
            : null;

    private static bool HasKnownEdges(Term topology) =>
        topology.IsGround && (topology.Data is TopologyKind.Graph || ListedEnds(topology, receives: true) is not null);

    /// <summary>
    /// Whom a member sends each block of a neighbourhood collective to, and which block that is there, as far as it is
    /// known.
    /// </summary>
    public static IEnumerable<(int Block, int To, int Arrives)> Edges(Func<int, Term> topologyOf, int rank)
    {
        int[] destinations = Neighbours(topologyOf(rank), rank, receives: false);
        int Arrives(int block, int to) =>
            topologyOf(rank).Data is TopologyKind.Cartesian
                ? block ^ 1
                : Neighbours(topologyOf(to), to, receives: true)
                    .Index()
                    .Where(each => each.Item == rank)
                    .Select(each => each.Index)
                    .Skip(destinations.Take(block).Count(each => each == to))
                    .DefaultIfEmpty(-1)
                    .First();
        return destinations
            .Index()
            .Where(each => each.Item >= 0)
            .Select(each => (each.Index, each.Item, Arrives(each.Index, each.Item)))
            .Where(edge => edge.Item3 >= 0);
    }

    private static int[] Neighbours(Term topology, int rank, bool receives)
    {
        Term[] items = topology.Args;
        IEnumerable<Term> Grid(int dimension)
        {
            Term stride = Product(items[(dimension + 1)..(items.Length / 2)]);
            return new Term[] { -1, 1 }.Select(step =>
                Shift(
                    rank,
                    rank / stride % items[dimension],
                    items[dimension],
                    stride,
                    items[(items.Length / 2) + dimension],
                    step
                )
            );
        }

        IEnumerable<Term> ranks = !topology.IsGround
            ? []
            : topology.Data switch
            {
                TopologyKind.Cartesian => Enumerable.Range(0, items.Length / 2).SelectMany(Grid),
                TopologyKind.Graph => items
                    .Skip(1 + (int)items[0].Value)
                    .Take((int)items[1 + rank].Value)
                    .Skip(rank == 0 ? 0 : (int)items[rank].Value),
                TopologyKind.DistributedGraph => items
                    .Skip(3 + (receives ? 0 : (int)items[0].Value))
                    .Take((int)items[receives ? 0 : 1].Value),
                _ => [],
            };
        return [.. ranks.Select(each => (int)each.Value)];
    }

    // The split whose largest and smallest factors are closest, and of those the first in order.
    private static long[] Factors(long number, int count)
    {
        long[] best = [Math.Max(number, 1), .. Enumerable.Repeat(1L, count - 1)];
        List<long> divisors = [];
        for (long divisor = 1; divisor * divisor <= number && number <= int.MaxValue; divisor++)
        {
            if (number % divisor == 0)
            {
                divisors.AddRange(divisor * divisor == number ? [divisor] : [divisor, number / divisor]);
            }
        }

        divisors.Sort();
        var chosen = new long[count];
        void Search(long rest, int at, long most)
        {
            if (at == count)
            {
                if (rest == 1 && chosen[0] - chosen[^1] < best[0] - best[^1])
                {
                    best = [.. chosen];
                }

                return;
            }

            foreach (
                long divisor in divisors
                    .TakeWhile(each => each <= most)
                    .Where(each => rest % each == 0 && Math.Pow(each, count - at) >= rest)
            )
            {
                chosen[at] = divisor;
                Search(rest / divisor, at + 1, divisor);
            }
        }

        Search(number, 0, number);
        return best;
    }
}
