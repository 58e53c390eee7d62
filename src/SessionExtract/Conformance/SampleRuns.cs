using SessionExtract.Engine;
using SessionExtract.Engine.Simulation;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Limits;
using SessionExtract.Trees;

namespace SessionExtract.Conformance;

/// <summary>The runs that protocols are written from and compared with.</summary>
internal static class SampleRuns
{
    /// <summary>Long counted loops are left early, unless that makes the ranks disagree.</summary>
    /// <param name="subject">The program.</param>
    /// <param name="size">N.</param>
    /// <param name="cutsComputed">
    /// Whether that includes loops whose count is not a literal. A comparison is exact only if they run in full.
    /// </param>
    public static SampledTree Of(ISubject subject, int size, bool cutsComputed = false)
    {
        CommTree tree = subject.TreeAt(size);
        ImmutableDictionary<Iteration, long> shortened = LoopShortening.Of(tree, size, cutsComputed);
        SampledTree samples = Simulator.Sample(tree, size, subject.Options, new Sampling { Shortened = shortened });
        return shortened.IsEmpty
            || samples.Runs.Any(run => !run.IsPartial)
            || tree.Nodes.Any(node => node is Unsupported)
                ? samples
            : HasComputedCuts(samples) ? Of(subject, size)
            : Simulator.Sample(tree, size, subject.Options, new Sampling());
    }

    /// <summary>
    /// Whether a loop takes messages from anyone. A protocol then shows each partner's share, which has no count.
    /// </summary>
    public static bool TakesFromAnyone(Iteration loop) =>
        loop.Descendants()
            .Any(node => node is Post { IsSend: false, Peer: { IsInt: true, Value: MpiConstants.AnySource } });

    public static bool HasComputedCuts(SampledTree samples) =>
        samples.Shortened.Keys.Any(loop => loop is Foreach { Trips.IsInt: false });

    /// <summary>The same with every pass; null if that takes too long.</summary>
    public static SampledTree? InFull(ISubject subject, SampledTree samples)
    {
        static double Passes(Node node) =>
            (node is Foreach { Trips: { IsInt: true } trips } ? trips.Value : 1)
            * node.Children.Select(Passes).DefaultIfEmpty(1).Max();
        return
            Passes(samples.Tree.Root) * samples.Size <= ProtocolLimits.FullRankPasses
            && Simulator.Sample(
                samples.Tree,
                samples.Size,
                subject.Options,
                new Sampling { Runs = ProtocolLimits.FullRuns }
            )
                is { Runs.IsEmpty: false } full
            ? full
            : null;
    }
}
