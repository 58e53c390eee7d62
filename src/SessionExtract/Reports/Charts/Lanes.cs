using SessionExtract.Limits;

namespace SessionExtract.Reports.Charts;

/// <param name="Name">Such as "ranks 1..98", or "[0][1..8]" on a grid.</param>
/// <param name="Count">How many ranks it stands for.</param>
internal sealed record Lane(string Name, int Count);

/// <summary>
/// Folds the ranks that take the same part in every statement into one lane, so that a chart reads at any size.
/// </summary>
internal sealed class Lanes
{
    private readonly int[] _laneOf;

    public Lanes(Traffic traffic)
    {
        int size = traffic.Size;
        _laneOf = size <= ProtocolLimits.MostRankLanes ? [.. Enumerable.Range(0, size)] : Fold(traffic);
        int count = _laneOf.Max() + 1;
        if (
            count > ProtocolLimits.MostLanes
            || (count == 1 && size > 1 && traffic.Flows.Any(flow => flow.Pairs.Count > 0))
        )
        {
            _laneOf =
            [
                .. Enumerable
                    .Range(0, size)
                    .Select(rank =>
                        rank == 0 ? 0
                        : rank < size - 1 ? 1
                        : 2
                    ),
            ];
        }

        All =
        [
            .. Enumerable
                .Range(0, size)
                .GroupBy(rank => _laneOf[rank])
                .Select(ranks => new Lane(Name([.. ranks], traffic.Extents), ranks.Count())),
        ];
    }

    /// <summary>In the order of their first ranks.</summary>
    public ImmutableArray<Lane> All { get; }

    public List<int> Of(IEnumerable<int> ranks) => [.. ranks.Select(rank => _laneOf[rank]).Distinct().Order()];

    public List<(int From, int To)> Arrows(MessageTraffic flow) =>
        [.. flow.Pairs.Select(pair => (_laneOf[pair.Sender], _laneOf[pair.Receiver])).Distinct().Order()];

    private static int[] Fold(Traffic traffic)
    {
        int[] lanes = new int[traffic.Size];
        foreach (MessageTraffic flow in traffic.Flows)
        {
            HashSet<int> senders = [.. flow.Roots, .. flow.Pairs.Select(pair => pair.Sender)];
            HashSet<int> receivers = [.. flow.Team, .. flow.Pairs.Select(pair => pair.Receiver)];
            Dictionary<(int, bool, bool), int> refined = [];
            for (int rank = 0; rank < lanes.Length; rank++)
            {
                (int, bool, bool) part = (lanes[rank], senders.Contains(rank), receivers.Contains(rank));
                refined.TryAdd(part, refined.Count);
                lanes[rank] = refined[part];
            }
        }

        return lanes;
    }

    private static string Name(int[] ranks, int[]? extents)
    {
        if (extents is not null)
        {
            List<int[]> axes = [];
            int stride = 1;
            foreach (int extent in extents.Reverse())
            {
                axes.Insert(0, [.. ranks.Select(rank => rank / stride % extent).Distinct().Order()]);
                stride *= extent;
            }

            if (axes.Aggregate(1L, (cells, axis) => cells * axis.Length) == ranks.Length)
            {
                return string.Concat(axes.Select(axis => $"[{List(axis)}]"));
            }
        }

        return $"{(ranks.Length == 1 ? "rank" : "ranks")} {List(ranks)}";
    }

    private static string List(int[] rising) =>
        rising switch
        {
            [var only] => $"{only}",
            [var first, .., var last] when last - first + 1 == rising.Length => $"{first}..{last}",
            { Length: <= 3 } => string.Join(", ", rising),
            _ => $"{rising[0]}, {rising[1]}, … {rising[^1]}",
        };
}
