using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_StmtClass;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>Turns initialisers into stores.</summary>
internal sealed class InitializerLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    public void InitializeLocal(LValue place, CXType type, CXCursor initializer, CXCursor context, SourceSpan span)
    {
        CX_StmtClass kind = initializer.Unwrap().StmtClass;
        CType layout = Types.Of(type);

        // What 'auto' deduces from a parameter that was written as an array is a pointer, though Clang calls it an
        // array.
        bool isArray = layout is ArrayType && !initializer.Unwrap().IsCast() && kind != CX_StmtClass_BinaryOperator;
        if (layout is not ScalarType && (isArray || kind == CX_StmtClass_InitListExpr))
        {
            Body.Emit(new Clear(place.Address!, layout, span));
        }
        else if (
            initializer.Unwrap()
            is { StmtClass: CX_StmtClass_InitListExpr, NumChildren: 0 }
                or { StmtClass: CX_StmtClass_ImplicitValueInitExpr }
        )
        {
            Places.Write(place, Fold.Number(0, TypeTable.ScalarOf(type)!.Value), span);
        }

        Initialize(place, type, initializer, context, span);
    }

    /// <summary>
    /// Stores an initialiser into an object that is already zero. Clang has resolved the designators.
    /// </summary>
    public void Initialize(LValue place, CXType type, CXCursor initializer, CXCursor context, SourceSpan span)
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
            case CX_StmtClass_StringLiteral when Types.Of(type) is ArrayType { Element: ScalarType character } array:
                List<int> units = inner.StringUnits();
                for (int i = 0; i < units.Count && i < array.Length; i++)
                {
                    Places.Write(ElementOf(place, array, i), Fold.Integer(units[i], character.Scalar), span);
                }

                break;
            case CX_StmtClass_CompoundLiteralExpr when TypeTable.IsArray(type):
                Initialize(place, type, inner.GetChild(0), context, span);
                break;
            default:
                Places.Assign(place, type, Expressions.NamedValue(initializer, context), span);
                break;
        }
    }

    private void InitializeParts(LValue place, CXType type, CXCursor list, CXCursor context, SourceSpan span)
    {
        int count = list.NumChildren;
        CType layout = Types.Of(type);
        if (count == 0)
        {
            return;
        }

        if (layout is ScalarType || (count == 1 && IsWhole(list.GetChild(0), layout)))
        {
            Initialize(place, type, list.GetChild(0), context, span);
        }
        else if (layout is ArrayType)
        {
            InitializeElements(place, type, list, context, span);
        }
        else if (layout is RecordType record)
        {
            List<CXCursor> fields = record.IsUnion
                ? [clangsharp.Cursor_getReferenced(list)]
                : type.Fields().FindAll(field => !field.IsUnnamedBitfield);
            for (int i = 0; i < count && i < fields.Count; i++)
            {
                Initialize(
                    Places.MemberOf(place.Address!, fields[i]),
                    fields[i].Type,
                    list.GetChild((uint)i),
                    context,
                    span
                );
            }
        }
        else
        {
            Places.Assign(
                place,
                type,
                Opaques.Opaque(
                    list,
                    [.. Enumerable.Range(0, count).Select(i => list.GetChild((uint)i)).SelectMany(Opaques.Words)]
                ),
                span
            );
        }
    }

    private void InitializeElements(LValue place, CXType type, CXCursor list, CXCursor context, SourceSpan span)
    {
        var array = (ArrayType)Types.Of(type);
        int count = list.NumChildren;

        // Finding each child by its index is quadratic. A plain table of numbers can be read as it was written
        // instead.
        List<CXCursor> written = array.Element is ScalarType ? list.Children() : [];
        bool isPlain =
            written.Count == count
            && written.TrueForAll(item =>
                item.StmtClass != CX_StmtClass_InitListExpr && Types.Of(item.Type) == array.Element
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

    /// <summary>Whether braces merely enclose the value of a whole object, as in <c>char s[] = {"a"}</c>.</summary>
    private bool IsWhole(CXCursor initializer, CType type) =>
        !initializer.IsNull
        && (
            type is ArrayType { Element: ScalarType }
                ? initializer.Unwrap().StmtClass == CX_StmtClass_StringLiteral
                : ReferenceEquals(Types.Of(initializer.Type), type)
        );

    private static LValue ElementOf(LValue array, ArrayType type, long index) =>
        new(
            new Element(
                array.Address!,
                new IntLiteral(index, Scalar.I64),
                new IntLiteral(type.Element.Size, Scalar.I64),
                type.Length
            )
        );
}
