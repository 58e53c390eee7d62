using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.Libraries.Posix;

/// <summary>
/// Clocks. They are not known, unless the search may invent readings; then each agent has its own pace.
/// </summary>
internal static class ClockCalls
{
    private const long Million = 1_000_000;

    public static void AddTo(PosixTable table)
    {
        table.Add("time", call => Read(call, microseconds =>
            {
                call.Result = microseconds / Million;
                if (call[0] != 0)
                {
                    call.Memory.Store(call[0], Scalar.I64, call.Result);
                }
            }));
        table.Add("clock", call => Read(call, microseconds => call.Result = microseconds));
        table.Add("gettimeofday", call => Read(call, microseconds => Put(call, call[0], microseconds, 1)));
        table.Add("clock_gettime", call => Read(call, microseconds => Put(call, call[1], microseconds, 1000)));
    }

    public static void GiveSeconds(AgentCall call) =>
        call.Result = Next(call) is { } microseconds ? Word.OfReal((double)microseconds / Million) : Word.Unknown;

    private static void Read(AgentCall call, Action<long> give)
    {
        if (Next(call) is { } microseconds)
        {
            give(microseconds);
        }
        else
        {
            OutsideCalls.Approximate(call, isBuffer: false);
        }
    }

    private static void Put(AgentCall call, long address, long microseconds, long scale)
    {
        call.Memory.Store(address, Scalar.I64, microseconds / Million);
        call.Memory.Store(address + sizeof(long), Scalar.I64, microseconds % Million * scale);
    }

    private static long? Next(AgentCall call)
    {
        if (!call.Context.MayInvent())
        {
            return null;
        }

        long key = AgentCall.Key("clock", call.Agent.Index);
        long now =
            (call.Find<NumberRecord>(key)?.Value ?? 0)
            + call.Agent.Index
            + (call.Agent.Index % 2 == 0 ? InterleavingLimits.ClockStep : InterleavingLimits.FastClockStep);
        call.Keep(key, new NumberRecord(now));
        return now;
    }
}
