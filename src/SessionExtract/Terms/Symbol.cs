using SessionExtract.Ir;

namespace SessionExtract.Terms;

internal enum SymbolKind
{
    /// <summary>The number of iterations that a loop of the tree has completed.</summary>
    Counter,

    /// <summary>A value that a loop carries, or that an operation delivers.</summary>
    Variable,

    /// <summary>An unknown that can really take any value of its range.</summary>
    Input,

    /// <summary>An unknown that stands for code that was skipped: a run that tests it may be impossible.</summary>
    Approximation,

    /// <summary>A pure function, computed by <see cref="Symbol.Fold"/>.</summary>
    Function,
}

/// <summary>A name in a term. Symbols are equal only to themselves, whatever they are called.</summary>
internal sealed class Symbol(SymbolKind kind, string name)
{
    public SymbolKind Kind { get; } = kind;

    /// <summary>For people: <c>step</c>, <c>atoi(argv[1])</c>, <c>MPI_Wtime()</c>.</summary>
    public string Name { get; private set; } = name;

    public long Min { get; init; } = long.MinValue;

    public long Max { get; init; } = long.MaxValue;

    public bool IsReal { get; init; }

    /// <summary>
    /// Whether a variable may differ between ranks. An unknown takes the rank as an argument instead.
    /// </summary>
    public bool IsRanked { get; init; }

    /// <summary>Where the value comes from.</summary>
    public SourceSpan Origin { get; init; } = SourceSpan.None;

    /// <summary>The first C variable that held it, if any: what protocols and <c>--assume</c> call it.</summary>
    public string? Alias { get; set; }

    /// <summary>
    /// Gives the value for these arguments, or null if it cannot. It is tried whenever the arguments change.
    /// </summary>
    public Func<Term[], Term?>? Fold { get; init; }

    /// <summary>The symbol whose <see cref="Fold"/> gave this one a name of its own, or else itself.</summary>
    public Symbol Family
    {
        get => field ?? this;
        init;
    }

    /// <summary>The arguments of its <see cref="Family"/> that it stands for; null if it is its own.</summary>
    public Term[]? Place { get; init; }

    /// <summary>What it stands for, such as the loop whose result it is.</summary>
    public ISymbolMeaning? Meaning { get; init; }

    /// <summary>The loops which, run in full, might make an approximation unnecessary.</summary>
    public ImmutableArray<BasicBlock> Loops { get; init; } = [];

    /// <summary>Whether fixing N might make an approximation unnecessary.</summary>
    public bool NeedsSize { get; init; }

    /// <summary>
    /// Whether an approximation stems from an input that each rank has for itself, so that ranks have no reason to
    /// agree on it.
    /// </summary>
    public bool Differs { get; init; }

    /// <summary>Whether it is an input that the user cannot choose, such as a random number.</summary>
    public bool IsChance { get; init; }

    /// <summary>The name of an approximation that no variable has held yet.</summary>
    public const string Nameless = "a computed value";

    public bool IsUninitialised => Meaning == SymbolMark.Uninitialised;

    /// <summary>Calls an approximation after the first variable that holds it.</summary>
    public void NameAfter(string variable) => Name = Name == Nameless ? $"the computed '{variable}'" : Name;

    public override string ToString() => Alias ?? Name;
}
