using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CXBinaryOperatorKind;
using static ClangSharp.Interop.CXUnaryOperatorKind;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>Arithmetic, comparisons and assignments.</summary>
internal sealed class OperatorLowering(Lowerer lowerer) : LoweringPart(lowerer)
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

    public Expr BinaryOperator(CXCursor expression, bool isUsed)
    {
        CXCursor left = expression.GetChild(0);
        CXCursor right = expression.GetChild(1);
        switch (expression.BinaryOperatorKind)
        {
            case CXBinaryOperator_Comma:
                Expressions.Discard(left);
                return Expressions.Value(right, isUsed);
            case CXBinaryOperator_Assign when Unit.IsCxx:
                // Since C++17 the right side comes first.
                Expr value = Expressions.NamedValue(right, expression);
                if (
                    left.Descendants()
                        .Any(each => each.IsCall() || each.StmtClass == CX_StmtClass.CX_StmtClass_UnaryOperator)
                )
                {
                    value = Body.Save(value, Spans.Of(right));
                }

                return Update(Places.PlaceOf(left), expression, value, isUsed);
            case CXBinaryOperator_Assign:
                return Update(Places.PlaceOf(left), expression, Expressions.NamedValue(right, expression), isUsed);
        }

        BinaryOp op = OperationOf(expression.BinaryOperatorKind);
        if (op is BinaryOp.LogicalAnd or BinaryOp.LogicalOr)
        {
            return Fold.Convert(
                Choices.Logical(op, left, right, isUsed),
                TypeTable.ScalarOf(expression.Type) ?? Scalar.I32
            );
        }

        Scalar? type = TypeTable.ScalarOf(expression.Type);
        if (type == Scalar.Pointer)
        {
            return Places.Offset(left, right, op == BinaryOp.Subtract);
        }

        if (type is null || TypeTable.IsInMemory(left.Type) || TypeTable.IsInMemory(right.Type))
        {
            return Opaques.Opaque(
                expression,
                [new IntLiteral((int)op, Scalar.I32), .. Opaques.Words(left), .. Opaques.Words(right)]
            );
        }

        Expr first = Expressions.Value(left);
        Scalar computed = op >= BinaryOp.Less ? Scalar.I32 : type.Value;
        Expr result = Fold.Convert(Fold.Apply(op, first, Expressions.Value(right), computed), type.Value);
        return
            first.Type == Scalar.Pointer
            && op == BinaryOp.Subtract
            && Sizes.SizeOf(TypeTable.Pointee(left.Type)) is not IntLiteral { Value: 1 } and var size
            ? Fold.Apply(BinaryOp.Divide, result, size, Scalar.I64)
            : result;
    }

    public Expr CompoundAssignment(CXCursor expression, bool isUsed)
    {
        CXCursor left = expression.GetChild(0);
        CXCursor right = expression.GetChild(1);
        BinaryOp op = OperationOf(expression.BinaryOperatorKind);
        LValue place = Places.PlaceOf(left);
        Expr operand = Expressions.Value(right);
        Expr old = Places.Fetch(place, left);
        Expr value = TypeTable.ScalarOf(expression.ComputationResultType) switch
        {
            { } type when !TypeTable.IsInMemory(right.Type) => type == Scalar.Pointer
                ? Places.Step(old, left.Type, operand, op == BinaryOp.Subtract)
                : Fold.Convert(Fold.Apply(op, Fold.Convert(old, type), operand, type), old.Type),
            _ => Opaques.Opaque(
                expression,
                [new IntLiteral((int)op, Scalar.I32), .. Opaques.WordsAt(old, left), .. Opaques.WordsAt(operand, right)]
            ),
        };
        return Update(place, expression, value, isUsed);
    }

    /// <summary>Stores a value, and gives what the assignment evaluates to.</summary>
    private Expr Update(LValue place, CXCursor assignment, Expr value, bool isUsed)
    {
        SourceSpan span = Spans.Of(assignment);
        if (isUsed && place.Register is null)
        {
            value = Body.Save(value, span);
        }

        Places.Assign(place, assignment.Type, value, span);
        return place.Register is { } register ? new Read(register)
            : place.Bits is { } bits ? PlaceLowering.Extract(value, 0, bits.Width, value.Type)
            : value;
    }

    public Expr UnaryOperator(CXCursor expression, bool isUsed)
    {
        CXCursor operand = expression.GetChild(0);
        CXUnaryOperatorKind kind = expression.UnaryOperatorKind;
        switch (kind)
        {
            case CXUnaryOperator_AddrOf:
                return Places.AddressOf(operand);
            case CXUnaryOperator_Plus:
                return Expressions.Value(operand);
            case CXUnaryOperator_PreInc or CXUnaryOperator_PreDec or CXUnaryOperator_PostInc or CXUnaryOperator_PostDec:
                return Increment(expression, operand, isUsed);
            case CXUnaryOperator_LNot when Unit.IsCxx:
                return Fold.Convert(Fold.Apply(UnaryOp.Not, Expressions.Truth(operand), Scalar.I32), Scalar.Bool);
            default:
                UnaryOp op = kind switch
                {
                    CXUnaryOperator_Minus => UnaryOp.Negate,
                    CXUnaryOperator_Not => UnaryOp.Complement,
                    _ => UnaryOp.Not,
                };
                return TypeTable.ScalarOf(expression.Type) is { } type && !TypeTable.IsInMemory(operand.Type)
                    ? Fold.Apply(op, Expressions.Value(operand), type)
                    : Opaques.Opaque(expression, [new IntLiteral((int)op, Scalar.I32), .. Opaques.Words(operand)]);
        }
    }

    private Expr Increment(CXCursor expression, CXCursor operand, bool isUsed)
    {
        CXUnaryOperatorKind kind = expression.UnaryOperatorKind;
        bool isDown = kind is CXUnaryOperator_PreDec or CXUnaryOperator_PostDec;
        bool givesOld = isUsed && kind is CXUnaryOperator_PostInc or CXUnaryOperator_PostDec;
        LValue place = Places.PlaceOf(operand);
        Expr old = Places.Fetch(place, operand);
        if (TypeTable.IsInMemory(operand.Type))
        {
            return Update(place, expression, Opaques.Opaque(expression, Opaques.WordsAt(old, operand)), isUsed);
        }

        if (givesOld)
        {
            old = Body.Save(old, Spans.Of(expression));
        }

        Scalar type = old.Type < Scalar.I32 ? Scalar.I32 : old.Type;
        Expr value =
            type == Scalar.Pointer
                ? Places.Step(old, operand.Type, new IntLiteral(1, Scalar.I32), isDown)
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
