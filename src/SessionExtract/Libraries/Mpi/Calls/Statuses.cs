using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>MPI_Status, as our <c>mpi.h</c> lays it out.</summary>
internal static class Statuses
{
    private const int Size = 24;
    private const int ErrorOffset = 8;
    private const int CancelledOffset = 12;
    private const int BytesOffset = 16;

    private static readonly (OutputKind Kind, int Offset, Scalar Type)[] s_fields =
    [
        (OutputKind.Source, 0, Scalar.I32),
        (OutputKind.Tag, 4, Scalar.I32),
        (OutputKind.Cancelled, CancelledOffset, Scalar.I32),
        (OutputKind.Bytes, BytesOffset, Scalar.I64),
    ];

    private static readonly Symbol s_elements = new(SymbolKind.Function, "elements")
    {
        Fold = each => each[1].IsInt && Signatures.Elements(each[0], each[1].Value) is { } known ? known : null,
    };

    /// <summary>The fields that the simulation supplies, for one request of a node.</summary>
    public static Func<OutputKind, Term> Of(MpiCall call, Communication node, int request) =>
        field =>
            call.Context.Drafts.Bind(
                node,
                field,
                field.ToString().ToLowerInvariant(),
                field switch
                {
                    OutputKind.Bytes => Scalar.I64,
                    OutputKind.Cancelled => Scalar.Bool,
                    _ => Scalar.I32,
                },
                request
            );

    /// <summary>
    /// The same for a receive or a probe whose arguments are at hand: only a wildcard leaves a field open.
    /// </summary>
    public static Func<OutputKind, Term> Of(MpiCall call, Communication node, int request, Term source, Term tag) =>
        field =>
            field switch
            {
                OutputKind.Source => Content.Choose(
                    Parameters.Is(source, MpiConstants.AnySource),
                    () => Of(call, node, request)(field),
                    () => source
                ),
                OutputKind.Tag when tag.Min >= 0 => Term.Ite(
                    Parameters.Is(source, MpiConstants.ProcNull),
                    MpiConstants.AnyTag,
                    tag
                ),
                OutputKind.Cancelled => Term.False,
                _ => Of(call, node, request)(field),
            };

    public static void Write(MpiCall call, Term status, Func<OutputKind, Term> value) =>
        call.If(Term.Not(Parameters.Is(status, MpiConstants.StatusIgnore)), () =>
        {
            Parameters.RequireRoom(call, call.Here(status), Size);
            Array.ForEach(s_fields, field =>
                call.Memory.Store(call.Here(status) + field.Offset, field.Type, value(field.Kind))
            );
        });

    /// <summary>
    /// Fills an array. <paramref name="value"/> gets the place in it and the field, and may give null for unknown.
    /// </summary>
    public static void WriteMany(MpiCall call, Term array, Term count, Func<Term, OutputKind, Term?> value)
    {
        Filling unknown = Deliveries.Unknown(call, ranked: true, count);
        Term? Field(Term at, Scalar type)
        {
            long offset = at.Stride() % Size == 0 ? ((at.Constant % Size) + Size) % Size : -1;
            return offset == ErrorOffset
                ? Term.Zero
                : (
                    Array.FindIndex(s_fields, field => field.Offset == offset && field.Type.Size == type.Size)
                        is >= 0
                            and var which
                        ? value((at - offset) / Size, s_fields[which].Kind)
                        : null
                ) ?? unknown.Value(at, type);
        }

        call.If(Term.Not(Parameters.Is(array, MpiConstants.StatusIgnore)), () =>
            call.Memory.Fill(call.Here(array), count * Size, new Filling(Field, IsRanked: true))
        );
    }

    public static void CheckRoom(MpiCall call, Term count) => Parameters.Array(call, Arg.Statuses, count, Size);

    public static void GetCount(MpiCall call)
    {
        (Term bytes, Term size) = (Bytes(call), Layouts.Size(call[Arg.Datatype]));
        call.Store(
            call[Arg.Result],
            Term.Ite(
                Term.Equal(size, 0),
                0,
                Term.Ite(Term.Equal(bytes % size, 0), bytes / size, MpiConstants.Undefined)
            ),
            call.CountType
        );
    }

    public static void GetElements(MpiCall call) =>
        call.Store(
            call[Arg.Result],
            Layouts.Element(call[Arg.Datatype]) is { IsInt: true } element && BasicType.Of(element.Value) is { } basic
                ? Bytes(call) / basic.Size
                : Term.Apply(s_elements, call[Arg.Datatype], Bytes(call)),
            call.CountType
        );

    public static void SetElements(MpiCall call) =>
        call.Store(
            call[Arg.Status] + BytesOffset,
            call[Arg.Datatype].IsInt
                ? call[Arg.Count] * Layouts.Size(call[Arg.Datatype])
                : call.Unknown().Value(Scalar.I64),
            Scalar.I64
        );

    public static void TestCancelled(MpiCall call) =>
        call.Store(call[Arg.Flag], call.Load(call[Arg.Status] + CancelledOffset));

    public static void SetCancelled(MpiCall call) => call.Store(call[Arg.Status] + CancelledOffset, call[Arg.Value]);

    private static Term Bytes(MpiCall call)
    {
        call.Reject(Parameters.Is(call[Arg.Status], MpiConstants.StatusIgnore), "MPI_STATUS_IGNORE");
        Term bytes = call.Load(call[Arg.Status] + BytesOffset, Scalar.I64);
        call.Reject(Term.Bool(ObjectRecords.IsUnset(bytes) == Term.True), "a status that was never set");
        return bytes;
    }
}
