using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Checks.Rules;

/// <summary>A buffer as a call names it, on the paths where <paramref name="Applies"/> holds.</summary>
internal sealed record NamedBuffer(string Function, Term Applies, Term Count, string Datatype)
{
    public override string ToString() => $"{{rank}} calls '{Function}' with {{0}} × {Datatype}";
}

internal static class BufferOverflowRule
{
    private const FindingCode Code = FindingCode.BufferOverflow;

    public static Rule Definition { get; } =
        new(
            Code,
            "buffer-overflow",
            Title: "a buffer is smaller than the count needs",
            Help: "enlarge the buffer or lower the count, which is in elements, not bytes"
        );

    /// <summary>Data that ends <paramref name="high"/> bytes after an offset must end within its object.</summary>
    public static CallCheck PastEnd(NamedBuffer use, Term offset, Term high, string name, Term size) =>
        new(
            Code,
            Term.And(use.Applies, Term.Less(size, offset + high)),
            $"{use}, which needs {{1}} bytes, but {name} has room for {{2}}",
            use.Count,
            high,
            size - offset
        );

    public static CallCheck BeforeStart(NamedBuffer use, Term start, string name) =>
        new(
            Code,
            Term.And(use.Applies, Term.Less(start, 0)),
            $"{use}, which starts {{1}} bytes before {name}",
            use.Count,
            -start,
            Term.Zero
        );

    public static CallCheck AbsoluteDisplacement(NamedBuffer use) =>
        new(
            Code,
            use.Applies,
            $"{use}, which has an address for a displacement, on a buffer other than MPI_BOTTOM",
            use.Count
        );

    public static CallCheck OfArray(string function, Term applies, Term count, string name, Term room) =>
        new(
            Code,
            Term.And(applies, Term.And(Term.Less(0, count), Term.Less(room, count))),
            $"{{rank}} calls '{function}' for {{0}} elements of '{name}', which has room for {{1}}",
            count,
            room
        );

    public static CallCheck OfOperator(NamedBuffer use, string op, Term written, Term room) =>
        new(
            Code,
            Term.And(use.Applies, Term.Less(room, written)),
            $"{use}, which are {{1}} bytes, but the operator {op} writes {{2}}",
            use.Count,
            room,
            written
        );

    public static CallCheck OfResult(string function, Term applies, long bytes, string name, Term offset, Term size) =>
        new(
            Code,
            Term.And(applies, Term.Or(Term.Less(offset, 0), Term.Less(size, offset + bytes))),
            $"{{rank}} calls '{function}', which writes a result of {bytes} bytes "
                + $"at offset {{0}} of '{name}', which has {{1}}",
            offset,
            size
        );

    public static CallCheck OfText(string what, long room) =>
        new(Code, Term.True, "") { Proviso = $"{what} has fewer than {room} characters, though MPI may write more" };

    public static CallCheck OfPacking(string function, Term bytes, Term position, Term room) =>
        new(
            Code,
            Term.Less(room, position + bytes),
            $"{{rank}} calls '{function}' for {{0}} bytes at position {{1}} of {{2}}",
            bytes,
            position,
            room
        );

    public static CallCheck PastMessage(string function, Term lacks, Term position, Term end) =>
        new(
            Code,
            lacks,
            $"{{rank}} calls '{function}' for {{0}} bytes at position {{1}}, but the message that it "
                + "received ends before",
            end - position,
            position
        );

    public static CallCheck OfAttachedBuffer(Term applies, Term bytes, Term room) =>
        new(
            Code,
            Term.And(applies, Term.And(Term.Less(0, room), Term.Less(room, bytes))),
            "{rank} makes a buffered send that takes {0} bytes with MPI_BSEND_OVERHEAD, but the attached "
                + "buffer has {1}",
            bytes,
            room
        );

    public static Breach AttachedBufferIsFull(Term needed, Term room) =>
        new(Term.Less(room, needed), needed, room) { Room = room };

    public static Fault OfBufferedMessages(Leaf send, int rank, int messages, Term needed, Term room) =>
        new(
            Code,
            $"rank {rank} may have {messages} buffered messages under way, which take {needed} bytes with "
                + $"MPI_BSEND_OVERHEAD, but the attached buffer has {room}",
            send
        );

    public static Term OutsideWindow(Term bytes, Term low, Term high, Term room) =>
        Term.And(Term.Less(0, bytes), Term.Or(Term.Less(low, 0), Term.Less(room, high)));

    public static Fault OfWindow(Leaf call, int rank, int target, Term low, Term high, Term room, Leaf window) =>
        new(
            Code,
            $"rank {rank} calls '{call.Function}' for bytes {low}..{high - 1} of rank {target}'s window, "
                + $"which has {room}",
            call,
            new Involved(window.Site, "the window is made here")
        );
}
