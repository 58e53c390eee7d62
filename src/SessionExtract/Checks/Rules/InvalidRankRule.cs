using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Checks.Rules;

internal static class InvalidRankRule
{
    private const FindingCode Code = FindingCode.InvalidRank;

    public static Rule Definition { get; } =
        new(
            Code,
            "invalid-rank",
            Title: "a peer or root is outside the communicator",
            Help: "keep the rank from 0 to size - 1, with 'MPI_PROC_NULL' for a missing neighbour"
        )
        {
            EndsRun = true,
        };

    /// <summary>
    /// A rank must lie in a group of <paramref name="size"/>, or be one of the <paramref name="special"/> values.
    /// </summary>
    public static CallCheck Outside(string function, string role, Term rank, string group, Term size, long[] special)
    {
        Term IsOutside(Term value) =>
            special.Aggregate(Term.Not(Term.Within(value, 0, size)), (broken, allowed) =>
                Term.And(broken, Term.Not(Term.Equal(value, allowed)))
            );
        Term broken = rank.Cases() is { Length: > 1 } cases ? Case.Join(cases, IsOutside) : IsOutside(rank);
        return new(
            Code,
            broken,
            $"{{rank}} calls '{function}' with {role} {{0}}, but {group} has size {{1}}",
            rank,
            size
        );
    }

    public static CallCheck Special(string function, string role, string name) =>
        new(Code, Term.True, $"{{rank}} calls '{function}' with {name} as its {role}");

    public static CallCheck OutsideGroup(string function, Term rank, Term size) =>
        new(
            Code,
            Term.Not(Term.Within(rank, 0, size)),
            $"{{rank}} calls '{function}' with rank {{0}}, but the group has ranks 0..{{1}}",
            rank,
            size - 1
        );

    public static Fault Named(Leaf call, int rank, long peer, string communicator) =>
        new(Code, $"rank {rank} names rank {peer}, which is not in {communicator}", call);
}
