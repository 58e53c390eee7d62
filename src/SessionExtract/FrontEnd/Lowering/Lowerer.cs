using ClangSharp.Interop;
using SessionExtract.Findings;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_StmtClass;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>Lowers one function, or the initialiser of one static variable. This part has the declarations.</summary>
internal sealed partial class Lowerer(Linker linker, TranslationUnit unit, BodyBuilder body)
{
    private const int MaxDepth = 250_000;

    private readonly TypeTable _types = linker.Types;
    private readonly SpanMap _spans = unit.Spans;
    private readonly Dictionary<nint, Place> _locals = [];
    private readonly Dictionary<nint, CXCursor> _addressTaken = [];

    /// <summary>The lengths of variable-length arrays, as they were at the declaration.</summary>
    private readonly Dictionary<nint, Expr> _lengths = [];

    /// <summary>The function; null in the initialiser of a static variable.</summary>
    private Symbol? _function;

    /// <summary>Where a struct result is to be written.</summary>
    private Register? _result;
    private int _depth;

    public FunctionBody LowerFunction(Symbol function)
    {
        _function = function;
        if (HeaderGaps.In(function) is { } gap)
        {
            body.Emit(gap);
            return body.Finish([]);
        }

        CXCursor definition = function.Cursor;
        foreach (CXCursor declaration in definition.AddressesTaken())
        {
            _addressTaken[declaration.DeclarationKey()] = declaration;
        }

        List<Register> parameters = [];
        if (IsInMemory(definition.ResultType))
        {
            parameters.Add(_result = body.NewRegister(Scalar.Pointer));
        }

        for (uint i = 0; i < definition.NumArguments; i++)
        {
            parameters.Add(LowerParameter(definition.GetArgument(i)));
        }

        definition.Body.Children().ForEach(Statement);
        body.Exit(new Return(DefaultResult(), EndOf(definition.Body)));
        return body.Finish([.. parameters]);
    }

    public void LowerStatic(Variable variable, CXCursor definition) =>
        Initialize(new Place(new AddressOf(variable)), definition.Type, definition.InitExpr, definition, variable.Span);

    /// <summary>Whether values of a type are handled by their address: structs, unions and the opaque types.</summary>
    private static bool IsInMemory(CXType type) => TypeTable.ScalarOf(type) is null && !TypeTable.IsVoid(type);

    private IntLiteral? DefaultResult() => _function!.IsMain ? new IntLiteral(0, Scalar.I32) : null;

    private SourceSpan EndOf(CXCursor statement) => _spans.At(statement.SourceRangeRaw.End);

    private Register LowerParameter(CXCursor parameter)
    {
        Scalar? scalar = TypeTable.ScalarOf(parameter.Type);
        Register register = body.NewRegister(scalar ?? Scalar.Pointer, parameter.Text());
        var place = new Place(register);
        if (scalar is null)
        {
            place = new Place(new Read(register));
        }
        else if (_addressTaken.ContainsKey(parameter.DeclarationKey()))
        {
            CType type = _types.Of(parameter.Type) as ScalarType ?? new ScalarType("void *", Scalar.Pointer);
            var variable = new Variable(register.Name, type, Storage.Local, _spans.At(parameter.Location));
            body.Declare(variable, null);
            place = new Place(new AddressOf(variable));
            Write(place, new Read(register), variable.Span);
        }

        _locals[parameter.DeclarationKey()] = place;
        FixLengths(parameter.Type);
        return register;
    }

    private void Declaration(CXCursor declaration)
    {
        if (declaration.kind == CXCursorKind.CXCursor_TypedefDecl)
        {
            FixLengths(declaration.TypedefDeclUnderlyingType);
        }

        if (declaration.kind != CXCursorKind.CXCursor_VarDecl || !declaration.HasLocalStorage)
        {
            return;
        }

        FixLengths(declaration.Type);
        CType type = _types.Of(declaration.Type);
        SourceSpan span = _spans.At(declaration.Location);
        Place place;
        if (type is ScalarType scalar && !_addressTaken.ContainsKey(declaration.DeclarationKey()))
        {
            place = new Place(body.NewRegister(scalar.Scalar, declaration.Text()));
        }
        else
        {
            var variable = new Variable(declaration.Text(), type, Storage.Local, span);
            body.Declare(variable, SizeOf(declaration.Type) is not IntLiteral and var size ? size : null);
            place = new Place(new AddressOf(variable));
        }

        _locals[declaration.DeclarationKey()] = place;
        if (!declaration.Attribute(CX_AttrKind.CX_AttrKind_Cleanup).IsNull)
        {
            body.Emit(new Untranslated("a variable with a 'cleanup' function is not supported", span));
        }

        if (!declaration.InitExpr.IsNull)
        {
            InitializeLocal(place, declaration.Type, declaration.InitExpr, declaration, span);
        }
    }

    /// <summary>An object without a name. It lasts to the end of the function, or for ever at file scope.</summary>
    private AddressOf Temporary(CXType type, SourceSpan span)
    {
        var variable = new Variable("", _types.Of(type), _function is null ? Storage.Static : Storage.Local, span);
        if (_function is not null)
        {
            body.Emit(new Declare(variable, null, span));
        }

        return new AddressOf(variable);
    }

    private void FixLengths(CXType type)
    {
        for (
            type = type.CanonicalType;
            TypeTable.IsArray(type) || type.kind == CXTypeKind.CXType_Pointer;
            type = TypeTable.Pointee(type)
        )
        {
            if (
                type.kind == CXTypeKind.CXType_VariableArray
                && type.SizeExpr is { IsNull: false } length
                && !_lengths.ContainsKey(length.ExpressionKey())
            )
            {
                _lengths[length.ExpressionKey()] = body.Save(
                    Fold.Convert(Value(length), Scalar.I64),
                    _spans.Of(length)
                );
            }
        }
    }

    /// <summary>In bytes, as <see cref="Scalar.I64"/>. As in GNU C, void and functions have size 1.</summary>
    private Expr SizeOf(CXType type)
    {
        type = type.CanonicalType;
        if (!TypeTable.IsArray(type))
        {
            return new IntLiteral(type.SizeOf is >= 0 and long size ? size : 1, Scalar.I64);
        }

        Expr length =
            type.kind == CXTypeKind.CXType_VariableArray
                ? _lengths.GetValueOrDefault(type.SizeExpr.ExpressionKey())
                    ?? Fold.Convert(Value(type.SizeExpr), Scalar.I64)
                : new IntLiteral(Math.Max(0, type.ArraySize), Scalar.I64);
        return Fold.Apply(BinaryOp.Multiply, length, SizeOf(type.ArrayElementType), Scalar.I64);
    }

    private void InitializeLocal(Place place, CXType type, CXCursor initializer, CXCursor context, SourceSpan span)
    {
        if (
            _types.Of(type) is not ScalarType and var layout
            && (layout is ArrayType || initializer.Unwrap().StmtClass == CX_StmtClass_InitListExpr)
        )
        {
            body.Emit(new Clear(place.Address!, layout, span));
        }
        else if (initializer is { StmtClass: CX_StmtClass_InitListExpr, NumChildren: 0 })
        {
            Write(place, Fold.Number(0, TypeTable.ScalarOf(type)!.Value), span);
        }

        Initialize(place, type, initializer, context, span);
    }

    /// <summary>Stores an initialiser into an object that is already zero. Clang has resolved the designators.</summary>
    private void Initialize(Place place, CXType type, CXCursor initializer, CXCursor context, SourceSpan span)
    {
        type = type.CanonicalType;
        CXCursor inner = initializer.IsNull ? initializer : initializer.Unwrap();
        switch (inner.StmtClass)
        {
            case CX_StmtClass_Invalid or CX_StmtClass_ImplicitValueInitExpr or CX_StmtClass_NoInitExpr:
                break;
            case CX_StmtClass_DesignatedInitUpdateExpr:
                Initialize(place, type, inner.GetChild(0), context, span);
                Initialize(place, type, inner.GetChild(1), context, span);
                break;
            case CX_StmtClass_InitListExpr:
                InitializeParts(place, type, inner, context, span);
                break;
            case CX_StmtClass_StringLiteral when _types.Of(type) is ArrayType { Element: ScalarType character } array:
                List<int> units = inner.StringUnits();
                for (int i = 0; i < units.Count && i < array.Length; i++)
                {
                    Write(ElementOf(place, array, i), Fold.Integer(units[i], character.Scalar), span);
                }

                break;
            case CX_StmtClass_CompoundLiteralExpr when TypeTable.IsArray(type):
                Initialize(place, type, inner.GetChild(0), context, span);
                break;
            default:
                Assign(place, type, NamedValue(initializer, context), span);
                break;
        }
    }

    private void InitializeParts(Place place, CXType type, CXCursor list, CXCursor context, SourceSpan span)
    {
        int count = list.NumChildren;
        CType layout = _types.Of(type);
        if (count == 0)
        {
            return;
        }

        if (layout is ScalarType || (count == 1 && IsWhole(list.GetChild(0), layout)))
        {
            Initialize(place, type, list.GetChild(0), context, span);
        }
        else if (layout is ArrayType array)
        {
            // Finding each child by its index is quadratic. A plain table of numbers can be read as it was written instead.
            List<CXCursor> written = array.Element is ScalarType ? list.Children() : [];
            bool isPlain =
                written.Count == count
                && written.TrueForAll(item =>
                    item.StmtClass != CX_StmtClass_InitListExpr && _types.Of(item.Type) == array.Element
                );
            for (int i = 0; i < count; i++)
            {
                Initialize(
                    ElementOf(place, array, i),
                    type.ArrayElementType,
                    isPlain ? written[i] : list.GetChild((uint)i),
                    context,
                    span
                );
            }
        }
        else if (layout is RecordType record)
        {
            List<CXCursor> fields = record.IsUnion
                ? [clangsharp.Cursor_getReferenced(list)]
                : type.Fields().FindAll(field => !field.IsUnnamedBitfield);
            for (int i = 0; i < count && i < fields.Count; i++)
            {
                Initialize(MemberOf(place.Address!, fields[i]), fields[i].Type, list.GetChild((uint)i), context, span);
            }
        }
        else
        {
            Assign(
                place,
                type,
                Opaque(list, [.. Enumerable.Range(0, count).Select(i => list.GetChild((uint)i)).SelectMany(Words)]),
                span
            );
        }
    }

    /// <summary>Whether braces merely enclose the value of a whole object, as in <c>char s[] = {"a"}</c>.</summary>
    private bool IsWhole(CXCursor initializer, CType type) =>
        !initializer.IsNull
        && (
            type is ArrayType { Element: ScalarType }
                ? initializer.Unwrap().StmtClass == CX_StmtClass_StringLiteral
                : ReferenceEquals(_types.Of(initializer.Type), type)
        );

    private static Place ElementOf(Place array, ArrayType type, long index) =>
        new(
            new Element(
                array.Address!,
                new IntLiteral(index, Scalar.I64),
                new IntLiteral(type.Element.Size, Scalar.I64),
                type.Length
            )
        );

    private void Descend(CXCursor cursor)
    {
        if (++_depth > MaxDepth)
        {
            throw new InputException(
                $"{_spans.Of(cursor)}: error: code is nested too deeply (the limit is {MaxDepth} levels)"
            );
        }
    }
}
