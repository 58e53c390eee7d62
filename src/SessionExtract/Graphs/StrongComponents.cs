using QuikGraph;
using QuikGraph.Algorithms;

namespace SessionExtract.Graphs;

/// <summary>Groups the nodes of a directed graph by the cycles that they lie on.</summary>
internal static class StrongComponents
{
    /// <summary>
    /// Each group comes after all that it depends on. Otherwise groups, and the nodes within one, keep to the order
    /// given. A dependency that is not among <paramref name="nodes"/> is ignored.
    /// </summary>
    public static List<List<T>> InOrder<T>(IEnumerable<T> nodes, Func<T, IEnumerable<T>> dependenciesOf)
        where T : notnull
    {
        T[] listed = [.. nodes.Distinct()];
        Dictionary<T, int> numbers = listed.Index().ToDictionary(each => each.Item, each => each.Index);
        var graph = new AdjacencyGraph<int, SEdge<int>>();
        graph.AddVertexRange(Enumerable.Range(0, listed.Length));
        foreach ((int number, T node) in listed.Index())
        {
            foreach (T dependency in dependenciesOf(node).Where(numbers.ContainsKey))
            {
                graph.AddEdge(new SEdge<int>(number, numbers[dependency]));
            }
        }

        // Tarjan's algorithm numbers a component only after all that it reaches.
        Dictionary<int, int> componentOf = [];
        graph.StronglyConnectedComponents(componentOf);
        return
        [
            .. listed
                .GroupBy(node => componentOf[numbers[node]])
                .OrderBy(group => group.Key)
                .Select(group => group.ToList()),
        ];
    }
}
