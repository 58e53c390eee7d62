using SessionExtract.Limits;

namespace SessionExtract.Terms;

/// <summary>Names a set of ranks in few words, as ranges with strides.</summary>
internal static class RankSets
{
    /// <summary>"rank 3", "ranks 0..7, 9" or "ranks 0, 2, …, 98".</summary>
    public static string Describe(IEnumerable<int> ranks)
    {
        int[] sorted = [.. ranks.Distinct().Order()];
        return (sorted.Length == 1 ? "rank " : "ranks ") + Ranges(sorted);
    }

    /// <summary>A table of conditions, as a test of the rank.</summary>
    public static string Condition(Term table)
    {
        int[] ranks = [.. Enumerable.Range(0, table.Args.Length).Where(rank => table.Args[rank] == Term.True)];
        return ranks.Length == 1 ? $"rank == {ranks[0]}" : $"rank in {{{Ranges(ranks)}}}";
    }

    public static string Ranges(int[] sorted)
    {
        var ranges = new List<string>();
        int at = 0;
        for (; at < sorted.Length && ranges.Count < TermLimits.MostPrintedRanges; at++)
        {
            int first = at;
            int stride = at + 1 < sorted.Length ? sorted[at + 1] - sorted[at] : 0;
            while (at + 1 < sorted.Length && sorted[at + 1] - sorted[at] == stride)
            {
                at++;
            }

            if (at - first < (stride == 1 ? 2 : 3))
            {
                at = first;
            }

            ranges.Add(
                at == first ? $"{sorted[at]}"
                : stride == 1 ? $"{sorted[first]}..{sorted[at]}"
                : $"{sorted[first]}, {sorted[first + 1]}, …, {sorted[at]}"
            );
        }

        return string.Join(", ", ranges) + (at < sorted.Length ? $" and {sorted.Length - at} more" : "");
    }
}
