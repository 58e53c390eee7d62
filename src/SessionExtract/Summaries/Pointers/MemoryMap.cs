using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Summaries.Calls;

namespace SessionExtract.Summaries.Pointers;

/// <summary>All objects and their cells, and where a field or a subscript leads from a cell.</summary>
internal sealed class MemoryMap
{
    private readonly ICallTable _table;
    private readonly Dictionary<Variable, MemoryObject> _statics = [];
    private readonly Dictionary<Function, MemoryObject> _code = [];
    private readonly Dictionary<string, MemoryObject> _states = [];
    private readonly Dictionary<object, MemoryObject> _behind = new(ReferenceEqualityComparer.Instance);

    public MemoryMap(ICallTable table)
    {
        _table = table;
        Constants = Add(new MemoryObject(MemoryKind.Constant, "a string", SourceSpan.None) { Type = Bytes }).First;
        Alone = Add(new MemoryObject(MemoryKind.Communicator, table.Constants.Alone.Name!, SourceSpan.None)).First;
    }

    /// <summary>The type of an object that is one cell, however it is used.</summary>
    public static CType Bytes { get; } = new OpaqueType("void", 0);

    /// <summary>By id.</summary>
    public List<MemoryCell> Cells { get; } = [];

    public MemoryCell Constants { get; }

    /// <summary>Stands for the communicator that has only the calling rank.</summary>
    public MemoryCell Alone { get; }

    /// <summary>The cells whose addresses go into datatypes.</summary>
    public PointerSet Located { get; } = new();

    public IEnumerable<MemoryObject> Statics => _statics.Values;

    public MemoryObject Add(MemoryObject made)
    {
        foreach (TypeLeaf? leaf in made.Type is null ? [null] : Operands.Leaves(made.Type).Cast<TypeLeaf?>())
        {
            if (made.Cells.Count == 0 || made.Cells[^1].Offset < leaf!.Offset)
            {
                made.Cells.Add(NewCell(made, leaf?.Offset ?? 0, leaf));
            }
        }

        return made;
    }

    public MemoryCell Of(Variable variable, Routine routine)
    {
        if (variable.Text is not null)
        {
            return Constants;
        }

        if (variable.Storage == Storage.External && _table.StateOf(variable) is { } state)
        {
            return StateOf(state);
        }

        Dictionary<Variable, MemoryObject> known = variable.Storage == Storage.Local ? routine.Locals : _statics;
        if (!known.TryGetValue(variable, out MemoryObject? found))
        {
            MemoryKind kind = variable.Storage switch
            {
                Storage.Local => MemoryKind.Local,
                Storage.Static => MemoryKind.Static,
                _ => _table.Agrees(variable) ? MemoryKind.Constant : MemoryKind.Foreign,
            };
            known[variable] = found = Add(
                new MemoryObject(kind, variable.Name, variable.Span)
                {
                    Type = variable.Type,
                    Owner = kind == MemoryKind.Local ? routine : null,
                }
            );
        }

        return found.First;
    }

    /// <summary>The cell for something that a library keeps between calls.</summary>
    public MemoryCell StateOf(string name) =>
        (
            _states.GetValueOrDefault(name)
            ?? (_states[name] = Add(new MemoryObject(MemoryKind.Hidden, name, SourceSpan.None) { Type = Bytes }))
        ).First;

    public MemoryCell Of(Function function)
    {
        if (!_code.TryGetValue(function, out MemoryObject? found))
        {
            _code[function] = found = Add(
                new MemoryObject(MemoryKind.Code, function.Name, function.Span) { Function = function, Type = Bytes }
            );
        }

        return found.First;
    }

    /// <summary>
    /// The cell of a scalar that lies within what <paramref name="start"/> begins; null if there is no such place.
    /// </summary>
    public MemoryCell? At(MemoryCell start, TypeLeaf leaf)
    {
        MemoryObject owner = start.Object;
        long offset = start.Offset + leaf.Offset;
        int index = owner.IndexAt(offset);
        MemoryCell found = owner.Cells[index];
        if (owner.Type is not null)
        {
            return found.Offset == offset || found.IsInArray || owner.IsScrambled ? found : null;
        }

        if (found.Offset == offset)
        {
            if (found.Leaf is null)
            {
                found.Leaf = leaf;
            }
            else if (leaf.Strides.Any(stride => !found.Leaf.Strides.Contains(stride)))
            {
                found.Leaf = found.Leaf with { Strides = [.. found.Leaf.Strides.Union(leaf.Strides)] };
            }

            return found;
        }

        bool isFull = owner.Cells.Count >= SummaryLimits.CellsPerObject;
        owner.IsScrambled |= isFull || (owner.Stride > 0 && offset >= owner.Stride);
        if (isFull)
        {
            return found;
        }

        MemoryCell made = NewCell(owner, offset, leaf);
        owner.Cells.Insert(index + 1, made);
        for (int i = 0, count = owner.Watchers?.Count ?? 0; i < count; i++)
        {
            owner.Watchers![i](made);
        }

        return made;
    }

    /// <summary>As <see cref="At"/>, once all cells have been made.</summary>
    public static MemoryCell? Existing(MemoryCell start, TypeLeaf leaf)
    {
        MemoryCell found = start.Object.Cells[start.Object.IndexAt(start.Offset + leaf.Offset)];
        return found.Offset == start.Offset + leaf.Offset || found.IsInArray || found.Object.IsScrambled ? found : null;
    }

    /// <summary>
    /// Notes that a pointer to a cell is moved by multiples of <paramref name="scale"/> bytes. It keeps its cell.
    /// </summary>
    public static void Subscript(MemoryCell cell, long scale)
    {
        MemoryObject owner = cell.Object;
        if (cell.Leaf is { } leaf && leaf.Strides.Any(stride => scale % stride == 0))
        {
            return;
        }

        if (owner.Type is null && owner.Cells[^1].Offset < scale)
        {
            owner.Stride = owner.Stride == 0 ? scale : Math.Min(owner.Stride, scale);
        }
        else if (owner.Type is null || (owner.Cells.Count > 1 && scale < owner.Type.Size))
        {
            owner.IsScrambled = true;
        }
    }

    /// <summary>Calls <paramref name="watcher"/> for each cell that the object has or will have.</summary>
    public static void Watch(MemoryObject owner, Action<MemoryCell> watcher)
    {
        (owner.Watchers ??= []).Add(watcher);
        foreach (MemoryCell cell in owner.Cells.ToArray())
        {
            watcher(cell);
        }
    }

    /// <summary>
    /// Where a pointer points that the program loads but may not have stored; null if there can be none.
    /// </summary>
    public MemoryCell? Behind(MemoryCell cell)
    {
        MemoryKind kind = cell.Object.Kind;
        if (kind is MemoryKind.Constant or MemoryKind.Hidden)
        {
            return Constants;
        }

        if (kind is not (MemoryKind.Outside or MemoryKind.Foreign))
        {
            return null;
        }

        // One object for each field keeps their number finite, however lists and trees are linked.
        object key = kind == MemoryKind.Outside && cell.Leaf?.Field is { } field ? field : cell.Object;
        if (!_behind.TryGetValue(key, out MemoryObject? behind))
        {
            behind = Add(new MemoryObject(kind, cell.Name, cell.Object.Span) { IsUnique = false });
            _behind[key] = _behind[behind] = behind;
        }

        return behind.First;
    }

    private MemoryCell NewCell(MemoryObject owner, long offset, TypeLeaf? leaf)
    {
        Cells.Add(new MemoryCell(Cells.Count, owner, offset) { Leaf = leaf });
        return Cells[^1];
    }
}
