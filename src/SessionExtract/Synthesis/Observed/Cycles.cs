namespace SessionExtract.Synthesis.Observed;

/// <summary>Tarjan's strongly connected components.</summary>
internal static class Cycles
{
    /// <summary>The keys, grouped by the cycles that they lie on. Each group follows all that is earlier, and otherwise low keys come first.</summary>
    public static List<long[]> InOrder(SortedDictionary<long, SortedSet<long>> earlier)
    {
        var groups = new List<long[]>();
        var path = new List<long>();
        var depths = new Dictionary<long, int>();

        // Returns the least depth on the path that the key leads back to.
        int Visit(long key)
        {
            if (depths.TryGetValue(key, out int known))
            {
                return known;
            }

            int depth = depths[key] = path.Count;
            path.Add(key);
            int least = earlier[key].Aggregate(depth, (sofar, before) => Math.Min(sofar, Visit(before)));
            if (least < depth)
            {
                return least;
            }

            groups.Add([.. path[depth..].Order()]);
            path.RemoveRange(depth, path.Count - depth);
            Array.ForEach(groups[^1], member => depths[member] = int.MaxValue);
            return int.MaxValue;
        }

        foreach (long key in earlier.Keys)
        {
            Visit(key);
        }

        return groups;
    }
}
