using SessionExtract.Pabble;

namespace SessionExtract.Tests.Differential;

/// <summary>Asks whether a protocol has a run with just the traffic of a real one. It shares nothing with the product's replay.</summary>
internal static class ProtocolTraffic
{
    // An input's constant has no value that a test can know, so these are tried.
    private const int MostTried = 40;

    public static bool Admits(Protocol protocol, RealRun run) => Instance.OfSize(protocol, run.Job.Size)
        .SelectMany(Completions)
        .Any(instance => Follow(instance, run).Any(rest => rest.Jump is null && rest.Left.All(count => count == 0)));

    private static IEnumerable<Instance> Completions(Instance instance) =>
        instance.Protocol.Constants.FirstOrDefault(constant => !instance.Values.ContainsKey(constant.Name)) is { } open
            ? Enumerable.Range(0, (int)Math.Min(open.Highest - open.Low, MostTried) + 1).SelectMany(step => Completions(instance.With(open.Name, open.Low + step)))
            : [instance];

    private static HashSet<Rest> Follow(Instance instance, RealRun run) =>
        Follow(instance, instance.Protocol.Body, [new Rest(string.Concat(run.Traffic.Select(count => (char)count)), null)]);

    private static HashSet<Rest> Follow(Instance instance, Block block, HashSet<Rest> states)
    {
        foreach (Statement statement in block.Statements)
        {
            HashSet<Rest> going = [.. states.Where(state => state.Jump is null)];
            states = going.Count == 0 ? states : [.. states.Except(going), .. Follow(instance, statement, going)];
        }

        return states;
    }

    private static HashSet<Rest> Follow(Instance instance, Statement statement, HashSet<Rest> states)
    {
        switch (statement)
        {
            case MessageStatement message:
                return [.. states.Select(state => Spend(state, Places(instance, message))).OfType<Rest>()];
            case ForeachStatement loop:
                for (long at = instance.Evaluate(loop.Low, default); at <= instance.Evaluate(loop.High, default) && states.Count > 0; at++)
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
                (HashSet<Rest> seen, HashSet<Rest> done) = ([.. states], []);
                while (states.Count > 0)
                {
                    HashSet<Rest> ends = Follow(instance, rec.Body, states);
                    done.UnionWith(ends.Where(state => state.Jump != rec.Label));
                    states = [.. ends.Where(state => state.Jump == rec.Label).Select(state => state with { Jump = null }).Where(seen.Add)];
                }

                return done;
            default:
                throw new InvalidOperationException($"no case for {statement}");
        }
    }

    private static IEnumerable<long> Places(Instance instance, MessageStatement message) =>
        message.From.Name == "__self" ? []
        : Collective.Of(instance.Protocol, message) is { } collective ? (instance.Ranks(collective.Team).Skip(1).Any() ? [0] : [])
        : instance.Pairs(message).Select(pair => 1 + (pair.Sender * instance.Size!.Value) + pair.Receiver);

    private static Rest? Spend(Rest state, IEnumerable<long> places)
    {
        char[] left = [.. state.Left];
        return places.All(place => left[place]-- > 0) ? state with { Left = new string(left) } : null;
    }

    /// <summary>The traffic that is still to come, a count to a character, and the <c>continue</c> that is under way.</summary>
    private sealed record Rest(string Left, string? Jump);
}
