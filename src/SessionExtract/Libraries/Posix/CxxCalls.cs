using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Limits;

namespace SessionExtract.Libraries.Posix;

/// <summary>What our standard library of C++ needs beyond the C library.</summary>
internal static class CxxCalls
{
    public static void AddTo(PosixTable table)
    {
        table.Add("__vector_storage", call =>
            call.Result = call.Memory.Allocate(
                "the elements of a container",
                call[1] * InterleavingLimits.ElementsOfContainer,
                isZero: true
            )
        );
        table.Add("__vector_adopts __vector_may_move", _ => { });
        table.Add("__fill_copies", FillCopies);
    }

    private static void FillCopies(AgentCall call)
    {
        ByteRun value = call.Memory.Read(call[2], call[3]);
        for (long i = 0; i < call[1]; i++)
        {
            call.Memory.Write(call[0] + (i * call[3]), value);
        }
    }
}
