using ClangSharp.Interop;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>
/// Where the virtual bases of a whole object lie. Clang's C interface does not tell, so they are laid out here, within
/// the size that it gives. Code finds them at run time by the object's tag.
/// </summary>
internal static class VirtualBases
{
    /// <summary>At any depth, in the order of their construction.</summary>
    public static List<Subobject> Of(CXCursor record)
    {
        List<Subobject> all = [];
        long end = record.NumVBases > 0 ? OwnSize(record) : 0;
        for (uint index = 0; index < record.NumVBases; index++)
        {
            // A tag stands for all classes at its place, so those without data need no room.
            CXCursor shared = ClassTable.ClassOf(record.GetVBase(index).Type);
            long size = OwnSize(shared);
            bool isBare = size == (ClassTable.HasTag(shared) ? Scalar.Pointer.Size : 0);
            long offset = isBare ? 0 : (end + shared.Type.AlignOf - 1) / shared.Type.AlignOf * shared.Type.AlignOf;
            all.Add(new(shared, offset, null));
            end = isBare ? end : offset + size;
        }

        return all;
    }

    /// <summary>The system's streams make theirs in compiled code.</summary>
    public static void RequireFollowed(CXCursor record)
    {
        if (
            Of(record)
                .Exists(part =>
                    (part.Class.Location.IsInSystemHeader && part.Class.Text() == "basic_ios")
                    || part.Offset + OwnSize(part.Class) > record.Type.SizeOf
                )
        )
        {
            throw new NotLoweredException("this virtual base class", record);
        }
    }

    // Where the tag, the plain bases and the members end.
    private static long OwnSize(CXCursor record) =>
        ClassTable
            .Bases(record)
            .Select(part => part.Offset + OwnSize(part.Class))
            .Concat(record.Type.Fields().Select(field => (field.OffsetOfField + BitsOf(field) + 7) / 8))
            .Append(ClassTable.HasTag(record) ? Scalar.Pointer.Size : 0)
            .Max();

    private static long BitsOf(CXCursor field) =>
        field.IsBitField ? field.FieldDeclBitWidth
        : TypeTable.IsReference(field.Type) ? Scalar.Pointer.Size * 8
        : Math.Max(0, field.Type.SizeOf) * 8;
}
