using ClangSharp.Interop;
using static ClangSharp.Interop.CXCursorKind;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>A class within an object: the whole, or a base of <paramref name="Derived"/>.</summary>
internal sealed record Subobject(CXCursor Class, long Offset, Subobject? Derived, bool IsPublic = true);

/// <summary>What follows from a class's bases and members. Clang's C interface does not tell.</summary>
internal sealed class ClassTable
{
    private readonly Dictionary<nint, ClassTraits> _traits = [];
    private readonly Dictionary<nint, string> _identities = [];

    [Flags]
    private enum ClassTraits
    {
        None = 0,
        HoldsData = 1,
        HoldsDynamicType = 2,
        RunsCodeToCopy = 4,
        RunsCodeToAssign = 8,
        RunsCodeToDestroy = 16,

        /// <summary>Some of that code is not the standard library's.</summary>
        RunsOwnCode = 32,
    }

    public static bool IsClass(CXType type) => type.CanonicalType.kind == CXTypeKind.CXType_Record;

    public static CXCursor ClassOf(CXType type) => type.CanonicalType.Declaration;

    /// <summary>What an array holds, through all its dimensions. Any other type is its own element.</summary>
    public static CXType ElementOf(CXType type) =>
        TypeTable.IsArray(type.CanonicalType) ? ElementOf(type.CanonicalType.ArrayElementType) : type.CanonicalType;

    /// <summary>The direct bases that are not virtual, in the order of their construction.</summary>
    public static List<Subobject> Bases(CXCursor record) =>
        [
            .. from specifier in Specifiers(record)
            where !specifier.IsVirtualBase
            select new Subobject(
                ClassOf(specifier.Type),
                clang.getOffsetOfBase(record, specifier) / 8,
                null,
                specifier.CXXAccessSpecifier == CX_CXXAccessSpecifier.CX_CXXPublic
            ),
        ];

    /// <summary>
    /// The whole object, and then its bases at every depth. A virtual base comes once for each way that leads to it.
    /// </summary>
    public static List<Subobject> Subobjects(CXCursor record, bool withVirtual = true)
    {
        List<Subobject> all = [new(record, 0, null)];
        List<Subobject> shared = withVirtual ? VirtualBases.Of(record) : [];
        for (int i = 0; i < all.Count; i++)
        {
            Subobject derived = all[i];
            all.AddRange(
                Bases(derived.Class)
                    .Select(each => new Subobject(
                        each.Class,
                        derived.Offset + each.Offset,
                        derived,
                        derived.IsPublic && each.IsPublic
                    ))
            );
            all.AddRange(
                from specifier in Specifiers(derived.Class)
                where specifier.IsVirtualBase
                from part in shared
                where IsSame(part.Class, ClassOf(specifier.Type))
                select part with
                {
                    Derived = derived,
                    IsPublic = derived.IsPublic && specifier.CXXAccessSpecifier == CX_CXXAccessSpecifier.CX_CXXPublic,
                }
            );
        }

        return all;
    }

    public static bool IsSame(CXCursor a, CXCursor b) =>
        a.CanonicalCursor.DeclarationKey() == b.CanonicalCursor.DeclarationKey();

    /// <summary>Whether its objects start with a tag, which tells their class.</summary>
    public static bool HasTag(CXCursor record) => record.NumVBases > 0 || IsPolymorphic(record);

    public static bool IsPolymorphic(CXCursor record) =>
        record.Methods().Any(method => method.CXXMethod_IsVirtual)
        || Specifiers(record).Any(each => IsPolymorphic(ClassOf(each.Type)));

    /// <summary>The same text in every file that knows the type, and another for any other type.</summary>
    public string IdentityOf(CXType type)
    {
        type = clang.getUnqualifiedType(type.CanonicalType);
        if (!IsClass(type))
        {
            return type.Spelling.Take();
        }

        // Two lambdas of one function share their USR, and one lambda in two instances of a template its spelling.
        CXCursor record = type.Declaration;
        nint key = record.DeclarationKey();
        if (!_identities.TryGetValue(key, out string? identity))
        {
            _identities[key] = identity = record.IsExternal() ? record.Usr.Take() + type.Spelling.Take() : $"{key}";
        }

        return identity;
    }

    public bool IsEmpty(CXType type) => !Has(type, ClassTraits.HoldsData | ClassTraits.HoldsDynamicType);

    public bool IsCopiedAsBytes(CXType type) => !Has(type, ClassTraits.RunsCodeToCopy | ClassTraits.HoldsDynamicType);

    public bool IsAssignedAsBytes(CXType type) =>
        !Has(type, ClassTraits.RunsCodeToAssign | ClassTraits.HoldsDynamicType);

    public bool NeedsDestruction(CXType type) => Has(type, ClassTraits.RunsCodeToDestroy);

    /// <summary>Whether the program could tell that an object has been moved to another place.</summary>
    public bool MovingShows(CXType type) => Has(type, ClassTraits.RunsOwnCode);

    private static IEnumerable<CXCursor> Specifiers(CXCursor record) =>
        Enumerable.Range(0, Math.Max(0, record.NumBases)).Select(index => record.GetBase((uint)index));

    private static ClassTraits TraitsOfMethod(CXCursor method) =>
        (method.CXXMethod_IsVirtual ? ClassTraits.HoldsDynamicType : ClassTraits.None)
        | method switch
        {
            { IsUserProvided: false } => ClassTraits.None,
            { kind: CXCursor_Destructor } => ClassTraits.RunsCodeToDestroy,
            { IsCopyOrMoveConstructor: true } => ClassTraits.RunsCodeToCopy,
            _ => method.Text() == "operator=" ? ClassTraits.RunsCodeToAssign : ClassTraits.None,
        };

    private static bool DoesSomething(CXCursor method) =>
        method.kind != CXCursor_Destructor || method.Definition.Body.NumChildren != 0;

    private bool Has(CXType type, ClassTraits any) => (TraitsOf(type) & any) != 0;

    private ClassTraits TraitsOf(CXType type)
    {
        type = ElementOf(type);
        if (!IsClass(type) || type.SizeOf < 0)
        {
            return ClassTraits.HoldsData;
        }

        CXCursor record = type.Declaration;
        if (!_traits.TryGetValue(record.DeclarationKey(), out ClassTraits traits))
        {
            IEnumerable<CXType> parts = Bases(record)
                .Select(each => each.Class.Type)
                .Concat(type.Fields().Select(field => field.Type));
            traits = record.kind == CXCursor_UnionDecl ? ClassTraits.HoldsData : Union(parts.Select(TraitsOf));
            traits |= Union(record.Methods().Select(TraitsOfMethod));
            if (
                !record.Location.IsInSystemHeader
                && record
                    .Methods()
                    .Any(each =>
                        (TraitsOfMethod(each) & (ClassTraits.RunsCodeToCopy | ClassTraits.RunsCodeToDestroy)) != 0
                        && DoesSomething(each)
                    )
            )
            {
                traits |= ClassTraits.RunsOwnCode;
            }

            if (record.NumVBases > 0)
            {
                traits = ~ClassTraits.None;
            }

            _traits[record.DeclarationKey()] = traits;
        }

        return traits;

        static ClassTraits Union(IEnumerable<ClassTraits> all) => all.Aggregate(ClassTraits.None, (a, b) => a | b);
    }
}
