using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Mpi;

/// <summary>A rule that two calls break together. <paramref name="First"/> and <paramref name="Second"/> index the calls that were checked.</summary>
internal sealed record Violation(FindingCode Code, string Message, int First, int Second);

/// <summary>What must hold between a send and the receive that it meets.</summary>
internal static class PairRules
{
    /// <summary>The ranks are those in the world.</summary>
    public static Violation? Check(Message sent, Message received, int sender, int receiver, Predicate<Breach> breaks)
    {
        if (sent.Datatype == received.Datatype && sent.Count == received.Count)
        {
            return null;
        }

        if (CheckTypes(sent, received, sender, receiver, breaks) is { } mismatch)
        {
            return new Violation(FindingCode.TypeMismatch, mismatch, 0, 1);
        }

        return breaks(Truncation(sent, received))
            ? new Violation(
                FindingCode.Truncation,
                $"rank {sender} sends {Describe(sent)}, but rank {receiver} has room for only {Describe(received)}",
                0,
                1
            )
            : null;
    }

    public static Breach Truncation(Message sent, Message received) =>
        new(
            sent.Datatype == received.Datatype && sent.Datatype.IsInt
                ? Term.Less(received.Count, sent.Count)
                : Term.Less(Bytes(received), Bytes(sent)),
            Bytes(sent),
            Bytes(received)
        )
        {
            Room = Bytes(received),
        };

    /// <summary>Says how the two type signatures differ, if they do. Either datatype may be a choice among several.</summary>
    public static string? CheckTypes(Message sent, Message received, int sender, int receiver, Predicate<Breach> breaks)
    {
        static IEnumerable<(Term Guard, Message Message)> Each(Message message) =>
            (message.Datatype.Has(Traits.Cases) ? message.Datatype.Alternatives() : null)?.Select(each =>
                (each.Guard, message with { Datatype = each.Value })
            ) ?? [(Term.True, message)];
        return (
            from one in Each(sent)
            from other in Each(received)
            let difference = Signatures.Difference(
                one.Message.Count,
                one.Message.Datatype,
                other.Message.Count,
                other.Message.Datatype
            )
            where difference is not null && breaks(new Breach(Term.And(one.Guard, other.Guard)))
            select $"rank {sender} sends {difference!.Value.Item1}{Within(one.Message)}, "
                + $"but rank {receiver} receives it as {difference.Value.Item2}{Within(other.Message)}"
        ).FirstOrDefault();
    }

    public static Term Bytes(Message sent) => sent.Count * Layouts.Size(sent.Datatype);

    /// <summary>Whether a cell at some offset of the sender's buffer lands at that offset of the receiver's.</summary>
    public static bool KeepsOffsets(Message sent, Message received) =>
        sent.Datatype == received.Datatype
        || Layouts.Of(sent.Datatype) == Layouts.Of(received.Datatype)
        || (IsPlain(sent.Datatype) && IsPlain(received.Datatype));

    /// <summary>The condition that a message includes a cell; null if that is not known.</summary>
    public static Term? Covers(Message sent, Cell cell) =>
        Layouts.Contains(sent.Datatype, sent.Count, cell.Offset + cell.Type.Size - 1);

    /// <summary>"3 × MPI_INT", or "2 × the datatype from a.c:7 (24 bytes)".</summary>
    public static string Describe(Message message) =>
        $"{(message.Count.Op is Op.Sum or Op.Ite ? $"({message.Count})" : message.Count)} × {Layouts.Name(message.Datatype)}"
        + $"{(message.Datatype.IsInt || !Bytes(message).IsInt ? "" : $" ({Bytes(message)} bytes)")}";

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
