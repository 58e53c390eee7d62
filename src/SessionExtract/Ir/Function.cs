namespace SessionExtract.Ir;

/// <summary>A function after linking. Calls to one name share one instance.</summary>
internal sealed class Function(string name, SourceSpan span)
{
    public string Name { get; } = name;

    public SourceSpan Span { get; set; } = span;

    /// <summary>Null if no file defines it.</summary>
    public FunctionBody? Body { get; set; }

    /// <summary>Whether a system header, or one of ours, declares it: then it is known not to call MPI.</summary>
    public bool IsSystem { get; set; }

    /// <summary>Its prototype, if it is defined and other files can call it.</summary>
    public string? Declaration { get; set; }

    public WrittenContract? Contract { get; set; }

    /// <summary>How its contract replaces its body, if it has none.</summary>
    public StandIn? StandIn { get; set; }

    /// <summary>Whether it has no body, but its name or an attribute says that it returns fresh memory.</summary>
    public bool IsAllocator { get; set; }

    public bool IsNoReturn { get; set; }

    public override string ToString() => Name;
}

/// <param name="Parameters">Always registers; one whose address is taken is stored to a local on entry.</param>
/// <param name="Registers">All of them, by <see cref="Register.Index"/>.</param>
/// <param name="Blocks">
/// The reachable blocks, by <see cref="BasicBlock.Index"/>, in source order. The first is the entry.
/// </param>
internal sealed record FunctionBody(
    ImmutableArray<Register> Parameters,
    ImmutableArray<Register> Registers,
    ImmutableArray<BasicBlock> Blocks
);

/// <summary>A loop tests at its head, as written: <c>while</c> and <c>for</c> are not rotated.</summary>
internal sealed class BasicBlock
{
    public int Index { get; set; }

    public List<Instruction> Instructions { get; } = [];

    public Terminator Terminator { get; set; } = new Return(null, SourceSpan.None);
}

/// <summary>A scalar local whose address is never taken, or a temporary, whose name is then empty.</summary>
internal sealed class Register(int index, string name, Scalar type)
{
    public int Index { get; } = index;

    public string Name { get; } = name;

    public Scalar Type { get; } = type;
}

internal enum Storage
{
    Local,

    /// <summary>A global or a static local: zero until <see cref="CProgram.Initializer"/> has run.</summary>
    Static,

    /// <summary>Declared, but defined in no file, like <c>stderr</c> or <c>optarg</c>.</summary>
    External,
}

/// <summary>An object in memory.</summary>
internal sealed class Variable(string name, CType type, Storage storage, SourceSpan span)
{
    public string Name { get; } = name;

    public CType Type { get; set; } = type;

    public Storage Storage { get; set; } = storage;

    public SourceSpan Span { get; } = span;

    public bool IsThreadLocal { get; init; }

    /// <summary>Whether it is declared <c>const</c>, and so may lie in memory that cannot be written.</summary>
    public bool IsConstant { get; init; }

    /// <summary>For a string literal, its bytes without the final zero, one to a character.</summary>
    public string? Text { get; init; }
}
