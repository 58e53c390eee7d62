using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Checks.Rules;

internal static class CallOrderRule
{
    private const FindingCode Code = FindingCode.CallOrder;

    public static Rule Definition { get; } =
        new(
            Code,
            "call-order",
            Title: "a call comes before 'MPI_Init', after 'MPI_Finalize' or out of turn",
            Help: "move the call to where MPI and the objects that it uses are ready for it"
        )
        {
            EndsRun = true,
        };

    /// <summary>"rank 3 calls 'MPI_Send' before 'MPI_Init'", and the like.</summary>
    public static CallCheck Called(string function, Term broken, string when) =>
        new(Code, broken, $"{{rank}} calls '{function}' {when}");

    public static CallCheck OnAnyThread(Term broken) =>
        new(
            Code,
            broken,
            "any thread of {rank} may call MPI under this 'omp single', which needs MPI_THREAD_SERIALIZED; with a "
                + "lower level, use 'omp master'"
        );

    public static CallCheck NothingAttached(Term applies, Term room) =>
        new(
            Code,
            Term.And(applies, Term.Equal(room, 0)),
            "{rank} makes a buffered send before 'MPI_Buffer_attach'",
            room
        );

    public static Fault NotReady(Leaf send, int rank, int receiver) =>
        new(Code, $"rank {rank} may make a ready send before rank {receiver} has posted its receive", send);

    /// <summary>A persistent request is not lost when it is started again, as another would be.</summary>
    public static Fault StartedTwice(Leaf start, int rank) =>
        RequestLeakRule.Overwritten(start, rank) with
        {
            Code = Code,
        };
}
