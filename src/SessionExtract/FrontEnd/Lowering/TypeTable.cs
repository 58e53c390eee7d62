using System.Numerics;
using ClangSharp.Interop;
using SessionExtract.FrontEnd.Lowering.Cxx;
using SessionExtract.Ir;
using static ClangSharp.Interop.CXTypeKind;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>
/// Where a member lies. A bit-field has a <paramref name="Width"/>, and is a part of <paramref name="Field"/>.
/// </summary>
internal sealed record FieldLayout(Field Field, int Shift = 0, int Width = 0);

/// <summary>
/// Turns Clang's types into layouts. Clang reports a parameter written as an array or a function with that type, not as
/// the pointer that it is. No value has such a type, so <see cref="ScalarOf"/> and <see cref="Pointee"/> read it as a
/// pointer.
/// </summary>
internal sealed unsafe class TypeTable
{
    private readonly Dictionary<nint, CType> _types = [];
    private readonly Dictionary<nint, FieldLayout> _fields = [];
    private readonly Dictionary<string, List<RecordType>> _records = [];

    public static bool IsArray(CXType canonical) =>
        canonical.kind is CXType_ConstantArray or CXType_IncompleteArray or CXType_VariableArray;

    public static bool IsFunction(CXType canonical) => canonical.kind is CXType_FunctionProto or CXType_FunctionNoProto;

    public static bool IsReference(CXType type) =>
        type.CanonicalType.kind is CXType_LValueReference or CXType_RValueReference;

    public static bool IsVoid(CXType type) => type.CanonicalType.kind == CXType_Void;

    /// <summary>Whether values of a type are handled by their address: structs, unions and opaque types.</summary>
    public static bool IsInMemory(CXType type) => ScalarOf(type) is null && !IsVoid(type);

    /// <summary>Null for void and for values that live in memory.</summary>
    public static Scalar? ScalarOf(CXType type) =>
        (type = type.CanonicalType).kind switch
        {
            CXType_Bool => Scalar.Bool,
            CXType_Char_S or CXType_SChar => Scalar.I8,
            CXType_Char_U or CXType_UChar => Scalar.U8,
            CXType_Short => Scalar.I16,
            CXType_UShort or CXType_Char16 => Scalar.U16,
            CXType_Int or CXType_WChar => Scalar.I32,
            CXType_UInt or CXType_Char32 => Scalar.U32,
            CXType_Long or CXType_LongLong => Scalar.I64,
            CXType_ULong or CXType_ULongLong => Scalar.U64,
            CXType_Float => Scalar.F32,
            CXType_Double => Scalar.F64,
            CXType_LongDouble => Scalar.F80,
            CXType_Enum => ScalarOf(type.Declaration.EnumDecl_IntegerType),
            CXType_Atomic => ScalarOf(clang.Type_getValueType(type)),
            CXType_Pointer or CXType_NullPtr or CXType_LValueReference or CXType_RValueReference => Scalar.Pointer,
            CXType_MemberPointer => IsFunction(type.PointeeType.CanonicalType) ? Scalar.Pointer : Scalar.I64,
            _ => IsArray(type) || IsFunction(type) ? Scalar.Pointer : null,
        };

    /// <summary>What a pointer points at, or an array holds, as a canonical type.</summary>
    public static CXType Pointee(CXType type) =>
        IsArray(type = type.CanonicalType) ? type.ArrayElementType
        : IsFunction(type) ? type
        : type.PointeeType;

    /// <summary>The strongest qualifier among the types that have been asked for.</summary>
    public MemoryOrdering Ordering { get; private set; }

    public CType Of(CXType type)
    {
        if (type.CanonicalType.kind == CXType_Atomic)
        {
            Ordering = MemoryOrdering.Atomic;
        }
        else if (Ordering == MemoryOrdering.Plain && type.CanonicalType.IsVolatileQualified)
        {
            Ordering = MemoryOrdering.Volatile;
        }

        type = clang.getUnqualifiedType(type.CanonicalType);
        if (!_types.TryGetValue((nint)type.data[0], out CType? known))
        {
            _types[(nint)type.data[0]] = known = Convert(type);
        }

        return known;
    }

    public FieldLayout LayoutOf(CXCursor field)
    {
        _ = Of(field.SemanticParent.Type);
        return _fields[field.DeclarationKey()];
    }

    private static string NameOf(CXType type)
    {
        // C++ leaves the keyword out, and later stages tell an enumeration by it.
        string name = TypeNames.WithoutPaths(type.Spelling.Take());
        return
            type.kind == CXType_Enum
            && !name.StartsWith("enum", StringComparison.Ordinal)
            && type.Declaration.Language == CXLanguageKind.CXLanguage_CPlusPlus
            ? "enum " + name
            : name;
    }

    /// <summary>The names of the standard library's own members would mean nothing in a report.</summary>
    private static string NameOf(CXCursor member) =>
        (member.IsAnonymous && member.IsImplicit)
        || (member.Text().StartsWith("__", StringComparison.Ordinal) && member.Location.IsInSystemHeader)
            ? ""
            : member.Text();

    private static bool IsSame(RecordType a, RecordType b) =>
        a.Size == b.Size && a.IsUnion == b.IsUnion && a.Fields.SequenceEqual(b.Fields);

    private CType Convert(CXType type)
    {
        string name = NameOf(type);
        return IsArray(type) ? new ArrayType(name, Of(type.ArrayElementType), Math.Max(0, type.ArraySize))
            : IsFunction(type) || type.kind == CXType_Void ? new OpaqueType(name, 0)
            : type.kind == CXType_MemberPointer ? new OpaqueType(name, type.SizeOf)
            : ScalarOf(type) is { } scalar ? new ScalarType(name, scalar) { IsEnumeration = type.kind == CXType_Enum }
            : type.kind == CXType_Record && type.SizeOf >= 0 ? ConvertRecord(type, name)
            : new OpaqueType(name, Math.Max(0, type.SizeOf));
    }

    private RecordType ConvertRecord(CXType type, string name)
    {
        bool isUnion = type.Declaration.kind == CXCursorKind.CXCursor_UnionDecl;
        List<CXCursor> members = type.Fields();
        List<Field> fields =
        [
            .. ClassTable
                .Bases(type.Declaration)
                .OrderBy(each => each.Offset)
                .Select(each => new Field("", each.Offset, Of(each.Class.Type)))
                .Where(each => each.Type is RecordType { Fields.IsEmpty: false }),
        ];
        for (int i = 0; i < members.Count; i++)
        {
            CXCursor member = members[i];
            if (!member.IsBitField)
            {
                fields.Add(new Field(NameOf(member), member.OffsetOfField / 8, Of(member.Type)));
                _fields[member.DeclarationKey()] = new FieldLayout(fields[^1]);
            }
            else if (member.FieldDeclBitWidth > 0)
            {
                int first = i;
                long limit = (member.OffsetOfField / 8 * 8) + 64;
                while (
                    !isUnion
                    && i + 1 < members.Count
                    && members[i + 1].FieldDeclBitWidth > 0
                    && EndOf(members[i + 1]) <= limit
                )
                {
                    i++;
                }

                fields.Add(StorageOf(members.GetRange(first, i - first + 1), type.SizeOf));
            }
        }

        // Files that declare the same struct share one instance, so that its uses compare equal.
        var record = new RecordType(name, type.SizeOf, isUnion, [.. fields]);
        _records.TryAdd(name, []);
        if (_records[name].Find(other => IsSame(record, other)) is { } same)
        {
            return same;
        }

        _records[name].Add(record);
        return record;
    }

    private static long EndOf(CXCursor bitField) => bitField.OffsetOfField + bitField.FieldDeclBitWidth;

    private Field StorageOf(List<CXCursor> bitFields, long recordSize)
    {
        long offset = bitFields[0].OffsetOfField / 8;
        ScalarType type = BitOperations.RoundUpToPowerOf2((uint)(((EndOf(bitFields[^1]) + 7) / 8) - offset)) switch
        {
            1 => new("unsigned char", Scalar.U8),
            2 => new("unsigned short", Scalar.U16),
            4 => new("unsigned int", Scalar.U32),
            _ => new("unsigned long", Scalar.U64),
        };
        var storage = new Field(bitFields[0].Text(), Math.Max(0, Math.Min(offset, recordSize - type.Size)), type);
        foreach (CXCursor member in bitFields)
        {
            _fields[member.DeclarationKey()] = new(
                storage,
                (int)(member.OffsetOfField - (storage.Offset * 8)),
                member.FieldDeclBitWidth
            );
        }

        return storage;
    }
}
