using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Checks.Rules;

internal static class CollectiveMismatchRule
{
    private const FindingCode Code = FindingCode.CollectiveMismatch;

    public static Rule Definition { get; } =
        new(
            Code,
            "collective-mismatch",
            Title: "ranks disagree on a collective, or some never call it",
            Help: "make every rank of the communicator call the same collectives, in the same order, "
                + "with matching arguments"
        )
        {
            EndsRun = true,
            KeepsWaiting = true,
        };

    public static bool AreSameCall(Collective a, Collective b) => a.Kind == b.Kind && a.IsBlocking == b.IsBlocking;

    /// <summary>Unlike a receive, a member of a collective must expect exactly what is sent.</summary>
    public static Breach AmountsDiffer(Message sent, Message received, IDatatypes datatypes) =>
        Breach.Unless(datatypes.Bytes(sent), datatypes.Bytes(received));

    /// <summary>Two members do different things, each told as a phrase after its rank.</summary>
    public static Violation Differ(MemberCall a, string first, MemberCall b, string second) =>
        new(Code, $"rank {a.WorldRank} {first}, but rank {b.WorldRank} {second}", 0, 1);

    public static Violation OfCalls(MemberCall a, MemberCall b, string communicator) =>
        Differ(
            a,
            $"calls '{a.Node.Function}' on {communicator}",
            b,
            b.Node.IsFinalize ? "finishes without it" : $"calls '{b.Node.Function}'"
        );

    public static Violation? OfAmounts(
        MemberCall sender,
        Message sent,
        MemberCall receiver,
        Message received,
        IDatatypes datatypes,
        Predicate<Breach> breaks
    )
    {
        string expects = sender == receiver ? "expects from itself" : $"rank {receiver.WorldRank} expects";
        return breaks(AmountsDiffer(sent, received, datatypes))
            ? new Violation(
                Code,
                $"in '{sender.Node.Function}', rank {sender.WorldRank} sends {datatypes.Describe(sent)}, but {expects} "
                    + $"{datatypes.Describe(received)}",
                0,
                1
            )
            : null;
    }

    /// <summary>Checks <see cref="CollectiveKind.AgreedArgument"/>.</summary>
    public static Violation? OfArguments(IReadOnlyList<MemberCall> parts, Predicate<Breach> breaks)
    {
        string? what = parts[0].Node.Kind.AgreedArgument;
        for (int i = 1; what is not null && i < parts.Count; i++)
        {
            (Term first, Term other) = (
                parts[0].Arguments.LastOrDefault(Term.Zero),
                parts[i].Arguments.LastOrDefault(Term.Zero)
            );
            if (first != other && breaks(Breach.Unless(first, other)))
            {
                return new Violation(
                    Code,
                    $"ranks {parts[0].WorldRank} and {parts[i].WorldRank} differ in the {what} that they give "
                        + $"'{parts[0].Node.Function}'",
                    0,
                    i
                );
            }
        }

        return null;
    }

    public static Violation OfGroups(MemberCall part, int member, int first, int second) =>
        new(
            Code,
            $"rank {part.WorldRank} gives '{part.Node.Function}' a group with rank {member}, which gives another group",
            first,
            second
        );

    /// <summary>
    /// Both ends of a graph's edge must name it, and equally often. They are ranks of the communicator.
    /// </summary>
    public static Violation OfEdge(string function, int from, int to, int outs, int ins)
    {
        static string Times(int count) =>
            count switch
            {
                0 => "never",
                1 => "once",
                _ => $"{count} times",
            };
        return new(
            Code,
            $"in '{function}', rank {from} names its edge to rank {to} {Times(outs)}, but rank {to} {Times(ins)}",
            from,
            to
        );
    }
}
