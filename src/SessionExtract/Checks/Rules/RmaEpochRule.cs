using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Checks.Rules;

internal static class RmaEpochRule
{
    private const FindingCode Code = FindingCode.RmaEpoch;

    public static Rule Definition { get; } =
        new(
            Code,
            "rma-epoch",
            Title: "one-sided access outside an epoch",
            Help: "open an epoch before the access and close it afterwards, with fences, locks or start and complete"
        )
        {
            EndsRun = true,
        };

    public static CallCheck Called(string function, Term broken, string when) =>
        new(Code, broken, $"{{rank}} calls '{function}' {when}");

    public static CallCheck OutsideGroup(string function, Term broken, Term target) =>
        new(
            Code,
            broken,
            $"{{rank}} calls '{function}' for rank {{0}}, which is not in the group that it gave MPI_Win_start",
            target
        );

    public static Fault WrongLock(Leaf call, int rank, int target, bool holds) =>
        new(
            Code,
            $"rank {rank} calls '{call.Function}' for rank {target}, which it has "
                + $"{(holds ? "locked already" : "not locked")}",
            call
        );
}
