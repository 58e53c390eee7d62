using SessionExtract.Checks.Rules;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>Making and measuring datatypes, and packing.</summary>
internal static class DatatypeCalls
{
    private const long RowMajor = 56;

    public static void Commit(MpiCall call) =>
        call.Objects.Set(
            call,
            Parameters.Handle(call, call.Load(call[Arg.Handle]), ObjectKind.Datatype),
            ObjectField.IsCommitted,
            Term.True
        );

    public static void Duplicate(MpiCall call) =>
        call.Objects.Set(
            call,
            Give(call, Layouts.Of(call[Arg.OldType])),
            ObjectField.IsCommitted,
            call.Objects.Has(call, call[Arg.OldType], ObjectField.IsCommitted, predefined: true)
        );

    public static void Contiguous(MpiCall call) => Give(call, Layouts.Contiguous(call[Arg.Count], call[Arg.OldType]));

    public static void Vector(MpiCall call, bool inBytes) =>
        Give(
            call,
            Layouts.Repeated(
                call[Arg.Count],
                inBytes ? call[Arg.Stride] : call[Arg.Stride] * Layouts.Extent(call[Arg.OldType]),
                Layouts.Contiguous(call[Arg.BlockLength], call[Arg.OldType])
            )
        );

    public static void Resize(MpiCall call) =>
        Give(call, Layouts.Resized(call[Arg.OldType], call[Arg.Lower], call[Arg.Extent]));

    /// <summary>
    /// The indexed and struct constructors: a count, then lengths, displacements and types, each an array or one for
    /// all.
    /// </summary>
    public static void Blocks(MpiCall call, bool oneLength, bool inBytes, bool oneType)
    {
        Term count = call[Arg.Count];
        Scalar distance = inBytes ? Scalar.I64 : call.CountType;
        Parameters.Array(call, Arg.BlockLength, oneLength ? 0 : count, call.CountType.Size);
        Parameters.Array(call, Arg.Places, count, distance.Size);
        Parameters.Array(call, Arg.OldType, oneType ? 0 : count, sizeof(int));
        Term Length(Term i) =>
            oneLength ? call[Arg.BlockLength] : call.Element(call[Arg.BlockLength], i, call.CountType);
        Term Place(Term i) =>
            call.Element(call[Arg.Places], i, distance) * (inBytes ? 1 : Layouts.Extent(call[Arg.OldType]));
        (Term, Term) Block(int i)
        {
            Term type = oneType
                ? call[Arg.OldType]
                : Parameters.Handle(call, call.Element(call[Arg.OldType], i), ObjectKind.Datatype);
            Parameters.Count(call, Length(i), "block length");
            call.Reject(
                Term.Or(
                    ObjectRecords.IsUnset(Length(i)),
                    ObjectRecords.IsUnset(call.Element(call[Arg.Places], i, distance))
                ),
                $"a length or a displacement that was never set, for block {i}"
            );
            return (Place(i), Layouts.Contiguous(Length(i), type));
        }

        if (
            count is { IsInt: true, Value: <= LibraryLimits.MostTypeBlocks }
            && (count.Value <= 32 || Enumerable.Range(0, (int)count.Value).All(i => Place(i).IsInt && Length(i).IsInt))
        )
        {
            Give(
                call,
                Layouts.Blocks([.. Enumerable.Range(0, (int)Math.Max(count.Value, 0)).Select(Block)], pads: !oneType)
            );
            return;
        }

        Term Guess() => call.Unknown(count).Value(Scalar.I32);
        Term length = Length(Term.Peer).Given(Term.Less(Term.Peer, count));
        Give(
            call,
            Layouts.Scattered(
                oneType && !length.Mentions(Term.Peer) ? count * length : Guess(),
                oneType ? call[Arg.OldType] : MpiConstants.Packed,
                Guess(),
                Guess()
            )
        );
    }

    public static void Subarray(MpiCall call)
    {
        Array.ForEach([Arg.Dimensions, Arg.Lengths, Arg.Starts], array =>
            Parameters.Array(call, array, call[Arg.Count], call.CountType.Size)
        );
        RequireOrder(call);
        if (
            call.Items(call[Arg.Dimensions], call[Arg.Count], call.CountType) is not { } sizes
            || !call[Arg.Order].IsInt
        )
        {
            Opaque(call, call[Arg.OldType]);
            return;
        }

        (Term layout, Term stride, Term start) = (call[Arg.OldType], Layouts.Extent(call[Arg.OldType]), 0);
        IEnumerable<int> dimensions = Enumerable.Range(0, sizes.Length);
        foreach (int i in call[Arg.Order].Value == RowMajor ? dimensions.Reverse() : dimensions)
        {
            (Term length, Term first) = (
                call.Element(call[Arg.Lengths], i, call.CountType),
                call.Element(call[Arg.Starts], i, call.CountType)
            );
            Term outside = Term.Or(
                Term.Or(Term.Less(length, 0), Term.Less(first, 0)),
                Term.Less(sizes[i], first + length)
            );
            call.Reject(
                outside,
                $"{{0}} elements from {{1}} in dimension {i}, which has {{2}}",
                length,
                first,
                sizes[i]
            );
            (layout, start, stride) = (
                Layouts.Repeated(length, stride, layout),
                start + (first * stride),
                stride * sizes[i]
            );
        }

        Give(call, Layouts.Resized(Layouts.Blocks([(start, layout)]), 0, stride));
    }

    public static void Distributed(MpiCall call)
    {
        Array.ForEach([Arg.Dimensions, Arg.Distributions, Arg.Lengths, Arg.Grid], array =>
            Parameters.Array(call, array, call[Arg.Count], sizeof(int))
        );
        RequireOrder(call);
        call.Forbid(InvalidRankRule.OutsideGroup(call.Name, call[Arg.Rank], call[Arg.Size]));
        if (call.Items(call[Arg.Grid], call[Arg.Count]) is { } grid)
        {
            Term product = Topologies.Product(grid);
            call.Reject(
                Term.Not(Term.Equal(product, call[Arg.Size])),
                "a grid of {0} processes for {1}",
                product,
                call[Arg.Size]
            );
        }

        Opaque(call, call[Arg.OldType]);
    }

    /// <summary>A datatype of which only the type of its elements is followed.</summary>
    public static void Opaque(MpiCall call, Term element) =>
        Give(
            call,
            Layouts.Scattered(
                call.Unknown().Value(Scalar.I32),
                element,
                call.Unknown().Value(Scalar.I32),
                call.Unknown().Value(Scalar.I32)
            )
        );

    public static void Size(MpiCall call) =>
        call.Store(call[Arg.Result], Layouts.Size(call[Arg.Datatype]), call.CountType);

    /// <summary>Writes measures through the arguments after the datatype.</summary>
    public static void Measure(MpiCall call, params Func<Term, Term>[] measures)
    {
        foreach ((int i, Func<Term, Term> measure) in measures.Index())
        {
            call.Store(call[i == 0 ? Arg.Result : Arg.SecondResult], measure(call[Arg.Datatype]), Scalar.I64);
        }
    }

    public static void MatchSize(MpiCall call)
    {
        TypeGroup[] classes = [TypeGroup.None, TypeGroup.Floating, TypeGroup.Integer, TypeGroup.Complex];
        BasicType? found =
            call[Arg.TypeClass] is { IsInt: true, Value: > 0 and < 4 } && call[Arg.Size].IsInt
                ? BasicType.All.FirstOrDefault(each =>
                    each.Group == classes[call[Arg.TypeClass].Value] && each.Size == call[Arg.Size].Value
                )
                : null;
        call.Reject(
            Term.Bool(found is null && call[Arg.TypeClass].IsInt && call[Arg.Size].IsInt),
            "a class and a size that no datatype has"
        );
        call.Store(
            call[Arg.Result],
            found?.Handle ?? call.Unknown(call[Arg.TypeClass], call[Arg.Size]).Value(Scalar.I32)
        );
    }

    /// <summary>Copies between a typed buffer and a packed one.</summary>
    public static void Pack(MpiCall call, bool unpacks, bool external = false)
    {
        Message message = BufferParameters.Only.In(call);
        Scalar width = external ? Scalar.I64 : call.CountType;
        (Term position, Term bytes) = (
            call.Load(call[Arg.Position], width),
            external ? call.Unknown().Value(Scalar.I32) : MpiDatatypes.Instance.Bytes(message)
        );
        Buffers.Check(call, Arg.Buffer, message.Count, message.Datatype, unpacks);
        call.Forbid(BufferOverflowRule.OfPacking(call.Name, bytes, position, call[Arg.Size]));
        call.Reject(Term.Less(position, 0), "a negative position, {0}", position);
        Buffers.Check(call, Arg.Packed, bytes, MpiConstants.Packed, writes: !unpacks, skip: position);
        if (unpacks && !external)
        {
            Packing.CheckUnpacking(call, position, message);
        }
        else if (!unpacks)
        {
            Packing.Record(call, position, external ? null : message);
        }

        Term place = call[Arg.Packed] + position;
        if (message.Datatype.IsInt && Layouts.IsDense(message.Datatype) && !external)
        {
            call.Memory.Copy(
                unpacks ? message.Address : place,
                unpacks ? place : message.Address,
                bytes,
                call.Site.Span
            );
        }
        else
        {
            Deliveries.Fill(
                call,
                unpacks ? Arg.Buffer : Arg.Packed,
                unpacks ? message : new Message(place, bytes, MpiConstants.Byte),
                Deliveries.Unknown(call)
            );
        }

        call.Store(call[Arg.Position], position + bytes, width);
    }

    public static void PackSize(MpiCall call) =>
        call.Store(call[Arg.Result], call[Arg.Count] * Layouts.Size(call[Arg.Datatype]), call.CountType);

    private static void RequireOrder(MpiCall call) =>
        call.Reject(
            Term.Not(Term.Within(call[Arg.Order], RowMajor, RowMajor + 2)),
            "an order that is neither MPI_ORDER_C nor MPI_ORDER_FORTRAN"
        );

    private static Term Give(MpiCall call, Term layout)
    {
        Term handle = call.Objects.Create(call, ObjectKind.Datatype, layout);
        call.Store(call[Arg.Created], handle);
        return handle;
    }
}
