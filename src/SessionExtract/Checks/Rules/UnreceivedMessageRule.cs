using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Checks.Rules;

internal static class UnreceivedMessageRule
{
    private const FindingCode Code = FindingCode.UnreceivedMessage;

    public static Rule Definition { get; } =
        new(
            Code,
            "unreceived-message",
            Title: "no receive takes a message",
            Help: "receive the message, or send it under the same condition as its receive"
        )
        {
            KeepsWaiting = true,
        };

    /// <summary>The first of <paramref name="count"/> messages from one send that are left over at the end.</summary>
    public static Fault LeftOver(Leaf send, int from, int to, Term tag, string communicator, int count) =>
        new(
            Code,
            $"the message from rank {from} to rank {to} (tag {tag}, {communicator}) is never received"
                + (count > 1 ? $" (1 of {count} such from here)" : ""),
            send
        );
}
