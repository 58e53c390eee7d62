using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;

namespace SessionExtract.Libraries.Posix;

/// <summary>Condition variables, barriers and counting semaphores.</summary>
internal static class SignallingCalls
{
    private const long Asleep = 1;
    private const long Signalled = 2;
    private const long Expired = 3;
    private const int TryAgain = 11;

    public static void AddTo(PosixTable table)
    {
        table.Add("pthread_cond_init", call => Set(call, Gate.Closed));
        table.Add(
            "pthread_cond_destroy pthread_barrier_destroy sem_destroy pthread_condattr_init pthread_condattr_destroy",
            _ => { }
        );
        table.Add("pthread_cond_wait", call => AwaitCondition(call, Patience.Forever));
        table.Add("pthread_cond_timedwait", call => AwaitCondition(call, Patience.Generous));
        table.Add("pthread_cond_signal", Signal);
        table.Add("pthread_cond_broadcast", call => Set(call, Get(call, AccessMode.Write) with { Waiting = [] }));
        table.Add("pthread_barrier_init", call => Set(call, Gate.Closed with { Count = call[2] }));
        table.Add("pthread_barrier_wait", AwaitBarrier);
        table.Add("sem_init", call => Set(call, Gate.Closed with { Count = call[2] }));
        table.Add("sem_wait", call => Lower(call, Patience.Forever));
        table.Add("sem_timedwait", call => Lower(call, Patience.Generous));
        table.Add("sem_trywait", call => Lower(call, Patience.Brief));
        table.Add("sem_getvalue", call =>
            call.Memory.Store(call[1], Scalar.I32, Initialised(call, AccessMode.Read).Count)
        );
        table.Add("sem_post", call =>
        {
            Gate gate = Initialised(call, AccessMode.Write);
            Set(call, gate with { Count = gate.Count + 1, Past = gate.Past.Join(call.Release()) });
        });
    }

    private static long KeyOf(AgentCall call) => AgentCall.Key("gate", call.Memory.Identity(call[0]));

    private static Gate Get(AgentCall call, AccessMode mode)
    {
        call.Touch(KeyOf(call), mode);
        return call.Find<Gate>(KeyOf(call)) ?? Gate.Closed;
    }

    private static Gate Initialised(AgentCall call, AccessMode mode) =>
        Get(call, mode) is var gate && !ReferenceEquals(gate, Gate.Closed)
            ? gate
            : throw call.Turn.Hole($"what '{call.Name}' is given has not been initialised");

    private static void Set(AgentCall call, Gate gate)
    {
        if (call.Name.EndsWith("_init", StringComparison.Ordinal))
        {
            call.Touch(KeyOf(call), AccessMode.Write);
        }

        call.Keep(KeyOf(call), gate);
    }

    private static void AwaitCondition(AgentCall call, Patience patience)
    {
        call.Context.Assumptions.Add("a wait on a condition variable does not wake without a signal");
        long self = call.Agent.Index;
        if (call.Phase == 0)
        {
            Gate gate = Get(call, AccessMode.Write);
            if (!MutexCalls.Unlock(call, call[1]))
            {
                return;
            }

            Set(call, gate with { Waiting = gate.Waiting.Add(self) });
            call.Phase = Asleep;
            call.Wait(() => "for a signal");
            return;
        }

        if (call.Phase == Asleep)
        {
            Gate gate = Get(call, AccessMode.Write);
            string name = call.Memory.Room(call[0]).Name;
            bool isSignalled = !gate.Waiting.Contains(self);
            if (!isSignalled && !call.WaitOrGiveUp(patience, new(() => $"for a signal on {name}")))
            {
                return;
            }

            Set(call, gate with { Waiting = gate.Waiting.Remove(self) });
            call.Phase = isSignalled ? Signalled : Expired;
        }

        MutexCalls.Lock(call, call[1], Patience.Forever);
        call.Result = call.Phase == Expired ? MutexCalls.TimedOut : 0;
    }

    private static void Signal(AgentCall call)
    {
        Gate gate = Get(call, AccessMode.Write);
        if (!gate.Waiting.IsEmpty)
        {
            Set(call, gate with { Waiting = gate.Waiting.Remove(gate.Waiting[call.Turn.Choose(gate.Waiting.Count)]) });
        }
    }

    private static void AwaitBarrier(AgentCall call)
    {
        long self = call.Agent.Index;
        if (call.Phase == 0)
        {
            // The order of arrival matters if the last is told so, or if more threads come than it lets through.
            long threads = call.State.Agents.Count(agent =>
                call.Context.Discoveries.Knows(Mixer.Of(KeyOf(call), agent.Index))
            );
            call.Context.Discoveries.Learn(Mixer.Of(KeyOf(call), self));
            bool isOrdered = call.Source.Result is not null || threads > call.Find<Gate>(KeyOf(call))?.Count;
            Gate gate = Initialised(call, isOrdered ? AccessMode.Write : AccessMode.Update);
            gate = gate with { Waiting = gate.Waiting.Add(self), Past = gate.Past.Join(call.Release()) };
            if (gate.Waiting.Count == gate.Count)
            {
                foreach (long thread in gate.Waiting)
                {
                    Agent agent = call.State.Agents[(int)thread];
                    agent.Clock = agent.Clock.Join(gate.Past);
                }

                Set(call, Gate.Closed with { Count = gate.Count });
                call.Result = -1;
                return;
            }

            Set(call, gate);
            call.Phase = Asleep;
        }

        if (call.Find<Gate>(KeyOf(call)) is { } now && now.Waiting.Contains(self))
        {
            call.Wait(() => $"at a barrier for {now.Count} threads, which {now.Waiting.Count} have reached");
        }
    }

    private static void Lower(AgentCall call, Patience patience)
    {
        Gate gate = Initialised(call, AccessMode.Write);
        string name = call.Memory.Room(call[0]).Name;
        if (gate.Count > 0)
        {
            call.Acquire(gate.Past);
            Set(call, gate with { Count = gate.Count - 1 });
        }
        else if (call.WaitOrGiveUp(patience, new(() => $"for a post to the semaphore in {name}")))
        {
            call.Memory.Store(
                OutsideCalls.Errno(call),
                Scalar.I32,
                patience == Patience.Brief ? TryAgain : MutexCalls.TimedOut
            );
            call.Result = -1;
        }
    }

    /// <param name="Count">A semaphore's value, or how many threads a barrier waits for.</param>
    private sealed record Gate(long Count, ImmutableSortedSet<long> Waiting, AgentClock Past) : LibraryRecord
    {
        public static Gate Closed { get; } = new(0, [], default);

        public override void AddTo(StateHasher hasher) => hasher.Add(Count).AddAll(Waiting).Add(Past);
    }
}
