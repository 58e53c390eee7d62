using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;

namespace SessionExtract.Libraries.Posix;

/// <summary>The mutexes and reader locks of POSIX threads.</summary>
internal static class MutexCalls
{
    public const int TimedOut = 110;

    private const int NotPermitted = 1;
    private const int Busy = 16;
    private const int WouldDeadlock = 35;

    // A mutex has its kind where glibc's static initialisers put it.
    private const int KindAt = 16;
    private const int Recursive = 1;
    private const int ErrorChecking = 2;

    public static void AddTo(PosixTable table)
    {
        table.Add("pthread_mutexattr_init", call => call.Memory.Store(call[0], Scalar.I32, 0));
        table.Add("pthread_mutexattr_settype", call => call.Memory.Store(call[0], Scalar.I32, call[1]));
        table.Add("pthread_mutexattr_destroy pthread_mutexattr_setpshared", _ => { });
        table.Add("pthread_mutex_init", call =>
        {
            call.Memory.Store(call[0] + KindAt, Scalar.I32, call[1] == 0 ? 0 : call.Memory.Load(call[1], Scalar.I32));
            Destroy(call);
        });
        table.Add(
            "pthread_mutex_destroy pthread_rwlock_init pthread_rwlock_destroy pthread_spin_init pthread_spin_destroy",
            Destroy
        );
        table.Add("pthread_mutex_lock", call => Lock(call, call[0], Patience.Forever));
        table.Add("pthread_mutex_trylock", call => Lock(call, call[0], Patience.Brief));
        table.Add("pthread_mutex_timedlock", call => Lock(call, call[0], Patience.Generous));
        table.Add("pthread_mutex_unlock", call => Unlock(call, call[0]));
        table.Add("pthread_rwlock_rdlock", call => Take(call, call[0], int.MaxValue, Patience.Forever));
        table.Add("pthread_rwlock_tryrdlock", call => Take(call, call[0], int.MaxValue, Patience.Brief));
        table.Add("pthread_rwlock_wrlock pthread_spin_lock", call => Take(call, call[0], null, Patience.Forever));
        table.Add("pthread_rwlock_trywrlock pthread_spin_trylock", call => Take(call, call[0], null, Patience.Brief));
        table.Add("pthread_once", Once);
        table.Add("pthread_rwlock_unlock pthread_spin_unlock", call => Give(call, call[0], allowsOthers: false));
    }

    public static void Lock(AgentCall call, long mutex, Patience patience)
    {
        long kind = KindOf(call, mutex);
        SharedLock held = At(call, mutex);
        if (kind == Recursive && held.Holders.Contains(call.Agent.Index))
        {
            held.TakeAgain();
        }
        else if (kind == ErrorChecking && patience != Patience.Brief && held.Holders.Contains(call.Agent.Index))
        {
            Fail(call, WouldDeadlock, $"{call.Agent.Name} locks a mutex that it holds");
        }
        else
        {
            Take(call, mutex, null, patience);
        }
    }

    public static bool Unlock(AgentCall call, long mutex) => Give(call, mutex, allowsOthers: KindOf(call, mutex) == 0);

    // It is called again when the function has returned, and then holds the lock.
    private static void Once(AgentCall call)
    {
        SharedLock held = At(call, call[0]);
        if (
            !held.Holders.Contains(call.Agent.Index)
            && held.Take(call.Agent.Index, null, Patience.Forever) != LockOutcome.Taken
        )
        {
            return;
        }

        if (call.Known(call.Memory.Load(call[0], Scalar.I32), "the flag") == 0)
        {
            call.Memory.Store(call[0], Scalar.I32, 1);
            call.CallBack(call[1]);
        }
        else
        {
            held.Give(call.Agent.Index);
        }
    }

    private static long KindOf(AgentCall call, long mutex) =>
        call.Memory.Load(mutex + KindAt, Scalar.I32) is { IsKnown: true } kind
            ? kind.Bits
            : throw call.Turn.Hole("this mutex is not known to be initialised");

    private static SharedLock At(AgentCall call, long address) =>
        new(call, AgentCall.Key("lock", call.Memory.Identity(address)), () =>
            $"the lock in {call.Memory.Room(address).Name}"
        );

    private static void Destroy(AgentCall call)
    {
        At(call, call[0]).Observe();
        At(call, call[0]).Destroy();
    }

    private static void Take(AgentCall call, long address, long? sharers, Patience patience)
    {
        if (At(call, address).Take(call.Agent.Index, sharers, patience) == LockOutcome.GaveUp)
        {
            call.Result = patience == Patience.Brief ? Busy : TimedOut;
        }
    }

    private static bool Give(AgentCall call, long address, bool allowsOthers)
    {
        SharedLock held = At(call, address);
        if (held.Holders.Contains(call.Agent.Index))
        {
            held.Give(call.Agent.Index);
            return true;
        }

        held.Observe();
        if (allowsOthers && held.Holders is [long holder])
        {
            call.Context.Bounds.TryAdd(
                "foreign unlock",
                $"a mutex is unlocked at {call.Agent.Site.Span} by a thread that does not hold it; POSIX leaves that "
                    + "undefined, and it was taken to work"
            );
            held.Give(holder);
            return true;
        }

        Fail(call, NotPermitted, $"{call.Agent.Name} unlocks a lock that it does not hold");
        return false;
    }

    private static void Fail(AgentCall call, int status, string message) =>
        call.Result = call.Fail(status, FailureKind.Misuse, FindingCode.FailedCall, message);
}
