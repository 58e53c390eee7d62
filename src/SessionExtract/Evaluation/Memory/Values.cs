using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Evaluation.Memory;

/// <summary>C's operators and conversions on terms.</summary>
internal static class Values
{
    private const long ModestFactor = 1 << 20;

    private static readonly Symbol s_doubleBits = Pure("bits", real: false, x =>
        x.Op == Op.Real ? Term.Int(x.Value) : null
    );
    private static readonly Symbol s_singleBits = Pure("bits", real: false, x =>
        x.Op == Op.Real ? Term.Int(BitConverter.SingleToInt32Bits((float)x.RealValue)) : null
    );
    private static readonly Symbol s_asDouble = Pure("double", real: true, x =>
        x.IsInt ? Term.Real(x.RealValue) : null
    );
    private static readonly Symbol s_asSingle = Pure("float", real: true, x =>
        x.IsInt ? Term.Real(BitConverter.Int32BitsToSingle(unchecked((int)x.Value))) : null
    );
    private static readonly Symbol s_unsignedReal = Pure("double", real: true, x =>
        x.IsInt ? Term.Real(unchecked((ulong)x.Value)) : null
    );
    private static readonly Symbol s_unsignedQuotient = Unsigned(
        "quotient",
        (a, b) => a / b,
        (a, b) => b == 0 ? 0 : a / b
    );
    private static readonly Symbol s_unsignedRemainder = Unsigned(
        "remainder",
        (a, b) => a % b,
        (a, b) => b == 0 ? 0 : a % b
    );
    private static readonly Symbol s_unsignedShift = Unsigned("shifted", Term.ShiftRight, (a, b) =>
        b > 63 ? 0 : a >> (int)b
    );

    public static Term Zero(Scalar type) => type.IsFloat ? Term.Real(0) : Term.Zero;

    public static bool SameShape(Scalar a, Scalar b) => a.Size == b.Size && a.IsFloat == b.IsFloat;

    /// <summary>Whether C lets an access of one type reach an object of the other.</summary>
    public static bool MayAlias(Scalar a, Scalar b) => a.Size == 1 || b.Size == 1 || SameShape(a, b);

    /// <summary>The value where two branches join. A choice among many approximations is just another one.</summary>
    public static Term Merge(Term condition, Term then, Term otherwise, Scope scope)
    {
        Term value = Compacting.Of(Term.Ite(condition, then, otherwise));
        if (
            value.Weight <= EvaluationLimits.MostMergedWeight
            || value.Op != Op.Ite
            || value.Has(Traits.Address)
            || then.Op == Op.Handle
            || otherwise.Op == Op.Handle
            || !condition.Has(Traits.Approximate)
            || !(then.Has(Traits.Approximate) || otherwise.Has(Traits.Approximate))
        )
        {
            return value;
        }

        return new Unknowns(scope, SymbolKind.Approximation, Symbol.Nameless, value.IsRanked, SourceSpan.None)
        {
            Imprecision = Imprecision.Of([value]),
            Min = value.Min,
            Max = value.Max,
        }.Value(value.IsReal ? Scalar.F64 : Scalar.I64);
    }

    public static Term Convert(Term value, Scalar from, Scalar to)
    {
        if (from == to)
        {
            return value;
        }

        if (to == Scalar.Bool)
        {
            return Term.Truth(value);
        }

        if (to.IsFloat)
        {
            Term real =
                from.IsFloat ? value
                : from == Scalar.U64 && value.Min < 0 && !IsModest(value) ? Term.Apply(s_unsignedReal, value)
                : Term.ToReal(value);
            return to == Scalar.F32 ? Term.ToSingle(real) : real;
        }

        if (from.IsFloat)
        {
            return value is { Op: Op.Real, RealValue: >= long.MaxValue } && to == Scalar.U64
                ? unchecked((long)(ulong)value.RealValue)
                : Fit(Term.ToInt(value), to);
        }

        // Narrowing a size or a count to int is taken not to overflow, like arithmetic on int.
        bool widens = to.Size > from.Size && (to.IsSigned || !from.IsSigned);
        return to.Size == 8 || widens ? value
            : to == Scalar.I32 && from.Size == 8 && IsModest(value) ? Fit(value, to)
            : Term.Wrap(value, to);
    }

    public static Term Unary(UnaryOp op, Term value, Scalar type) =>
        op switch
        {
            UnaryOp.Not => Term.Not(Term.Truth(value)),
            UnaryOp.Negate when type.IsFloat => Term.RealArithmetic(Op.RealMultiply, Term.Real(-1), value),
            UnaryOp.Negate => Fit(-value, type),
            _ => Fit(-value - 1, type),
        };

    /// <summary>Any operator but the logical two, on operands of <paramref name="type"/>.</summary>
    public static Term Binary(BinaryOp op, Term a, Term b, Scalar type) =>
        op switch
        {
            BinaryOp.Equal => Term.Equal(a, b),
            BinaryOp.NotEqual => Term.Not(Term.Equal(a, b)),
            BinaryOp.Less => Less(a, b, type),
            BinaryOp.Greater => Less(b, a, type),
            BinaryOp.LessOrEqual => AtMost(a, b, type),
            BinaryOp.GreaterOrEqual => AtMost(b, a, type),
            _ when type == Scalar.F80 => LongDoubles.Of(Binary(op, a, b, Scalar.F64), [a, b]),
            _ when type.IsFloat => Convert(
                Term.RealArithmetic(Op.RealAdd + (byte)(op - BinaryOp.Add), a, b),
                Scalar.F64,
                type
            ),
            BinaryOp.Add => Fit(a + b, type),
            BinaryOp.Subtract => Fit(a - b, type),
            BinaryOp.Multiply => Fit(a * b, type),
            BinaryOp.Divide => type == Scalar.U64 ? Term.Apply(s_unsignedQuotient, a, b) : Fit(a / b, type),
            BinaryOp.Remainder => type == Scalar.U64 ? Term.Apply(s_unsignedRemainder, a, b) : a % b,
            BinaryOp.ShiftLeft => Fit(Term.ShiftLeft(a, b), type),
            BinaryOp.ShiftRight => type == Scalar.U64 ? Term.Apply(s_unsignedShift, a, b) : Term.ShiftRight(a, b),
            BinaryOp.And => Term.BitAnd(a, b),
            BinaryOp.Or => Term.BitOr(a, b),
            BinaryOp.Xor => Term.BitXor(a, b),
            _ => throw new UnreachableException($"{op} needs its right side unevaluated"),
        };

    /// <summary>The same bytes as another type of the same size.</summary>
    public static Term Reinterpret(Term value, Scalar from, Scalar to) =>
        (from.IsFloat, to.IsFloat) switch
        {
            _ when from == to => value,
            (false, false) => to.Size == 8 || to == Scalar.Bool ? value : Term.Wrap(value, to),
            (false, true) => Term.Apply(to == Scalar.F32 ? s_asSingle : s_asDouble, value),
            _ => Reinterpret(Term.Apply(from == Scalar.F32 ? s_singleBits : s_doubleBits, value), Scalar.I64, to),
        };

    public static Term Byte(Stored cell, int index) =>
        Term.Wrap(
            Term.ShiftRight(cell.Type.IsFloat ? Reinterpret(cell.Value, cell.Type, Scalar.I64) : cell.Value, 8 * index),
            Scalar.U8
        );

    public static Term FromBytes(Term[] bytes, Scalar type) =>
        Reinterpret(bytes.Reverse().Aggregate(Term.Zero, (total, next) => (total * 256) + next), Scalar.U64, type);

    // Unsigned arithmetic wraps. Signed arithmetic is assumed not to, but known values do as they would when run.
    private static Term Fit(Term value, Scalar type) =>
        type.Size == 8 || (type == Scalar.I32 && value.Op is not (Op.Int or Op.Table)) ? value : Term.Wrap(value, type);

    private static bool IsModest(Term value) =>
        !value.IsInt
        && Math.Abs((double)value.Constant) < int.MaxValue
        && Array.TrueForAll(value.Coefficients, each => Math.Abs((double)each) < ModestFactor)
        && Array.TrueForAll(value.Parts, part =>
            part.Op is not ((>= Op.BitAnd and <= Op.Wrap) or Op.Table)
            && !part.Has(Traits.Address)
            && !ChoosesLarge(part)
        );

    private static bool ChoosesLarge(Term part) =>
        part.Subterms(each => each.Op is Op.Ite or Op.Select or Op.Sum)
            .Exists(each =>
                each.Op != Op.Sum && Array.Exists(each.Args, arm => arm.Constant is < int.MinValue or > int.MaxValue)
            );

    private static Term Less(Term a, Term b, Scalar type) =>
        type switch
        {
            _ when type.IsFloat => Term.RealLess(a, b),
            Scalar.U64 when a.Min < 0 || b.Min < 0 => Term.BitXor(
                Term.BitXor(Term.Less(a, 0), Term.Less(b, 0)),
                Term.Less(a, b)
            ),
            _ => Term.Less(a, b),
        };

    private static Term AtMost(Term a, Term b, Scalar type) =>
        (a.Op == Op.Real && double.IsNaN(a.RealValue)) || (b.Op == Op.Real && double.IsNaN(b.RealValue))
            ? Term.False
            : Term.Not(Less(b, a, type));

    private static Symbol Pure(string name, bool real, Func<Term, Term?> fold) =>
        new(SymbolKind.Function, name) { IsReal = real, Fold = args => fold(args[0]) };

    private static Symbol Unsigned(string name, Func<Term, Term, Term> signed, Func<ulong, ulong, ulong> known) =>
        new(SymbolKind.Function, name)
        {
            Fold = args =>
                args[0].IsInt && args[1].IsInt
                    ? Term.Int(unchecked((long)known((ulong)args[0].Value, (ulong)args[1].Value)))
                : args[0].Min >= 0 && args[1].Min >= 0 ? signed(args[0], args[1])
                : null,
        };
}
