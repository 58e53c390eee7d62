using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Libraries.Mca;
using SessionExtract.Libraries.Posix;

namespace SessionExtract.Libraries.Mrapi;

/// <summary>Mutexes, semaphores and reader/writer locks. A recursive mutex's key is the depth of its lock.</summary>
internal static class ResourceLocks
{
    public static void AddTo(McaTable table)
    {
        (ResourceKind mutex, ResourceKind semaphore, ResourceKind readers) = (
            ResourceKind.Mutex,
            ResourceKind.Semaphore,
            ResourceKind.ReaderLock
        );
        table.Add("mutex_create", [3], call =>
            call.Create(mutex, made => made with { IsRecursive = ResourceAttributes.IsRecursive(call, call[1]) })
        );
        table.Add("sem_create", [4], call => call.Create(semaphore, made => made with { Size = call.Id(2) }));
        table.Add("rwl_create", [4], call => call.Create(readers, made => made with { Size = call.Id(2) }));
        foreach ((ResourceKind kind, int count) in new[] { (mutex, 4), (semaphore, 3), (readers, 4) })
        {
            table.Add($"{kind.Call}_get", [2], call => call.Get(kind));
            table.Add($"{kind.Call}_lock", [count], call => Lock(call, kind, PatienceOf(call)));
            table.Add($"{kind.Call}_trylock", [count - 1], call => Lock(call, kind, null));
            table.Add($"{kind.Call}_unlock", kind == readers ? [2, 3] : [count - 1], call => Unlock(call, kind));
            table.Add($"{kind.Call}_delete", [2], call => Delete(call, kind), McaRole.CleanUp);
        }
    }

    // The specification reads a timeout of 0 both as "never" and as "at once", which a generous one covers.
    private static Patience PatienceOf(McaCall call) =>
        call[call.Count - 2] == 0 ? Patience.Generous : call.PatienceOf(call.Count - 2);

    private static SharedLock LockOf(McaCall call, ResourceRecord resource) =>
        new(call.Plain, AgentCall.Key("resource lock", resource.Handle), resource.Name.ToString);

    // Any thread of a node may give back a unit of a semaphore.
    private static long HolderOf(McaCall call, ResourceKind kind) =>
        kind == ResourceKind.Semaphore ? call.Node.Number : call.Plain.Agent.Index;

    private static void Lock(McaCall call, ResourceKind kind, Patience? patience)
    {
        if (call.Resource(kind) is not { } resource)
        {
            return;
        }

        SharedLock held = LockOf(call, resource);
        long holder = HolderOf(call, kind);
        if (kind != ResourceKind.Semaphore && held.Holders.Contains(holder))
        {
            if (!resource.IsRecursive)
            {
                call.Fail(
                    $"ERR_{kind.Status}_LOCKED",
                    $"{call.Who} locks {resource.Name}, which it holds",
                    patience is null ? FailureKind.Answer : FailureKind.Misuse
                );
                return;
            }

            held.TakeAgain();
        }
        else
        {
            bool writes = kind == ResourceKind.ReaderLock && call[1] != ReaderMode(call);
            long? sharers =
                kind == ResourceKind.Mutex || writes || (kind == ResourceKind.Semaphore && resource.Size == 1)
                    ? null
                    : resource.Size;
            LockOutcome outcome = held.Take(holder, sharers, patience ?? Patience.Brief, queues: writes);
            if (outcome == LockOutcome.GaveUp && patience is not null)
            {
                call.TimeOut($"for {resource.Name}");
            }

            if (outcome != LockOutcome.Taken)
            {
                return;
            }
        }

        call.Plain.Result = 1;
        if (kind == ResourceKind.Mutex)
        {
            call.Put(1, held.Holders.Count);
        }
    }

    private static long ReaderMode(McaCall call) =>
        call.Header.Find("RWL_READER READER")?.Value
        ?? throw call.Plain.Turn.Hole("the header does not say which mode is a reader's");

    private static void Unlock(McaCall call, ResourceKind kind)
    {
        if (call.Resource(kind) is not { } resource)
        {
            return;
        }

        SharedLock held = LockOf(call, resource);
        if (!held.Holders.Contains(HolderOf(call, kind)))
        {
            call.Fail($"ERR_{kind.Status}_NOTLOCKED", $"{call.Who} unlocks {resource.Name}, which it does not hold");
        }
        else if (resource.IsRecursive && call.HandleAt(call[1]) is var key && key != held.Holders.Count)
        {
            call.Fail(
                key >= 1 && key < held.Holders.Count ? "ERR_MUTEX_LOCKORDER" : "ERR_MUTEX_KEY",
                $"{call.Who} unlocks {resource.Name} with another key than that of its latest lock"
            );
        }
        else
        {
            held.Give(HolderOf(call, kind));
        }
    }

    // The specification wants it unlocked, and the reference implementation wants the caller to hold it. Either will
    // do.
    private static void Delete(McaCall call, ResourceKind kind)
    {
        if (call.Resource(kind, FailureKind.Answer) is not { } resource)
        {
            return;
        }

        SharedLock held = LockOf(call, resource);
        held.Observe();
        if (held.Holders.Exists(holder => holder != HolderOf(call, kind)))
        {
            call.Fail($"ERR_{kind.Status}_LOCKED", $"{call.Who} deletes {resource.Name}, which another node holds");
            return;
        }

        held.Destroy();
        call.Delete(resource);
    }
}
