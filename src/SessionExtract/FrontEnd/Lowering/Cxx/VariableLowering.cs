using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_StmtClass;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>The declarations of variables in C++, with their constructors and destructors.</summary>
internal sealed class VariableLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    /// <summary>The local that every <c>return</c> names, which g++ constructs where the result goes.</summary>
    private nint _returned;

    public void FindReturnedLocal(CXCursor body)
    {
        nint[] returned =
        [
            .. body.Descendants()
                .Where(each => each.StmtClass == CX_StmtClass_ReturnStmt)
                .Select(each => each.Referenced.DeclarationKey())
                .Distinct(),
        ];
        IEnumerable<CXCursor> outermost = body.Children()
            .Where(each => each.StmtClass == CX_StmtClass_DeclStmt)
            .SelectMany(each => each.Declarations());
        if (returned is [var only] && outermost.Any(each => each.DeclarationKey() == only))
        {
            _returned = only;
        }
    }

    public bool IsResultInPlace => _returned != 0;

    public void Declare(CXCursor declaration)
    {
        if (!declaration.IsVariable())
        {
            Locals.Declaration(declaration);
        }
        else if (declaration.HasLocalStorage)
        {
            DeclareLocal(declaration);
        }
        else if (declaration.IsDefinition && Linker.Cxx.Statics.IsDynamic(declaration))
        {
            DeclareStatic(declaration);
        }
    }

    public void ConstructStatic(Variable variable, CXCursor declaration)
    {
        if (!declaration.InitExpr.IsNull)
        {
            Temporaries.Initialize(variable.Span, isStatic: true, () =>
                Objects.Construct(
                    new LValue(new AddressOf(variable)),
                    declaration.Type,
                    declaration.InitExpr,
                    variable.Span,
                    declaration
                )
            );
        }

        DestroyAtExit(variable, declaration.Type);
    }

    public void DestroyAtExit(Variable variable, CXType type)
    {
        if (Linker.Cxx.Statics.Finalizer(variable, type, Unit) is { } finalizer)
        {
            Body.Emit(Build.Call(Linker.Intrinsic("atexit"), variable.Span, new FunctionAddress(finalizer)));
        }
    }

    private void DeclareLocal(CXCursor declaration)
    {
        SourceSpan span = Spans.At(declaration.Location);
        bool isResult = declaration.DeclarationKey() == _returned;
        LValue place = isResult
            ? Locals.Bind(declaration, new LValue(new Read(Lowerer.Result!)))
            : Locals.Allocate(declaration);
        if (!declaration.InitExpr.IsNull)
        {
            Temporaries.Initialize(span, isStatic: false, () =>
                Objects.Construct(place, declaration.Type, declaration.InitExpr, span, declaration)
            );
        }

        if (place.Address is { } address)
        {
            Objects.DestroyOnLeaving(address, declaration.Type, span, onlyByException: isResult);
        }

        // The names of a tuple's parts are references, each with a hidden variable.
        for (uint i = 0; i < declaration.NumBindings; i++)
        {
            if (declaration.GetBindingDecl(i).GetSubDecl(0) is { IsNull: false } holder)
            {
                DeclareLocal(holder);
            }
        }
    }

    private void DeclareStatic(CXCursor declaration)
    {
        Variable variable = Linker.StaticOf(declaration, Unit);
        SourceSpan span = variable.Span;
        var isMade = new AddressOf(new Variable("", new ScalarType("bool", Scalar.Bool), Storage.Static, span));
        Body.Emit(Build.Call(Linker.Intrinsic("__enter_atomic"), span, isMade));
        Body.If(Build.Compare(BinaryOp.Equal, new Load(isMade, Scalar.Bool, span), 0), span, () =>
        {
            ConstructStatic(variable, declaration);
            Body.Emit(new Store(isMade, new IntLiteral(1, Scalar.Bool), span));
        });
        Body.Emit(Build.Call(Linker.Intrinsic("__leave_atomic"), span, isMade));
    }
}
