using SessionExtract.Findings;

namespace SessionExtract.Checks.Rules;

/// <summary>A stuck world that runs on to the end once everything is buffered.</summary>
internal static class BufferingDeadlockRule
{
    private const FindingCode Code = FindingCode.BufferingDeadlock;

    public static Rule Definition { get; } =
        new(
            Code,
            "buffering-deadlock",
            Title: "the program ends only if MPI buffers a send or leaves a collective early",
            Help: "use 'MPI_Sendrecv', or post the receive with 'MPI_Irecv' before sending"
        );

    /// <summary>Says what the ranks do, and what the library would have to do to rescue them.</summary>
    public static string Unless(string trouble, bool someoneSends) =>
        $"{trouble} unless {(someoneSends ? "MPI buffers a send" : "a collective returns early")}";
}
