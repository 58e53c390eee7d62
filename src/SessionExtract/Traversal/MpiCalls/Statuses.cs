using SessionExtract.Ir;
using SessionExtract.Mpi;
using SessionExtract.Terms;
using SessionExtract.Traversal.Memory;
using SessionExtract.Trees;

namespace SessionExtract.Traversal.MpiCalls;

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
    public static Func<OutputKind, Term> Of(Communication node, int request) =>
        field =>
            Invocation.Bind(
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

    /// <summary>The same for a receive or a probe whose arguments are at hand: only a wildcard leaves a field open.</summary>
    public static Func<OutputKind, Term> Of(Communication node, int request, Term source, Term tag) =>
        field =>
            field switch
            {
                OutputKind.Source => Content.Choose(
                    Parameters.Is(source, MpiConstants.AnySource),
                    () => Of(node, request)(field),
                    () => source
                ),
                OutputKind.Tag when tag.Min >= 0 => Term.Ite(
                    Parameters.Is(source, MpiConstants.ProcNull),
                    MpiConstants.AnyTag,
                    tag
                ),
                OutputKind.Cancelled => Term.False,
                _ => Of(node, request)(field),
            };

    public static void Write(MpiCall call, Term status, Func<OutputKind, Term> value) =>
        call.If(Term.Not(Parameters.Is(status, MpiConstants.StatusIgnore)), () =>
            Array.ForEach(s_fields, field =>
                call.Evaluator.Store(call.Here(status) + field.Offset, field.Type, value(field.Kind))
            )
        );

    /// <summary>Fills an array. <paramref name="value"/> gets the place in it and the field, and may give null for unknown.</summary>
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
            call.Evaluator.Fill(call.Here(array), count * Size, new Filling(Field, IsRanked: true))
        );
    }

    public static void CheckRoom(MpiCall call, int index, Term count) => Parameters.Array(call, index, count, Size);

    public static void GetCount(MpiCall call)
    {
        (Term bytes, Term size) = (Bytes(call), Layouts.Size(call[1]));
        call.Store(
            call[2],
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
            call[2],
            Layouts.Element(call[1]) is { IsInt: true } element && BasicType.Of(element.Value) is { } basic
                ? Bytes(call) / basic.Size
                : Term.Apply(s_elements, call[1], Bytes(call)),
            call.CountType
        );

    public static void SetElements(MpiCall call) =>
        call.Store(
            call[0] + BytesOffset,
            call[1].IsInt ? call[2] * Layouts.Size(call[1]) : call.Unknown().Value(Scalar.I64),
            Scalar.I64
        );

    public static void TestCancelled(MpiCall call) => call.Store(call[1], call.Load(call[0] + CancelledOffset));

    public static void SetCancelled(MpiCall call) => call.Store(call[0] + CancelledOffset, call[1]);

    private static Term Bytes(MpiCall call)
    {
        call.Reject(Parameters.Is(call[0], MpiConstants.StatusIgnore), "MPI_STATUS_IGNORE");
        Term bytes = call.Load(call[0] + BytesOffset, Scalar.I64);
        call.Reject(Term.Bool(Objects.IsUnset(bytes) == Term.True), "a status that was never set");
        return bytes;
    }
}
