using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Pointers;

namespace SessionExtract.Summaries.Contracts;

/// <summary>
/// How a function's declaration would name the cells that it uses: from its parameters, or else from globals.
/// </summary>
internal sealed class InputNames(Routine routine, IReadOnlyDictionary<MemoryCell, string> globals, StepCounter steps)
{
    private Dictionary<MemoryCell, string>? _names;

    public static Dictionary<MemoryCell, string> OfGlobals(MemoryMap memory, StepCounter steps)
    {
        MemoryCell[] cells = [.. memory.Statics.SelectMany(global => global.Cells)];
        return Reached(
            cells.ToDictionary(cell => cell, cell => cell.Name),
            cells.Select(cell => (cell.Name, cell.Content)),
            steps
        );
    }

    /// <summary>Null for memory that the function has made itself, or that lies too far from its parameters.</summary>
    public string? Of(MemoryCell cell)
    {
        if (cell.Object.Kind is MemoryKind.Parameter or MemoryKind.Static)
        {
            return cell.Name;
        }

        _names ??= Reached(
            [],
            routine
                .Body.Parameters.Where(each => each.Type == Scalar.Pointer)
                .Select(each => (each.Name, PointsTo.Of(routine, each))),
            steps
        );
        return _names.GetValueOrDefault(cell) ?? globals.GetValueOrDefault(cell);
    }

    private static Dictionary<MemoryCell, string> Reached(
        Dictionary<MemoryCell, string> names,
        IEnumerable<(string Name, PointerSet Targets)> pointers,
        StepCounter steps
    )
    {
        for (int depth = 0; depth < SummaryLimits.NamedPointers; depth++)
        {
            List<(string, PointerSet)> next = [];
            foreach ((string pointer, PointerSet targets) in pointers)
            {
                foreach (MemoryCell start in targets.Cells.Where(start => !names.ContainsKey(start)))
                {
                    steps.Take(start.Object.Cells.Count);
                    foreach (
                        MemoryCell cell in start.Object.Cells.Where(cell =>
                            cell.Offset >= start.Offset && names.TryAdd(cell, Through(pointer, start, cell))
                        )
                    )
                    {
                        next.Add((names[cell], cell.Content));
                    }
                }
            }

            pointers = next;
        }

        return names;
    }

    private static string Through(string pointer, MemoryCell start, MemoryCell cell)
    {
        string path = (start.Offset == 0 ? cell.Leaf?.Path : cell.Leaf?.Field?.Name) ?? "";
        return path == "" ? $"*{pointer}"
            : pointer.StartsWith('*') ? $"({pointer})->{path}"
            : $"{pointer}->{path}";
    }
}
