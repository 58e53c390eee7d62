using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.Mpi.Handles;

/// <summary>Holds a datatype against the C type of the object that it is used on.</summary>
internal static class BufferTypes
{
    /// <summary>How they differ, in words; null if they do not.</summary>
    /// <param name="type">The type of the object's elements.</param>
    /// <param name="start">Where the data starts, in bytes from any one element.</param>
    /// <param name="memory">What to call the object.</param>
    public static string? Misfit(CType type, long start, Term datatype, Term count, string memory)
    {
        foreach (Piece piece in Layouts.Pieces(datatype, count) ?? [])
        {
            // Characters often stand for the bytes of whole objects.
            bool raw =
                piece.Type.Handle is MpiConstants.Byte or MpiConstants.Packed
                || (
                    piece.Type.Size == 1
                    && (type is RecordType || !piece.Bytes.IsInt || piece.Bytes.Value % type.Size == 0)
                );
            if (raw && piece.Offset.IsInt && Owned(type!, 0) is var (at, owner))
            {
                long first = (((start + piece.Offset.Value) % type!.Size) + type.Size) % type.Size;
                if (first <= at && first + piece.Bytes.Min > at)
                {
                    return $"{piece.Type}, but that takes in the insides of a '{owner.Name}', "
                        + "whose elements lie elsewhere";
                }
            }

            foreach (long offset in raw || piece.Type.Scalar is null || !piece.Offset.IsInt ? [] : Samples(piece))
            {
                long within = (((start + offset) % type.Size) + type.Size) % type.Size;
                if (Misfit(type, within, piece.Type) is { } found)
                {
                    string what =
                        type is ScalarType && within == 0
                            ? $"holds '{type.Name}'"
                            : $"holds '{type.Name}', which has {found} at offset {within}";
                    return $"{piece.Type}{(datatype.IsInt ? "" : $" (in {Layouts.Name(datatype)})")}, "
                        + $"but {memory} {what}";
                }
            }
        }

        return null;
    }

    /// <summary>False only if a place lies inside a member of a struct.</summary>
    public static bool IsBetweenMembers(CType? type, Term place)
    {
        type = ElementOf(type);
        if (type is not RecordType { Size: > 0 } || place.Stride() % type.Size != 0)
        {
            return true;
        }

        long offset = place.Constant % type.Size;
        while (offset > 0 && ElementOf(type) is RecordType { IsUnion: false, Size: > 0 } record)
        {
            offset %= record.Size;
            if (
                record.Fields.LastOrDefault(field => field.Offset <= offset) is not { } member
                || offset >= member.Offset + member.Type.Size
            )
            {
                return true;
            }

            (type, offset) = (member.Type, offset - member.Offset);
        }

        return offset <= 0 || type is RecordType;
    }

    /// <summary>The size of the scalar variable or member that starts at an offset, outside any array.</summary>
    public static long? RoomOfScalarAt(CType type, long offset) =>
        type switch
        {
            ScalarType when offset == 0 => type.Size,
            RecordType { IsUnion: false } record
                when record.Fields.LastOrDefault(field => field.Offset <= offset) is { } member => RoomOfScalarAt(
                member.Type,
                offset - member.Offset
            ),
            _ => null,
        };

    public static CType? ElementOf(CType? type) => type is ArrayType array ? ElementOf(array.Element) : type;

    /// <summary>The first pointer that an object of the standard library of C++ keeps within a type.</summary>
    /// <param name="owner">The object of that library that the type is a part of. Its own fields have no names.</param>
    private static (long Offset, CType Owner)? Owned(CType type, long offset, CType? owner = null)
    {
        if (type is not RecordType { IsUnion: false } record)
        {
            return type is ArrayType array ? Owned(array.Element, offset) : null;
        }

        owner = record.Name.StartsWith("std::", StringComparison.Ordinal) ? owner ?? record : null;
        return record
            .Fields.Select(field =>
                owner is not null && field is { Type: ScalarType { Scalar: Scalar.Pointer }, Name: "" }
                    ? (offset + field.Offset, owner)
                    : Owned(field.Type, offset + field.Offset, owner)
            )
            .FirstOrDefault(found => found is not null);
    }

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
            held.Scalar.Size == wanted.Size
            && held.Scalar.IsFloat == wanted.IsFloat
            && (wanted.Size == 1 || held.Scalar == Scalar.Pointer || held.IsEnumeration)
        );
}
