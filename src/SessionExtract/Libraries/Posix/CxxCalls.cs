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
        {
            call.Result = call.Memory.Allocate(
                "the elements of a container",
                InterleavingLimits.LargestObject,
                isZero: true
            );
            call.Memory.Adopt(call.Result, call[0], call[1]);
        });
        table.Add("__vector_adopts", call => call.Memory.Adopt(call[0], call[1]));
        table.AddComputing("__vector_may_move", _ => { });
        table.Add("__rely_on", call => call.Context.Assumptions.Add(call.Memory.Text(call[0])!));
        table.Add("__enter_atomic", EnterAtomic);
        table.AddComputing("__vector_outlived", call => call.Result = call.Arguments[0]);
        table.Add("__leave_atomic", call => Indivisible(call).Give(call.Agent.Index));
        table.Add("__fill_copies", FillCopies);
    }

    private static SharedLock Indivisible(AgentCall call) =>
        new(call, AgentCall.Key("indivisible", call.Memory.Identity(call[0])), () =>
            $"its turn at {call.Memory.Room(call[0]).Name}"
        );

    // An exception may have left it held.
    private static void EnterAtomic(AgentCall call)
    {
        if (!Indivisible(call).Holders.Contains(call.Agent.Index))
        {
            Indivisible(call).Take(call.Agent.Index, null, Patience.Forever);
        }
    }

    private static void FillCopies(AgentCall call)
    {
        (ByteRun value, long count) = (call.Memory.Read(call[2], call[3]), Math.Max(0, call[1]));
        bool isZero = !value.Bytes.ContainsAnyExcept((byte)0) && !value.Marks.Contains((byte)0);
        if (isZero || count * value.Length > InterleavingLimits.LongestRun)
        {
            call.Memory.Fill(call[0], count * value.Length, isZero ? 0 : Word.Unknown);
        }
        else
        {
            call.Memory.Write(call[0], ByteRun.Joined([.. Enumerable.Repeat(value, (int)count)]));
        }
    }
}
