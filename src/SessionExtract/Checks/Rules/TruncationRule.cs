using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Checks.Rules;

internal static class TruncationRule
{
    private const FindingCode Code = FindingCode.Truncation;

    public static Rule Definition { get; } =
        new(
            Code,
            "truncation",
            Title: "a message is longer than its receive",
            Help: "receive at least as much as is sent; 'MPI_Probe' and 'MPI_Get_count' tell the length"
        );

    public static Breach Condition(Message sent, Message received, IDatatypes datatypes)
    {
        Term broken =
            sent.Datatype == received.Datatype && sent.Datatype.IsInt
                ? Term.Less(received.Count, sent.Count)
                : Term.Less(datatypes.Bytes(received), datatypes.Bytes(sent));
        return new(broken, datatypes.Bytes(sent), datatypes.Bytes(received)) { Room = datatypes.Bytes(received) };
    }

    public static Violation? Between(
        Message sent,
        Message received,
        int sender,
        int receiver,
        IDatatypes datatypes,
        Predicate<Breach> breaks
    ) =>
        breaks(Condition(sent, received, datatypes))
            ? new Violation(
                Code,
                $"rank {sender} sends {datatypes.Describe(sent)}, but rank {receiver} has room for only "
                    + $"{datatypes.Describe(received)}",
                0,
                1
            )
            : null;

    /// <summary>For a receive that must be filled.</summary>
    public static Violation? OfShortMessage(
        Message sent,
        Message received,
        int receiver,
        IDatatypes datatypes,
        Predicate<Breach> breaks
    )
    {
        (Term given, Term wanted) = (datatypes.Bytes(sent), datatypes.Bytes(received));
        return breaks(new Breach(Term.Less(given, wanted), given, wanted))
            ? new Violation(
                Code,
                $"rank {receiver}'s partitions hold {datatypes.Describe(received)}, but those of the sender only "
                    + $"{datatypes.Describe(sent)}",
                1,
                0
            )
            : null;
    }

    public static CallCheck InOneCall(string function, Term bytes, Term room) =>
        new(
            Code,
            Term.Less(room, bytes),
            $"{{rank}} calls '{function}' to move {{0}} bytes into room for {{1}}",
            bytes,
            room
        );
}
