using ClangSharp.Interop;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>Gives each parameter, local and temporary its register or its memory.</summary>
internal sealed class LocalLowering(Lowerer lowerer, HashSet<nint> inMemory) : LoweringPart(lowerer)
{
    private readonly Dictionary<nint, LValue> _locals = [];
    private readonly Dictionary<Register, nint> _declarations = [];

    /// <summary>Null for a variable that is not a local of this function.</summary>
    public LValue? Find(CXCursor declaration) => _locals.GetValueOrDefault(declaration.DeclarationKey());

    /// <summary>Notes which locals of a function must be in memory.</summary>
    public void FindAddressesTaken(CXCursor function) =>
        inMemory.UnionWith(function.AddressesTaken().Select(declaration => declaration.DeclarationKey()));

    /// <summary>
    /// Notes that a local in a register needs an address after all, so that its function is lowered again.
    /// </summary>
    public void MoveToMemory(Register register) => inMemory.Add(_declarations[register]);

    public LValue Bind(CXCursor declaration, LValue place)
    {
        if (place.Register is { } register)
        {
            _declarations[register] = declaration.DeclarationKey();
        }

        return _locals[declaration.DeclarationKey()] = place;
    }

    /// <summary>Gives a variable its earlier place back; null for one that is not a local.</summary>
    public void Rebind(CXCursor declaration, LValue? place)
    {
        if (place is null)
        {
            _locals.Remove(declaration.DeclarationKey());
        }
        else
        {
            Bind(declaration, place);
        }
    }

    public void LowerParameter(CXCursor parameter)
    {
        Scalar? scalar = TypeTable.ScalarOf(parameter.Type);
        Register register = Body.NewRegister(scalar ?? Scalar.Pointer, parameter.Text());
        Body.Parameters.Add(register);
        var place = new LValue(register);
        if (scalar is null || TypeTable.IsReference(parameter.Type))
        {
            place = new LValue(new Read(register));
        }
        else if (Linker.KeepsTeams || inMemory.Contains(parameter.DeclarationKey()))
        {
            CType type = Types.Of(parameter.Type) as ScalarType ?? new ScalarType("void *", Scalar.Pointer);
            var variable = new Variable(register.Name, type, Storage.Local, Spans.At(parameter.Location));
            Body.Declare(variable, null);
            place = new LValue(new AddressOf(variable));
            Places.Write(place, new Read(register), variable.Span);
        }

        Bind(parameter, place);
        Sizes.FixLengths(parameter.Type);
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

        LValue place = Allocate(declaration);
        if (!declaration.InitExpr.IsNull)
        {
            Initializers.InitializeLocal(
                place,
                declaration.Type,
                declaration.InitExpr,
                declaration,
                Spans.At(declaration.Location)
            );
        }
    }

    /// <summary>
    /// Gives a local its place, uninitialised. For a reference that is the register which holds the address.
    /// </summary>
    public LValue Allocate(CXCursor declaration)
    {
        Sizes.FixLengths(declaration.Type);
        CType type = Types.Of(declaration.Type);
        SourceSpan span = Spans.At(declaration.Location);

        // Clang adds variables such as '__begin1', whose names must not reach a report.
        string name = declaration.Text();
        if (Unit.IsCxx && name.StartsWith("__", StringComparison.Ordinal))
        {
            name = "";
        }

        LValue place;
        bool needsMemory =
            inMemory.Contains(declaration.DeclarationKey())
            || (Linker.KeepsTeams && !TypeTable.IsReference(declaration.Type));
        if (type is ScalarType scalar && !needsMemory)
        {
            place = new LValue(Body.NewRegister(scalar.Scalar, name));
        }
        else
        {
            var variable = new Variable(name, type, Storage.Local, span);
            Body.Declare(variable, Sizes.SizeOf(declaration.Type) is not IntLiteral and var size ? size : null);
            place = new LValue(new AddressOf(variable));
        }

        Bind(declaration, TypeTable.IsReference(declaration.Type) ? new LValue(new Read(place.Register!)) : place);
        if (!declaration.Attribute(CX_AttrKind.CX_AttrKind_Cleanup).IsNull)
        {
            Body.Emit(new Untranslated("a variable with a 'cleanup' function is not supported", span));
        }

        return place;
    }

    /// <summary>An object without a name. It lasts to the end of the function, or for ever at file scope.</summary>
    public AddressOf Temporary(CXType type, SourceSpan span)
    {
        bool isStatic = Lowerer.Definition is null && !Unit.IsCxx;
        var variable = new Variable("", Types.Of(type), isStatic ? Storage.Static : Storage.Local, span);
        if (!isStatic)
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
