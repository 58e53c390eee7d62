using SessionExtract.Checks;
using SessionExtract.Checks.Rules;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Libraries.C;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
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
            // Its other checks were made with the request.
            foreach (Place place in Place.Of(call.Here(call[buffer])).Where(place => place.Region is not null))
            {
                RequireAlive(call, place.Region!, Term.And(place.Guard, Term.Less(0, count * Layouts.Size(datatype))));
            }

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
            writes && !datatype.IsInt ? Term.And(used, OverlapsItself(datatype, count)) : Term.False,
            "a receive datatype whose entries overlap"
        );
        RequireWritable(call, address, writes && buffer != Arg.Base ? used : Term.False);
        CheckAbsolute(call, address, count, datatype);
        Term isText =
            skip is null && datatype.IsInt
                ? call.StateOf<MeasuredTexts>().HasRoom(call.Invocation, call[buffer], count * Layouts.Extent(datatype))
                : Term.False;
        foreach (Place place in Place.Of(address))
        {
            if (place.Region is null)
            {
                call.Reject(
                    AccessRules.IsForeign(place) ? Term.And(place.Guard, used) : Term.False,
                    "a buffer pointer that it got from another rank"
                );
                call.Reject(
                    Algebra.All([
                        used,
                        relative,
                        Term.Not(Parameters.IsNull(address)),
                        AccessRules.IsBehindNull(place),
                    ]),
                    "a buffer behind a null pointer"
                );
                LeaveRoomOpen(call, place, Algebra.Unless(used, isText));
                continue;
            }

            Term applies = Term.And(place.Guard, used);
            RequireAlive(call, place.Region, applies);
            CheckText(call, buffer, place with { Guard = applies }, count, datatype);
            foreach ((Term guard, Term type) in datatype.Alternatives() ?? [])
            {
                if (Misfit(place, PointeeOf(call.Spelling(buffer), place), type, count) is { } misfit)
                {
                    call.Forbid(BufferTypeRule.Misfit(call.Name, Term.And(applies, guard), misfit));
                }
            }

            if (place.Region.HoldsNodes && skip is null && call.Spelling(buffer)?.Target is { } pointee)
            {
                (Term low, Term high) = Layouts.Span(datatype, count);
                applies = Term.And(applies, Term.Or(Term.Less(low, 0), Term.Less(pointee.Size, high)));
            }

            applies = place.Room().Size is null ? Algebra.Unless(applies, isText) : applies;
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
                    Place
                        .Of(address)
                        .Where(place => place.Region is { IsLiteral: true } or { IsConstant: true })
                        .Select(place => place.Guard)
                )
            ),
            "a string literal or a constant to receive into"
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

    // Where the layout hangs on N, it is enough that there are more bytes than the stretch that they lie in.
    private static Term OverlapsItself(Term datatype, Term count)
    {
        (Term low, Term high) = Layouts.Span(datatype, count);
        Term excess = (count * Layouts.Size(datatype)) - (high - low);
        return new Footprints(MpiDatatypes.Instance).OverlapsItself(datatype, count) ? Term.True
            : excess.Has(Traits.Unknown | Traits.Variable | Traits.Address) ? Term.False
            : Term.Less(0, excess);
    }

    private static void RequireAlive(MpiCall call, Region region, Term used)
    {
        string lead = call.Started is null ? "" : "a request for ";
        call.RejectEachTime(
            call.Memory.HasEnded(region) ? used : Term.False,
            $"{lead}'{region.Name}', whose life has ended"
        );
        call.RejectEachTime(Term.And(used, call.Memory.ContentOf(region).Freed), $"{lead}a buffer that it has freed");
    }

    // A datatype that is built from addresses names objects of its own.
    private static void CheckAbsolute(MpiCall call, Term address, Term count, Term datatype)
    {
        if (!datatype.Has(Traits.Address))
        {
            return;
        }

        if (Layouts.Pieces(datatype, 1) is not { } pieces)
        {
            call.LeaveOpen(
                FindingCode.BufferOverflow,
                $"it is not known which objects the datatype of '{call.Name}' names"
            );
            return;
        }

        foreach (Piece piece in pieces.Where(piece => piece.Offset.Has(Traits.Address)))
        {
            foreach (Place place in Place.Of(address + piece.Offset).Where(place => place.Region is not null))
            {
                Term used = Algebra.All([place.Guard, Term.Less(0, count), Term.Less(0, piece.Count)]);
                RequireAlive(call, place.Region!, used);
                CheckRoom(call, place with { Guard = used }, piece.Count, piece.Type.Handle);
            }
        }
    }

    // Characters may stand for the bytes of several members, but then they end where a member does.
    private static void CheckText(MpiCall call, Parameter buffer, Place place, Term count, Term datatype)
    {
        if (
            datatype == Term.Int(MpiConstants.Char)
            && count.IsInt
            && FieldSize(call.Spelling(buffer)) is { } room
            && count.Value > room
            && !BufferTypes.IsBetweenMembers(place.Region!.Type, place.Offset + count)
        )
        {
            var use = new NamedBuffer(call.Name, place.Guard, count, Layouts.Name(datatype));
            call.Forbid(BufferOverflowRule.PastEnd(use, 0, count, "the member", room));
        }
    }

    // An object's declaration is the best witness. Of an allocation, the pointer that is passed tells better how it is
    // used.
    private static string? Misfit(Place place, CType? pointee, Term datatype, Term count)
    {
        (CType? declared, pointee) = (BufferTypes.ElementOf(place.Region!.Type), BufferTypes.ElementOf(pointee));
        bool placed = declared is { Size: > 1 } && place.Offset.Stride() % declared.Size == 0;
        bool trusted =
            pointee is { Size: > 1 } && (pointee is RecordType || Layouts.Element(datatype) != Term.Int(Layouts.Mixed));
        (CType? type, long start) =
            placed && !(trusted && place.Region.Kind == RegionKind.Heap) ? (declared, place.Offset.Constant)
            : trusted ? (pointee, 0)
            : (null, 0);
        return type is null ? null : BufferTypes.Misfit(type, start, datatype, count, "its buffer");
    }

    // An unknown that is taken away may be an address too.
    private static bool IsAddress(Term displacement) =>
        displacement
            .Parts.Where(part =>
                part.Has(Traits.Address)
                || (part.Has(Traits.Unknown | Traits.Variable) && displacement.CoefficientOf(part) == -1)
            )
            .Sum(displacement.CoefficientOf) > 0;

    // A member of a struct shows that the allocation is used as declared.
    private static CType? PointeeOf(Argument? argument, Place place) =>
        argument?.Value is Member or Element { Base: Member }
        && place.Region!.Type is RecordType { Fields: not [.., { Type: ArrayType { Length: <= 1 } }] }
            ? null
            : argument?.Target;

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
            if ((Layouts.Pieces(datatype, 1) ?? []).Exists(piece => IsAddress(piece.Offset)))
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
}
