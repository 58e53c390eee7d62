using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;

namespace SessionExtract.Libraries.Posix;

internal enum LockOutcome
{
    Taken,
    Waiting,
    GaveUp,
}

/// <summary>
/// A lock with one holder or several. Mutexes, reader locks and MRAPI's semaphores are all made of it.
/// </summary>
/// <param name="name">As messages call it.</param>
internal sealed class SharedLock(AgentCall call, long key, Func<string> name)
{
    private const long Queued = -1;

    /// <summary>Who holds it, once for each time that they have taken it.</summary>
    public ImmutableList<long> Holders => Now.Holds.ConvertAll(hold => hold.Holder);

    private LockRecord Now
    {
        get => call.Find<LockRecord>(key) ?? new([], IsExclusive: false, 0, default);
        set => call.Keep(key, value);
    }

    private long Releases => Mixer.Of(key, 1);

    /// <summary>Declares that the call depends on who holds it.</summary>
    public void Observe()
    {
        call.Touch(key, AccessMode.Write);
        call.Touch(Releases, AccessMode.Read);
    }

    /// <param name="sharers">How many may hold it in this way at once; null to hold it alone.</param>
    /// <param name="queues">Whether one who waits to hold it alone keeps new sharers out.</param>
    public LockOutcome Take(long holder, long? sharers, Patience patience, bool queues = false)
    {
        call.Touch(key, AccessMode.Write);
        if (call.MayGiveUp(patience) || queues)
        {
            Observe();
        }

        LockRecord now = Now;
        int others = now.Queue - (call.Phase == Queued ? 1 : 0);
        bool isFree = sharers is null
            ? now.Holds.IsEmpty
            : !now.IsExclusive && now.Holds.Count < sharers && now.Queue == 0;
        if (isFree)
        {
            call.Acquire(now.Past);
            Now = now with
            {
                Holds = now.Holds.Add(new(holder, call.Agent.Index)),
                IsExclusive = sharers is null,
                Queue = others,
            };
            if (call.Turn.IsPicked)
            {
                call.Turn.Tell($"takes {name()}");
            }

            return LockOutcome.Taken;
        }

        string[] holders = [.. now.Holds.Select(hold => call.State.Agents[hold.Agent].Name).Distinct()];
        string called = name();
        if (
            call.WaitOrGiveUp(
                patience,
                new(() =>
                    $"for {called}, which {string.Join(" and ", holders)} {(holders.Length == 1 ? "holds" : "hold")}"
                )
            )
        )
        {
            Now = now with { Queue = others };
            return LockOutcome.GaveUp;
        }

        if (queues && call.Phase != Queued)
        {
            (Now, call.Phase) = (now with { Queue = now.Queue + 1 }, Queued);
        }

        return LockOutcome.Waiting;
    }

    /// <summary>Takes it once more, for one who holds it alone.</summary>
    public void TakeAgain() => Now = Now with { Holds = Now.Holds.Add(Now.Holds[0]) };

    public void Give(long holder)
    {
        LockRecord now = Now;

        // A sole holder's release only lets others on. Of several, it matters whose release has made room.
        call.Touch(now.IsExclusive ? Releases : key, now.IsExclusive ? AccessMode.Update : AccessMode.Write);
        ImmutableList<Hold> rest = now.Holds.RemoveAt(now.Holds.FindIndex(hold => hold.Holder == holder));
        Now = now with
        {
            Holds = rest,
            IsExclusive = now.IsExclusive && !rest.IsEmpty,
            Past = now.Past.Join(call.Release()),
        };
    }

    public void Destroy() => call.Keep(key, null);

    private readonly record struct Hold(long Holder, int Agent);

    private sealed record LockRecord(ImmutableList<Hold> Holds, bool IsExclusive, int Queue, AgentClock Past)
        : LibraryRecord
    {
        public override void AddTo(StateHasher hasher) =>
            hasher.AddAll(Holds.Select(hold => hold.Holder).Order()).Add(IsExclusive).Add(Queue).Add(Past);
    }
}
