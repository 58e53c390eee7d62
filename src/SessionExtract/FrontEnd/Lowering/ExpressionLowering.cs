using ClangSharp.Interop;
using SessionExtract.Ir;
using SessionExtract.Limits;
using static ClangSharp.Interop.CX_CastKind;
using static ClangSharp.Interop.CX_StmtClass;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>
/// Gives the value of an expression. Side effects are emitted from left to right and reads are left in the value, so
/// they happen last. C allows that order.
/// </summary>
internal sealed class ExpressionLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    private int _expressionDepth;

    /// <summary>The value of a scalar, or the address of anything larger.</summary>
    public Expr Value(CXCursor expression, bool isUsed = true)
    {
        Lowerer.Descend(expression);
        _expressionDepth++;
        expression = expression.Unwrap();
        Expr? value = Unit.IsCxx ? CxxExpressions.Value(expression, isUsed) : null;
        value ??= PlaceLowering.IsPlace(expression) ? ValueOfPlace(expression) : Compute(expression, isUsed);
        Lowerer.Ascend();
        bool isCut = _expressionDepth-- % FrontEndLimits.ExpressionDepth == 0;
        return isCut && value is not Read ? Body.Save(value, SourceSpan.None) : value;
    }

    public void Discard(CXCursor expression) => _ = Value(expression, isUsed: false);

    /// <summary>The value as a scalar, for a test or an index.</summary>
    public Expr Truth(CXCursor expression, string use = "a condition") =>
        TypeTable.IsInMemory(expression.Type)
            ? OpaqueLowering.Approximate(use, Opaques.Words(expression), Scalar.I32, Spans.Of(expression))
            : Fold.WithoutBool(Value(expression));

    /// <summary>The value, with the macro that spelled it if it is a constant.</summary>
    public Expr NamedValue(CXCursor expression, CXCursor context)
    {
        Expr value = Value(expression);
        return value is IntLiteral literal && Spans.NameOf(expression.WithoutCasts(), context) is { } name
            ? literal with
            {
                Name = name,
            }
            : value;
    }

    private Expr ValueOfPlace(CXCursor expression) =>
        expression.StmtClass == CX_StmtClass_UnaryOperator && TypeTable.IsFunction(expression.Type.CanonicalType)
            ? Value(expression.GetChild(0))
            : Places.Fetch(Places.PlaceOf(expression), expression);

    private Expr Compute(CXCursor expression, bool isUsed) =>
        expression.StmtClass switch
        {
            CX_StmtClass_ImplicitCastExpr or CX_StmtClass_CStyleCastExpr => Conversion(expression),
            CX_StmtClass_BinaryOperator => Operators.BinaryOperator(expression, isUsed),
            CX_StmtClass_CompoundAssignOperator => Operators.CompoundAssignment(expression, isUsed),
            CX_StmtClass_UnaryOperator => Operators.UnaryOperator(expression, isUsed),
            CX_StmtClass_CallExpr => Calls.Call(expression, isUsed, resultTarget: null),
            CX_StmtClass_ConditionalOperator or CX_StmtClass_BinaryConditionalOperator => Choices.Choice(
                expression,
                isUsed
            ),
            CX_StmtClass_MaterializeTemporaryExpr => Value(expression.GetChild(0)),
            _ => Primary(expression),
        };

    private Expr Primary(CXCursor expression)
    {
        switch (expression.StmtClass)
        {
            case CX_StmtClass_DeclRefExpr
                when expression.Referenced is { kind: CXCursorKind.CXCursor_FunctionDecl } function:
                return Calls.AddressOf(Linker.FunctionOf(function, Unit));
            case CX_StmtClass_DeclRefExpr when Constant(expression) is IntLiteral enumerator:
                return enumerator with { Name = expression.Text() };
            case CX_StmtClass_CXXNullPtrLiteralExpr:
                return new IntLiteral(0, Scalar.Pointer);
            case CX_StmtClass_StmtExpr:
                return Statements.StatementExpression(expression);
            case CX_StmtClass_VAArgExpr:
                return Builtins.NextVariadicArgument(expression);
            case CX_StmtClass_AtomicExpr:
                return Builtins.Atomic(expression);
            case CX_StmtClass_AddrLabelExpr or CX_StmtClass_ImaginaryLiteral:
                return Opaques.Opaque(expression, []);
            case CX_StmtClass_UnaryExprOrTypeTraitExpr:
                return Constant(expression)
                    ?? Fold.Convert(
                        Sizes.SizeOf(expression.IsArgumentType ? expression.ArgumentType : expression.GetChild(0).Type),
                        Scalar.U64
                    );
            default:
                if (Constant(expression) is { } constant)
                {
                    return constant;
                }

                if (
                    expression.StmtClass != CX_StmtClass_IntegerLiteral
                    && expression.StmtClass != CX_StmtClass_FloatingLiteral
                )
                {
                    Body.Emit(new Untranslated("this kind of expression is not supported", Spans.Of(expression)));
                }

                return Opaques.Opaque(expression, []);
        }
    }

    public static Expr? Constant(CXCursor expression) =>
        TypeTable.ScalarOf(expression.Type) switch
        {
            null => null,
            { IsFloat: true } type => expression.Real() is { } real ? new RealLiteral(real, type) : null,
            { } type => expression.Integer() is { } integer ? Fold.Integer(integer, type) : null,
        };

    public Expr Conversion(CXCursor cast)
    {
        CXCursor operand = cast.GetChild(0);
        switch (cast.CastKind)
        {
            case CX_CK_LValueToRValue
            or CX_CK_NoOp
            or CX_CK_FunctionToPointerDecay
            or CX_CK_AtomicToNonAtomic
            or CX_CK_NonAtomicToAtomic:
                return Value(operand);
            case CX_CK_ArrayToPointerDecay:
                return Places.AddressOf(operand);
            case CX_CK_ToVoid:
                Discard(operand);
                return Fold.Void;
            case CX_CK_ToUnion:
                AddressOf union = Locals.Temporary(cast.Type, Spans.Of(cast));
                Places.Assign(new LValue(union), operand.Type, Value(operand), union.Variable.Span);
                return union;
            case CX_CK_BitCast
                when operand.Unwrap() is { StmtClass: CX_StmtClass_CallExpr } call
                    && CallLowering.IsVoidPointer(call.Type):
                return Calls.Call(call, isUsed: true, Calls.TargetOf(cast.Type));
            default:
                return TypeTable.ScalarOf(cast.Type) is { } type && !TypeTable.IsInMemory(operand.Type)
                    ? Fold.Convert(Value(operand), type)
                    : Opaques.Opaque(cast, Opaques.Words(operand));
        }
    }
}
