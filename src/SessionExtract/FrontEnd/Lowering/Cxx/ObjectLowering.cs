using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_CastKind;
using static ClangSharp.Interop.CX_StmtClass;
using static ClangSharp.Interop.CXBinaryOperatorKind;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>Constructs an object in the place where it will live, and destroys it.</summary>
internal sealed class ObjectLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    /// <summary>While an array is copied element by element, the index of the element.</summary>
    public Expr? ElementIndex { get; private set; }

    /// <summary>Whether an expression makes a new object of a class, and so needs to be told where.</summary>
    public static bool MakesObject(CXCursor expression) =>
        ClassTable.IsClass(expression.Type)
        && (
            expression.IsConstruction()
            || (expression.IsCall() && !CallLowering.ReturnsReference(expression))
            || expression.StmtClass
                is CX_StmtClass_LambdaExpr
                    or CX_StmtClass_CXXStdInitializerListExpr
                    or CX_StmtClass_CXXParenListInitExpr
                    or CX_StmtClass_ImplicitValueInitExpr
            || expression is { StmtClass: CX_StmtClass_InitListExpr, IsTransparent: false }
        );

    /// <summary>Initialises a place that may hold anything.</summary>
    public void Construct(LValue place, CXType type, CXCursor initializer, SourceSpan span, CXCursor? context = null)
    {
        CXCursor inner = initializer.Unwrap();
        if (TypeTable.IsReference(type))
        {
            Places.Write(place, Places.AddressOf(inner), span);
        }
        else if (IsList(inner) && inner.IsTransparent)
        {
            Construct(place, type, inner.GetChild(0), span, context);
        }
        else if (ClassTable.IsClass(type))
        {
            ConstructClass(place.Address!, type.CanonicalType, inner, span);
        }
        else if (
            TypeTable.IsArray(type.CanonicalType)
            && !inner.IsCast()
            && inner.StmtClass != CX_StmtClass_BinaryOperator
        )
        {
            ConstructArray(place.Address!, type.CanonicalType, inner, span);
        }
        else
        {
            Initializers.InitializeLocal(place, type, initializer, context ?? initializer, span);
        }
    }

    /// <summary>Initialises <paramref name="count"/> elements, of which a list may give the first.</summary>
    public void ConstructElements(Expr first, CXType element, Expr count, CXCursor initializer, SourceSpan span)
    {
        if (initializer.IsConstruction())
        {
            CXType single = ClassTable.ElementOf(element);
            if (!DoesNothing(initializer))
            {
                Expr all = Fold.Apply(BinaryOp.Multiply, count, Build.Long(element.SizeOf / single.SizeOf), Scalar.I64);
                Body.Repeat(Build.Long(0), all, span, index =>
                    Call(At(first, index, single), single, initializer, span)
                );
            }

            return;
        }

        // What is left out is zero already, unless it has a constructor.
        int given = IsList(initializer) ? initializer.NumChildren : 0;
        for (int i = 0; i < given; i++)
        {
            ConstructPart(new LValue(At(first, Build.Long(i), element)), element, initializer.GetChild((uint)i), span);
        }

        if (initializer.SubExpr is { IsNull: false, StmtClass: not CX_StmtClass_ImplicitValueInitExpr } filler)
        {
            Body.Repeat(Build.Long(given), count, span, index =>
                Temporaries.Within(span, () => Construct(new LValue(At(first, index, element)), element, filler, span))
            );
        }
    }

    public void CopyBytes(Expr target, Expr source, CXType type, SourceSpan span)
    {
        if (!Classes.IsEmpty(type))
        {
            Body.Emit(new Copy(target, source, DataOf(type), span));
        }
    }

    public void Destroy(Expr address, CXType type, bool isVirtual, SourceSpan span)
    {
        Function? destructor = isVirtual
            ? MethodCalls.Target(ClassTable.ClassOf(type).Destructor, isVirtual)
            : Linker.Cxx.Destructors.Of(type, Unit);
        if (destructor is not null)
        {
            Body.Emit(Build.Call(destructor, span, address));
        }
    }

    public void DestroyElements(Expr first, CXType element, Expr count, SourceSpan span)
    {
        Expr last = Fold.Apply(BinaryOp.Subtract, count, Build.Long(1), Scalar.I64);
        Body.Repeat(Build.Long(0), count, span, index =>
            Destroy(
                At(first, Fold.Apply(BinaryOp.Subtract, last, index, Scalar.I64), element),
                element,
                isVirtual: false,
                span
            )
        );
    }

    /// <summary>Has an object destroyed on every way out of the current scope.</summary>
    public void DestroyOnLeaving(
        Expr address,
        CXType type,
        SourceSpan span,
        bool onlyByException = false,
        bool isBase = false
    )
    {
        if (Linker.Cxx.Destructors.Of(type, Unit, isBase) is { } destructor)
        {
            Call cleanup = Build.Call(destructor, span, address);
            Linker.ThreadedCalls.Add(cleanup, Lowerer.OpenMp.Threads);
            Body.Enter(new Lifetime(Body.Alive) { Cleanup = cleanup, IsOnlyForExceptions = onlyByException });
        }
    }

    private static bool IsList(CXCursor expression) =>
        expression.StmtClass is CX_StmtClass_InitListExpr or CX_StmtClass_CXXParenListInitExpr;

    private static Element At(Expr first, Expr index, CXType element) =>
        new(first, index, Build.Long(element.SizeOf), 0);

    /// <summary>Clang gives a default constructor a body only if it does something.</summary>
    private static bool DoesNothing(CXCursor construction) =>
        !construction.RequiresZeroInitialization && IsTrivialDefault(construction.Referenced);

    private static bool IsTrivialDefault(CXCursor constructor) =>
        constructor is { IsUserProvided: false, CXXConstructor_IsDefaultConstructor: true }
        && constructor.Definition.Body.IsNull;

    private static long EndOfData(CType type) =>
        type is RecordType record
            ? record.Fields.Select(field => field.Offset + EndOfData(field.Type)).DefaultIfEmpty(type.Size).Max()
            : type.Size;

    /// <summary>A class without the padding at its end, where a derived class may keep members of its own.</summary>
    private CType DataOf(CXType type)
    {
        CType layout = Types.Of(type);
        return layout is RecordType record && !type.IsPODType ? record with { Size = EndOfData(record) } : layout;
    }

    private void Zero(Expr address, CXType type, SourceSpan span)
    {
        if (!Classes.IsEmpty(type))
        {
            Body.Emit(new Clear(address, DataOf(type), span));
        }
    }

    private void ConstructArray(Expr address, CXType type, CXCursor initializer, SourceSpan span)
    {
        CXType element = type.ArrayElementType;
        Expr count =
            type.kind == CXTypeKind.CXType_VariableArray
                ? Fold.Apply(BinaryOp.Divide, Sizes.SizeOf(type), Sizes.SizeOf(element), Scalar.I64)
                : Build.Long(type.ArraySize);
        if (initializer.StmtClass == CX_StmtClass_ArrayInitLoopExpr)
        {
            CopyElements(address, type, initializer, span);
        }
        else if (initializer.IsConstruction())
        {
            ConstructElements(address, element, count, initializer, span);
        }
        else if (
            ClassTable.IsClass(ClassTable.ElementOf(type))
            || initializer.StmtClass == CX_StmtClass_CXXParenListInitExpr
        )
        {
            Body.Emit(new Clear(address, Types.Of(type), span));
            ConstructElements(address, element, count, initializer, span);
        }
        else
        {
            Initializers.InitializeLocal(new LValue(address), type, initializer, initializer, span);
        }
    }

    private void CopyElements(Expr address, CXType type, CXCursor loop, SourceSpan span)
    {
        if (Classes.IsCopiedAsBytes(type))
        {
            Body.Emit(new Copy(address, Places.AddressOf(loop.GetChild(0)), Types.Of(type), span));
            return;
        }

        Expr? outer = ElementIndex;
        Body.Repeat(Build.Long(0), Build.Long(type.ArraySize), span, index =>
        {
            ElementIndex = index;
            Temporaries.Within(span, () =>
                Construct(
                    new LValue(At(address, index, type.ArrayElementType)),
                    type.ArrayElementType,
                    loop.GetChild(1),
                    span
                )
            );
        });
        ElementIndex = outer;
    }

    private void ConstructClass(Expr address, CXType type, CXCursor initializer, SourceSpan span)
    {
        var place = new LValue(address);
        switch (initializer.StmtClass)
        {
            case var _ when initializer.IsConstruction():
                Call(address, type, initializer, span);
                break;
            case var _ when initializer.IsCall() && !CallLowering.ReturnsReference(initializer):
                _ = Calls.Call(initializer, isUsed: true, resultTarget: null, address);
                break;
            case var _
                when initializer.IsCast()
                    && initializer.CastKind is CX_CK_NoOp or CX_CK_ConstructorConversion or CX_CK_UserDefinedConversion:
            case CX_StmtClass_MaterializeTemporaryExpr or CX_StmtClass_CompoundLiteralExpr:
                Construct(place, type, initializer.GetChild(0), span);
                break;
            case CX_StmtClass_BinaryOperator when initializer.BinaryOperatorKind == CXBinaryOperator_Comma:
                Expressions.Discard(initializer.GetChild(0));
                Construct(place, type, initializer.GetChild(1), span);
                break;
            case CX_StmtClass_ConditionalOperator:
                _ = Choices.Choice(initializer, null, arm =>
                {
                    Construct(place, type, arm, span);
                    return Fold.Void;
                });
                break;
            case CX_StmtClass_InitListExpr or CX_StmtClass_CXXParenListInitExpr:
                Zero(address, type, span);
                ConstructAggregate(address, type, initializer, span);
                break;
            case CX_StmtClass_ImplicitValueInitExpr:
                Zero(address, type, span);
                break;
            case CX_StmtClass_LambdaExpr:
                Lambdas.Capture(address, initializer, span);
                break;
            case CX_StmtClass_CXXStdInitializerListExpr:
                List<CXCursor> fields = type.Fields();
                CXCursor array = initializer.GetChild(0);
                Places.Write(Places.MemberOf(address, fields[0]), Places.AddressOf(array), span);
                Places.Write(
                    Places.MemberOf(address, fields[1]),
                    Fold.Integer(array.Type.CanonicalType.ArraySize, Scalar.U64),
                    span
                );
                break;
            default:
                CopyBytes(address, Expressions.Value(initializer), type, span);
                break;
        }
    }

    private void ConstructAggregate(Expr address, CXType type, CXCursor list, SourceSpan span)
    {
        CXCursor record = type.Declaration;
        List<CXCursor> fields =
            record.kind == CXCursorKind.CXCursor_UnionDecl && list.NumChildren > 0
                ? [list.Referenced]
                : type.Fields().FindAll(field => !field.IsUnnamedBitfield);
        List<(LValue Place, CXType Type)> parts =
        [
            .. ClassTable
                .Bases(record)
                .Select(each => (new LValue(Build.Moved(address, each.Offset)), each.Class.Type)),
            .. fields.Select(field => (Places.MemberOf(address, field), field.Type)),
        ];
        Expr? outer = Lowerer.This;
        for (int i = 0; i < parts.Count && i < list.NumChildren; i++)
        {
            CXCursor initializer = list.GetChild((uint)i);
            Lowerer.This = initializer.StmtClass == CX_StmtClass_CXXDefaultInitExpr ? address : outer;
            ConstructPart(parts[i].Place, parts[i].Type, initializer, span);
        }

        Lowerer.This = outer;
    }

    /// <summary>Initialises a part of an object that is zero already.</summary>
    private void ConstructPart(LValue place, CXType type, CXCursor initializer, SourceSpan span)
    {
        if (initializer.StmtClass is not (CX_StmtClass_Invalid or CX_StmtClass_ImplicitValueInitExpr))
        {
            Construct(place, type, initializer, span);
        }
    }

    private void Call(Expr address, CXType type, CXCursor construction, SourceSpan context)
    {
        CXCursor constructor = construction.Referenced;
        SourceSpan span = Spans.At(construction.Location) is { Line: > 0 } own ? own : context;
        if (construction.IsElidable)
        {
            Construct(new LValue(address), type, construction.GetArgument(0), span);
            return;
        }

        // A constructor makes the virtual bases if it finds no tag. As a base, the object has its tags already.
        bool isShared = type.Declaration.NumVBases > 0;
        bool isWhole = construction.ConstructionKind == CX_ConstructionKind.CX_CK_Complete;
        if (construction.RequiresZeroInitialization && (isWhole || !isShared))
        {
            Zero(address, type, span);
        }

        if (isShared && isWhole)
        {
            Body.Emit(new Store(address, Build.Null, span));
        }

        if (constructor is { IsCopyOrMoveConstructor: true, IsUserProvided: false } && Classes.IsCopiedAsBytes(type))
        {
            CopyBytes(address, Expressions.Value(construction.GetArgument(0)), type, span);
        }
        else if (!IsTrivialDefault(constructor))
        {
            List<Argument> arguments = Calls.Arguments(
                construction,
                constructor.Type.CanonicalType,
                0,
                construction,
                span
            );
            arguments.Insert(0, new Argument(address, Types.Of(type), IsReadOnly: false));
            _ = Calls.Invoke(
                new FunctionAddress(Linker.FunctionOf(constructor, Unit)),
                arguments,
                constructor.ResultType,
                isUsed: false,
                null,
                span
            );
        }
    }
}
