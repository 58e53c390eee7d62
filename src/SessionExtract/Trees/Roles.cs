using System.Text;
using SessionExtract.Terms;

namespace SessionExtract.Trees;

/// <summary>The roles of a program at one N: the sets of ranks that its guards let through to the same calls.</summary>
internal static class Roles
{
    public static string Print(CommTree tree, int size)
    {
        var text = new StringBuilder($"for N = {size}\n");
        var numbers = tree.Nodes.Index().ToDictionary(each => each.Item, each => each.Index);
        IEnumerable<(int Rank, List<Leaf> Calls)> ranks = Enumerable
            .Range(0, size)
            .Select(rank => (rank, CallsOf(tree, rank, size)));
        foreach (var role in ranks.GroupBy(each => string.Join(' ', each.Calls.Select(call => numbers[call]))))
        {
            text.Append(RankSets.Describe(role.Select(each => each.Rank))).Append('\n');
            foreach (
                string call in role.First()
                    .Calls.Select(leaf => $"{leaf.Function}  @{leaf.Site.Span.File}:{leaf.Site.Span.Line}")
                    .Distinct()
            )
            {
                text.Append("  ").Append(call).Append('\n');
            }
        }

        return text.ToString();
    }

    // The calls that the rank can reach, for some input.
    private static List<Leaf> CallsOf(CommTree tree, int rank, int size)
    {
        var fixing = new RankSubstitution(rank, size);
        var calls = new List<Leaf>();

        // Returns whether the rank can get past the node.
        bool Visit(Node node)
        {
            switch (node)
            {
                case When guard:
                    Term condition = fixing.Apply(guard.Condition);
                    return condition == Term.False || Visit(guard.Body) || condition != Term.True;
                case Foreach loop:
                    Term trips = fixing.Apply(loop.Trips);
                    return trips.Max <= 0 || Visit(loop.Body) || trips.Min <= 0;
                case Communication or Unsupported:
                    calls.Add((Leaf)node);
                    return true;
                default:
                    return node is not Exit && node.Children.All(Visit);
            }
        }

        Visit(tree.Root);
        return calls;
    }
}
