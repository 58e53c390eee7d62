using System.Text;
using SessionExtract.Terms;

namespace SessionExtract.Trees;

/// <summary>
/// Prints an <see cref="SampledTree"/>: the guards and loops of the program, and under each send or collective what it
/// met.
/// </summary>
internal static class SampledTreePrinter
{
    public static string Print(SampledTree tree)
    {
        ILookup<Node, Meeting> meetings = tree
            .Runs.SelectMany(run => run.Meetings)
            .ToLookup(meeting => (Node)meeting.Parts[0].Node);
        var text = new StringBuilder(
            $"for N = {tree.Size}, from {(tree.IsComplete ? "all runs" : "sample runs")} ({tree.Runs.Length})\n"
        );
        text.AppendJoin("", Lines(tree.Tree.Root, meetings).Select(line => line + "\n"));
        return text.ToString();
    }

    private static List<string> Lines(Node node, ILookup<Node, Meeting> meetings)
    {
        if (node is Unsupported)
        {
            return [CommTreePrinter.Describe(node)];
        }

        if (node is Posting)
        {
            return [.. meetings[node].GroupBy(meeting => meeting.Parts[^1].Node).Select(Describe)];
        }

        List<string> inner = [.. node.Children.SelectMany(child => Lines(child, meetings))];
        return node is Sequence || inner.Count == 0
            ? inner
            : [CommTreePrinter.Describe(node), .. inner.Select(line => "  " + line)];
    }

    private static string Describe(IGrouping<Posting, Meeting> met)
    {
        static string At(Leaf leaf) => $"{leaf.Function} @{leaf.Site.Span.File}:{leaf.Site.Span.Line}";
        Posting first = met.First().Parts[0].Node;
        return first is Post
            ? $"{At(first)} on {RankSets.Describe(met.Select(each => each.Parts[0].Rank))}"
                + $" meets {At(met.Key)} on {RankSets.Describe(met.Select(each => each.Parts[1].Rank))}"
            : string.Join(" with ", met.SelectMany(each => each.Parts).Select(part => part.Node).Distinct().Select(At))
                + $" on {RankSets.Describe(met.SelectMany(each => each.Parts).Select(part => part.Rank))}";
    }
}
