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

        if (IsPositive(a) && b is { Op: Op.Real, RealValue: <= 0 })
        {
            return Term.False;
        }

        if (IsPositive(b) && a is { Op: Op.Real, RealValue: <= 0 })
        {
            return Term.Bool(op == Op.RealLess);
        }

        if (
            op == Op.RealLess
            && RealRanges.Of(a) is { } left
            && RealRanges.Of(b) is { } right
            && (left.High < right.Low || left.Low >= right.High)
        )
        {
            return Term.Bool(left.High < right.Low);
        }

        if (a.Op == Op.Ite && b.Op == Op.Real && a.Cases() is { } cases)
        {
            return Case.Join(cases, each => RealComparison(op, each, b));
        }

        Term comparison = IntegerArithmetic.Binary(op, [a, b]);
        Term holds = comparison.IsCondition ? comparison : Conditions.Node(comparison, 0, Term.False, Term.True);
        return op == Op.RealEqual && (IsChosen(a, b) ?? IsChosen(b, a)) is { } chosen ? Term.Or(chosen, holds) : holds;
    }

    private static bool IsPositive(Term value) => value.Op == Op.Apply && value.Symbol.Meaning == SymbolMark.Positive;

    private static Term? IsChosen(Term own, Term result) =>
        result is { Op: Op.Apply, Symbol.Meaning: Extremum extremum }
        && extremum.Results.TryGetValue(result, out (Term Own, Term IsChosen) given)
        && given.Own == own
            ? given.IsChosen
            : null;
}
