using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Proof.Sizes;

/// <summary>Spells in integers the logarithms of N and powers of two that are worked out in floating point.</summary>
internal sealed class RealPowers : Substitution
{
    private readonly Dictionary<Term, Term?> _logarithms = [];

    protected override Term? Rewrite(Term term)
    {
        if (term.Op != Op.ToInt)
        {
            return term.Has(Traits.Function) ? null : term;
        }

        if (
            term.Args[0] is
            {
                Op: Op.Apply,
                Symbol: { Kind: SymbolKind.Function, Name: "pow" },
                Args: [{ Op: Op.Real, RealValue: 2 }, { Op: Op.ToReal } exponent]
            }
        )
        {
            Term whole = Apply(exponent.Args[0]);
            return Term.Ite(Term.AtMost(0, whole), Term.ShiftLeft(1, whole), 0);
        }

        return _logarithms.TryGetValue(term, out Term? known) ? known : _logarithms[term] = Logarithm(term);
    }

    // Two functions of N that never fall are equal if they agree on both sides of each step that one of them takes.
    private static Term? Logarithm(Term term)
    {
        long[] steps =
        [
            .. Enumerable
                .Range(0, ProtocolLimits.MostDoublings + 1)
                .SelectMany(each => (long[])[1L << each, (1L << each) + 1, (2L << each) - 1]),
        ];
        return !NeverFalls(term.Args[0])
            ? null
            : Array.Find(
                [Term.Apply(Doubling.Count, 2, Term.Size), Term.Apply(Doubling.Count, 1, Term.Size - 1)],
                formula => steps.All(size => term.Replace(Term.Size, size) == formula.Replace(Term.Size, size))
            );
    }

    private static bool NeverFalls(Term real) =>
        real switch
        {
            { Op: Op.ToReal } => real.Args[0] == Term.Size,
            {
                Op: Op.Apply,
                Symbol: { Kind: SymbolKind.Function, Name: "log" or "log2" or "log10" or "floor" or "ceil" or "round" }
            }
            or { Op: Op.RealAdd or Op.RealDivide, Args: [_, { Op: Op.Real, RealValue: > 0 }] } => NeverFalls(
                real.Args[0]
            ),
            _ => false,
        };
}
