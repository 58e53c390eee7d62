using SessionExtract.Findings;
using SessionExtract.Trees;

namespace SessionExtract.Checks.Rules;

internal static class RequestLeakRule
{
    private const FindingCode Code = FindingCode.RequestLeak;

    public static Rule Definition { get; } =
        new(
            Code,
            "request-leak",
            Title: "a request is lost or never completed",
            Help: "keep each request in a variable of its own until 'MPI_Wait' or 'MPI_Waitall' has completed it"
        );

    public static Fault AtEnd(Leaf start, int rank, Leaf end) =>
        new(
            Code,
            $"rank {rank} never completes the request of this '{start.Function}'",
            start,
            new Involved(end.Site, "it is still pending here")
        );

    public static Fault Overwritten(Leaf start, int rank) =>
        new(Code, $"rank {rank} starts this again before it has completed the earlier request", start);
}
