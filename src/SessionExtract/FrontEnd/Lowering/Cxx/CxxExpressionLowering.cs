using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_StmtClass;
using static ClangSharp.Interop.CXBinaryOperatorKind;
using static ClangSharp.Interop.CXUnaryOperatorKind;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>
/// The expressions that C++ adds or changes. A reference is a pointer, and the value of an object is its address.
/// Clang's C interface has no value categories, so the context decides: it asks for a value or for a place.
/// </summary>
internal sealed class CxxExpressionLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    private readonly Dictionary<nint, LValue> _pinned = [];

    /// <summary>The value of a name that stands for a constant, which need not exist in memory.</summary>
    public static Expr? NamedConstant(CXCursor name)
    {
        CXType type = name.Referenced.Type.CanonicalType;
        bool isConstant =
            name.Referenced.kind == CXCursorKind.CXCursor_EnumConstantDecl
            || (
                type.IsConstQualified
                && !type.IsVolatileQualified
                && TypeTable.ScalarOf(type) is not (null or Scalar.Pointer)
            );
        Expr? value = isConstant ? ExpressionLowering.Constant(name) : null;
        return value is IntLiteral literal ? literal with { Name = name.Text() } : value;
    }

    /// <summary>Null where C's rules apply.</summary>
    public Expr? Value(CXCursor expression, bool isUsed)
    {
        if (ObjectLowering.MakesObject(expression))
        {
            return Temporaries.Create(expression);
        }

        if (expression.IsCast())
        {
            return Casts.Value(expression, isUsed);
        }

        if (expression.IsCall())
        {
            return CallLowering.ReturnsReference(expression)
                ? Fetch(expression)
                : Calls.Call(expression, isUsed, resultTarget: null);
        }

        switch (expression.StmtClass)
        {
            case CX_StmtClass_DeclRefExpr or CX_StmtClass_MemberExpr:
                return ValueOfName(expression);
            case CX_StmtClass_MaterializeTemporaryExpr or CX_StmtClass_CXXTypeidExpr:
            case CX_StmtClass_BinaryOperator
                when expression.BinaryOperatorKind is CXBinaryOperator_PtrMemD or CXBinaryOperator_PtrMemI:
                return Fetch(expression);
            case CX_StmtClass_BinaryOperator when expression.BinaryOperatorKind == CXBinaryOperator_Cmp:
                return Ordering(expression);
            case CX_StmtClass_UnaryOperator
                when expression.UnaryOperatorKind == CXUnaryOperator_AddrOf
                    && expression.Type.CanonicalType.kind == CXTypeKind.CXType_MemberPointer:
                return MemberPointer(expression.GetChild(0).Unwrap().Referenced);
            case CX_StmtClass_CXXThisExpr:
                return Lowerer.This ?? throw new NotLoweredException("this use of 'this'", expression);
            case CX_StmtClass_CXXNullPtrLiteralExpr or CX_StmtClass_GNUNullExpr:
            case CX_StmtClass_CXXScalarValueInitExpr or CX_StmtClass_ImplicitValueInitExpr:
            case CX_StmtClass_InitListExpr when expression.NumChildren == 0:
                return Fold.Number(0, TypeTable.ScalarOf(expression.Type) ?? Scalar.I32);
            case CX_StmtClass_InitListExpr when expression.NumChildren == 1:
                return Expressions.Value(expression.GetChild(0));
            case CX_StmtClass_OpaqueValueExpr:
                return expression.SubExpr.IsNull ? Exceptions.Caught : Expressions.Value(expression.SubExpr);
            case CX_StmtClass_ArrayInitIndexExpr:
                return Fold.Convert(Objects.ElementIndex!, Scalar.U64);
            case CX_StmtClass_CXXNewExpr:
                return Heap.New(expression);
            case CX_StmtClass_CXXDeleteExpr:
                Heap.Delete(expression);
                return Fold.Void;
            case CX_StmtClass_CXXThrowExpr:
                Exceptions.Throw(expression);
                return Fold.Void;
            case CX_StmtClass_CoawaitExpr
            or CX_StmtClass_CoyieldExpr
            or CX_StmtClass_CoreturnStmt
            or CX_StmtClass_CoroutineBodyStmt:
                throw new NotLoweredException("a coroutine", expression);
            default:
                return null;
        }
    }

    /// <summary>Null where C's rules apply.</summary>
    public LValue? Place(CXCursor expression)
    {
        if (_pinned.TryGetValue(expression.ExpressionKey(), out LValue? pinned))
        {
            return pinned;
        }

        if (expression.IsCast())
        {
            return Casts.Place(expression);
        }

        if (expression.IsCall() && CallLowering.ReturnsReference(expression))
        {
            return new LValue(Calls.Call(expression, isUsed: true, resultTarget: null));
        }

        return expression.StmtClass switch
        {
            CX_StmtClass_DeclRefExpr or CX_StmtClass_MemberExpr => PlaceOfName(expression),
            CX_StmtClass_MaterializeTemporaryExpr => new LValue(Temporaries.Materialize(expression)),
            CX_StmtClass_CXXTypeidExpr => new LValue(TypeInfo(expression)),
            CX_StmtClass_OpaqueValueExpr => expression.SubExpr.IsNull
                ? new LValue(Exceptions.Caught)
                : Places.PlaceOf(expression.SubExpr),
            CX_StmtClass_InitListExpr when expression.IsTransparent => Places.PlaceOf(expression.GetChild(0)),
            CX_StmtClass_ConditionalOperator => new LValue(
                Choices.Choice(expression, Scalar.Pointer, Places.AddressOf)
            ),
            CX_StmtClass_CompoundAssignOperator => Assigned(expression),
            CX_StmtClass_UnaryOperator
                when expression.UnaryOperatorKind is CXUnaryOperator_PreInc or CXUnaryOperator_PreDec => Assigned(
                expression
            ),
            CX_StmtClass_BinaryOperator => PlaceOfOperator(expression),
            _ => null,
        };
    }

    /// <summary>What a variable or a field names, given the place that holds it.</summary>
    public LValue Through(LValue holder, CXCursor declaration, SourceSpan span) =>
        TypeTable.IsReference(declaration.Type)
            ? new LValue(Body.Save(new Load(holder.Address!, Scalar.Pointer, span), span))
            : holder;

    private Expr Fetch(CXCursor expression) =>
        TypeTable.IsFunction(expression.Type.CanonicalType)
            ? Places.AddressOf(expression)
            : Places.Fetch(Places.PlaceOf(expression), expression);

    private Expr ValueOfName(CXCursor name)
    {
        CXCursor declaration = name.Referenced;
        if (declaration.IsFunction())
        {
            return Calls.AddressOf(Linker.FunctionOf(declaration, Unit));
        }

        if (declaration.kind != CXCursorKind.CXCursor_FieldDecl && NamedConstant(name) is { } constant)
        {
            return constant;
        }

        // Clang gives a parameter that was written as a function that type, though it holds a pointer.
        return TypeTable.IsReference(declaration.Type) ? Fetch(name) : Places.Fetch(Places.PlaceOf(name), name);
    }

    private LValue? PlaceOfName(CXCursor name)
    {
        CXCursor declaration = name.Referenced;
        if (declaration.kind == CXCursorKind.CXCursor_FieldDecl)
        {
            return Through(
                Places.MemberOf(Expressions.Value(name.GetChild(0)), declaration),
                declaration,
                Spans.Of(name)
            );
        }

        if (name.StmtClass == CX_StmtClass_MemberExpr)
        {
            Expressions.Discard(name.GetChild(0));
        }

        if (Locals.Find(declaration) is { } local)
        {
            return local;
        }

        if (declaration.DeclKind == CX_DeclKind.CX_DeclKind_Binding)
        {
            return Places.PlaceOf(declaration.BindingExpr);
        }

        if (declaration.IsFunction())
        {
            return new LValue(ValueOfName(name));
        }

        if (!declaration.IsVariable() || declaration.HasLocalStorage)
        {
            throw new NotLoweredException($"this use of '{name.Text()}'", name);
        }

        return Places.IsGuessed(declaration)
            ? null
            : Through(new LValue(new AddressOf(Linker.StaticOf(declaration, Unit))), declaration, Spans.Of(name));
    }

    private LValue? PlaceOfOperator(CXCursor expression)
    {
        switch (expression.BinaryOperatorKind)
        {
            case CXBinaryOperator_Assign:
                return Assigned(expression);
            case CXBinaryOperator_Comma:
                Expressions.Discard(expression.GetChild(0));
                return Places.PlaceOf(expression.GetChild(1));
            case CXBinaryOperator_PtrMemD or CXBinaryOperator_PtrMemI:
                Expr before = Build.Moved(Expressions.Value(expression.GetChild(0)), -1);
                return new LValue(new Element(before, Expressions.Value(expression.GetChild(1)), Build.Long(1), 0));
            default:
                return null;
        }
    }

    /// <summary>Runs an assignment, and gives its left side, which is evaluated only once.</summary>
    private LValue Assigned(CXCursor assignment)
    {
        CXCursor left = assignment.GetChild(0).Unwrap();
        LValue place = Places.PlaceOf(left);
        if (place.Address is { } address)
        {
            place = place with { Address = Body.Save(address, Spans.Of(left)) };
        }

        _pinned[left.ExpressionKey()] = place;
        Expressions.Discard(assignment);
        _pinned.Remove(left.ExpressionKey());
        return place;
    }

    /// <summary>
    /// A pointer to a method is a function's address. One to a field is its offset plus 1, so that null is 0.
    /// </summary>
    private Expr MemberPointer(CXCursor member) =>
        member.kind == CXCursorKind.CXCursor_FieldDecl
            ? Build.Long(Types.LayoutOf(member).Field.Offset + 1)
            : Calls.AddressOf(MethodCalls.Target(member, member.CXXMethod_IsVirtual));

    /// <summary>The result of <c>&lt;=&gt;</c> on numbers: an object that holds -1, 0 or 1.</summary>
    private AddressOf Ordering(CXCursor comparison)
    {
        SourceSpan span = Spans.Of(comparison);
        Expr left = Body.Save(Expressions.Value(comparison.GetChild(0)), span);
        Expr right = Expressions.Value(comparison.GetChild(1));
        Expr order = Fold.Apply(
            BinaryOp.Subtract,
            Fold.Apply(BinaryOp.Greater, left, right, Scalar.I32),
            Fold.Apply(BinaryOp.Less, left, right, Scalar.I32),
            Scalar.I32
        );
        AddressOf result = Locals.Temporary(comparison.Type, span);
        Body.Emit(new Store(result, Fold.Convert(order, Scalar.I8), span));
        return result;
    }

    private AddressOf TypeInfo(CXCursor expression)
    {
        CXType type =
            expression.NumChildren > 0 ? expression.GetChild(0).Type : expression.TypeOperand.NonReferenceType;
        if (
            expression.NumChildren > 0
            && ClassTable.IsClass(type)
            && ClassTable.IsPolymorphic(ClassTable.ClassOf(type))
        )
        {
            throw new NotLoweredException("'typeid' of an object with virtual methods", expression);
        }

        return new AddressOf(Linker.Cxx.TypeInfoOf(type, Types.Of(expression.Type), Spans.Of(expression)));
    }
}
