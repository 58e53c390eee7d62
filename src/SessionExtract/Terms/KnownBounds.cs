namespace SessionExtract.Terms;

/// <summary>What approximations promise beyond their ranges.</summary>
internal static class KnownBounds
{
    /// <summary>The bounds of all in a term that are <see cref="SymbolMark.BoundedAbove"/>.</summary>
    public static Term Of(Term term) =>
        Algebra.All(
            term.Unknowns()
                .Where(atom => atom.Symbol.Meaning == SymbolMark.BoundedAbove)
                .Select(atom => Term.AtMost(atom, atom.Args[^1]))
        );
}
