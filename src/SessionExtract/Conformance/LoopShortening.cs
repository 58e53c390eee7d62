using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Conformance;

/// <summary>Decides which counted loops the sample runs leave early, and after how many passes.</summary>
internal sealed class LoopShortening(CommTree tree, int size, bool cutsComputed)
{
    private readonly TripCounts _counts = new(tree, size);
    private readonly Lazy<HashSet<Term>> _steering = new(() => SteeringVariables(tree));
    private readonly Dictionary<Iteration, long> _shortened = [];

    // A loop of up to so many passes may run over the ranks, and then each pass has other partners.
    private long PassesOverRanks => ProtocolLimits.SampledPassesPerRank * size;

    /// <summary>With <paramref name="cutsComputed"/>, loops whose count is not a literal are shortened too.</summary>
    public static ImmutableDictionary<Iteration, long> Of(CommTree tree, int size, bool cutsComputed)
    {
        var shortening = new LoopShortening(tree, size, cutsComputed);
        foreach (Foreach loop in tree.Nodes.OfType<Foreach>())
        {
            if ((loop.Trips.IsInt ? shortening.OfLiteral(loop) : shortening.OfComputed(loop)) is { } passes)
            {
                shortening._shortened[loop] = passes;
            }
        }

        return shortening._shortened.ToImmutableDictionary();
    }

    // The variables that decide who meets whom and with what, directly or through others.
    private static HashSet<Term> SteeringVariables(CommTree tree)
    {
        static IEnumerable<Term> Datatypes(Posting node) =>
            new[] { node.Sent, node.Received }.OfType<Message>().Select(data => data.Datatype);
        IEnumerable<Term> Terms(Node node) =>
            node switch
            {
                When guard when guard.Body.Descendants().Any(each => each is Communication) => guard.Steering,
                Post post => [post.Peer, post.Communicator, .. Datatypes(post)],
                Collective collective => [.. node.Steering, collective.Operator ?? Term.Zero, .. Datatypes(collective)],
                Iteration => node.Steering,
                _ => [],
            };
        HashSet<Term> found = [.. tree.Nodes.SelectMany(Terms).SelectMany(term => term.Variables())];
        for (int before = -1; before < found.Count; )
        {
            before = found.Count;
            bool dataSteers = tree
                .Nodes.OfType<Posting>()
                .Any(node =>
                    node.Outputs.Any(output => output.Kind == OutputKind.Data && found.Contains(output.Variable))
                );
            IEnumerable<Term> sent = dataSteers
                ? tree.Nodes.OfType<Posting>().SelectMany(node => node.Payload.Values)
                : [];
            IEnumerable<Term> carried = tree
                .Nodes.OfType<Iteration>()
                .SelectMany(loop => loop.Carried)
                .Where(each => found.Contains(each.Variable))
                .SelectMany(each => new[] { each.Initial, each.Next });
            found.UnionWith([.. sent.Concat(carried).SelectMany(term => term.Variables())]);
        }

        return found;
    }

    // Shortening is worth its doubt only where it saves more than half of the passes.
    private long? OfLiteral(Foreach loop)
    {
        long trips = loop.Trips.Value;
        if (trips > 2 * ProtocolLimits.SampledAlikePasses && HasAlikePasses(loop))
        {
            return ProtocolLimits.SampledAlikePasses;
        }

        long affordable = AffordablePasses(loop);
        return trips > Math.Max(2 * affordable, PassesOverRanks) ? affordable : null;
    }

    private long? OfComputed(Foreach loop)
    {
        // A count that changes from pass to pass of another loop is seen only if that loop makes all its passes.
        if (!cutsComputed || (loop.Trips.Has(Traits.Variable) && _counts.Enclosing(loop).Any(_shortened.ContainsKey)))
        {
            return null;
        }

        if (
            _counts.First(loop) is not { } trips
            || trips <= Math.Max(ProtocolLimits.LeastSampledPasses, PassesOverRanks)
        )
        {
            return null;
        }

        if (HasAlikePasses(loop))
        {
            return ProtocolLimits.SampledAlikePasses;
        }

        long affordable = AffordablePasses(loop);
        return SampleRuns.TakesFromAnyone(loop) && trips > 2 * affordable ? affordable : null;
    }

    // A wildcard makes each pass a choice, which costs far more than a step.
    private long AffordablePasses(Foreach loop) =>
        Math.Max(
            ProtocolLimits.LeastSampledPasses,
            cutsComputed && SampleRuns.TakesFromAnyone(loop) ? PassesOverRanks : ProtocolLimits.SampledRankPasses / size
        );

    // Nothing that changes from pass to pass decides who meets whom, and no operation is left for after the loop.
    private bool HasAlikePasses(Foreach loop) =>
        !_steering.Value.Overlaps(loop.Carried.Select(each => each.Variable).Append(loop.Counter))
        && (
            loop.Descendants().All(node => node is not Posting { IsBlocking: false })
            || loop.Descendants().Any(node => node is Wait)
        );
}
