using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Mpi;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Traversal.MpiCalls;

/// <summary>Making and measuring datatypes, and packing.</summary>
internal static class DatatypeCalls
{
    private const int MostBlocks = 1024;
    private const long RowMajor = 56;

    public static void Commit(MpiCall call) =>
        call.Objects.Set(
            call,
            Parameters.Handle(call, call.Load(call[0]), ObjectKind.Datatype),
            Trait.IsCommitted,
            Term.True
        );

    public static void Duplicate(MpiCall call) =>
        call.Objects.Set(
            call,
            Give(call, Layouts.Of(call[0])),
            Trait.IsCommitted,
            call.Objects.Has(call, call[0], Trait.IsCommitted, predefined: true)
        );

    public static void Contiguous(MpiCall call) => Give(call, Layouts.Contiguous(call[0], call[1]));

    public static void Vector(MpiCall call, bool inBytes) =>
        Give(
            call,
            Layouts.Repeated(
                call[0],
                inBytes ? call[2] : call[2] * Layouts.Extent(call[3]),
                Layouts.Contiguous(call[1], call[3])
            )
        );

    public static void Resize(MpiCall call) => Give(call, Layouts.Resized(call[0], call[1], call[2]));

    /// <summary>The indexed and struct constructors: a count, then lengths, displacements and types, each an array or one for all.</summary>
    public static void Blocks(MpiCall call, bool oneLength, bool inBytes, bool oneType)
    {
        Term count = call[0];
        Scalar distance = inBytes ? Scalar.I64 : call.CountType;
        Parameters.Array(call, 1, oneLength ? 0 : count, call.CountType.Size);
        Parameters.Array(call, 2, count, distance.Size);
        Parameters.Array(call, 3, oneType ? 0 : count, sizeof(int));
        Term Length(Term i) => oneLength ? call[1] : call.Element(call[1], i, call.CountType);
        Term Place(Term i) => call.Element(call[2], i, distance) * (inBytes ? 1 : Layouts.Extent(call[3]));
        (Term, Term) Block(int i)
        {
            Term type = oneType ? call[3] : Parameters.Handle(call, call.Element(call[3], i), ObjectKind.Datatype);
            Parameters.Count(call, Length(i), "block length");
            call.Reject(
                Term.Or(Objects.IsUnset(Length(i)), Objects.IsUnset(call.Element(call[2], i, distance))),
                $"a length or a displacement that was never set, for block {i}"
            );
            return (Place(i), Layouts.Contiguous(Length(i), type));
        }

        if (
            count is { IsInt: true, Value: <= MostBlocks }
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
                oneType ? call[3] : MpiConstants.Packed,
                Guess(),
                Guess()
            )
        );
    }

    public static void Subarray(MpiCall call)
    {
        Array.ForEach([1, 2, 3], index => Parameters.Array(call, index, call[0], call.CountType.Size));
        call.Reject(
            Term.Not(Term.Within(call[4], RowMajor, RowMajor + 2)),
            "an order that is neither MPI_ORDER_C nor MPI_ORDER_FORTRAN"
        );
        if (call.Items(call[1], call[0], call.CountType) is not { } sizes || !call[4].IsInt)
        {
            Opaque(call, call[5]);
            return;
        }

        (Term layout, Term stride, Term start) = (call[5], Layouts.Extent(call[5]), 0);
        IEnumerable<int> dimensions = Enumerable.Range(0, sizes.Length);
        foreach (int i in call[4].Value == RowMajor ? dimensions.Reverse() : dimensions)
        {
            (Term length, Term first) = (
                call.Element(call[2], i, call.CountType),
                call.Element(call[3], i, call.CountType)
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

    public static void Size(MpiCall call) => call.Store(call[1], Layouts.Size(call[0]), call.CountType);

    /// <summary>Writes measures through the arguments after the datatype.</summary>
    public static void Measure(MpiCall call, params Func<Term, Term>[] measures)
    {
        foreach ((int i, Func<Term, Term> measure) in measures.Index())
        {
            call.Store(call[i + 1], measure(call[0]), Scalar.I64);
        }
    }

    public static void MatchSize(MpiCall call)
    {
        TypeGroup[] classes = [TypeGroup.None, TypeGroup.Floating, TypeGroup.Integer, TypeGroup.Complex];
        BasicType? found =
            call[0] is { IsInt: true, Value: > 0 and < 4 } && call[1].IsInt
                ? BasicType.All.FirstOrDefault(each =>
                    each.Group == classes[call[0].Value] && each.Size == call[1].Value
                )
                : null;
        call.Reject(
            Term.Bool(found is null && call[0].IsInt && call[1].IsInt),
            "a class and a size that no datatype has"
        );
        call.Store(call[2], found?.Handle ?? call.Unknown(call[0], call[1]).Value(Scalar.I32));
    }

    /// <summary>
    /// Copies between a typed buffer and a packed one. <paramref name="packed"/> and <paramref name="typed"/> are the first arguments of each.
    /// </summary>
    public static void Pack(MpiCall call, int typed, int packed, bool unpacks, bool external = false)
    {
        var message = new Message(call[typed], call[typed + 1], call[typed + 2]);
        Scalar width = external ? Scalar.I64 : call.CountType;
        (Term position, Term bytes) = (
            call.Load(call[packed + 2], width),
            external ? call.Unknown().Value(Scalar.I32) : PairRules.Bytes(message)
        );
        Buffers.Check(call, typed, message.Count, message.Datatype, unpacks);
        call.Forbid(
            Term.Less(call[packed + 1], position + bytes),
            FindingCode.BufferOverflow,
            $"{{rank}} calls '{call.Name}' for {{0}} bytes at position {{1}} of {{2}}",
            [bytes, position, call[packed + 1]]
        );
        Term place = call[packed] + position;
        if (message.Datatype.IsInt && Layouts.IsDense(message.Datatype) && !external)
        {
            call.Evaluator.Copy(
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
                unpacks ? typed : packed,
                unpacks ? message : new Message(place, bytes, MpiConstants.Byte),
                Deliveries.Unknown(call)
            );
        }

        call.Store(call[packed + 2], position + bytes, width);
    }

    public static void PackSize(MpiCall call) => call.Store(call[3], call[0] * Layouts.Size(call[1]), call.CountType);

    private static Term Give(MpiCall call, Term layout)
    {
        Term handle = call.Objects.Create(call, ObjectKind.Datatype, layout);
        call.Store(call.Last, handle);
        return handle;
    }
}
