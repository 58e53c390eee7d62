using SessionExtract.Ir;
using SessionExtract.Summaries.Calls;

namespace SessionExtract.Summaries.Pointers;

/// <summary>
/// Finds the objects that stand for more than one at a time, so that a store to one leaves the others as they were.
/// </summary>
internal static class Uniqueness
{
    public static void Decide(CallGraph graph, MemoryMap memory)
    {
        foreach (Routine routine in graph.Routines)
        {
            foreach ((Call call, MemoryObject made) in routine.Made)
            {
                made.IsUnique = graph.RunsOnce(routine, call);
            }
        }

        // A recursive function can only confuse its local with that of an outer call if it is handed the address.
        Routine[] recursive = [.. graph.Routines.Where(routine => routine.IsRecursive)];
        IEnumerable<MemoryCell> handedOn = recursive
            .SelectMany(routine => routine.Body.Parameters.SelectMany(each => PointsTo.Of(routine, each).Cells))
            .Concat(recursive.Length == 0 ? [] : memory.Cells.SelectMany(cell => cell.Content.Cells));
        foreach (
            MemoryCell cell in handedOn.Where(cell =>
                cell.Object is { Kind: MemoryKind.Local, Owner.IsRecursive: true }
            )
        )
        {
            cell.Object.IsUnique = false;
        }
    }
}
