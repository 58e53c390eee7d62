namespace SessionExtract.Terms;

/// <summary>What a symbol stands for, where a later stage needs to know more than its kind.</summary>
internal interface ISymbolMeaning;

/// <summary>A meaning that has nothing more to it than its name.</summary>
internal sealed class SymbolMark : ISymbolMeaning
{
    /// <summary>What is read from a variable that was never set.</summary>
    public static readonly SymbolMark Uninitialised = new();

    /// <summary>A pointer that came in a message, and means nothing on this rank.</summary>
    public static readonly SymbolMark Foreign = new();

    /// <summary>A floating value above zero.</summary>
    public static readonly SymbolMark Positive = new();

    /// <summary>That a thread makes an access just now, where nothing keeps it from doing so.</summary>
    public static readonly SymbolMark Unsynchronised = new();

    /// <summary>An input that takes the rank first, but is usually equal on all ranks.</summary>
    public static readonly SymbolMark AlikeOnAllRanks = new();

    /// <summary>Received data that steers nothing, so that worlds need not agree on it.</summary>
    public static readonly SymbolMark Idle = new();

    /// <summary>Any one pass of a loop that makes them all. What holds for some value of it does happen.</summary>
    public static readonly SymbolMark SomePass = new();

    /// <summary>
    /// An approximation that is one of the program's inputs or defaults, as a loop over options leaves it.
    /// </summary>
    public static readonly SymbolMark Setting = new();

    /// <summary>An approximation that is at most its last argument.</summary>
    public static readonly SymbolMark BoundedAbove = new();

    private SymbolMark() { }
}

/// <summary>The characters of texts whose lengths are known as terms. Its symbol takes a position last.</summary>
internal interface IEndsAtZero : ISymbolMeaning
{
    /// <summary>How many characters there are from a place up to the first zero; null if that has no term.</summary>
    Term? LengthFrom(Term[] place);
}

/// <summary>A variable that an operation binds.</summary>
/// <param name="Age">The id of the youngest term when the operation was made.</param>
internal sealed record Delivered(int Age) : ISymbolMeaning;

/// <summary>The least or the greatest of the values that the ranks give, and so one of them.</summary>
internal sealed class Extremum : ISymbolMeaning
{
    /// <summary>For each result, what this rank gave, and the condition that it is the one chosen.</summary>
    public Dictionary<Term, (Term Own, Term IsChosen)> Results { get; } = [];
}
