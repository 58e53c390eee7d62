using SessionExtract.Checks;
using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Handles;

/// <summary>MPI's datatypes, as the rules see them.</summary>
internal sealed class MpiDatatypes : IDatatypes
{
    public static MpiDatatypes Instance { get; } = new();

    public Term Byte => MpiConstants.Byte;

    public Term Extent(Term datatype) => Layouts.Extent(datatype);

    public Term Bytes(Message message) => message.Count * Layouts.Size(message.Datatype);

    public (Term Low, Term High) Span(Message message) => Layouts.Span(message.Datatype, message.Count);

    public IEnumerable<(Term Offset, Term Bytes, ImmutableArray<Repetition> Repetitions)>? Pieces(Message message) =>
        Layouts
            .Pieces(message.Datatype, message.Count)
            ?.Select(piece => (piece.Offset, piece.Bytes, piece.Repetitions));

    public (string Sent, string Received)? Difference(Message sent, Message received) =>
        Signatures.Difference(sent.Count, sent.Datatype, received.Count, received.Datatype) is var (given, taken)
            ? ($"{given}{Within(sent)}", $"{taken}{Within(received)}")
            : null;

    // They do if they repeat the same basic type, or the same layout.
    public Term SurelyAgree(Term one, Term other)
    {
        Term element = Layouts.Element(one);
        Term uniform = Algebra.Unless(Term.Equal(element, Layouts.Element(other)), Term.Equal(element, Layouts.Mixed));
        return Term.Or(uniform, Term.Equal(Layouts.Of(one), Layouts.Of(other)));
    }

    public bool KeepsOffsets(Message sent, Message received) =>
        sent.Datatype == received.Datatype
        || Layouts.Of(sent.Datatype) == Layouts.Of(received.Datatype)
        || (IsPlain(sent.Datatype) && IsPlain(received.Datatype));

    public Term? Covers(Message sent, Cell cell) =>
        cell == PackedRuns.Cell
            ? Term.True
            : Layouts.Contains(sent.Datatype, sent.Count, cell.Offset + cell.Type.Size - 1);

    /// <summary>"3 × MPI_INT", or "2 × the datatype from a.c:7 (24 bytes)".</summary>
    public string Describe(Message message) =>
        $"{(message.Count.Op is Op.Sum or Op.Ite ? $"({message.Count})" : message.Count)} × "
        + $"{Layouts.Name(message.Datatype)}"
        + $"{(message.Datatype.IsInt || !Bytes(message).IsInt ? "" : $" ({Bytes(message)} bytes)")}";

    public string? Misfit(CType type, Message message, string memory) =>
        BufferTypes.ElementOf(type) is { Size: > 1 } element && message.Address.Stride() % element.Size == 0
            ? BufferTypes.Misfit(element, message.Address.Constant, message.Datatype, message.Count, memory)
            : null;

    private static string Within(Message message) =>
        message.Datatype.IsInt && BasicType.Of(message.Datatype.Value)?.Halves is null
            ? ""
            : $" (in {Layouts.Name(message.Datatype)})";

    // The values lie in memory in the order of the message.
    private static bool IsPlain(Term type)
    {
        Term next = Term.Zero;
        foreach (Piece piece in Layouts.Pieces(type, 1) ?? [])
        {
            next = piece.Offset == next && piece.Repetitions.IsEmpty ? next + piece.Bytes : -1;
        }

        return next == Layouts.Extent(type) && next == Layouts.Size(type);
    }
}
