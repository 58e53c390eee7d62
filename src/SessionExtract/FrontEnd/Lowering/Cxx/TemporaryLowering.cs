using ClangSharp.Interop;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>
/// Objects without a name, which die at the end of their full expression unless a reference keeps them.
/// </summary>
internal sealed class TemporaryLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    private List<(AddressOf Address, CXType Type)> _kept = [];
    private bool _keepsForEver;

    /// <summary>Lowers a full expression that has no value.</summary>
    public void Within(SourceSpan span, Action lower)
    {
        Lifetime? outer = Body.Alive;
        lower();
        Body.LeaveTo(outer, span);
    }

    /// <summary>
    /// Lowers the initialiser of a variable. The temporaries that it binds to references live as long as it does.
    /// </summary>
    public void Initialize(SourceSpan span, bool isStatic, Action lower)
    {
        (List<(AddressOf, CXType)> outer, bool wasStatic) = (_kept, _keepsForEver);
        (_kept, _keepsForEver) = ([], isStatic);
        Within(span, lower);
        foreach ((AddressOf address, CXType type) in _kept)
        {
            if (isStatic)
            {
                Variables.DestroyAtExit(address.Variable, type);
            }
            else
            {
                Objects.DestroyOnLeaving(address, type, span);
            }
        }

        (_kept, _keepsForEver) = (outer, wasStatic);
    }

    public AddressOf Materialize(CXCursor expression)
    {
        if (expression.Referenced.DeclKind != CX_DeclKind.CX_DeclKind_LifetimeExtendedTemporary)
        {
            return Create(expression.GetChild(0));
        }

        SourceSpan span = Spans.Of(expression);
        AddressOf address = _keepsForEver
            ? new AddressOf(new Variable("", Types.Of(expression.Type), Storage.Static, span))
            : Locals.Temporary(expression.Type, span);
        Objects.Construct(new LValue(address), expression.Type, expression.GetChild(0), span);
        _kept.Add((address, expression.Type));
        return address;
    }

    public AddressOf Create(CXCursor expression)
    {
        SourceSpan span = Spans.Of(expression);
        AddressOf address = Locals.Temporary(expression.Type, span);
        Objects.Construct(new LValue(address), expression.Type, expression, span);
        if (
            Choices.BeforeArms is not { } before
            || Linker.Cxx.Destructors.Of(expression.Type, Unit) is not { } destructor
        )
        {
            Objects.DestroyOnLeaving(address, expression.Type, span);
            return address;
        }

        // It is made in an operand that may not run, but dies where the operands have joined again.
        Register isMade = Body.NewRegister(Scalar.Bool);
        before.Instructions.Add(new Assign(isMade, new IntLiteral(0, Scalar.Bool), span));
        Body.Emit(new Assign(isMade, new IntLiteral(1, Scalar.Bool), span));
        Body.Enter(
            new Lifetime(Body.Alive)
            {
                Cleanup = Build.Call(Linker.Cxx.Destructors.IfConstructed(destructor), span, address, new Read(isMade)),
            }
        );
        return address;
    }
}
