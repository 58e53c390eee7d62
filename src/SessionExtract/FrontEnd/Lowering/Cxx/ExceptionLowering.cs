using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_StmtClass;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>
/// <c>throw</c>, <c>try</c> and <c>catch</c>. <see cref="Unwinding"/> connects them once the program is linked.
/// </summary>
internal sealed class ExceptionLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    /// <summary>The exception that the innermost handler took.</summary>
    private (Register Type, Expr Object)? _handled;

    /// <summary>The part of the exception that initialises a handler's variable.</summary>
    public Expr Caught { get; private set; } = Build.Null;

    public void Throw(CXCursor expression)
    {
        SourceSpan span = Spans.Of(expression);
        CXCursor operand = expression.GetChild(0);
        if (operand.StmtClass == CX_StmtClass_Invalid)
        {
            Rethrow(span);
            return;
        }

        var start = new BasicBlock();
        Body.FallInto(start, span);
        Register address = Body.NewRegister(Scalar.Pointer);
        Body.Emit(
            Build.Call(
                Linker.Intrinsic("malloc"),
                span,
                Fold.Integer(Math.Max(operand.Type.SizeOf, 1), Scalar.U64)
            ) with
            {
                Result = address,
            }
        );
        Objects.Construct(new LValue(new Read(address)), operand.Type, operand, span);
        Body.Emit(
            new Assign(
                Body.ExceptionType,
                new IntLiteral(Linker.Cxx.ThrownTypes.NumberOf(operand.Type, Unit), Scalar.I32),
                span
            )
        );
        Body.Emit(new Assign(Body.ExceptionObject, new Read(address), span));
        CountUncaught(1, span);
        Body.Throw(span, Spans.IsInSystemHeader(expression) ? start : null);
    }

    public void Try(CXCursor statement)
    {
        SourceSpan span = Spans.At(statement.Location);
        Lifetime? outer = Body.Alive;
        var end = new Label(outer);
        var handlers = new BasicBlock();
        Body.Enter(new Lifetime(outer) { Handler = handlers });
        Statements.Statement(statement.GetChild(0));
        Body.LeaveTo(outer, span);
        Body.Goto(end, span);
        Body.Start(handlers);
        for (uint i = 1; i < statement.NumChildren; i++)
        {
            Catch(statement.GetChild(i), end);
        }

        Body.Throw(span);
        Body.FallInto(end.Block, span);
    }

    private void Rethrow(SourceSpan span)
    {
        if (_handled is not var (type, address))
        {
            Body.Emit(new Untranslated("'throw;' outside the handler itself is not supported", span));
            Body.Exit(new Return(null, span));
            return;
        }

        // The exception lives on, so leaving its handler must not destroy it.
        Body.Emit(new Assign(Body.ExceptionType, new Read(type), span));
        Body.Emit(new Assign(Body.ExceptionObject, address, span));
        Body.Emit(new Assign(type, new IntLiteral(0, Scalar.I32), span));
        CountUncaught(1, span);
        Body.Throw(span);
    }

    private void Catch(CXCursor handler, Label end)
    {
        SourceSpan span = Spans.At(handler.Location);
        CXCursor variable = handler.Referenced;
        Expr offset = Build.Long(0);
        if (!variable.IsNull)
        {
            Register found = Body.NewRegister(Scalar.I64);
            Function matcher = Linker.Cxx.ThrownTypes.Matcher(variable.Type.NonReferenceType);
            Body.Emit(Build.Call(matcher, span, new Read(Body.ExceptionType)) with { Result = found });
            offset = new Read(found);
        }

        Body.If(Build.Compare(BinaryOp.GreaterOrEqual, offset, 0), span, () =>
        {
            (Register, Expr)? outer = _handled;
            var type = (Read)Body.Save(new Read(Body.ExceptionType), span);
            Expr address = Body.Save(new Read(Body.ExceptionObject), span);
            _handled = (type.Register, address);
            Body.Enter(
                new Lifetime(Body.Alive)
                {
                    Cleanup = Build.Call(Linker.Cxx.ThrownTypes.Destroyer(), span, type, address),
                }
            );
            if (!variable.IsNull)
            {
                Caught = Body.Save(new Element(address, offset, Build.Long(1), 0), span);
                Bind(variable, span);
            }

            CountUncaught(-1, span);
            Statements.Statement(handler.GetChild(0));
            Body.LeaveTo(end.Alive, span);
            Body.Goto(end, span);
            _handled = outer;
        });
    }

    private void CountUncaught(int change, SourceSpan span)
    {
        AddressOf count = Linker.Cxx.ThrownTypes.Uncaught;
        Body.Emit(
            new Store(
                count,
                Fold.Apply(
                    BinaryOp.Add,
                    new Load(count, Scalar.I32, span),
                    Fold.Integer(change, Scalar.I32),
                    Scalar.I32
                ),
                span
            )
        );
    }

    private void Bind(CXCursor variable, SourceSpan span)
    {
        if (TypeTable.IsReference(variable.Type))
        {
            Locals.Bind(variable, new LValue(Caught));
            return;
        }

        LValue place = Locals.Allocate(variable);
        if (variable.InitExpr.IsNull)
        {
            Places.Assign(
                place,
                variable.Type,
                TypeTable.ScalarOf(variable.Type) is { } type ? new Load(Caught, type, span) : Caught,
                span
            );
        }
        else
        {
            Temporaries.Within(span, () => Objects.Construct(place, variable.Type, variable.InitExpr, span));
        }

        Objects.DestroyOnLeaving(place.Address!, variable.Type, span);
    }
}
