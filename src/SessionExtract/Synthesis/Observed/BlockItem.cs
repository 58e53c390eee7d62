using SessionExtract.Conformance;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis.Observed;

/// <summary>A posting or a loop, or several that are interleaved.</summary>
internal sealed class BlockItem(TreePlace[] places, List<Segment> cases, bool isServed)
{
    public bool IsServed { get; } = isServed;

    public TreePlace[] Places { get; } = places;

    public TreePlace[] Loops { get; } = Array.FindAll(places, place => place.Node is Iteration);

    public List<Segment> Cases { get; } = cases;

    /// <summary>Its share of each case in which it occurs.</summary>
    public Dictionary<int, Segment> Parts { get; } = [];

    public Interaction Sample => Parts[Parts.Keys.Min()].Interactions[0];
}
