using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Checks.Rules;

internal static class TypeMismatchRule
{
    private const FindingCode Code = FindingCode.TypeMismatch;

    public static Rule Definition { get; } =
        new(
            Code,
            "type-mismatch",
            Title: "the two ends of a message disagree on its datatype",
            Help: "use the same sequence of basic datatypes at both ends"
        );

    /// <summary>
    /// Says how the two type signatures differ, if they do. Either datatype may be a choice among several.
    /// </summary>
    public static Violation? Between(
        Message sent,
        Message received,
        int sender,
        int receiver,
        IDatatypes datatypes,
        Predicate<Breach> breaks
    )
    {
        static IEnumerable<(Term Guard, Message Message)> Each(Message message) =>
            (message.Datatype.Has(Traits.Cases) ? message.Datatype.Alternatives() : null)?.Select(each =>
                (each.Guard, message with { Datatype = each.Value })
            ) ?? [(Term.True, message)];
        return (
            from one in Each(sent)
            from other in Each(received)
            let difference = datatypes.Difference(one.Message, other.Message)
            where difference is not null && breaks(new Breach(Term.And(one.Guard, other.Guard)))
            select new Violation(
                Code,
                $"rank {sender} sends {difference!.Value.Sent}, but rank {receiver} receives it as "
                    + $"{difference.Value.Received}",
                0,
                1
            )
        ).FirstOrDefault() ?? Undecided(sent, received, sender, receiver, datatypes, breaks);
    }

    // Signatures are compared only as far as their layouts are known.
    private static Violation? Undecided(
        Message sent,
        Message received,
        int sender,
        int receiver,
        IDatatypes datatypes,
        Predicate<Breach> breaks
    ) =>
        (sent.Datatype.Has(Traits.Approximate) || received.Datatype.Has(Traits.Approximate))
        && breaks(new Breach(MayDiffer(sent, received, datatypes)) { IsOnlyUnproved = true })
            ? new Violation(
                Code,
                $"rank {sender} sends {datatypes.Describe(sent)}, which rank {receiver} receives as other types",
                0,
                1
            )
            : null;

    /// <summary>
    /// A condition that holds wherever <see cref="Between"/> may find a difference, for a proof over open terms.
    /// </summary>
    public static Term MayDiffer(Message sent, Message received, IDatatypes datatypes) =>
        sent.Datatype == received.Datatype
            ? Term.False
            : Term.Not(Term.Or(datatypes.SurelyAgree(sent.Datatype, received.Datatype), Term.AtMost(sent.Count, 0)));

    public static CallCheck OfView(string function, Term applies, string given, string elementary) =>
        new(
            FindingCode.TypeMismatch,
            applies,
            $"{{rank}} calls '{function}' with {given}, but the file's view is made of {elementary}"
        );

    public static CallCheck OfUnpacking(Term differs, string datatype, Term position) =>
        new(
            Code,
            differs,
            $"{{rank}} unpacks {datatype} at position {{0}}, where another datatype was packed",
            position
        );

    public static CallCheck InOneCall(string function, string given, string taken) =>
        new(Code, Term.True, $"{{rank}} calls '{function}' to move {given} into {taken}");
}
