using System.Numerics;

namespace SessionExtract.Terms;

/// <summary>
/// Spells masks, shifts and divisions by powers of two with <c>x / p</c> and <c>x % p</c> alone, for one power p.
/// The rounds of a tree or a butterfly then differ by the parity of a quotient, which linear arithmetic can follow.
/// </summary>
/// <param name="isNatural">Tells that a value is not negative, where its bounds do not.</param>
internal sealed class Digits(Func<Term, bool>? isNatural = null) : Substitution
{
    /// <summary>The exponent of what is a power of two by its form; else null.</summary>
    public static Term? Exponent(Term term) =>
        !IsPower(term) ? null
        : term.IsInt ? long.Log2(term.Value)
        : term.Op == Op.Sum ? Exponent(term.Args[0])! + long.Log2(term.Coefficients[0])
        : term.Args[1];

    /// <summary>Whether it is a power of two by its form.</summary>
    public static bool IsPower(Term term) =>
        term switch
        {
            { IsInt: true } => BitOperations.IsPow2(term.Value),
            { Op: Op.Sum, Value: 0, Args: [var only] } => BitOperations.IsPow2(term.Coefficients[0]) && IsPower(only),
            _ => term.Op == Op.ShiftLeft && term.Args[0] == Term.One,
        };

    protected override Term? Rewrite(Term term)
    {
        if (term.Op is not (>= Op.Quotient and <= Op.ShiftRight))
        {
            return null;
        }

        (Term a, Term b) = (Apply(term.Args[0]), Apply(term.Args[1]));
        if (term.Op is Op.BitAnd or Op.BitOr or Op.BitXor && !b.IsInt && !IsPower(b) && IsPower(a))
        {
            (a, b) = (b, a);
        }

        return term.Op switch
        {
            Op.ShiftLeft => a * Power(b),
            _ when a.Min < 0 && !(UsesBits(term.Op, b) && isNatural?.Invoke(a) == true) => Term.Compute(term.Op, a, b),
            Op.ShiftRight when b.Min >= 0 => Quotient(a, Power(b)),
            Op.Quotient => Quotient(a, b),
            Op.Remainder => Remainder(a, b),
            Op.BitAnd when IsPower(b) => Term.Ite(IsClear(a, b), 0, b),
            Op.BitAnd when IsPower(b + 1) => Remainder(a, b + 1),
            Op.BitAnd when IsPower(-b - 1) => Term.Ite(IsClear(a, -b - 1), a, a + b + 1),
            Op.BitAnd when IsPower(-b) => a - Remainder(a, -b),
            Op.BitOr when IsPower(b) => Term.Ite(IsClear(a, b), a + b, a),
            Op.BitXor when IsPower(b) => Term.Ite(IsClear(a, b), a + b, a - b),
            _ => Term.Compute(term.Op, a, b),
        };
    }

    private static bool UsesBits(Op op, Term operand) => op >= Op.BitAnd || (!operand.IsInt && IsPower(operand));

    private static Term Power(Term exponent) =>
        exponent is { IsInt: false, Constant: > 0 and < 32 } && (exponent - exponent.Constant).Min >= 0
            ? Term.ShiftLeft(1, exponent - exponent.Constant) * (1L << (int)exponent.Constant)
            : Term.ShiftLeft(1, exponent);

    private static Term? Half(Term power) => power.Op == Op.Sum && IsPower(power) ? power / 2 : null;

    private static Term IsClear(Term value, Term bit) => Term.Equal(Quotient(value, bit) % 2, 0);

    // One power over another is a power again, or 0.
    private static Term Quotient(Term a, Term b) =>
        a.Op == Op.Ite && a.Args[2] == Term.Zero && IsPower(a.Args[1]) ? Term.Ite(a.Args[0], Quotient(a.Args[1], b), 0)
        : Exponent(a) is { } high && Exponent(b) is { } low
            ? Term.Ite(Term.AtMost(low, high), Term.ShiftLeft(1, high - low), 0)
        : Half(b) is { } half ? Quotient(a, half) / 2
        : a / b;

    private static Term Remainder(Term a, Term b) =>
        Half(b) is { } half ? Term.Ite(IsClear(a, half), Remainder(a, half), Remainder(a, half) + half) : a % b;
}
