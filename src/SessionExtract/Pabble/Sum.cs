namespace SessionExtract.Pabble;

/// <summary>An expression as a constant plus multiples of terms that are not sums, in order of first appearance.</summary>
internal sealed record Sum(ImmutableArray<(Arith Term, long Factor)> Terms, long Constant)
{
    private const int MostRepeats = 16;

    public static Sum Of(Arith expression)
    {
        if (expression is not Arith.Binary binary)
        {
            return expression is Arith.Number number ? new Sum([], number.Value) : Single(expression);
        }

        Sum left = Of(binary.Left);
        Sum right = Of(binary.Right);
        Sum? folded = (binary.Operator, left, right) switch
        {
            (_, { Terms: [] }, { Terms: [] }) => binary.Apply(left.Constant, right.Constant) is { } value
                ? new Sum([], value)
                : null,
            (ArithOperator.Add, _, _) => left.Plus(right, 1),
            (ArithOperator.Subtract, _, _) => left.Plus(right, -1),
            (ArithOperator.Multiply, { Terms: [] }, _) => new Sum([], 0).Plus(right, left.Constant),
            (ArithOperator.Multiply, _, { Terms: [] }) => new Sum([], 0).Plus(left, right.Constant),
            (ArithOperator.Divide, _, { Terms: [], Constant: 1 }) => left,
            (ArithOperator.ShiftLeft or ArithOperator.ShiftRight, _, { Terms: [], Constant: 0 }) => left,
            _ => null,
        };
        return folded
            ?? Single(new Arith.Binary(binary.Operator, left.ToArith(additive: false), right.ToArith(additive: false)));
    }

    /// <summary>With <paramref name="additive"/>, small multiples are written as repeated additions.</summary>
    public Arith ToArith(bool additive)
    {
        Arith? result = null;
        bool constantLeads = !Terms.Any(term => term.Factor > 0);
        if (constantLeads)
        {
            result = Constant;
        }

        foreach ((Arith term, long factor) in Terms.OrderBy(term => term.Factor < 0))
        {
            long size = Math.Abs(factor);
            bool repeats = size == 1 || (additive && size <= MostRepeats);
            for (int i = 0; i < (repeats ? size : 1); i++)
            {
                result = Append(result, repeats ? term : new Arith.Binary(ArithOperator.Multiply, size, term), factor);
            }
        }

        return constantLeads || Constant == 0 ? result! : Append(result, Math.Abs(Constant), Constant);
    }

    private static Sum Single(Arith term) => new([(term, 1)], 0);

    private static Arith Append(Arith? sum, Arith term, long sign) =>
        sum is null ? term : new Arith.Binary(sign > 0 ? ArithOperator.Add : ArithOperator.Subtract, sum, term);

    private static long? Fitting(Int128 value) => Int128.Abs(value) <= long.MaxValue ? (long)value : null;

    /// <summary>This plus <paramref name="scale"/> times <paramref name="other"/>; null on overflow.</summary>
    private Sum? Plus(Sum other, long scale)
    {
        List<(Arith Term, long Factor)> terms = [.. Terms];
        foreach ((Arith term, long factor) in other.Terms)
        {
            int at = terms.FindIndex(known => known.Term == term);
            if (Fitting((at < 0 ? 0 : terms[at].Factor) + ((Int128)factor * scale)) is not { } total)
            {
                return null;
            }

            if (at < 0)
            {
                terms.Add((term, total));
            }
            else
            {
                terms[at] = (term, total);
            }
        }

        terms.RemoveAll(term => term.Factor == 0);
        return Fitting(Constant + ((Int128)other.Constant * scale)) is { } constant
            ? new Sum([.. terms], constant)
            : null;
    }
}
