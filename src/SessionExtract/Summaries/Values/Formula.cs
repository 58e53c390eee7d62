using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Summaries.Pointers;

namespace SessionExtract.Summaries.Values;

/// <summary>An integer or a handle exactly, where a small expression gives it.</summary>
internal abstract record Formula
{
    public virtual int Operators => 0;

    public virtual bool HasInputs => false;

    /// <summary>Whether equal formulas have equal values.</summary>
    public virtual bool IsExact => true;

    /// <summary>
    /// Of a communicator, the one that it is a duplicate of, or else itself. Both have the same members.
    /// </summary>
    public Formula Original => (this as Duplicate)?.Parent ?? this;

    /// <summary>Whether it is known not to be negative.</summary>
    public bool IsNatural =>
        this switch
        {
            Literal literal => literal.Value >= 0,
            RankIn or AllRanks or Natural => true,
            Applied applied => GivesNatural(applied.Op, applied.Left, applied.Right),
            _ => false,
        };

    /// <summary>A formula, with the knowledge that it is not negative.</summary>
    public static Formula AsNatural(Formula? formula) =>
        formula is { IsNatural: true } or Literal ? formula : new Natural(formula ?? new Unnamed());

    /// <summary>Null if it is too large.</summary>
    public static Formula? Of(BinaryOp op, Formula? left, Formula? right) =>
        (op, left, right) switch
        {
            (_, Literal a, Literal b) => Fold(op, a.Value, b.Value) is { } value ? new Literal(value) : null,
            (BinaryOp.LogicalAnd or BinaryOp.Multiply, Literal { Value: 0 }, _) => left,
            (BinaryOp.LogicalAnd or BinaryOp.Multiply, _, Literal { Value: 0 }) => right,
            (BinaryOp.And, _, Literal { Value: 0 }) or (BinaryOp.Remainder, _, Literal { Value: 1 }) => new Literal(0),
            (BinaryOp.LogicalOr, Literal { Value: not 0 } or NonNull, _) => new Literal(1),
            (BinaryOp.LogicalOr, _, Literal { Value: not 0 } or NonNull) => new Literal(1),
            (BinaryOp.Equal or BinaryOp.NotEqual, NonNull, Literal { Value: 0 }) => Of(op, new Literal(1), right),
            (
                BinaryOp.Equal
                    or BinaryOp.NotEqual
                    or BinaryOp.Greater
                    or BinaryOp.LessOrEqual,
                AllRanks,
                Literal { Value: 0 or 1 }
            )
            or (BinaryOp.Less or BinaryOp.GreaterOrEqual, AllRanks, Literal { Value: 1 or 2 }) => Of(
                op,
                new Literal(2),
                right
            ),
            (BinaryOp.Equal or BinaryOp.NotEqual or BinaryOp.Add, Literal, not null) => Of(op, right, left),
            (BinaryOp.Less or BinaryOp.GreaterOrEqual, { IsNatural: true }, Literal { Value: 0 }) => Of(
                op,
                right,
                right
            ),
            (>= BinaryOp.Less and <= BinaryOp.NotEqual, RankIn { IsGuess: false }, AllRanks) => Of(
                op,
                new Literal(0),
                new Literal(1)
            ),
            (BinaryOp.Subtract, _, Literal b) => Of(BinaryOp.Add, left, new Literal(-b.Value)),
            (BinaryOp.Add, Applied { Op: BinaryOp.Add, Right: Literal a } sum, Literal b) => Of(
                op,
                sum.Left,
                new Literal(a.Value + b.Value)
            ),
            (BinaryOp.Add, _, Literal { Value: 0 }) => left,
            (BinaryOp.LogicalAnd, null, not null) => Of(op, new Unnamed(), right),
            (BinaryOp.LogicalAnd, not null, null) => Of(op, left, new Unnamed()),
            (_, not null, not null) when left.Operators + right.Operators < SummaryLimits.FormulaOperators =>
                new Applied(op, left, right),
            _ => GivesNatural(op, left, right) ? AsNatural(null) : null,
        };

    /// <summary>The condition that holds where this one fails; null if it is too large.</summary>
    public Formula? Negated() =>
        this switch
        {
            Applied { Op: BinaryOp.Less } test => test with { Op = BinaryOp.GreaterOrEqual },
            Applied { Op: BinaryOp.LessOrEqual } test => test with { Op = BinaryOp.Greater },
            _ => Of(BinaryOp.Equal, this, new Literal(0)),
        };

    /// <summary>The formula as something plus a constant. The first is null for a constant.</summary>
    public (Formula? Base, long Offset) Split() =>
        this switch
        {
            Literal literal => (null, literal.Value),
            Applied { Op: BinaryOp.Add, Right: Literal offset } sum => (sum.Left, offset.Value),
            _ => (this, 0),
        };

    private static bool GivesNatural(BinaryOp op, Formula? left, Formula? right) =>
        op is BinaryOp.Add or BinaryOp.Multiply or BinaryOp.Divide or BinaryOp.Remainder
            ? left is { IsNatural: true } && right is { IsNatural: true }
            : op >= BinaryOp.Less;

    private static long? Fold(BinaryOp op, long a, long b) =>
        op switch
        {
            BinaryOp.Add => a + b,
            BinaryOp.Subtract => a - b,
            BinaryOp.Multiply => a * b,
            BinaryOp.And => a & b,
            BinaryOp.Or => a | b,
            BinaryOp.Xor => a ^ b,
            BinaryOp.Equal => a == b ? 1 : 0,
            BinaryOp.NotEqual => a != b ? 1 : 0,
            BinaryOp.LogicalAnd => a != 0 && b != 0 ? 1 : 0,
            BinaryOp.LogicalOr => a != 0 || b != 0 ? 1 : 0,

            BinaryOp.Less => a < b ? 1 : 0,
            BinaryOp.LessOrEqual => a <= b ? 1 : 0,
            BinaryOp.Greater => a > b ? 1 : 0,
            BinaryOp.GreaterOrEqual => a >= b ? 1 : 0,

            // The rest depend on whether the type is signed.
            _ when a < 0 || b < 0 => null,
            BinaryOp.Divide when b > 0 => a / b,
            BinaryOp.Remainder when b > 0 => a % b,
            BinaryOp.ShiftLeft when b < long.LeadingZeroCount(a) => a << (int)b,
            BinaryOp.ShiftRight when b < 8 * sizeof(long) => a >> (int)b,
            _ => null,
        };

    public sealed record Literal(long Value) : Formula;

    /// <summary>What a cell or a parameter held when the function was entered.</summary>
    public sealed record OnEntry(MemoryCell Cell) : Formula
    {
        public override bool HasInputs => true;
    }

    /// <summary>The caller's rank in a communicator.</summary>
    public sealed record RankIn(Formula Communicator) : Formula
    {
        public override bool HasInputs => Communicator.HasInputs;

        /// <summary>Whether only the name of the place that holds it says so.</summary>
        public bool IsGuess { get; init; }

        public override bool IsExact => !IsGuess && Communicator.IsExact;
    }

    /// <summary>
    /// The number of ranks. It is taken to be at least 2, since one rank cannot disagree with itself, and programs
    /// often skip for it what makes several agree.
    /// </summary>
    public sealed record AllRanks : Formula;

    /// <summary>A communicator that one call makes.</summary>
    /// <param name="Parent">One that has all its members, if that is known.</param>
    public sealed record Made(MemoryCell Marker, Formula? Parent = null) : Formula
    {
        public override bool HasInputs => Parent is { HasInputs: true };

        public override bool IsExact => Marker.Object.IsUnique;
    }

    /// <summary>A communicator, window or file that one call makes, with the members of another.</summary>
    public sealed record Duplicate(Formula Parent, MemoryCell Marker) : Formula
    {
        public override bool HasInputs => Parent.HasInputs;

        public override bool IsExact => Marker.Object.IsUnique && Parent.IsExact;
    }

    public sealed record Applied(BinaryOp Op, Formula Left, Formula Right) : Formula
    {
        public override int Operators { get; } = Left.Operators + Right.Operators + 1;

        public override bool HasInputs { get; } = Left.HasInputs || Right.HasInputs;

        public override bool IsExact => Left.IsExact && Right.IsExact;
    }

    /// <summary>A value that a test, or its origin, shows not to be negative.</summary>
    public sealed record Natural(Formula Value) : Formula
    {
        public override int Operators => Value.Operators;

        public override bool HasInputs => Value.HasInputs;

        public override bool IsExact => Value.IsExact;
    }

    /// <summary>Whatever a variable of a function holds. Two of them are likely to be equal, but need not be.</summary>
    public sealed record Named(string Name, Function Function) : Formula
    {
        public override bool IsExact => false;
    }

    public sealed record Unnamed : Formula
    {
        public override bool IsExact => false;
    }

    /// <summary>The address of some object, or another value that is not zero.</summary>
    public sealed record NonNull : Formula
    {
        public override bool IsExact => false;
    }

    /// <summary>What a variable holds before it is first assigned.</summary>
    public sealed record Unset : Formula
    {
        public override bool IsExact => false;
    }
}
