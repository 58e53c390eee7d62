using System.Globalization;
using System.Text.RegularExpressions;
using SessionExtract.Pabble;

namespace SessionExtract.Tests.Differential;

/// <summary>
/// Asks whether a protocol has a run with just the traffic of a real one: the same messages from each rank to each, and
/// the same collectives on each rank, in the same order. It shares nothing with the product's replay.
/// </summary>
internal sealed partial class ProtocolTraffic(RealRun run, string source)
{
    // An input's constant has no value that a test can know, so these are tried.
    private const int MostTried = 40;

    private readonly int _size = run.Job.Size;

    // A lane holds the messages from one rank to another, or one rank's collectives.
    private readonly Dictionary<int, LoggedCall[]> _lanes = run
        .Calls.GroupBy(call => Lane(run.Job.Size, call.Rank, (call as LoggedMessage)?.Receiver))
        .ToDictionary(lane => lane.Key, lane => lane.ToArray());

    private readonly ILookup<string, int> _tags = NamedNumber()
        .Matches(source)
        .ToLookup(
            match => match.Groups["name"].Value,
            match => int.Parse(match.Groups["value"].Value, CultureInfo.InvariantCulture)
        );

    public bool Follows(Protocol protocol) =>
        Instance
            .OfSize(protocol, _size)
            .SelectMany(Completions)
            .SelectMany(instance =>
                Follow(instance, protocol.Body, [new State(new string('\0', _size * (_size + 1)), null)])
            )
            .Any(state => state.Jump is null && _lanes.All(lane => state.Passed[lane.Key] == lane.Value.Length));

    private static int Lane(int size, long rank, long? receiver) => (int)((rank * (size + 1)) + (receiver ?? size));

    private static IEnumerable<Instance> Completions(Instance instance) =>
        instance.Protocol.Constants.FirstOrDefault(constant => !instance.Values.ContainsKey(constant.Name)) is { } open
            ? Enumerable
                .Range(0, (int)Math.Min(open.Highest - open.Low, MostTried) + 1)
                .SelectMany(step => Completions(instance.With(open.Name, open.Low + step)))
            : [instance];

    private HashSet<State> Follow(Instance instance, Block block, HashSet<State> states)
    {
        foreach (Statement statement in block.Statements)
        {
            HashSet<State> going = [.. states.Where(state => state.Jump is null)];
            states = going.Count == 0 ? states : [.. states.Except(going), .. Follow(instance, statement, going)];
        }

        return states;
    }

    private HashSet<State> Follow(Instance instance, Statement statement, HashSet<State> states)
    {
        switch (statement)
        {
            case MessageStatement message:
                Demand[] demands = [.. Demands(instance, message)];
                return [.. states.Select(state => Advance(state, demands)).OfType<State>()];
            case ForeachStatement loop:
                for (
                    long at = instance.Evaluate(loop.Low, default);
                    at <= instance.Evaluate(loop.High, default) && states.Count > 0;
                    at++
                )
                {
                    states = Follow(instance.With(loop.Counter, at), loop.Body, states);
                }

                return states;
            case ChoiceStatement choice:
                return [.. choice.Branches.SelectMany(branch => Follow(instance, branch, states))];
            case ParStatement par:
                return par.Branches.Aggregate(states, (before, branch) => Follow(instance, branch, before));
            case ContinueStatement jump:
                return [.. states.Select(state => state with { Jump = jump.Label })];
            case RecStatement rec:
                (HashSet<State> seen, HashSet<State> done) = ([.. states], []);
                while (states.Count > 0)
                {
                    HashSet<State> ends = Follow(instance, rec.Body, states);
                    done.UnionWith(ends.Where(state => state.Jump != rec.Label));
                    states =
                    [
                        .. ends.Where(state => state.Jump == rec.Label)
                            .Select(state => state with { Jump = null })
                            .Where(seen.Add),
                    ];
                }

                return done;
            default:
                throw new InvalidOperationException($"no case for {statement}");
        }
    }

    private IEnumerable<Demand> Demands(Instance instance, MessageStatement message)
    {
        if (message.From.Name == "__self")
        {
            return [];
        }

        if (StatedCollective.Of(instance.Protocol, message) is not { } collective)
        {
            return instance
                .Pairs(message)
                .Select(pair => new Demand(Lane(_size, pair.Sender, pair.Receiver), call =>
                    Describes(message, (LoggedMessage)call)
                ));
        }

        long[] members = [.. instance.Ranks(collective.Team)];
        int root = collective.Root is { } named ? (int)instance.Ranks(named).Single() : -1;
        var part = new LoggedPart(
            0,
            collective.Function.ToLowerInvariant(),
            collective.Operator ?? "",
            root,
            members.Sum(member => 1 << (int)member)
        );
        return members.Length == 1
            ? []
            : members.Select(member => new Demand(Lane(_size, member, null), call =>
                call == part with { Rank = (int)member }
            ));
    }

    // A derived datatype is stated by its elements, which the log does not have.
    private bool Describes(MessageStatement statement, LoggedMessage message) =>
        (
            message.Datatype.Length == 0
            || PayloadType.Find(statement.Payload)?.Mpi == message.Datatype.Replace("LONG_LONG_INT", "LONG_LONG")
        ) && (!_tags.Contains(statement.Label) || _tags[statement.Label].Contains(message.Tag));

    private State? Advance(State state, Demand[] demands)
    {
        char[] passed = [.. state.Passed];
        bool IsMet(Demand demand) =>
            _lanes.GetValueOrDefault(demand.Lane)?.ElementAtOrDefault(passed[demand.Lane]++) is { } call
            && demand.Accepts(call);
        return demands.All(IsMet) ? state with { Passed = new string(passed) } : null;
    }

    // A macro, or an enumerator with a value of its own.
    [GeneratedRegex(
        @"#define (?<name>\w+) +(?<value>\d{1,9})\s*$|(?<=enum[^;}]*)\b(?<name>\w+) = (?<value>\d{1,9})\s*[,}]",
        RegexOptions.Multiline
    )]
    private static partial Regex NamedNumber();

    /// <summary>What a statement asks of the next call in a lane.</summary>
    private sealed record Demand(int Lane, Func<LoggedCall, bool> Accepts);

    /// <summary>
    /// How many calls of each lane have been passed, a count to a character, and the <c>continue</c> that is under way.
    /// </summary>
    private sealed record State(string Passed, string? Jump);
}
