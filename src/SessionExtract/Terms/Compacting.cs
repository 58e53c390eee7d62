using SessionExtract.Limits;

namespace SessionExtract.Terms;

/// <summary>
/// Keeps decision diagrams from multiplying. A large condition is wrapped whole, so that other diagrams see one test.
/// Nothing is lost: it unwraps itself once substitution has made it small.
/// </summary>
internal static class Compacting
{
    public static Symbol Holds { get; } =
        new(SymbolKind.Function, "holds")
        {
            Min = 0,
            Max = 1,
            Fold = args => IsLarge(args[0]) ? null : args[0],
        };

    /// <summary>Any term; only a large condition changes.</summary>
    public static Term Of(Term term) => IsLarge(term) ? Term.Truth(Term.Apply(Holds, term)) : term;

    public static bool IsLarge(Term condition, int most = TermLimits.MostTestsBeforeCompacting)
    {
        if (condition.Tests <= most)
        {
            return false;
        }

        var seen = new HashSet<Term>();
        bool Count(Term node) =>
            node.Op == Op.Decision
            && seen.Add(node)
            && (seen.Count > most || Count(node.Args[1]) || Count(node.Args[2]));
        return Count(condition);
    }
}
