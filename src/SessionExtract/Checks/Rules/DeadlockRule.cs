using SessionExtract.Findings;

namespace SessionExtract.Checks.Rules;

/// <summary>
/// A search finds it as a world in which no rank can go on, and a proof rules it out by an order of all steps.
/// </summary>
internal static class DeadlockRule
{
    private const FindingCode Code = FindingCode.Deadlock;

    public static Rule Definition { get; } =
        new(
            Code,
            "deadlock",
            Title: "some ranks wait for ever, however much is buffered",
            Help: "check the peers and tags of the blocked calls, and that one of them can go first"
        )
        {
            EndsRun = true,
            KeepsWaiting = true,
        };

    public const string ExchangeHelp = "let one of them go first, or exchange the messages with 'MPI_Sendrecv'";
}
