using SessionExtract.Checks;
using SessionExtract.Checks.Rules;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>Checks that the C object behind a buffer fits the count and the datatype.</summary>
internal static class Buffers
{
    /// <summary>
    /// Checks a buffer, as <paramref name="count"/> items that start <paramref name="skip"/> bytes
    /// into it.
    /// </summary>
    public static void Check(MpiCall call, Parameter buffer, Term count, Term datatype, bool writes, Term? skip = null)
    {
        if (call.Started is not null)
        {
            return;
        }

        (Term address, Term used) = (call.Here(call[buffer]), Term.Less(0, count * Layouts.Size(datatype)));
        (count, datatype) = (call.Here(count), call.Here(datatype));
        Term relative = Term.Bool(!datatype.Has(Traits.Address | Traits.Unknown | Traits.Variable));
        call.Reject(
            Term.And(Term.And(used, relative), Parameters.IsNull(address)),
            "a null pointer as its buffer",
            count
        );
        call.Reject(
            Parameters.Is(address, MpiConstants.InPlace),
            $"MPI_IN_PLACE as argument {call.NumberOf(buffer)}, where it is not allowed"
        );
        call.Reject(Term.And(used, ObjectRecords.IsUnset(address)), "a buffer pointer that was never set");
        call.Reject(
            Term.Bool(
                writes && !datatype.IsInt && new Footprints(MpiDatatypes.Instance).OverlapsItself(datatype, count)
            ),
            "a receive datatype whose entries overlap"
        );
        RequireWritable(call, address, writes ? used : Term.False);
        foreach (Place place in Place.Of(address))
        {
            if (place.Region is null)
            {
                LeaveRoomOpen(call, place, used);
                continue;
            }

            Term applies = Term.And(place.Guard, used);
            call.Reject(
                call.Memory.HasEnded(place.Region) ? applies : Term.False,
                $"'{place.Region.Name}', whose life has ended"
            );
            call.Reject(Term.And(applies, call.Memory.ContentOf(place.Region!).Freed), "a buffer that it has freed");
            foreach ((Term guard, Term type) in datatype.Alternatives() ?? [])
            {
                if (Misfit(place, call.Spelling(buffer)?.Target, type, count) is { } misfit)
                {
                    call.Forbid(BufferTypeRule.Misfit(call.Name, Term.And(applies, guard), misfit));
                }
            }

            CheckRoom(call, place with { Guard = applies, Offset = place.Offset + (skip ?? 0) }, count, datatype);
        }
    }

    /// <summary>Leaves the room of a buffer open, if it is an object of unknown size or may be any.</summary>
    public static void LeaveRoomOpen(MpiCall call, Place place, Term used)
    {
        if (
            place.Region is not null
            || (
                place.Offset.Has(Traits.Unknown | Traits.Variable | Traits.Address)
                && ObjectRecords.IsUnset(place.Offset) != Term.True
            )
        )
        {
            string what = place.Region is null ? "it is not known which object" : "the size is not known of what";
            Term cause =
                place.Region is null && place.Offset.Has(Traits.Approximate) ? Term.Truth(place.Offset) : Term.True;
            call.LeaveOpen(
                FindingCode.BufferOverflow,
                $"{what} '{call.Name}' is given",
                Algebra.All([place.Guard, used, cause])
            );
        }
    }

    public static void RequireWritable(MpiCall call, Term address, Term written) =>
        call.Reject(
            Term.And(
                written,
                Algebra.Any(
                    Place.Of(address).Where(place => place.Region?.IsLiteral == true).Select(place => place.Guard)
                )
            ),
            "a string literal to receive into"
        );

    /// <summary>A message as the tree holds it.</summary>
    public static Message ForTree(Message message) => message with { Address = Place.Displaced(message.Address) };

    /// <summary>How many bytes of a struct the argument can reach, if it names an array within one.</summary>
    public static long? FieldSize(Argument? argument) =>
        argument?.Value switch
        {
            Member { Field.Type: ArrayType { Length: > 1 } array } => array.Size,
            Element { Index: IntLiteral { Value: 0 }, Base: Member { Field.Type: ArrayType { Length: > 1 } array } } =>
                array.Size,
            _ => null,
        };

    private static void CheckRoom(MpiCall call, Place place, Term count, Term datatype)
    {
        (Term low, Term high) = Layouts.Span(datatype, count);
        if (place.Room() is not ({ } size, var offset))
        {
            LeaveRoomOpen(call, place, Term.True);
            return;
        }

        var use = new NamedBuffer(call.Name, place.Guard, count, Layouts.Name(datatype));
        if (high.Has(Traits.Address) || low.Has(Traits.Address))
        {
            // Distances between objects are legal displacements. One address alone is not, unless the buffer is
            // MPI_BOTTOM.
            bool absolute = (Layouts.Pieces(datatype, 1) ?? []).Exists(piece =>
                piece.Offset.Parts.Where(part => part.Op == Op.Address).Sum(piece.Offset.CoefficientOf) != 0
            );
            if (absolute)
            {
                call.Forbid(BufferOverflowRule.AbsoluteDisplacement(use));
            }

            return;
        }

        string name =
            place.Region!.RowIndex is not null ? "the row"
            : place.Region.Kind == RegionKind.Heap ? "the allocation"
            : $"'{place.Region.Name}'";
        call.Forbid(BufferOverflowRule.PastEnd(use, offset, high, name, size));
        call.Forbid(BufferOverflowRule.BeforeStart(use, offset + low, name));
    }

    // An object's declaration is the best witness. Of an allocation, only the pointer that is passed tells how it is
    // used.
    private static string? Misfit(Place place, CType? pointee, Term datatype, Term count)
    {
        static CType? ElementOf(CType? type) => type is ArrayType array ? ElementOf(array.Element) : type;
        (CType? declared, pointee) = (ElementOf(place.Region!.Type), ElementOf(pointee));
        bool placed = declared is { Size: > 1 } && place.Offset.Stride() % declared.Size == 0;
        bool trusted =
            pointee is { Size: > 1 } && (pointee is RecordType || Layouts.Element(datatype) != Term.Int(Layouts.Mixed));
        (CType? type, long start) =
            placed && !(trusted && place.Region.Kind == RegionKind.Heap) ? (declared, place.Offset.Constant)
            : trusted ? (pointee, 0)
            : (null, 0);
        foreach (Piece piece in type is null ? [] : Layouts.Pieces(datatype, count) ?? [])
        {
            // Characters often stand for the bytes of whole objects.
            bool raw =
                piece.Type.Handle is MpiConstants.Byte or MpiConstants.Packed
                || (
                    piece.Type.Size == 1
                    && (type is RecordType || !piece.Bytes.IsInt || piece.Bytes.Value % type!.Size == 0)
                );
            foreach (long offset in raw || piece.Type.Scalar is null || !piece.Offset.IsInt ? [] : Samples(piece))
            {
                long within = (((start + offset) % type!.Size) + type.Size) % type.Size;
                if (Misfit(type, within, piece.Type) is { } found)
                {
                    string what =
                        type is ScalarType && within == 0
                            ? $"holds '{type.Name}'"
                            : $"holds '{type.Name}', which has {found} at offset {within}";
                    return $"{piece.Type}{(datatype.IsInt ? "" : $" (in {Layouts.Name(datatype)})")}, "
                        + $"but its buffer {what}";
                }
            }
        }

        return null;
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
            Values.SameShape(held.Scalar, wanted)
            && (
                wanted.Size == 1
                || held.Scalar == Scalar.Pointer
                || held.Name.StartsWith("enum", StringComparison.Ordinal)
            )
        );
}
