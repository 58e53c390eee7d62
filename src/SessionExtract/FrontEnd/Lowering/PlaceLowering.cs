using System.Text;
using ClangSharp.Interop;
using SessionExtract.FrontEnd.Lowering.Cxx;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_StmtClass;
using static ClangSharp.Interop.CXUnaryOperatorKind;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>Finds what an lvalue names, and reads and writes it.</summary>
internal sealed class PlaceLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    public static bool IsPlace(CXCursor expression) =>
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

    public Expr AddressOf(CXCursor expression)
    {
        LValue place = PlaceOf(expression);
        if (place.Register is { } register)
        {
            Locals.MoveToMemory(register);
        }

        return place.Address ?? Build.Null;
    }

    public LValue PlaceOf(CXCursor expression)
    {
        expression = expression.Unwrap();
        if (Unit.IsCxx && CxxExpressions.Place(expression) is { } special)
        {
            return special;
        }

        if (Unit.IsCxx && !IsPlace(expression) && Types.Of(expression.Type) is ScalarType)
        {
            throw new NotLoweredException("a reference to this kind of expression", expression);
        }

        if (!IsPlace(expression))
        {
            // A function, or a struct that a call returned.
            return new LValue(Expressions.Value(expression));
        }

        switch (expression.StmtClass)
        {
            case CX_StmtClass_DeclRefExpr:
                CXCursor declaration = expression.Referenced;
                if (Locals.Find(declaration) is { } local)
                {
                    return local;
                }

                return IsGuessed(declaration)
                    ? Guessed(expression)
                    : new LValue(new AddressOf(Linker.StaticOf(declaration, Unit)));
            case CX_StmtClass_MemberExpr:
                // The value of a struct is its address, so '.' and '->' are alike.
                return MemberOf(Expressions.Value(expression.GetChild(0)), expression.Referenced);
            case CX_StmtClass_ArraySubscriptExpr:
                return new LValue(Offset(expression.GetChild(0), expression.GetChild(1), isSubtracted: false));
            case CX_StmtClass_StringLiteral:
                return new LValue(StringLiteral(expression));
            case CX_StmtClass_CompoundLiteralExpr:
                SourceSpan span = Spans.Of(expression);
                var place = new LValue(Locals.Temporary(expression.Type, span));
                Initializers.InitializeLocal(place, expression.Type, expression.GetChild(0), expression, span);
                return place;
            case CX_StmtClass_UnaryOperator when expression.UnaryOperatorKind == CXUnaryOperator_Deref:
                return new LValue(Expressions.Value(expression.GetChild(0)));
            default:
                return ComplexPart(expression);
        }
    }

    public bool IsGuessed(CXCursor declaration) =>
        Unit.Settings.Prelude.Length > 0 && Spans.At(declaration.Location).File == TranslationUnit.PreludePath;

    /// <summary>
    /// A name from a missing header may be a macro for any expression, so each use has a value of its own.
    /// </summary>
    private LValue Guessed(CXCursor name)
    {
        SourceSpan span = Spans.Of(name);
        string what = $"'{name.Text()}' from {HeaderGaps.Names(Unit)}";
        if (Linker.Defines(name.Text()))
        {
            Body.Emit(HeaderGaps.Unreadable(Unit, span));
        }

        var place = new LValue(Locals.Temporary(name.Type, span));
        Write(place, OpaqueLowering.Approximate(what, [Opaques.Arbitrary(Scalar.I32, span)], Scalar.I32, span), span);
        return place;
    }

    private LValue ComplexPart(CXCursor expression)
    {
        bool isReal = expression.UnaryOperatorKind == CXUnaryOperator_Real;
        CXCursor operand = expression.GetChild(0);
        if (TypeTable.IsInMemory(operand.Type))
        {
            return new LValue(
                new Element(
                    Expressions.Value(operand),
                    new IntLiteral(isReal ? 0 : 1, Scalar.I64),
                    Sizes.SizeOf(expression.Type),
                    0
                )
            );
        }

        Expr value = Expressions.Value(operand);
        var part = new LValue(Body.NewRegister(value.Type));
        Write(part, isReal ? value : Fold.Number(0, value.Type), Spans.Of(expression));
        return part;
    }

    public LValue MemberOf(Expr record, CXCursor field)
    {
        FieldLayout layout = Types.LayoutOf(field);
        return new LValue(null, new Member(record, layout.Field), layout.Width > 0 ? layout : null);
    }

    /// <summary>A pointer plus or minus an integer, in either order. A vector stands for its address.</summary>
    public Element Offset(CXCursor left, CXCursor right, bool isSubtracted)
    {
        (CXCursor pointer, CXCursor index) =
            TypeTable.ScalarOf(right.Type) == Scalar.Pointer ? (right, left) : (left, right);
        CXCursor source = pointer.Unwrap();
        long length =
            source.CastKind == CX_CastKind.CX_CK_ArrayToPointerDecay
                ? source.GetChild(0).Type.CanonicalType.ArraySize
                : 0;
        return Step(
            Expressions.Value(pointer),
            pointer.Type,
            Expressions.Truth(index, "an index"),
            isSubtracted,
            Math.Max(0, length)
        );
    }

    public Element Step(Expr pointer, CXType type, Expr index, bool isSubtracted, long length = 0)
    {
        Expr scale = Sizes.SizeOf(
            TypeTable.IsInMemory(type) ? type.CanonicalType.ElementType : TypeTable.Pointee(type)
        );
        return new Element(
            pointer,
            index,
            isSubtracted ? Fold.Apply(UnaryOp.Negate, scale, Scalar.I64) : scale,
            length
        );
    }

    private AddressOf StringLiteral(CXCursor literal)
    {
        var type = (ArrayType)Types.Of(literal.Type);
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
            new Variable("", type, Storage.Static, Spans.At(literal.Location)) { Text = bytes.ToString() }
        );
    }

    /// <summary>The value in a place, which <paramref name="expression"/> names.</summary>
    public Expr Fetch(LValue place, CXCursor expression)
    {
        if (place.Register is { } register)
        {
            return new Read(register);
        }

        if (TypeTable.ScalarOf(expression.Type) is not { } type)
        {
            return place.Address!;
        }

        SourceSpan span = Spans.Of(expression);
        return place.Bits is { } bits
            ? Extract(LoadStorage(place, span), bits.Shift, bits.Width, type)
            : new Load(place.Address!, type, span);
    }

    public void Assign(LValue place, CXType type, Expr value, SourceSpan span)
    {
        if (TypeTable.IsInMemory(type))
        {
            Body.Emit(new Copy(place.Address!, value, Types.Of(type), span));
        }
        else
        {
            Write(place, value, span);
        }
    }

    public void Write(LValue place, Expr value, SourceSpan span)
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

        if (place.Register is { } register)
        {
            Body.Emit(new Assign(register, value, span));
        }
        else
        {
            Body.Emit(new Store(place.Address!, value, span));
        }
    }

    private static Load LoadStorage(LValue place, SourceSpan span) =>
        new(place.Address!, ((ScalarType)place.Bits!.Field.Type).Scalar, span);

    public static Expr Extract(Expr storage, int shift, int width, Scalar type)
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
}
