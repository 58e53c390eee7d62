using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Evaluation.Loops;

/// <summary>
/// For each loop that was kept, the loops whose approximations it used. Running it in full is of no use, or not even
/// possible, until those are run in full too.
/// </summary>
internal sealed class LoopFeeds
{
    private readonly Dictionary<BasicBlock, HashSet<BasicBlock>> _feeds = [];

    public void Note(LoopPlan plan, LoopPass pass)
    {
        // A loop that communicates holds most of the program's computation, of which little steers.
        IEnumerable<Term> used = plan.Slots.Select(slot => slot.Initial).Append(pass.Again);
        if (!pass.Shape.MayCommunicate)
        {
            used = used.Concat(pass.Writes.Select(write => write.Value).OfType<Term>());
        }

        _feeds.TryAdd(pass.Shape.Head, []);
        _feeds[pass.Shape.Head].UnionWith(Imprecision.Of(used, asIndex: true).Loops);
    }

    /// <summary>Some loops, and all that feed them in any number of steps.</summary>
    public List<BasicBlock> Behind(IEnumerable<BasicBlock> loops)
    {
        List<BasicBlock> found = [.. loops];
        HashSet<BasicBlock> seen = [.. found];
        for (int i = 0; i < found.Count; i++)
        {
            found.AddRange(_feeds.GetValueOrDefault(found[i], []).Where(seen.Add));
        }

        return found;
    }
}
