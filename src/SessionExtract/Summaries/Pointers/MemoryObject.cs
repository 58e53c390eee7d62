using SessionExtract.Ir;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Values;

namespace SessionExtract.Summaries.Pointers;

internal enum MemoryKind
{
    Local,
    Static,

    /// <summary>All that one call allocates.</summary>
    Heap,

    /// <summary>What the callers of an entry point hand in.</summary>
    Outside,

    /// <summary>Memory of which nothing is known: what an unknown function returns, or a library's variable.</summary>
    Foreign,

    /// <summary>What is the same on all ranks and never changes: strings in the source, and the environment.</summary>
    Constant,
    Code,

    /// <summary>What a library keeps between calls.</summary>
    Hidden,

    /// <summary>Not memory: a name for the value that a parameter has on entry.</summary>
    Parameter,

    /// <summary>Not memory: a name for the communicators that one call makes.</summary>
    Communicator,
}

/// <summary>One or more objects of the program, which the analysis does not tell apart.</summary>
internal sealed class MemoryObject(MemoryKind kind, string name, SourceSpan span)
{
    public MemoryKind Kind { get; } = kind;

    public string Name { get; } = name;

    public SourceSpan Span { get; } = span;

    /// <summary>Null if it was not declared. It then gets its cells as fields of it are used.</summary>
    public CType? Type { get; init; }

    /// <summary>The routine that declares or makes it.</summary>
    public Routine? Owner { get; init; }

    public Function? Function { get; init; }

    /// <summary>By offset.</summary>
    public List<MemoryCell> Cells { get; } = [];

    public MemoryCell First => Cells[0];

    /// <summary>Told of each new cell.</summary>
    public List<Action<MemoryCell>>? Watchers { get; set; }

    /// <summary>The least element size with which it is used as an array, if it has no type; otherwise 0.</summary>
    public long Stride { get; set; }

    /// <summary>Whether pointer arithmetic may lead from any of its cells to any other.</summary>
    public bool IsScrambled { get; set; }

    /// <summary>Of a communicator, whether it is split off by a test that picks out one rank.</summary>
    public bool MayHaveOneMember { get; set; }

    /// <summary>Whether at most one of it exists at a time.</summary>
    public bool IsUnique { get; set; } = true;

    /// <summary>The index of the last cell that starts at or before an offset.</summary>
    public int IndexAt(long offset)
    {
        (int low, int high) = (0, Cells.Count - 1);
        while (low < high)
        {
            int middle = (low + high + 1) / 2;
            (low, high) = Cells[middle].Offset <= offset ? (middle, high) : (low, middle - 1);
        }

        return low;
    }
}

/// <summary>One scalar of an object. All elements of an array share their cells.</summary>
internal sealed class MemoryCell(int id, MemoryObject owner, long offset)
{
    private PointerSet? _content;

    public int Id { get; } = id;

    public MemoryObject Object { get; } = owner;

    public long Offset { get; } = offset;

    /// <summary>Null until a field of an object without a type is seen to lie here.</summary>
    public TypeLeaf? Leaf { get; set; }

    /// <summary>What the pointers that it holds may point at.</summary>
    public PointerSet Content => _content ??= new PointerSet();

    public bool IsInArray => Leaf is { Strides.IsEmpty: false };

    /// <summary>Whether it is one scalar in any run, so that a store replaces what it held.</summary>
    public bool IsSingle =>
        Object is { IsUnique: true, IsScrambled: false, Stride: 0 }
        && !IsInArray
        && (Leaf is not null || Object.Kind is not (MemoryKind.Heap or MemoryKind.Foreign));

    /// <summary>Why its value is no longer followed anywhere, once that is so.</summary>
    public Doubt? Lost { get; set; }

    /// <summary>The last pass over a routine that read a value here which no caller will look at again.</summary>
    public int ReliedOnIn { get; set; }

    /// <summary>Whether the program may write here.</summary>
    public bool IsWritten { get; set; }

    /// <summary>Whether some call puts a message here.</summary>
    public bool TakesMessages { get; set; }

    /// <summary>Whether the handle that it holds may be copied elsewhere.</summary>
    public bool IsCopied { get; set; }

    public string Name => Operands.Joined(Object.Name, Leaf?.Path ?? "");

    public override string ToString() => Name;
}
