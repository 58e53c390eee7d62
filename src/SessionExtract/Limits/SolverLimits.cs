namespace SessionExtract.Limits;

/// <summary>How hard Z3 is asked, and what asking costs in the steps of a budget.</summary>
internal static class SolverLimits
{
    /// <summary>Z3's steps for one query: about a second.</summary>
    public const int Effort = 2_000_000;

    /// <summary>The same in a proof, which asks thousands of questions and can do without any one answer.</summary>
    public const int ProofEffort = 1_200_000;

    /// <summary>
    /// False models of non-linear terms that are ruled out before one is given anyway. Later rounds rarely help.
    /// </summary>
    public const int Refinements = 8;

    /// <summary>The same in a proof, where a model is only a hint.</summary>
    public const int ProofRefinements = 3;

    /// <summary>Z3's count of steps does not bound every non-linear query, so a clock stands behind it.</summary>
    public static TimeSpan LongestQuery { get; } = TimeSpan.FromSeconds(20);

    /// <summary>A call to Z3 takes as long as making this many terms.</summary>
    public const int CostOfAsking = 2_000;

    /// <summary>Z3's own steps that take as long as making one term.</summary>
    public const int Z3StepsPerStep = 2;

    /// <summary>
    /// Facts that are added to one question. A fact may mention functions that have facts again, without end.
    /// </summary>
    public const int MostFacts = 80;

    /// <summary>
    /// Sets of small values that are tried before Z3 is asked. Together they cost less than one call.
    /// </summary>
    public const int SmallValueTries = 24;

    /// <summary>Above this weight of the conditions, trying values costs more than asking.</summary>
    public const int HeaviestTried = 600;

    /// <summary>Lemmas about pairs grow with the square, so only this many terms of a kind get them.</summary>
    public const int MostRelated = 40;

    /// <summary>Multiples of powers of two that are compared with each other: a few values, by a few powers.</summary>
    public const int MostMultiples = 16;

    /// <summary>A longer formula gets a name, which keeps a query linear in the size of its terms.</summary>
    public const int LongestInline = 100;

    /// <summary>The largest exponent whose power of two fits a signed 64-bit number.</summary>
    public const int WidestShift = 62;

    /// <summary>Cases that a question about a protocol's indices is split into: all values of two exponents.</summary>
    public const int MostIndexCases = 4200;

    /// <summary>For working out a query's terms at a model: beyond their size, enough for a short loop.</summary>
    public const long WorkOfEvaluation = 4_000;
}
