using ClangSharp.Interop;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>Values that are not followed: complex numbers, vectors, 128-bit integers and assembly's outputs.</summary>
internal sealed class OpaqueLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    /// <summary>The result of an operation that is not followed, as some function of its operands.</summary>
    public Expr Opaque(CXCursor expression, List<Expr> operands)
    {
        SourceSpan span = Spans.Of(expression);
        string what =
            Unit.MissingHeaders.Count > 0
                ? $"a value whose type may come from {HeaderGaps.Names(Unit)}"
                : "arithmetic on a complex, vector or 128-bit type";
        if (!TypeTable.IsInMemory(expression.Type))
        {
            return Approximate(what, operands, TypeTable.ScalarOf(expression.Type) ?? Scalar.I32, span);
        }

        AddressOf result = Locals.Temporary(expression.Type, span);
        foreach (Load word in WordsAt(result, expression).Cast<Load>())
        {
            Body.Emit(
                new Store(
                    word.Address,
                    Approximate(what, [((Element)word.Address).Index, .. operands], word.Type, span),
                    span
                )
            );
        }

        return result;
    }

    public static Unmodelled Approximate(string what, List<Expr> operands, Scalar type, SourceSpan span) =>
        new(what, [.. operands], type, span);

    /// <summary>A value that may differ each time and on each rank, which only a call can give.</summary>
    public Read Arbitrary(Scalar type, SourceSpan span)
    {
        Register result = Body.NewRegister(type);
        Builtins.CallIntrinsic("asm", result, span);
        return new Read(result);
    }

    /// <summary>The scalars that a value consists of.</summary>
    public List<Expr> Words(CXCursor expression) => WordsAt(Expressions.Value(expression), expression);

    public List<Expr> WordsAt(Expr value, CXCursor expression)
    {
        if (!TypeTable.IsInMemory(expression.Type))
        {
            return [value];
        }

        CXType type = expression.Type.CanonicalType;
        Scalar word =
            type.kind == CXTypeKind.CXType_Complex ? TypeTable.ScalarOf(type.ElementType) ?? Scalar.U64
            : type.SizeOf % 8 == 0 ? Scalar.U64
            : Scalar.U8;
        SourceSpan span = Spans.Of(expression);
        List<Expr> words = [];
        for (int i = 0; i < type.SizeOf / word.Size; i++)
        {
            words.Add(
                new Load(
                    new Element(value, new IntLiteral(i, Scalar.I64), new IntLiteral(word.Size, Scalar.I64), 0),
                    word,
                    span
                )
            );
        }

        return words;
    }
}
