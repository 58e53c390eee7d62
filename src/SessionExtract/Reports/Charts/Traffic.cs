using SessionExtract.Findings;
using SessionExtract.Limits;
using SessionExtract.Pabble;

namespace SessionExtract.Reports.Charts;

/// <summary>A message statement at one process count, over all turns of the loops around it.</summary>
internal sealed record MessageTraffic(MessageStatement Statement)
{
    /// <summary>
    /// Numbers the directions in which messages go, such as "one rank up", so that each keeps one colour.
    /// </summary>
    public int Direction { get; set; }

    /// <summary>Empty for a collective.</summary>
    public HashSet<(int Sender, int Receiver)> Pairs { get; } = [];

    /// <summary>Empty unless it is a collective.</summary>
    public HashSet<int> Team { get; } = [];

    public HashSet<int> Roots { get; } = [];
}

/// <summary>Who talks to whom in a protocol at one process count: what the charts draw.</summary>
internal sealed class Traffic
{
    private readonly Dictionary<MessageStatement, MessageTraffic> _flows = new(ReferenceEqualityComparer.Instance);
    private int _steps;

    private Traffic(Instance instance, int size)
    {
        Instance = instance;
        Size = size;
        Flows =
        [
            .. instance
                .Protocol.Body.Descendants()
                .OfType<MessageStatement>()
                .Select(message => new MessageTraffic(message)),
        ];
        foreach (MessageTraffic flow in Flows)
        {
            _flows[flow.Statement] = flow;
        }
    }

    public Instance Instance { get; }

    public int Size { get; }

    public ImmutableArray<MessageTraffic> Flows { get; }

    /// <summary>The length of each axis, if the ranks form one grid of several dimensions.</summary>
    public int[]? Extents =>
        Instance.Protocol.Roles is [{ Subscripts.Length: > 1 } grid]
            ? [.. grid.Subscripts.Select(axis => (int)Instance.Evaluate(axis.Extent, grid.Position))]
            : null;

    public MessageTraffic this[MessageStatement message] => _flows[message];

    /// <summary>
    /// At the count of the verdict or, if that is too large to enumerate, at a small one. Null without a protocol.
    /// </summary>
    public static Traffic? Of(Report report)
    {
        if (report.Protocol is not PrintedProtocol { Syntax: var protocol })
        {
            return null;
        }

        // Finding the shape of a grid costs more with every dimension.
        int largest =
            protocol.SizingConstants().Length > 2 ? ProtocolLimits.LargestChartedBlock : ProtocolLimits.LargestCharted;
        int least = (int)
            Math.Min(protocol.SizingConstants().Select(constant => constant.Low).DefaultIfEmpty(1).Max(), int.MaxValue);
        int[] sizes =
        [
            report.N,
            .. Enumerable.Range(ProtocolLimits.ChartedSize, (3 * ProtocolLimits.ChartedSize) + 1),
            .. Enumerable.Range(1, ProtocolLimits.ChartedSize - 1).Reverse(),
            least,
        ];
        return sizes
            .Where(size => size <= largest)
            .Select(size => At(protocol, size))
            .FirstOrDefault(traffic => traffic is not null);
    }

    private static Traffic? At(Protocol protocol, int size)
    {
        if (
            Instance.OfSize(protocol, size).MinBy(shape => shape.Values.Values.DefaultIfEmpty().Max())
            is not { } instance
        )
        {
            return null;
        }

        // Any other constant counts steps or items. Two of them show all that a chart can.
        foreach (Constant constant in protocol.Constants.Where(constant => !instance.Values.ContainsKey(constant.Name)))
        {
            instance = instance.With(constant.Name, Math.Clamp(2, constant.Low, constant.Highest));
        }

        var traffic = new Traffic(instance, size);
        try
        {
            return traffic.Walk(protocol.Body, instance) ? traffic.WithDirections() : null;
        }
        catch (InputException)
        {
            // The values chosen above can put an index out of range.
            return null;
        }
    }

    private static bool Mentions(Block block, string name) =>
        block
            .Descendants()
            .Any(statement =>
                statement switch
                {
                    MessageStatement message => message.From.Names().Concat(message.To.Names()).Contains(name),
                    ForeachStatement loop => loop.Low.Names().Concat(loop.High.Names()).Contains(name),
                    _ => false,
                }
            );

    private Traffic WithDirections()
    {
        Dictionary<string, int> directions = [];
        foreach (MessageTraffic flow in Flows.Where(flow => flow.Pairs.Count > 0))
        {
            string offsets = string.Join(
                ' ',
                flow.Pairs.Select(pair => pair.Receiver - pair.Sender).Distinct().Order()
            );
            directions.TryAdd(offsets, directions.Count);
            flow.Direction = directions[offsets];
        }

        return this;
    }

    /// <summary>False if the budget ran out.</summary>
    private bool Walk(Block block, Instance scope) =>
        block.Statements.All(statement =>
            statement switch
            {
                MessageStatement message => Record(message, scope),
                ForeachStatement loop => Repeat(loop, scope),
                _ => statement.Blocks.All(inner => Walk(inner, scope)),
            }
        );

    private bool Repeat(ForeachStatement loop, Instance scope)
    {
        (long low, long high) = (scope.Evaluate(loop.Low, loop.Position), scope.Evaluate(loop.High, loop.Position));
        if (!Mentions(loop.Body, loop.Counter))
        {
            high = Math.Min(low, high);
        }

        for (long value = low; value <= high; value++)
        {
            if (++_steps > ProtocolLimits.MostChartSteps || !Walk(loop.Body, scope.With(loop.Counter, value)))
            {
                return false;
            }
        }

        return true;
    }

    private bool Record(MessageStatement message, Instance scope)
    {
        MessageTraffic flow = this[message];
        if (StatedCollective.Of(scope.Protocol, message) is not { } collective)
        {
            foreach ((long sender, long receiver) in scope.Pairs(message))
            {
                flow.Pairs.Add(((int)sender, (int)receiver));
                _steps++;
            }
        }
        else
        {
            if (flow.Team.Count < Size)
            {
                flow.Team.UnionWith(scope.Ranks(collective.Team).Select(rank => (int)rank));
            }

            if (collective.Root is { } root)
            {
                flow.Roots.UnionWith(scope.Ranks(root).Select(rank => (int)rank));
            }
        }

        return _steps <= ProtocolLimits.MostChartSteps;
    }
}
