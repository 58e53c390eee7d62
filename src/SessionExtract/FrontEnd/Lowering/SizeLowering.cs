using ClangSharp.Interop;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>The sizes of types, which for a variable-length array are computed as the program runs.</summary>
internal sealed class SizeLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    /// <summary>The lengths of variable-length arrays, as they were at the declaration.</summary>
    private readonly Dictionary<nint, Expr> _lengths = [];

    public void FixLengths(CXType type)
    {
        for (
            type = type.CanonicalType;
            TypeTable.IsArray(type) || type.kind == CXTypeKind.CXType_Pointer;
            type = TypeTable.Pointee(type)
        )
        {
            if (
                type.kind == CXTypeKind.CXType_VariableArray
                && type.SizeExpr is { IsNull: false } length
                && !_lengths.ContainsKey(length.ExpressionKey())
            )
            {
                _lengths[length.ExpressionKey()] = Body.Save(
                    Fold.Convert(Expressions.Value(length), Scalar.I64),
                    Spans.Of(length)
                );
            }
        }
    }

    /// <summary>In bytes, as <see cref="Scalar.I64"/>. As in GNU C, void and functions have size 1.</summary>
    public Expr SizeOf(CXType type)
    {
        type = type.CanonicalType;
        if (!TypeTable.IsArray(type))
        {
            return new IntLiteral(type.SizeOf is >= 0 and long size ? size : 1, Scalar.I64);
        }

        Expr length =
            type.kind == CXTypeKind.CXType_VariableArray
                ? _lengths.GetValueOrDefault(type.SizeExpr.ExpressionKey())
                    ?? Fold.Convert(Expressions.Value(type.SizeExpr), Scalar.I64)
                : new IntLiteral(Math.Max(0, type.ArraySize), Scalar.I64);
        return Fold.Apply(BinaryOp.Multiply, length, SizeOf(type.ArrayElementType), Scalar.I64);
    }
}
