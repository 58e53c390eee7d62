using SessionExtract.Conformance;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis.Observed;

/// <summary>Cuts the cases of interleaved loops into the passes of one.</summary>
internal sealed class PassSplitter(TreePlaces treePlaces)
{
    // Cuts the cases into passes: by each loop's own counter if that works, or else by the counter of the loop that
    // fits best.
    public (TreePlace[] Leaders, List<SortedDictionary<long, Segment>> Passes) Passes(
        TreePlace[] loops,
        List<Segment> cases,
        Nesting nesting
    )
    {
        long PassOf(Interaction interaction, TreePlace[] leaders)
        {
            foreach (InteractionEnd end in interaction.Ends.Prepend(treePlaces.Anchor(interaction)))
            {
                foreach (TreePlace loop in leaders)
                {
                    if (treePlaces.PassOf(end, loop) is { } pass)
                    {
                        return pass;
                    }
                }
            }

            return 0;
        }

        (TreePlace[] Leaders, long[][] Keys, int Raised)? best = null;
        IEnumerable<TreePlace> receiving = cases
            .SelectMany(each => each.Interactions)
            .Select(each => each.Ends[^1].Occurrence.Node)
            .Distinct()
            .Select(node => treePlaces.Outermost(node, nesting))
            .Where(place => place.Node is Iteration);
        foreach (
            TreePlace[] leaders in loops
                .Union(receiving)
                .Select(loop => new[] { loop })
                .Prepend(loops)
                .Skip(loops.Length == 1 ? 1 : 0)
        )
        {
            long[][] keys =
            [
                .. cases.Select(each =>
                    Array.ConvertAll(each.Interactions, interaction => PassOf(interaction, leaders))
                ),
            ];
            int raised = cases.Zip(keys, (each, own) => each.Raise(own)).Sum();
            if (best is null || raised < best.Value.Raised)
            {
                best = (leaders, keys, raised);
            }

            if (raised == 0)
            {
                break;
            }
        }

        return (best!.Value.Leaders, [.. cases.Zip(best.Value.Keys, (each, own) => each.Split(own))]);
    }

    // In a pipeline each rank starts some passes late. Counting from its own first pass makes the passes alike; null if
    // it does not help.
    public List<SortedDictionary<long, Segment>>? Aligned(
        TreePlace[] leaders,
        List<Segment> cases,
        List<SortedDictionary<long, Segment>> passes
    )
    {
        var straight = new List<SortedDictionary<long, Segment>>();
        foreach (Segment each in cases)
        {
            var firsts = new Dictionary<int, long>();
            long[] keys =
            [
                .. each
                    .Interactions.Select(treePlaces.Anchor)
                    .Select(end =>
                        treePlaces.PassOf(end, leaders[0]) is not { } pass
                            ? -1
                            : pass - (firsts.TryAdd(end.Rank, pass) ? pass : firsts[end.Rank])
                    ),
            ];
            if (Array.Exists(keys, key => key < 0) || each.Raise(keys) > 0)
            {
                return null;
            }

            straight.Add(each.Split(keys));
        }

        static int Kinds(List<SortedDictionary<long, Segment>> all) =>
            all.SelectMany(each => each.Values)
                .DistinctBy(pass => pass.Interactions.Aggregate(0UL, (sum, one) => sum + Hashing.Mix(0, one.Lead.Rank)))
                .Count();
        bool overlaps = passes
            .SelectMany(each => each.Values)
            .Any(pass => pass.Interactions.DistinctBy(one => one.Lead.Rank).Skip(1).Any());
        return overlaps && 2 * Kinds(straight) < Kinds(passes) ? straight : null;
    }

    // Whether each rank runs the whole loop within one of the passes, as a worker does while the master attends to it.
    public bool IsWithinPasses(TreePlace loop, List<SortedDictionary<long, Segment>> passes) =>
        passes.TrueForAll(own =>
        {
            int[] ranks =
            [
                .. own.Values.SelectMany(pass =>
                    pass.Interactions.Select(treePlaces.Anchor)
                        .Where(end => treePlaces.PassOf(end, loop) is not null)
                        .Select(end => end.Rank)
                        .Distinct()
                ),
            ];
            return ranks.Distinct().Count() == ranks.Length;
        });
}
