using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_CastKind;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>The conversions that C++ adds, chiefly those between a class and its bases.</summary>
internal sealed class CastLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    public Expr Value(CXCursor cast, bool isUsed)
    {
        CXCursor operand = cast.GetChild(0);
        switch (cast.CastKind)
        {
            case CX_CK_ConstructorConversion or CX_CK_UserDefinedConversion:
                return Expressions.Value(operand, isUsed);
            case CX_CK_DerivedToBase or CX_CK_UncheckedDerivedToBase:
                return ToBase(cast, operand);
            case CX_CK_BaseToDerived:
                return Moved(cast, Expressions.Value(operand), -OffsetOfBase(cast, ClassIn(cast.Type)));
            case CX_CK_Dynamic:
                return Dynamic(cast, operand);
            case CX_CK_LValueBitCast or CX_CK_LValueToRValueBitCast:
                return Places.Fetch(new LValue(Places.AddressOf(operand)), cast);
            case CX_CK_NullToPointer or CX_CK_NullToMemberPointer:
                Expressions.Discard(operand);
                return Fold.Number(0, TypeTable.ScalarOf(cast.Type)!.Value);
            case CX_CK_BaseToDerivedMemberPointer or CX_CK_DerivedToBaseMemberPointer:
                CXType derived = (cast.CastKind == CX_CK_BaseToDerivedMemberPointer ? cast : operand)
                    .Type
                    .CanonicalType
                    .ClassType;
                return OffsetOfBase(cast, ClassTable.ClassOf(derived)) == 0
                    ? Expressions.Value(operand)
                    : throw new NotLoweredException("this conversion of a pointer to a member", cast);
            default:
                return Expressions.Conversion(cast);
        }
    }

    /// <summary>Null for a cast that gives an object, whose value is its address anyway.</summary>
    public LValue? Place(CXCursor cast) =>
        cast.CastKind switch
        {
            CX_CK_NoOp or CX_CK_UserDefinedConversion => Places.PlaceOf(cast.GetChild(0)),
            CX_CK_LValueBitCast => new LValue(Places.AddressOf(cast.GetChild(0))),
            _ => null,
        };

    private static CXType ObjectIn(CXType type) => ClassTable.IsClass(type) ? type : TypeTable.Pointee(type);

    private static CXCursor ClassIn(CXType type) => ClassTable.ClassOf(ObjectIn(type));

    private static IEnumerable<CXCursor> PathOf(CXCursor cast) =>
        Enumerable.Range(0, cast.NumArguments).Select(i => cast.GetArgument((uint)i));

    private static long OffsetOfBase(CXCursor cast, CXCursor derived, int skipped = 0)
    {
        long offset = 0;
        foreach (CXCursor step in PathOf(cast).Skip(skipped))
        {
            long bits = step.IsVirtualBase
                ? throw new NotLoweredException("a virtual base class", cast)
                : clang.getOffsetOfBase(derived, step);
            offset += bits >= 0 ? bits / 8 : throw new NotLoweredException("this conversion to a base class", cast);
            derived = ClassTable.ClassOf(step.Type);
        }

        return offset;
    }

    private Expr ToBase(CXCursor cast, CXCursor operand)
    {
        Expr address = Expressions.Value(operand);
        CXCursor derived = ClassIn(operand.Type);
        SourceSpan span = Spans.Of(cast);

        // Clang starts the path at the last virtual step, if there is one.
        if (PathOf(cast).Take(1).ToArray() is not [{ IsVirtualBase: true, Type: var shared }])
        {
            return Moved(cast, address, OffsetOfBase(cast, derived));
        }

        if (Spans.IsInSystemHeader(derived))
        {
            return OpaqueLowering.Approximate("the state of a stream", [address], Scalar.Pointer, span);
        }

        VirtualBases.RequireFollowed(derived);
        return Moved(
            cast,
            ByTag(address, derived.Type, shared, span),
            OffsetOfBase(cast, ClassTable.ClassOf(shared), skipped: 1)
        );
    }

    private Read ByTag(Expr address, CXType from, CXType to, SourceSpan span)
    {
        Register result = Body.NewRegister(Scalar.Pointer);
        Function caster = Linker.Cxx.DynamicTypes.Caster(from, to);
        Body.Emit(new Assign(result, address, span));
        Expr source = Body.Save(new Read(result), span);
        Body.If(source, span, () => Body.Emit(Build.Call(caster, span, source) with { Result = result }));
        return new(result);
    }

    private Expr Moved(CXCursor cast, Expr address, long bytes) =>
        bytes == 0 || ClassTable.IsClass(cast.Type) || cast.CastKind == CX_CK_UncheckedDerivedToBase
            ? Build.Moved(address, bytes)
            : Build.MovedUnlessNull(Body.Save(address, Spans.Of(cast)), bytes);

    private Read Dynamic(CXCursor cast, CXCursor operand)
    {
        SourceSpan span = Spans.Of(cast);
        Read value = ByTag(Expressions.Value(operand), ObjectIn(operand.Type), ObjectIn(cast.Type), span);
        if (ClassTable.IsClass(cast.Type))
        {
            Body.If(Build.Compare(BinaryOp.Equal, value, 0), span, () =>
                Body.Emit(new Untranslated("a 'dynamic_cast' of a reference that fails is not supported", span))
            );
        }

        return value;
    }
}
