using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis.Observed;

/// <summary>What lies round the block that is being composed.</summary>
/// <param name="Opened">The loops whose passes the cases are.</param>
/// <param name="IsServing">Whether each case holds a hub's dealings with one partner.</param>
internal sealed record Nesting(ImmutableHashSet<Node> Opened, bool IsServing)
{
    /// <summary>The guards that the choices round this block stand for.</summary>
    public ImmutableHashSet<Term> Settled { get; init; } = [];

    /// <summary>For the copies of a posting that unrolling has made, the first.</summary>
    public ImmutableDictionary<Node, Node> Originals { get; init; } = [];

    public bool MayServe { get; init; } = true;
}
