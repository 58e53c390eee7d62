using System.Text;
using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_StmtClass;
using static ClangSharp.Interop.CXUnaryOperatorKind;

namespace SessionExtract.FrontEnd.Lowering;

internal sealed partial class Lowerer
{
    private static bool IsPlace(CXCursor expression) =>
        expression.StmtClass switch
        {
            CX_StmtClass_DeclRefExpr => expression.Referenced.kind
                is CXCursorKind.CXCursor_VarDecl
                    or CXCursorKind.CXCursor_ParmDecl,
            CX_StmtClass_UnaryOperator => expression.UnaryOperatorKind
                is CXUnaryOperator_Deref
                    or CXUnaryOperator_Real
                    or CXUnaryOperator_Imag,
            CX_StmtClass_MemberExpr
            or CX_StmtClass_ArraySubscriptExpr
            or CX_StmtClass_CompoundLiteralExpr
            or CX_StmtClass_StringLiteral => true,
            _ => false,
        };

    private Place PlaceOf(CXCursor expression)
    {
        expression = expression.Unwrap();
        if (!IsPlace(expression))
        {
            // A function, or a struct that a call returned.
            return new Place(Value(expression));
        }

        switch (expression.StmtClass)
        {
            case CX_StmtClass_DeclRefExpr:
                CXCursor declaration = expression.Referenced;
                return _locals.GetValueOrDefault(declaration.DeclarationKey())
                    ?? (
                        IsGuessed(declaration)
                            ? Guessed(expression)
                            : new Place(new AddressOf(linker.StaticOf(declaration, unit)))
                    );
            case CX_StmtClass_MemberExpr:
                // The value of a struct is its address, so '.' and '->' are alike.
                return MemberOf(Value(expression.GetChild(0)), expression.Referenced);
            case CX_StmtClass_ArraySubscriptExpr:
                return new Place(Offset(expression.GetChild(0), expression.GetChild(1), isSubtracted: false));
            case CX_StmtClass_StringLiteral:
                return new Place(StringLiteral(expression));
            case CX_StmtClass_CompoundLiteralExpr:
                SourceSpan span = _spans.Of(expression);
                var place = new Place(Temporary(expression.Type, span));
                InitializeLocal(place, expression.Type, expression.GetChild(0), expression, span);
                return place;
            case CX_StmtClass_UnaryOperator when expression.UnaryOperatorKind == CXUnaryOperator_Deref:
                return new Place(Value(expression.GetChild(0)));
            default:
                return ComplexPart(expression);
        }
    }

    private bool IsGuessed(CXCursor declaration) =>
        unit.Settings.Prelude.Length > 0 && _spans.At(declaration.Location).File == TranslationUnit.PreludePath;

    /// <summary>A name from a missing header may be a macro for any expression, so each use has a value of its own.</summary>
    private Place Guessed(CXCursor name)
    {
        SourceSpan span = _spans.Of(name);
        string what = $"'{name.Text()}' from {HeaderGaps.Names(unit)}";
        if (linker.Defines(name.Text()))
        {
            body.Emit(HeaderGaps.Unreadable(unit, span));
        }

        var place = new Place(Temporary(name.Type, span));
        Write(place, Approximate(what, [Arbitrary(Scalar.I32, span)], Scalar.I32, span), span);
        return place;
    }

    private Place ComplexPart(CXCursor expression)
    {
        bool isReal = expression.UnaryOperatorKind == CXUnaryOperator_Real;
        CXCursor operand = expression.GetChild(0);
        if (IsInMemory(operand.Type))
        {
            return new Place(
                new Element(Value(operand), new IntLiteral(isReal ? 0 : 1, Scalar.I64), SizeOf(expression.Type), 0)
            );
        }

        Expr value = Value(operand);
        var part = new Place(body.NewRegister(value.Type));
        Write(part, isReal ? value : Fold.Number(0, value.Type), _spans.Of(expression));
        return part;
    }

    private Place MemberOf(Expr record, CXCursor field)
    {
        FieldLayout layout = _types.LayoutOf(field);
        return new Place(null, new Member(record, layout.Field), layout.Width > 0 ? layout : null);
    }

    /// <summary>A pointer plus or minus an integer, in either order. A vector stands for its address.</summary>
    private Element Offset(CXCursor left, CXCursor right, bool isSubtracted)
    {
        (CXCursor pointer, CXCursor index) =
            TypeTable.ScalarOf(right.Type) == Scalar.Pointer ? (right, left) : (left, right);
        CXCursor source = pointer.Unwrap();
        long length =
            source.CastKind == CX_CastKind.CX_CK_ArrayToPointerDecay
                ? source.GetChild(0).Type.CanonicalType.ArraySize
                : 0;
        return Step(Value(pointer), pointer.Type, Truth(index, "an index"), isSubtracted, Math.Max(0, length));
    }

    private Element Step(Expr pointer, CXType type, Expr index, bool isSubtracted, long length = 0)
    {
        Expr scale = SizeOf(IsInMemory(type) ? type.CanonicalType.ElementType : TypeTable.Pointee(type));
        return new Element(
            pointer,
            index,
            isSubtracted ? Fold.Apply(UnaryOp.Negate, scale, Scalar.I64) : scale,
            length
        );
    }

    private AddressOf StringLiteral(CXCursor literal)
    {
        var type = (ArrayType)_types.Of(literal.Type);
        var bytes = new StringBuilder();
        foreach (int character in literal.StringUnits())
        {
            for (int i = 0; i < type.Element.Size; i++)
            {
                bytes.Append((char)(byte)(character >> (8 * i)));
            }
        }

        bytes.Append('\0', (int)type.Element.Size - 1);
        return new AddressOf(
            new Variable("", type, Storage.Static, _spans.At(literal.Location)) { Text = bytes.ToString() }
        );
    }

    /// <summary>The value in a place, which <paramref name="expression"/> names.</summary>
    private Expr Fetch(Place place, CXCursor expression)
    {
        if (place.Register is { } register)
        {
            return new Read(register);
        }

        if (TypeTable.ScalarOf(expression.Type) is not { } type)
        {
            return place.Address!;
        }

        SourceSpan span = _spans.Of(expression);
        return place.Bits is { } bits
            ? Extract(LoadStorage(place, span), bits.Shift, bits.Width, type)
            : new Load(place.Address!, type, span);
    }

    private void Assign(Place place, CXType type, Expr value, SourceSpan span)
    {
        if (IsInMemory(type))
        {
            body.Emit(new Copy(place.Address!, value, _types.Of(type), span));
        }
        else
        {
            Write(place, value, span);
        }
    }

    private void Write(Place place, Expr value, SourceSpan span)
    {
        if (place.Bits is { } bits)
        {
            var mask = new IntLiteral((long)(Mask(bits.Width) << bits.Shift), Scalar.U64);
            Expr kept = Wide(BinaryOp.And, LoadStorage(place, span), Fold.Apply(UnaryOp.Complement, mask, Scalar.U64));
            Expr shifted = Wide(BinaryOp.ShiftLeft, value, new IntLiteral(bits.Shift, Scalar.I32));
            value = Fold.Convert(
                Wide(BinaryOp.Or, kept, Wide(BinaryOp.And, shifted, mask)),
                ((ScalarType)bits.Field.Type).Scalar
            );
        }

        body.Emit(
            place.Register is { } register ? new Assign(register, value, span) : new Store(place.Address!, value, span)
        );
    }

    private static Load LoadStorage(Place place, SourceSpan span) =>
        new(place.Address!, ((ScalarType)place.Bits!.Field.Type).Scalar, span);

    private static Expr Extract(Expr storage, int shift, int width, Scalar type)
    {
        Expr shifted = Wide(BinaryOp.ShiftRight, storage, new IntLiteral(shift, Scalar.I32));
        Expr value = Wide(BinaryOp.And, shifted, new IntLiteral((long)Mask(width), Scalar.U64));
        if (type.IsSigned)
        {
            var sign = new IntLiteral(1L << (width - 1), Scalar.U64);
            value = Wide(BinaryOp.Subtract, Wide(BinaryOp.Xor, value, sign), sign);
        }

        return Fold.Convert(value, type);
    }

    private static ulong Mask(int width) => ulong.MaxValue >> (64 - width);

    private static Expr Wide(BinaryOp op, Expr left, Expr right) =>
        Fold.Apply(op, Fold.Convert(left, Scalar.U64), right, Scalar.U64);

    /// <summary>What an lvalue names: a register, an address, or some bits of the integer at an address.</summary>
    private sealed record Place(Register? Register, Expr? Address, FieldLayout? Bits)
    {
        public Place(Register register)
            : this(register, null, null) { }

        public Place(Expr address)
            : this(null, address, null) { }
    }
}
