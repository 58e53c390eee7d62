using SessionExtract.Findings;
using SessionExtract.Trees;

namespace SessionExtract.Checks.Rules;

internal static class RmaRaceRule
{
    private const FindingCode Code = FindingCode.RmaRace;

    public static Rule Definition { get; } =
        new(
            Code,
            "rma-race",
            Title: "accesses to the same memory conflict within an epoch",
            Help: "put a synchronisation between the accesses, or combine updates with 'MPI_Accumulate'"
        );

    /// <summary>Each access is told as "rank 3's 'MPI_Put' writes".</summary>
    public static Fault Unordered(Leaf later, string does, string memory, int owner, Involved earlier, string did) =>
        new(Code, $"{does} {memory} on rank {owner}, which {did}, and nothing orders the two", later, earlier);

    public static Fault Released(Leaf end, int rank, string memory, Involved earlier, string did) =>
        new(Code, $"rank {rank} releases {memory}, which {did} until its epoch ends", end, earlier);
}
