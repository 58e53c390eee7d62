using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Proof.Sizes;

/// <summary>
/// Spells N as a power of two where it is divided by one, so that a mask which starts at <c>N / 2</c> is a power too.
/// </summary>
internal sealed class PowerSpelling : Substitution
{
    private static readonly Symbol s_depth = new(SymbolKind.Function, "log2")
    {
        Min = 0,
        Max = ProtocolLimits.MostDoublings,
        Fold = size => size[0] is { IsInt: true, Value: > 0 } ? long.Log2(size[0].Value) : null,
    };

    private static Term Power => Term.ShiftLeft(1, Term.Apply(s_depth, Term.Size));

    /// <summary>What holds of the exponent, if N is a power of two.</summary>
    public static Term FactAbout(Term term) =>
        term.Data == s_depth ? Term.Equal(Term.ShiftLeft(1, term), term.Args[0]) : Term.True;

    public static bool Changes(Term term) => Halves(term) || Exponent(term) is not null;

    private static bool Halves(Term term) =>
        term is { Op: Op.Quotient, Args: [{ Op: Op.Size }, var divisor] }
            ? Digits.IsPower(divisor)
            : term is { Op: Op.ShiftRight, Args: [{ Op: Op.Size }, _] };

    // The number of doublings up to N, or up to just below it.
    private static Term? Exponent(Term term) =>
        term.Data == Doubling.Count
        && term.Args[0] is { IsInt: true, Value: 1 or 2 } first
        && (Term.Size - term.Args[1]) is { IsInt: true } gap
        && gap.Value >= 0
        && gap.Value + first.Value <= 2
            ? Term.Apply(s_depth, Term.Size) + 2 - gap.Value - first.Value
            : null;

    protected override Term? Rewrite(Term term) =>
        !term.Has(Traits.Size) ? term
        : Exponent(term) is { } exponent ? exponent
        : Halves(term) ? Term.Compute(term.Op, Power, Apply(term.Args[1]))
        : null;
}
