namespace SessionExtract.Proof.Matching;

/// <summary>A rank goes through the text in order, so stretches of it that share no meeting need no argument.</summary>
internal static class Stretches
{
    /// <summary>Divides meetings, within one pass of the loops down to that depth, in the order of the text.</summary>
    public static List<List<T>> Of<T>(IEnumerable<T> meetings, Func<T, IEnumerable<Visit>> ends, int depth)
    {
        List<List<T>> stretches = [];
        int end = -1;
        foreach (
            (T each, int first) in meetings
                .Select(each => (each, ends(each).Min(one => one.Step.Span(depth).First)))
                .OrderBy(each => each.Item2)
        )
        {
            if (first > end)
            {
                stretches.Add([]);
            }

            stretches[^1].Add(each);
            end = Math.Max(end, ends(each).Max(one => one.Step.Span(depth).Last));
        }

        return stretches;
    }

    /// <summary>
    /// The loop at that depth, if all these visits are in it and partners are always in the same pass.
    /// </summary>
    public static ProofLoop? CommonLoop(IEnumerable<Visit> ends, int depth) =>
        ends.First().Step.Loops.ElementAtOrDefault(depth) is { } loop
        && ends.All(end =>
            end.Step.Loops.ElementAtOrDefault(depth)?.Node == loop.Node && end.Passes[depth] == loop.Counter
        )
            ? loop
            : null;

    /// <summary>The stretches that cannot be divided further, even within one pass.</summary>
    public static IEnumerable<List<T>> Smallest<T>(
        IEnumerable<T> meetings,
        Func<T, IEnumerable<Visit>> ends,
        int depth = 0
    ) =>
        Of(meetings, ends, depth)
            .SelectMany(stretch =>
                CommonLoop(stretch.SelectMany(ends), depth) is null ? [stretch] : Smallest(stretch, ends, depth + 1)
            );
}
