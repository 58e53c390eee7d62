using SessionExtract.Mpi;
using SessionExtract.Simulation;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Conformance;

/// <summary>The runs that protocols are written from and compared with.</summary>
internal static class Samples
{
    private const long PassesIfAlike = 4;
    private const long LeastPassesOtherwise = 48;

    // Passes times ranks.
    private const long Affordable = 20_000;
    private const long AffordableOnce = 400_000;

    /// <summary>Long counted loops are left early, unless that makes the ranks disagree.</summary>
    /// <param name="subject">The program.</param>
    /// <param name="size">N.</param>
    /// <param name="cutsComputed">Whether that includes loops whose count is not a literal. A comparison is exact only if they run in full.</param>
    public static MpiTree Of(ISubject subject, int size, bool cutsComputed = false)
    {
        CommTree tree = subject.TreeAt(size);
        ImmutableDictionary<Iteration, long> shortened = Shortening(tree, size, cutsComputed);
        MpiTree samples = Simulator.Sample(tree, size, subject.Options, new Sampling { Shortened = shortened });
        return shortened.IsEmpty
            || samples.Runs.Any(run => !run.IsPartial)
            || tree.Nodes.Any(node => node is Unsupported)
                ? samples
            : HasComputedCuts(samples) ? Of(subject, size)
            : Simulator.Sample(tree, size, subject.Options, new Sampling());
    }

    /// <summary>Whether a loop takes messages from anyone. A protocol then shows each partner's share, which has no count.</summary>
    public static bool Serves(Iteration loop) =>
        loop.Descendants()
            .Any(node => node is Post { IsSend: false, Peer: { IsInt: true, Value: MpiConstants.AnySource } });

    public static bool HasComputedCuts(MpiTree samples) =>
        samples.Shortened.Keys.Any(loop => loop is Foreach { Trips.IsInt: false });

    /// <summary>The same with every pass; null if that takes too long.</summary>
    public static MpiTree? InFull(ISubject subject, MpiTree samples)
    {
        static double Passes(Node node) =>
            (node is Foreach { Trips: { IsInt: true } trips } ? trips.Value : 1)
            * node.Children.Select(Passes).DefaultIfEmpty(1).Max();
        return
            Passes(samples.Tree.Root) * samples.Size <= AffordableOnce
            && Simulator.Sample(samples.Tree, samples.Size, subject.Options, new Sampling { Runs = 4 })
                is { Runs.IsEmpty: false } full
            ? full
            : null;
    }

    private static ImmutableDictionary<Iteration, long> Shortening(CommTree tree, int size, bool cutsComputed)
    {
        var counts = new TripCounts(tree, size);
        var steering = new Lazy<HashSet<Term>>(() => SteeringVariables(tree));

        // Operations that are completed after the loop must all be posted.
        bool IsAlike(Foreach loop) =>
            !steering.Value.Overlaps(loop.Carried.Select(each => each.Variable).Append(loop.Counter))
            && (
                loop.Descendants().All(node => node is not Posting { IsBlocking: false })
                || loop.Descendants().Any(node => node is Wait)
            );
        var shortened = new Dictionary<Iteration, long>();
        foreach (Foreach loop in tree.Nodes.OfType<Foreach>())
        {
            // A wildcard makes each pass a choice, which costs far more than a step.
            long otherwise = Math.Max(
                LeastPassesOtherwise,
                cutsComputed && Serves(loop) ? 4L * size : Affordable / size
            );

            // A count that changes from pass to pass of another loop is seen only if that loop makes all its passes.
            bool isLong = loop.Trips.IsInt
                ? loop.Trips.Value > 2 * PassesIfAlike
                : cutsComputed
                    && !(loop.Trips.Has(Traits.Variable) && counts.Round(loop).Any(shortened.ContainsKey))
                    && counts.First(loop) > Math.Max(LeastPassesOtherwise, 4L * size);
            if (isLong && IsAlike(loop))
            {
                shortened[loop] = PassesIfAlike;
            }
            else if (
                loop.Trips.IsInt
                    ? loop.Trips.Value > Math.Max(2 * otherwise, 4L * size)
                    : isLong && Serves(loop) && counts.First(loop) > 2 * otherwise
            )
            {
                shortened[loop] = otherwise;
            }
        }

        return shortened.ToImmutableDictionary();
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
                    node.Outputs.Exists(output => output.Kind == OutputKind.Data && found.Contains(output.Variable))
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
}
