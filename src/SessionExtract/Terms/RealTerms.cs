namespace SessionExtract.Terms;

/// <summary>Makes floating terms. They are folded only where rounding cannot change the result.</summary>
internal static class RealTerms
{
    extension(Term)
    {
        /// <summary>One of <see cref="Op.RealAdd"/> to <see cref="Op.RealDivide"/>.</summary>
        public static Term RealArithmetic(Op op, Term a, Term b) =>
            a.Op == Op.Real && b.Op == Op.Real
                ? Term.Real(
                    op switch
                    {
                        Op.RealAdd => a.RealValue + b.RealValue,
                        Op.RealSubtract => a.RealValue - b.RealValue,
                        Op.RealMultiply => a.RealValue * b.RealValue,
                        _ => a.RealValue / b.RealValue,
                    }
                )
                : IntegerArithmetic.Binary(op, [a, b]);

        public static Term RealLess(Term a, Term b) => RealComparison(Op.RealLess, a, b);

        public static Term RealEqual(Term a, Term b) => RealComparison(Op.RealEqual, a, b);

        public static Term ToReal(Term value) => value.IsInt ? Term.Real(value.Value) : Conversion(Op.ToReal, value);

        public static Term ToInt(Term value) =>
            value.Op switch
            {
                Op.Real => Term.Int((long)value.RealValue),
                Op.ToReal when value.Args[0] is { Min: > -(1L << 53), Max: < 1L << 53 } exact => exact,
                _ => Conversion(Op.ToInt, value),
            };

        public static Term ToSingle(Term value) =>
            value.Op switch
            {
                Op.Real => Term.Real((float)value.RealValue),
                Op.ToSingle => value,
                _ => Conversion(Op.ToSingle, value),
            };
    }

    private static Term Conversion(Op op, Term value) =>
        Term.Lift([value], each => Term.Compute(op, each[0], each[0])) ?? Term.Make(op, 0, [value]);

    public static Term RealComparison(Op op, Term a, Term b)
    {
        if (a.Op == Op.Real && b.Op == Op.Real)
        {
            return Term.Bool(op == Op.RealLess ? a.RealValue < b.RealValue : a.RealValue == b.RealValue);
        }

        if (op == Op.RealLess && b is { Op: Op.Real, RealValue: <= 0 } && Clocks.IsElapsed(a))
        {
            return Term.False;
        }

        if (a.Op == Op.Ite && b.Op == Op.Real && a.Cases() is { } cases)
        {
            return Case.Join(cases, each => RealComparison(op, each, b));
        }

        Term comparison = IntegerArithmetic.Binary(op, [a, b]);
        return comparison.IsCondition ? comparison : Conditions.Node(comparison, 0, Term.False, Term.True);
    }
}
