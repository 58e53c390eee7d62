using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CXBinaryOperatorKind;
using static ClangSharp.Interop.CXUnaryOperatorKind;

namespace SessionExtract.FrontEnd.Lowering;

internal sealed partial class Lowerer
{
    private static BinaryOp OperationOf(CXBinaryOperatorKind kind) =>
        kind switch
        {
            CXBinaryOperator_Add or CXBinaryOperator_AddAssign => BinaryOp.Add,
            CXBinaryOperator_Sub or CXBinaryOperator_SubAssign => BinaryOp.Subtract,
            CXBinaryOperator_Mul or CXBinaryOperator_MulAssign => BinaryOp.Multiply,
            CXBinaryOperator_Div or CXBinaryOperator_DivAssign => BinaryOp.Divide,
            CXBinaryOperator_Rem or CXBinaryOperator_RemAssign => BinaryOp.Remainder,
            CXBinaryOperator_Shl or CXBinaryOperator_ShlAssign => BinaryOp.ShiftLeft,
            CXBinaryOperator_Shr or CXBinaryOperator_ShrAssign => BinaryOp.ShiftRight,
            CXBinaryOperator_And or CXBinaryOperator_AndAssign => BinaryOp.And,
            CXBinaryOperator_Or or CXBinaryOperator_OrAssign => BinaryOp.Or,
            CXBinaryOperator_Xor or CXBinaryOperator_XorAssign => BinaryOp.Xor,
            CXBinaryOperator_LT => BinaryOp.Less,
            CXBinaryOperator_LE => BinaryOp.LessOrEqual,
            CXBinaryOperator_GT => BinaryOp.Greater,
            CXBinaryOperator_GE => BinaryOp.GreaterOrEqual,
            CXBinaryOperator_EQ => BinaryOp.Equal,
            CXBinaryOperator_NE => BinaryOp.NotEqual,
            CXBinaryOperator_LAnd => BinaryOp.LogicalAnd,
            CXBinaryOperator_LOr => BinaryOp.LogicalOr,
            _ => throw new UnreachableException($"no case for {kind}"),
        };

    private Expr BinaryOperator(CXCursor expression, bool isUsed)
    {
        CXCursor left = expression.GetChild(0);
        CXCursor right = expression.GetChild(1);
        switch (expression.BinaryOperatorKind)
        {
            case CXBinaryOperator_Comma:
                Discard(left);
                return Value(right, isUsed);
            case CXBinaryOperator_Assign:
                return Update(PlaceOf(left), expression, NamedValue(right, expression), isUsed);
        }

        BinaryOp op = OperationOf(expression.BinaryOperatorKind);
        if (op is BinaryOp.LogicalAnd or BinaryOp.LogicalOr)
        {
            return Logical(op, left, right, isUsed);
        }

        Scalar? type = TypeTable.ScalarOf(expression.Type);
        if (type == Scalar.Pointer)
        {
            return Offset(left, right, op == BinaryOp.Subtract);
        }

        if (type is null || IsInMemory(left.Type) || IsInMemory(right.Type))
        {
            return Opaque(expression, [new IntLiteral((int)op, Scalar.I32), .. Words(left), .. Words(right)]);
        }

        Expr first = Value(left);
        Expr result = Fold.Apply(op, first, Value(right), type.Value);
        return
            first.Type == Scalar.Pointer
            && op == BinaryOp.Subtract
            && SizeOf(TypeTable.Pointee(left.Type)) is not IntLiteral { Value: 1 } and var size
            ? Fold.Apply(BinaryOp.Divide, result, size, Scalar.I64)
            : result;
    }

    private Expr CompoundAssignment(CXCursor expression, bool isUsed)
    {
        CXCursor left = expression.GetChild(0);
        CXCursor right = expression.GetChild(1);
        BinaryOp op = OperationOf(expression.BinaryOperatorKind);
        Place place = PlaceOf(left);
        Expr operand = Value(right);
        Expr old = Fetch(place, left);
        Expr value = TypeTable.ScalarOf(expression.ComputationResultType) switch
        {
            { } type when !IsInMemory(right.Type) => type == Scalar.Pointer
                ? Step(old, left.Type, operand, op == BinaryOp.Subtract)
                : Fold.Convert(Fold.Apply(op, Fold.Convert(old, type), operand, type), old.Type),
            _ => Opaque(
                expression,
                [new IntLiteral((int)op, Scalar.I32), .. WordsAt(old, left), .. WordsAt(operand, right)]
            ),
        };
        return Update(place, expression, value, isUsed);
    }

    /// <summary>Stores a value, and gives what the assignment evaluates to.</summary>
    private Expr Update(Place place, CXCursor assignment, Expr value, bool isUsed)
    {
        SourceSpan span = _spans.Of(assignment);
        if (isUsed && place.Register is null)
        {
            value = body.Save(value, span);
        }

        Assign(place, assignment.Type, value, span);
        return place.Register is { } register ? new Read(register)
            : place.Bits is { } bits ? Extract(value, 0, bits.Width, value.Type)
            : value;
    }

    private Expr UnaryOperator(CXCursor expression, bool isUsed)
    {
        CXCursor operand = expression.GetChild(0);
        CXUnaryOperatorKind kind = expression.UnaryOperatorKind;
        switch (kind)
        {
            case CXUnaryOperator_AddrOf:
                return PlaceOf(operand).Address!;
            case CXUnaryOperator_Plus:
                return Value(operand);
            case CXUnaryOperator_PreInc or CXUnaryOperator_PreDec or CXUnaryOperator_PostInc or CXUnaryOperator_PostDec:
                return Increment(expression, operand, isUsed);
            default:
                UnaryOp op =
                    kind == CXUnaryOperator_Minus ? UnaryOp.Negate
                    : kind == CXUnaryOperator_Not ? UnaryOp.Complement
                    : UnaryOp.Not;
                return TypeTable.ScalarOf(expression.Type) is { } type && !IsInMemory(operand.Type)
                    ? Fold.Apply(op, Value(operand), type)
                    : Opaque(expression, [new IntLiteral((int)op, Scalar.I32), .. Words(operand)]);
        }
    }

    private Expr Increment(CXCursor expression, CXCursor operand, bool isUsed)
    {
        CXUnaryOperatorKind kind = expression.UnaryOperatorKind;
        bool isDown = kind is CXUnaryOperator_PreDec or CXUnaryOperator_PostDec;
        bool givesOld = isUsed && kind is CXUnaryOperator_PostInc or CXUnaryOperator_PostDec;
        Place place = PlaceOf(operand);
        Expr old = Fetch(place, operand);
        if (IsInMemory(operand.Type))
        {
            return Update(place, expression, Opaque(expression, WordsAt(old, operand)), isUsed);
        }

        old = givesOld ? body.Save(old, _spans.Of(expression)) : old;
        Scalar type = old.Type < Scalar.I32 ? Scalar.I32 : old.Type;
        Expr value =
            type == Scalar.Pointer
                ? Step(old, operand.Type, new IntLiteral(1, Scalar.I32), isDown)
                : Fold.Convert(
                    Fold.Apply(
                        isDown ? BinaryOp.Subtract : BinaryOp.Add,
                        Fold.Convert(old, type),
                        Fold.Number(1, type),
                        type
                    ),
                    old.Type
                );
        value = Update(place, expression, value, isUsed && !givesOld);
        return givesOld ? old : value;
    }
}
