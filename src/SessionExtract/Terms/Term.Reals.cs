namespace SessionExtract.Terms;

// Floating arithmetic only folds: rounding leaves no identities to use.
internal sealed partial class Term
{
    /// <summary>One of <see cref="Op.RealAdd"/> to <see cref="Op.RealDivide"/>.</summary>
    public static Term RealArithmetic(Op op, Term a, Term b) =>
        a.Op == Op.Real && b.Op == Op.Real
            ? Real(
                op switch
                {
                    Op.RealAdd => a.RealValue + b.RealValue,
                    Op.RealSubtract => a.RealValue - b.RealValue,
                    Op.RealMultiply => a.RealValue * b.RealValue,
                    _ => a.RealValue / b.RealValue,
                }
            )
            : Binary(op, [a, b]);

    public static Term RealLess(Term a, Term b) => RealComparison(Op.RealLess, a, b);

    public static Term RealEqual(Term a, Term b) => RealComparison(Op.RealEqual, a, b);

    public static Term ToReal(Term value) => value.IsInt ? Real(value.Value) : Conversion(Op.ToReal, value);

    public static Term ToInt(Term value) =>
        value.Op switch
        {
            Op.Real => Int((long)value.RealValue),
            Op.ToReal when value.Args[0] is { Min: > -(1L << 53), Max: < 1L << 53 } exact => exact,
            _ => Conversion(Op.ToInt, value),
        };

    public static Term ToSingle(Term value) =>
        value.Op switch
        {
            Op.Real => Real((float)value.RealValue),
            Op.ToSingle => value,
            _ => Conversion(Op.ToSingle, value),
        };

    private static Term Conversion(Op op, Term value) =>
        Lift([value], each => Compute(op, each[0], each[0])) ?? Make(op, 0, [value]);

    private static Term RealComparison(Op op, Term a, Term b)
    {
        if (a.Op == Op.Real && b.Op == Op.Real)
        {
            return Bool(op == Op.RealLess ? a.RealValue < b.RealValue : a.RealValue == b.RealValue);
        }

        if (op == Op.RealLess && b is { Op: Op.Real, RealValue: <= 0 } && Clocks.IsElapsed(a))
        {
            return False;
        }

        if (a.Op == Op.Ite && b.Op == Op.Real && a.Cases() is { } cases)
        {
            return Case.Join(cases, each => RealComparison(op, each, b));
        }

        Term comparison = Binary(op, [a, b]);
        return comparison.IsCondition ? comparison : Node(comparison, 0, False, True);
    }
}
