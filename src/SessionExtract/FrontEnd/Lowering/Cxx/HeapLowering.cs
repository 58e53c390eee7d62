using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_StmtClass;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>
/// <c>new</c> and <c>delete</c>, as <c>malloc</c> and <c>free</c> around constructors and destructors.
/// </summary>
internal sealed class HeapLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    /// <summary>An array whose elements have destructors keeps its length in this many bytes before them.</summary>
    private const int LengthBytes = 16;

    public Expr New(CXCursor expression)
    {
        SourceSpan span = Spans.Of(expression);
        CXType type = TypeTable.Pointee(expression.Type);
        Queue<CXCursor> operands = new(
            Enumerable.Range(0, expression.NumChildren).Select(i => expression.GetChild((uint)i))
        );
        Expr? count = expression.IsArrayForm
            ? Body.Save(Fold.Convert(Expressions.Value(operands.Dequeue()), Scalar.I64), span)
            : null;
        CXCursor initializer = expression.HasInit ? operands.Dequeue().Unwrap() : CXCursor.Null;
        CXCursor allocator = expression.GetDecl(1);
        if (
            !IsProgramsOwn(allocator)
            && operands.TryPeek(out CXCursor where)
            && TypeTable.ScalarOf(where.Type) == Scalar.Pointer
            && count is null
        )
        {
            Expr given = Body.Save(Expressions.Value(where), span);
            Initialize(given, type, initializer, span);
            return given;
        }

        bool keepsLength = count is not null && Classes.NeedsDestruction(type);
        Expr bytes = Fold.Apply(BinaryOp.Multiply, count ?? Build.Long(1), Build.Long(type.SizeOf), Scalar.I64);
        bool isZeroed = count is not null && !initializer.IsNull && !initializer.IsConstruction();
        if (keepsLength)
        {
            Expr block = Allocate(
                allocator,
                Fold.Apply(BinaryOp.Add, bytes, Build.Long(LengthBytes), Scalar.I64),
                operands,
                null,
                isZeroed,
                span
            );
            Body.Emit(new Store(block, count!, span));
            return InitializeArray(Body.Save(Build.Moved(block, LengthBytes), span), type, count!, initializer, span);
        }

        Expr address = Allocate(allocator, bytes, operands, Types.Of(type), isZeroed, span);
        if (count is not null)
        {
            return InitializeArray(address, type, count, initializer, span);
        }

        Initialize(address, type, initializer, span);
        return address;
    }

    public void Delete(CXCursor expression)
    {
        SourceSpan span = Spans.Of(expression);
        CXType type = TypeTable.Pointee(expression.GetChild(0).Type);
        Expr pointer = Body.Save(Expressions.Value(expression.GetChild(0)), span);
        bool isVirtual =
            !expression.IsArrayForm
            && ClassTable.IsClass(type)
            && ClassTable.ClassOf(type).Destructor.CXXMethod_IsVirtual;
        if (!isVirtual && !Classes.NeedsDestruction(type))
        {
            Free(expression.Referenced, pointer, type, span);
            return;
        }

        Body.If(pointer, span, () =>
        {
            Expr block = Build.Moved(pointer, expression.IsArrayForm ? -LengthBytes : 0);
            if (expression.IsArrayForm)
            {
                Objects.DestroyElements(pointer, type, Body.Save(new Load(block, Scalar.I64, span), span), span);
            }
            else
            {
                Objects.Destroy(pointer, type, isVirtual, span);
            }

            Free(expression.Referenced, block, type, span);
        });
    }

    private bool IsProgramsOwn(CXCursor function) =>
        !function.Definition.IsNull && !Spans.IsInSystemHeader(function.Definition)
        || function.kind == CXCursorKind.CXCursor_CXXMethod;

    private Read Allocate(
        CXCursor allocator,
        Expr bytes,
        Queue<CXCursor> placement,
        CType? type,
        bool isZeroed,
        SourceSpan span
    )
    {
        Register result = Body.NewRegister(Scalar.Pointer);
        Expr size = Fold.Convert(bytes, Scalar.U64);
        if (IsProgramsOwn(allocator))
        {
            Expr[] rest =
            [
                .. placement.Select(
                    (each, i) => Calls.Pass(each, allocator.Type.GetArgType((uint)i + 1), each, span).Value
                ),
            ];
            Body.EmitThrowing(
                Build.Call(Linker.FunctionOf(allocator, Unit), span, [size, .. rest]) with
                {
                    Result = result,
                }
            );
            if (isZeroed)
            {
                Body.Emit(Build.Call(Linker.Intrinsic("memset"), span, new Read(result), Fold.Void, size));
            }
        }
        else if (placement.Any(each => TypeTable.ScalarOf(each.Type) == Scalar.Pointer))
        {
            throw new NotLoweredException("placement 'new' of an array", placement.Peek());
        }
        else
        {
            Call call = isZeroed
                ? Build.Call(Linker.Intrinsic("calloc"), span, size, new IntLiteral(1, Scalar.U64))
                : Build.Call(Linker.Intrinsic("malloc"), span, size);
            Body.Emit(call with { Result = result, ResultTarget = type });
        }

        return new Read(result);
    }

    private void Free(CXCursor deallocator, Expr block, CXType type, SourceSpan span) =>
        Body.Emit(
            IsProgramsOwn(deallocator)
                ? Build.Call(Linker.FunctionOf(deallocator, Unit), span, block, Fold.Integer(type.SizeOf, Scalar.U64))
                : Build.Call(Linker.Intrinsic("free"), span, block)
        );

    private void Initialize(Expr address, CXType type, CXCursor initializer, SourceSpan span)
    {
        if (!initializer.IsNull)
        {
            Objects.Construct(new LValue(address), type, initializer, span);
        }
    }

    private Expr InitializeArray(Expr first, CXType element, Expr count, CXCursor initializer, SourceSpan span)
    {
        if (
            initializer.StmtClass == CX_StmtClass_StringLiteral
            || (
                initializer.NumChildren == 1
                && element.SizeOf == 1
                && TypeTable.IsArray(initializer.GetChild(0).Type.CanonicalType)
            )
        )
        {
            throw new NotLoweredException("'new' of an array with a string as its value", initializer);
        }

        if (!initializer.IsNull)
        {
            Objects.ConstructElements(first, element, count, initializer, span);
        }

        return first;
    }
}
