using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Pabble;

/// <summary>
/// An expression as a constant plus multiples of parts that are not sums. <see cref="Term"/> does the algebra; this
/// keeps the parts in the order in which they were written, and writes them back.
/// </summary>
internal sealed record WrittenSum(ImmutableArray<(Arith Term, long Factor)> Terms, long Constant)
{
    public static WrittenSum Of(Arith expression)
    {
        if (expression is not Arith.Infix)
        {
            return expression is Arith.Number number
                ? new WrittenSum([], number.Value)
                : new WrittenSum([(expression, 1)], 0);
        }

        using var store = TermStore.Open();
        var reader = new SumReader();
        return reader.ToSum(reader.Read(expression));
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
            bool repeats = size == 1 || (additive && size <= ProtocolLimits.MostRepeatedAdditions);
            for (int i = 0; i < (repeats ? size : 1); i++)
            {
                result = Append(result, repeats ? term : new Arith.Infix(ArithOperator.Multiply, size, term), factor);
            }
        }

        return constantLeads || Constant == 0 ? result! : Append(result, Math.Abs(Constant), Constant);
    }

    private static Arith Append(Arith? sum, Arith term, long sign) =>
        sum is null ? term : new Arith.Infix(sign > 0 ? ArithOperator.Add : ArithOperator.Subtract, sum, term);

    /// <summary>
    /// Reads expressions as terms, with a variable for each name and for each part that is not linear.
    /// </summary>
    private sealed class SumReader
    {
        private readonly Dictionary<Arith, Term> _variables = [];
        private readonly Dictionary<Term, Arith> _parts = [];

        public WrittenSum ToSum((Term Value, Term[] Order) read) =>
            new([.. read.Order.Select(part => (_parts[part], read.Value.CoefficientOf(part)))], read.Value.Constant);

        public (Term Value, Term[] Order) Read(Arith expression)
        {
            if (expression is not Arith.Infix binary)
            {
                return expression is Arith.Number number ? (number.Value, []) : Part(expression);
            }

            (Term Value, Term[] Order) left = Read(binary.Left);
            (Term Value, Term[] Order) right = Read(binary.Right);
            if (!IsLinear(binary, left.Value, right.Value))
            {
                return Part(
                    binary with
                    {
                        Left = ToSum(left).ToArith(additive: false),
                        Right = ToSum(right).ToArith(additive: false),
                    }
                );
            }

            Term value =
                binary.Operator == ArithOperator.ShiftRight && right.Value == Term.Zero
                    ? left.Value
                    : binary.ToTerm(left.Value, right.Value);
            return (value, [.. left.Order.Union(right.Order).Where(part => value.CoefficientOf(part) != 0)]);
        }

        // Terms wrap round at 64 bits, so an operation that might overflow is left as it is written.
        private static bool IsLinear(Arith.Infix binary, Term left, Term right)
        {
            static Int128 Largest(Term sum) =>
                sum.Parts.Select(sum.CoefficientOf).Append(sum.Constant).Max(each => Int128.Abs(each));

            return binary.Operator switch
            {
                _ when left.IsInt && right.IsInt => binary.Apply(left.Value, right.Value) is not null,
                ArithOperator.Add or ArithOperator.Subtract => Largest(left) + Largest(right) <= long.MaxValue,
                ArithOperator.Multiply => (left.IsInt || right.IsInt)
                    && Largest(left) * Largest(right) <= long.MaxValue,
                ArithOperator.Divide => right == Term.One,
                ArithOperator.ShiftLeft or ArithOperator.ShiftRight => right == Term.Zero,
                _ => false,
            };
        }

        private (Term Value, Term[] Order) Part(Arith part)
        {
            if (!_variables.TryGetValue(part, out Term? variable))
            {
                _variables[part] = variable = Term.Variable(new Symbol(SymbolKind.Variable, "part"));
                _parts[variable] = part;
            }

            return (variable, [variable]);
        }
    }
}
