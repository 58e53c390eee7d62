using SessionExtract.Terms;

namespace SessionExtract.Pabble;

internal enum ArithOperator
{
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
}

/// <summary>An index expression. Division truncates, as in C. The operators build simplified expressions.</summary>
internal abstract record Arith
{
    public static implicit operator Arith(long value) => new Number(value);

    public static Arith operator +(Arith left, Arith right) => new Infix(ArithOperator.Add, left, right).Simplify();

    public static Arith operator -(Arith left, Arith right) =>
        new Infix(ArithOperator.Subtract, left, right).Simplify();

    public static Arith operator *(Arith left, Arith right) =>
        new Infix(ArithOperator.Multiply, left, right).Simplify();

    public static Arith operator /(Arith left, Arith right) => new Infix(ArithOperator.Divide, left, right).Simplify();

    public static Arith operator %(Arith left, Arith right) =>
        new Infix(ArithOperator.Remainder, left, right).Simplify();

    /// <summary>This expression and all that it contains.</summary>
    public IEnumerable<Arith> Parts() =>
        this is Infix binary ? [this, .. binary.Left.Parts(), .. binary.Right.Parts()] : [this];

    public IEnumerable<string> Names() => Parts().OfType<Name>().Select(name => name.Text).Distinct();

    /// <summary>
    /// Whether only + and - occur, which is all that the reference toolchain allows beside an unbounded constant.
    /// </summary>
    public bool IsAdditive() =>
        Parts().All(part => part is not Infix { Operator: not (ArithOperator.Add or ArithOperator.Subtract) });

    public Arith Substitute(string name, Arith value) => Substitute(found => found == name ? value : null);

    /// <summary>
    /// Replaces each name for which <paramref name="value"/> gives an expression. Nothing is simplified.
    /// </summary>
    public Arith Substitute(Func<string, Arith?> value) =>
        this switch
        {
            Name name => value(name.Text) ?? this,
            Infix binary => new Infix(binary.Operator, binary.Left.Substitute(value), binary.Right.Substitute(value)),
            _ => this,
        };

    /// <summary>The value; null if a name has none, or if an operation is undefined or overflows.</summary>
    public long? Evaluate(IReadOnlyDictionary<string, long> values) =>
        this switch
        {
            Number number => number.Value,
            Name name => values.TryGetValue(name.Text, out long value) ? value : null,
            Infix binary when binary.Left.Evaluate(values) is { } left && binary.Right.Evaluate(values) is { } right =>
                binary.Apply(left, right),
            _ => null,
        };

    /// <summary>
    /// Folds constants and gathers sums. An additive expression stays additive: <c>k+k</c> does not become <c>2*k</c>.
    /// </summary>
    public Arith Simplify() => WrittenSum.Of(this).ToArith(IsAdditive());

    public sealed override string ToString() =>
        this switch
        {
            Number { Value: < 0 } number => $"0{number.Value}",
            Number number => $"{number.Value}",
            Name name => name.Text,
            Infix binary => binary.Operand(binary.Left, isRight: false)
                + binary.Symbol
                + binary.Operand(binary.Right, isRight: true),
            _ => throw new UnreachableException(),
        };

    /// <summary>Pabble has no unary minus, so -1 is printed as <c>0-1</c>.</summary>
    internal sealed record Number(long Value) : Arith;

    internal sealed record Name(string Text) : Arith;

    internal sealed record Infix(ArithOperator Operator, Arith Left, Arith Right) : Arith
    {
        public static ImmutableArray<string> Symbols { get; } = ["+", "-", "*", "/", "%", "<<", ">>"];

        public string Symbol => Symbols[(int)Operator];

        /// <summary>The same operation on terms.</summary>
        public Term ToTerm(Term left, Term right) =>
            Operator switch
            {
                ArithOperator.Add => left + right,
                ArithOperator.Subtract => left - right,
                ArithOperator.Multiply => left * right,
                ArithOperator.Divide => left / right,
                ArithOperator.Remainder => left % right,
                ArithOperator.ShiftLeft => Term.ShiftLeft(left, right),
                _ => Term.ShiftRight(left, right),
            };

        private bool IsShift => Operator is ArithOperator.ShiftLeft or ArithOperator.ShiftRight;

        private bool IsSum => Operator is ArithOperator.Add or ArithOperator.Subtract;

        /// <summary>The value for these operands; null if it is undefined or does not fit 64 bits.</summary>
        public long? Apply(long left, long right)
        {
            Int128? value = Operator switch
            {
                ArithOperator.Add => (Int128)left + right,
                ArithOperator.Subtract => (Int128)left - right,
                ArithOperator.Multiply => (Int128)left * right,
                ArithOperator.Divide when right != 0 => (Int128)left / right,
                ArithOperator.Remainder when right != 0 => (Int128)left % right,
                ArithOperator.ShiftLeft when right is >= 0 and < 63 => (Int128)left << (int)right,
                ArithOperator.ShiftRight when right is >= 0 and < 63 => left >> (int)right,
                _ => null,
            };
            return value >= -long.MaxValue && value <= long.MaxValue ? (long)value : null;
        }

        // Pabble and C disagree on how tightly a shift binds. With these parentheses the text means the same in both.
        public string Operand(Arith operand, bool isRight)
        {
            bool bare = operand switch
            {
                Infix inner => !IsShift && !inner.IsShift && (IsSum == inner.IsSum ? !isRight : IsSum),
                Number number => number.Value >= 0,
                _ => true,
            };
            return bare ? operand.ToString() : $"({operand})";
        }
    }
}
