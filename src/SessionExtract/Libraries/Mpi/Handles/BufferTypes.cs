using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.Mpi.Handles;

/// <summary>Holds a datatype against the C type of the object that it is used on.</summary>
internal static class BufferTypes
{
    /// <summary>
    /// How they differ, in words; null if they do not. An object's declaration is the best witness. Of an allocation,
    /// the pointer that is passed tells better how it is used.
    /// </summary>
    public static string? Misfit(Place place, CType? pointee, Term datatype, Term count, string memory = "its buffer")
    {
        (CType? declared, pointee) = (ElementOf(place.Region!.Type), ElementOf(pointee));
        bool placed = declared is { Size: > 1 } && place.Offset.Stride() % declared.Size == 0;
        bool trusted = pointee is { Size: > 1 } && (pointee is RecordType || Layouts.Element(datatype) != Term.Int(Layouts.Mixed));
        (CType? type, long start) = placed && !(trusted && place.Region.Kind == RegionKind.Heap) ? (declared, place.Offset.Constant) : trusted ? (pointee, 0) : (null, 0);
        foreach (Piece piece in type is null ? [] : Layouts.Pieces(datatype, count) ?? [])
        {
            // Characters often stand for the bytes of whole objects.
            bool raw = piece.Type.Handle is MpiConstants.Byte or MpiConstants.Packed || ( piece.Type.Size == 1 && (type is RecordType || !piece.Bytes.IsInt || piece.Bytes.Value % type!.Size == 0) );
            foreach (long offset in raw || piece.Type.Scalar is null || !piece.Offset.IsInt ? [] : Samples(piece))
            {
                long within = (((start + offset) % type!.Size) + type.Size) % type.Size;
                if (Misfit(type, within, piece.Type) is { } found)
                {
                    string what = type is ScalarType && within == 0 ? $"holds '{type.Name}'" : $"holds '{type.Name}', which has {found} at offset {within}";
                    return $"{piece.Type}{(datatype.IsInt ? "" : $" (in {Layouts.Name(datatype)})")}, " + $"but {memory} {what}";
                }
            }
        }

        return null;
    }

    /// <summary>False only if a place lies inside a member of a struct.</summary>
    public static bool IsBetweenMembers(Place place)
    {
        CType? type = ElementOf(place.Region!.Type);
        if (type is not RecordType { Size: > 0 } || place.Offset.Stride() % type.Size != 0)
        {
            return true;
        }

        long offset = place.Offset.Constant % type.Size;
        while (offset > 0 && ElementOf(type) is RecordType { IsUnion: false, Size: > 0 } record)
        {
            offset %= record.Size;
            if (record.Fields.LastOrDefault(field => field.Offset <= offset) is not { } member || offset >= member.Offset + member.Type.Size)
            {
                return true;
            }

            (type, offset) = (member.Type, offset - member.Offset);
        }

        return offset <= 0 || type is RecordType;
    }

    private static CType? ElementOf(CType? type) => type is ArrayType array ? ElementOf(array.Element) : type;

    private static IEnumerable<long> Samples(Piece piece)
    {
        IEnumerable<long> Steps(Term count, long stride) =>
            Enumerable
                .Range(0, (int)Math.Clamp(count.Min, count.Max > 0 ? 1 : 0, LibraryLimits.MostTypeSamples))
                .Select(i => i * stride);
        return piece
            .Repetitions.Where(each => each.Stride.IsInt)
            .Aggregate(Steps(piece.Count, piece.Type.Size), (inner, each) =>
                Steps(each.Count, each.Stride.Value).Take(2).SelectMany(step => inner.Select(at => at + step))
            )
            .Select(offset => offset + piece.Offset.Value);
    }

    private static string? Misfit(CType type, long offset, BasicType wanted) =>
        type switch
        {
            ArrayType { Element.Size: > 1 } array => Misfit(array.Element, offset % array.Element.Size, wanted),
            RecordType { IsUnion: false } record => record.Fields.LastOrDefault(field => field.Offset <= offset)
                is { } field
            && (offset < field.Offset + field.Type.Size || field.Type.Size == 0)
                ? Misfit(field.Type, offset - field.Offset, wanted)
                : "padding",
            ScalarType scalar => offset != 0 ? $"the middle of '{scalar.Name}'"
            : Fits(scalar, wanted.Scalar!.Value) ? null
            : $"'{scalar.Name}'",
            _ => null,
        };

    // The sign of a character, an enumeration or an address is the compiler's choice.
    private static bool Fits(ScalarType held, Scalar wanted) =>
        held.Scalar == wanted
        || (
            Values.SameShape(held.Scalar, wanted)
            && (
                wanted.Size == 1
                || held.Scalar == Scalar.Pointer
                || held.IsEnumeration
            )
        );
}
