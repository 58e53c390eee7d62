using ClangSharp.Interop;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>Gives each parameter, local and temporary its register or its memory.</summary>
internal sealed class LocalLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    private readonly Dictionary<nint, LValue> _locals = [];
    private readonly HashSet<nint> _addressTaken = [];

    /// <summary>Null for a variable that is not a local of this function.</summary>
    public LValue? Find(CXCursor declaration) => _locals.GetValueOrDefault(declaration.DeclarationKey());

    /// <summary>Notes which locals of a function must be in memory.</summary>
    public void FindAddressesTaken(CXCursor function) =>
        _addressTaken.UnionWith(function.AddressesTaken().Select(declaration => declaration.DeclarationKey()));

    public Register LowerParameter(CXCursor parameter)
    {
        Scalar? scalar = TypeTable.ScalarOf(parameter.Type);
        Register register = Body.NewRegister(scalar ?? Scalar.Pointer, parameter.Text());
        var place = new LValue(register);
        if (scalar is null)
        {
            place = new LValue(new Read(register));
        }
        else if (_addressTaken.Contains(parameter.DeclarationKey()))
        {
            CType type = Types.Of(parameter.Type) as ScalarType ?? new ScalarType("void *", Scalar.Pointer);
            var variable = new Variable(register.Name, type, Storage.Local, Spans.At(parameter.Location));
            Body.Declare(variable, null);
            place = new LValue(new AddressOf(variable));
            Places.Write(place, new Read(register), variable.Span);
        }

        _locals[parameter.DeclarationKey()] = place;
        Sizes.FixLengths(parameter.Type);
        return register;
    }

    public void Declaration(CXCursor declaration)
    {
        if (declaration.kind == CXCursorKind.CXCursor_TypedefDecl)
        {
            Sizes.FixLengths(declaration.TypedefDeclUnderlyingType);
        }

        if (declaration.kind != CXCursorKind.CXCursor_VarDecl || !declaration.HasLocalStorage)
        {
            return;
        }

        Sizes.FixLengths(declaration.Type);
        CType type = Types.Of(declaration.Type);
        SourceSpan span = Spans.At(declaration.Location);
        LValue place;
        if (type is ScalarType scalar && !_addressTaken.Contains(declaration.DeclarationKey()))
        {
            place = new LValue(Body.NewRegister(scalar.Scalar, declaration.Text()));
        }
        else
        {
            var variable = new Variable(declaration.Text(), type, Storage.Local, span);
            Body.Declare(variable, Sizes.SizeOf(declaration.Type) is not IntLiteral and var size ? size : null);
            place = new LValue(new AddressOf(variable));
        }

        _locals[declaration.DeclarationKey()] = place;
        if (!declaration.Attribute(CX_AttrKind.CX_AttrKind_Cleanup).IsNull)
        {
            Body.Emit(new Untranslated("a variable with a 'cleanup' function is not supported", span));
        }

        if (!declaration.InitExpr.IsNull)
        {
            Initializers.InitializeLocal(place, declaration.Type, declaration.InitExpr, declaration, span);
        }
    }

    /// <summary>An object without a name. It lasts to the end of the function, or for ever at file scope.</summary>
    public AddressOf Temporary(CXType type, SourceSpan span)
    {
        var variable = new Variable(
            "",
            Types.Of(type),
            Lowerer.Definition is null ? Storage.Static : Storage.Local,
            span
        );
        if (Lowerer.Definition is not null)
        {
            Body.Emit(new Declare(variable, null, span));
        }

        return new AddressOf(variable);
    }

    public AddressOf Duplicate(CXCursor expression, SourceSpan span)
    {
        Expr value = Expressions.Value(expression);
        AddressOf copy = Temporary(expression.Type, span);
        Places.Assign(new LValue(copy), expression.Type, value, span);
        return copy;
    }
}
