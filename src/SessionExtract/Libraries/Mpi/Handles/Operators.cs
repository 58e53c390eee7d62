using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.Mpi.Handles;

/// <summary>The predefined operators, numbered as in <c>mpi.h</c>.</summary>
internal enum Reduction
{
    Max = 0x58000001,
    Min,
    Sum,
    Prod,
    Land,
    Band,
    Lor,
    Bor,
    Lxor,
    Bxor,
    Minloc,
    Maxloc,
    Replace,
    NoOp,
}

/// <summary>What reduction operators apply to, and what they compute.</summary>
internal static class Operators
{
    private const TypeGroup Integers = TypeGroup.Integer | TypeGroup.OtherInteger | TypeGroup.Character;

    public static Reduction? Predefined(Term handle) =>
        handle is { IsInt: true, Value: >= (long)Reduction.Max and <= (long)Reduction.NoOp }
            ? (Reduction)handle.Value
            : null;

    /// <summary>What a user's operator holds in its handle: ranks agree if they name the same function.</summary>
    public static Term OfFunction(string name) => Term.Handle(name, 0);

    /// <summary><c>MPI_SUM</c>, or the name of the user's function; null if it is not known.</summary>
    public static string? Name(Term handle) =>
        Predefined(handle) switch
        {
            Reduction.NoOp => "MPI_NO_OP",
            { } known => $"MPI_{known.ToString().ToUpperInvariant()}",
            _ => Origin.Of(handle) is { Kind: ObjectKind.Operator } && handle.Args[1].Data is string function
                ? $"'{function}'"
                : null,
        };

    /// <summary>The known names that it may have, each with its condition.</summary>
    public static IEnumerable<(Term Guard, string Name)> Names(Term handle) =>
        from choice in handle.Alternatives() ?? []
        let isOwn = Origin.Of(choice.Value) is { Kind: ObjectKind.Operator }
        from inner in isOwn ? choice.Value.Args[1].Alternatives() ?? [] : [choice]
        let name = !isOwn ? Name(inner.Value)
        : inner.Value.Data is string function ? $"'{function}'"
        : null
        where name is not null
        select (Term.And(choice.Guard, inner.Guard), name);

    public static bool AppliesTo(Reduction reduction, BasicType type) =>
        reduction >= Reduction.Replace
        || (
            type.Group
            & reduction switch
            {
                Reduction.Max or Reduction.Min => Integers | TypeGroup.Floating,
                Reduction.Sum or Reduction.Prod => Integers | TypeGroup.Floating | TypeGroup.Complex,
                Reduction.Land or Reduction.Lor or Reduction.Lxor => TypeGroup.Integer
                    | TypeGroup.Character
                    | TypeGroup.Logical,
                Reduction.Band or Reduction.Bor or Reduction.Bxor => Integers | TypeGroup.Byte,
                _ => TypeGroup.Pair,
            }
        ) != 0;

    /// <summary>
    /// Whether a cell of this type is one value of the datatype, so that a reduction works on it alone.
    /// </summary>
    public static bool WorksOn(Term datatype, Scalar cell) =>
        datatype.IsInt
        && BasicType.Of(datatype.Value)?.Scalar is { } scalar
        && (scalar == cell || (scalar.Size == 1 && cell.Size == 1));

    /// <summary>
    /// Combines two values; null where the result is not followed, as when it depends on the order of rounding.
    /// </summary>
    public static Term? Combine(Reduction reduction, Term a, Term b, Scalar type)
    {
        if (type.IsFloat)
        {
            return reduction is Reduction.Max or Reduction.Min
                    ? Term.Ite(reduction == Reduction.Max ? Term.RealLess(a, b) : Term.RealLess(b, a), b, a)
                : reduction is Reduction.Sum or Reduction.Prod && IsWhole(a) && IsWhole(b)
                    ? Term.RealArithmetic(reduction == Reduction.Sum ? Op.RealAdd : Op.RealMultiply, a, b)
                : null;
        }

        Term? result = reduction switch
        {
            Reduction.Max or Reduction.Min when type == Scalar.U64 && (a.Min < 0 || b.Min < 0) => Term.Ite(
                Term.Truth(
                    Term.BitXor(
                        Term.BitXor(Term.Less(a, 0), Term.Less(b, 0)),
                        reduction == Reduction.Max ? Term.Less(a, b) : Term.Less(b, a)
                    )
                ),
                b,
                a
            ),
            Reduction.Max => Term.Greatest(a, b),
            Reduction.Min => Term.Least(a, b),
            Reduction.Sum => a + b,
            Reduction.Prod => a * b,
            Reduction.Land => Term.And(Term.Truth(a), Term.Truth(b)),
            Reduction.Lor => Term.Or(Term.Truth(a), Term.Truth(b)),
            Reduction.Lxor => Term.Not(Term.Equal(Term.Truth(a), Term.Truth(b))),
            Reduction.Band => Term.BitAnd(a, b),
            Reduction.Bor => Term.BitOr(a, b),
            Reduction.Bxor => Term.BitXor(a, b),
            _ => null,
        };
        return result is null ? null : Fit(result, type);
    }

    /// <summary>
    /// The result where each of <paramref name="count"/> members gives the same value; null if it has no closed form.
    /// </summary>
    public static Term? OfEqual(Reduction reduction, Term value, Term count, Scalar type) =>
        reduction switch
        {
            _ when count == Term.One => value,
            Reduction.Max or Reduction.Min or Reduction.Band or Reduction.Bor => value,
            Reduction.Sum when type.IsFloat => value == Term.Real(0) ? value : null,
            Reduction.Sum => Fit(value * count, type),
            Reduction.Prod when value.IsCondition => value,
            Reduction.Land or Reduction.Lor => value.IsCondition
                ? value
                : Term.Ite(Term.Equal(count, 1), value, Term.Truth(value)),
            _ => null,
        };

    private static Term Fit(Term value, Scalar type) =>
        type.Size == 8 || type == Scalar.Bool || (type == Scalar.I32 && !value.IsInt) ? value : Term.Wrap(value, type);

    private static bool IsWhole(Term value) =>
        value.Op == Op.Real && double.IsInteger(value.RealValue) && Math.Abs(value.RealValue) < 1 << 23;
}
