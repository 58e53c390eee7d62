using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Checks.Rules;

internal static class BufferRaceRule
{
    private const FindingCode Code = FindingCode.BufferRace;

    public static Rule Definition { get; } =
        new(
            Code,
            "buffer-race",
            Title: "a buffer is used while an operation owns it",
            Help: "complete the operation with 'MPI_Wait' first, or give it a buffer of its own"
        );

    public static Fault WhilePending(Leaf access, int rank, string verb, string memory, Leaf owner) =>
        new(
            Code,
            $"rank {rank} {verb} {memory} while a pending '{owner.Function}' owns it",
            access,
            new Involved(owner.Site, "the operation starts here, and has not been waited for")
        );

    public static Fault WithinExchange(Leaf call, int rank) =>
        new(Code, $"rank {rank} gives '{call.Function}' a send buffer and a receive buffer that overlap", call);

    public static Fault WhileExposed(Leaf access, int rank, string memory, Leaf window) =>
        new(
            Code,
            $"rank {rank} releases {memory} while a window exposes it",
            access,
            new Involved(window.Site, "the window is made here, and has not been freed")
        );

    public static CallCheck WhileAttached(Term applies) =>
        new(Code, applies, "{rank} writes to the buffer of 'MPI_Buffer_attach', which is MPI's until it is detached");
}
