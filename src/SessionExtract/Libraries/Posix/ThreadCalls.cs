using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;

namespace SessionExtract.Libraries.Posix;

/// <summary>Starting and joining threads. A thread's handle is one more than its agent's index.</summary>
internal static class ThreadCalls
{
    public static void AddTo(PosixTable table)
    {
        table.Add("pthread_create", call =>
        {
            call.Memory.Store(call[0], Scalar.U64, call.State.Agents.Count + 1);
            Spawn(call, call[2], call.Arguments[3]);
        });
        table.Add("pthread_join", Join);
        table.Add("pthread_key_create", CreateKey);
        table.Add("pthread_setspecific", call => call.Keep(Specific(call), new NumberRecord(call[1])));
        table.Add("pthread_getspecific", call => call.Result = call.Find<NumberRecord>(Specific(call))?.Value ?? 0);
        table.Add("pthread_exit", call => call.Lives.EndAgent(call.Arguments[0]));
        table.Add("pthread_self", call => call.Result = call.Agent.Index + 1);
        table.Add("pthread_equal", call => call.Result = Word.Of(call[0] == call[1]));
        table.Add(
            "pthread_detach pthread_attr_init pthread_attr_destroy pthread_attr_setdetachstate "
                + "pthread_attr_setstacksize pthread_attr_setscope pthread_attr_setaffinity_np "
                + "pthread_key_delete pthread_setname_np pthread_attr_setschedpolicy pthread_attr_setschedparam "
                + "pthread_attr_setinheritsched pthread_setschedparam",
            _ => { }
        );
    }

    public static void Spawn(AgentCall call, Word function, Word argument)
    {
        call.State.HasBegun = true;
        call.Lives.Spawn(call.Lives.FunctionAt(function), argument, call.Release());
    }

    private static void Join(AgentCall call)
    {
        Agent thread = call.State.Agents.Find(agent =>
            agent.Index + 1 == call[0] && agent.Process == call.Agent.Process
        ) ?? throw call.Turn.Hole("'pthread_join' is given something that is not a thread");
        if (AwaitAll(call, [thread]) && call[1] != 0)
        {
            call.Memory.Store(call[1], Scalar.Pointer, thread.Result);
        }
    }

    public static bool AwaitAll(AgentCall call, List<Agent> threads)
    {
        if (threads.Find(thread => !thread.HasEnded) is { Name: var name })
        {
            call.Wait(new AgentWait(() => $"for {name} to end") { IsForEnd = true });
            return false;
        }

        threads.ForEach(thread => call.Acquire(thread.Clock));
        return true;
    }

    private static long Specific(AgentCall call) => AgentCall.Key("specific", call.Agent.Index, call[0]);

    private static void CreateKey(AgentCall call)
    {
        if (call[1] != 0 && call.Lives.FunctionAt(call[1]).Name != "free")
        {
            call.Context.Bounds.TryAdd("keys", "the destructors of 'pthread_key_create' were not run");
        }

        long key = AgentCall.Key("keys", call.Agent.Process);
        call.Touch(key, AccessMode.Write);
        long number = (call.Find<NumberRecord>(key)?.Value ?? 0) + 1;
        call.Keep(key, new NumberRecord(number));
        call.Memory.Store(call[0], Scalar.U32, number);
    }
}
