namespace SessionExtract.Limits;

/// <summary>How large terms may grow. A term's weight is its size if nothing were shared.</summary>
internal static class TermLimits
{
    /// <summary>The store keeps every term, so this bounds its memory, and does so alike on every run.</summary>
    public const int MostTerms = 6_000_000;

    /// <summary>
    /// The cache of operations on conditions is emptied here, so that it does not outweigh the terms.
    /// </summary>
    public const int MostCachedResults = 2_000_000;

    /// <summary>Asking for the size of the heap costs far more than a step.</summary>
    public const int StepsBetweenHeapChecks = 1 << 14;

    /// <summary>A value is split no further, since the cases of two operands multiply.</summary>
    public const int MostCases = 32;

    /// <summary>Fewer for an approximation, whose cases rarely decide anything.</summary>
    public const int MostApproximateCases = 8;

    /// <summary>More for a pointer: to lose its targets spoils every object that it may reach.</summary>
    public const int MostPointerTargets = 256;

    /// <summary>A sum with more choices in it has too many combinations to split.</summary>
    public const int MostOpenSummands = 8;

    /// <summary>Simplifying under a bit mask walks the whole term at every operation.</summary>
    public const int MostMaskedWeight = 400;

    /// <summary>A larger diagram may double with each further test, so it is given a name of its own.</summary>
    public const int MostTestsBeforeCompacting = 40;

    /// <summary>A summarised loop that runs longer is left as an unknown, as it may never end.</summary>
    public const int MostPassesFolded = 100_000;

    /// <summary>A longer command line would help nobody to reproduce a fault.</summary>
    public const int MostWitnessArguments = 64;

    /// <summary>The same for one argument.</summary>
    public const int MostWitnessCharacters = 256;

    /// <summary>People give sizes and counts of steps up to about this; a fault that needs more says so.</summary>
    public const int LargestOrdinaryArgument = 100_000_000;

    /// <summary>Deeper formulas are not readable in a message.</summary>
    public const int MostPrintedDepth = 9;

    /// <summary>Nor are longer lists.</summary>
    public const int MostPrintedItems = 8;

    /// <summary>A set of ranks should fit on the line of its note.</summary>
    public const int MostPrintedRanges = 6;

    /// <summary>Each doubles the size of the condition that holds them all.</summary>
    public const int MostRowBounds = 4;

    /// <summary>The range of a floating term is worked out afresh each time, so only for a short formula.</summary>
    public const int MostRangedWeight = 24;
}
