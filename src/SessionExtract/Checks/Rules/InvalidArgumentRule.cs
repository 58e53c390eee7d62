using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Checks.Rules;

internal static class InvalidArgumentRule
{
    public const string AliasedBuffers = "a send buffer and a receive buffer that overlap, instead of MPI_IN_PLACE";

    private const int LeastTagBound = 32767;
    private const FindingCode Code = FindingCode.InvalidArgument;

    public static Rule Definition { get; } =
        new(
            Code,
            "invalid-argument",
            Title: "an argument or handle is not valid for the call",
            Help: "pass a value that the MPI standard allows here, and a handle that is live"
        )
        {
            EndsRun = true,
        };

    /// <summary>
    /// "rank 3 calls 'MPI_Send' with …". What is valid differs for each parameter, so the model gives the condition.
    /// </summary>
    public static CallCheck With(string function, Term broken, string what, params Term[] values) =>
        new(Code, broken, $"{{rank}} calls '{function}' with {what}", values);

    public static CallCheck TooManyRanks(string function, Term wanted, Term size) =>
        new(
            Code,
            Term.Less(size, wanted),
            $"{{rank}} calls '{function}' for {{0}} ranks on a communicator of {{1}}",
            wanted,
            size
        );

    public static CallCheck DividesByZero(Term divisor) => new(Code, Term.Equal(divisor, 0), "{rank} divides by zero");

    public static CallCheck Overflows(Term product) =>
        new(
            Code,
            Term.Not(Term.Within(product, int.MinValue, int.MaxValue + 1L)),
            "{rank} works out {0} in an 'int', which overflows, and its communication depends on that",
            product
        );

    /// <summary>Libraries differ in the largest tag that they take.</summary>
    public static CallCheck AboveLeastTagBound(Term tag) =>
        new(Code, Term.Less(LeastTagBound, tag), "")
        {
            Proviso = $"MPI_TAG_UB is as large as the tags, though the standard promises only {LeastTagBound}",
        };

    /// <summary>What only a run shows to be invalid.</summary>
    public static Fault Given(Leaf call, int rank, string what) =>
        new(Code, $"rank {rank} gives '{call.Function}' {what}", call);

    public static Fault FreesCollective(Leaf call, int rank, Collective pending) =>
        new(
            Code,
            $"rank {rank} frees the request of a pending '{pending.Function}', which must be completed instead",
            call,
            new Involved(pending.Site, "it starts here")
        );

    public static Violation ForeignMember(MemberCall part, int member, string communicator, int place) =>
        new(
            Code,
            $"rank {part.WorldRank} gives '{part.Node.Function}' a group with rank {member}, which is not "
                + $"in {communicator}",
            place,
            place
        );
}
