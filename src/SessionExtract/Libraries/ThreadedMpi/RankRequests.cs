using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Handles;

namespace SessionExtract.Libraries.ThreadedMpi;

/// <summary>An operation that a thread has started.</summary>
internal abstract record RankRequest(long Id, long Communicator, CallSite Site) : LibraryRecord
{
    /// <summary>The memory that it has until it is completed.</summary>
    public virtual IEnumerable<(TypedBuffer Buffer, AccessMode Mode)> Loans => [];

    /// <summary>Brings it as far as it can get. Returns what it still waits for, if anything.</summary>
    public abstract AgentWait? Advance(AgentCall call);

    /// <summary>Gives the program the results, once it is done.</summary>
    public abstract void Finish(AgentCall call, long status);

    public void Save(AgentCall call) => call.Keep(RankRequests.KeyOf(Id), this);
}

/// <summary>Starting operations, and waiting for them.</summary>
internal static class RankRequests
{
    private const long FirstId = 0x6d000000;
    private const int AgentShift = 16;
    private const int StatusSize = 24;
    private const int CancelledAt = 12;

    public static void AddTo(ThreadedMpiTable table)
    {
        table.Add("Wait", call => WaitForAll(call, 1, call[0], call[1]));
        table.Add("Waitall", call => WaitForAll(call, call[0], call[1], call[2]));
        table.Add("Waitany Testany", call => CompleteAny(call, waits: call.Name == "MPI_Waitany"));
        table.Add("Waitsome Testsome", call => CompleteSome(call, waits: call.Name == "MPI_Waitsome"));
        table.Add("Start", call => Start(call, 1, call[0]));
        table.Add("Startall", call => Start(call, call[0], call[1]));
        table.Add("Request_free", Free);
        table.Add("Test_cancelled", call => call.Give(1, call.Memory.Load(call[0] + CancelledAt, Scalar.I32)));
        table.Add("Test", call => TestAll(call, 1, call[0], 1));
        table.Add("Testall", call => TestAll(call, call[0], call[1], 2));
    }

    public static long KeyOf(long id) => AgentCall.Key("MPI request", id);

    public static long NewId(AgentCall call)
    {
        long id = FirstId + ((long)call.Agent.Index << AgentShift);
        while (call.Find<LibraryRecord>(KeyOf(id)) is not null)
        {
            call.Context.Work++;
            id++;
        }

        return id;
    }

    /// <summary>Declares a step that a poll could see coming.</summary>
    public static void Announce(AgentCall call) => call.Touch(AgentCall.Key("MPI progress"), AccessMode.Update);

    public static void Poll(AgentCall call) => call.Touch(AgentCall.Key("MPI progress"), AccessMode.Read);

    /// <summary>Hands a request to the program, through the last argument.</summary>
    public static void Hand(AgentCall call, RankRequest request)
    {
        Lend(call, request);
        PutHandle(call, call[call.Arguments.Length - 1], request.Id);
    }

    /// <summary>
    /// Hands the program a persistent request, which begins an operation each time that it is started.
    /// </summary>
    public static void Prepare(AgentCall call, Func<AgentCall, RankRequest> begin)
    {
        long id = NewId(call);
        long shape = call.Arguments.Aggregate(Mixer.Of(call.Name), (hash, word) => Mixer.Of(hash, word.Bits));
        call.Keep(KeyOf(id), new Persistent(shape, begin));
        PutHandle(call, call[call.Arguments.Length - 1], id);
    }

    /// <summary>The operation that the handle at an address stands for now.</summary>
    public static RankRequest Active(AgentCall call, long address) => Named(call, Handles(call, 1, address)[0]);

    /// <summary>A blocking call: starts one operation, or two, and waits. The status is the last one's.</summary>
    public static void Block(AgentCall call, long status, Func<RankRequest> first, Func<RankRequest>? second = null)
    {
        if (call.Phase == 0)
        {
            call.Phase = first().Id | ((second?.Invoke().Id ?? 0) << 32);
        }

        long[] ids = second is null ? [call.Phase] : [(uint)call.Phase, call.Phase >> 32];
        if (AreDone(call, ids))
        {
            Array.ForEach(ids, id => Finish(call, id, id == ids[^1] ? status : MpiConstants.StatusIgnore));
        }
    }

    /// <summary>The call has begun, so the thread level is not checked again when it goes on.</summary>
    public static void NoteWaiting(AgentCall call)
    {
        if (call.Phase == 0)
        {
            call.Phase = 1;
        }
    }

    public static void PutStatus(
        AgentCall call,
        long status,
        long source,
        long tag,
        long bytes,
        bool isCancelled = false
    )
    {
        if (status > MpiConstants.StatusIgnore)
        {
            call.Memory.Store(status, Scalar.I32, source);
            call.Memory.Store(status + sizeof(int), Scalar.I32, tag);
            call.Memory.Store(status + CancelledAt, Scalar.I32, Word.Of(isCancelled));
            call.Memory.Store(status + StatusSize - sizeof(long), Scalar.I64, bytes);
        }
    }

    public static Word BytesIn(AgentCall call, long status) =>
        call.Memory.Load(status + StatusSize - sizeof(long), Scalar.I64);

    private static RankRequest Named(AgentCall call, long id) =>
        call.Find<RankRequest>(KeyOf(id))
        ?? throw call.Broken(FindingCode.InvalidArgument, $"gives '{call.Name}' a request that is not active");

    private static bool AreDone(AgentCall call, IEnumerable<long> ids)
    {
        if (
            ids.Select(id => Named(call, id).Advance(call)).ToArray().FirstOrDefault(wait => wait is not null) is
            { } first
        )
        {
            call.Wait(first);
            return false;
        }

        return true;
    }

    private static void Finish(AgentCall call, long id, long status)
    {
        RankRequest request = Named(call, id);
        TakeBack(call, request);
        request.Finish(call, status);
        call.Keep(KeyOf(id), null);
    }

    private static void WaitForAll(AgentCall call, long count, long requests, long statuses)
    {
        long[] ids = Handles(call, count, requests);
        if (!AreDone(call, ids.Where(id => id != MpiConstants.RequestNull)))
        {
            NoteWaiting(call);
            return;
        }

        foreach ((int index, long id) in ids.Index().Where(each => each.Item != MpiConstants.RequestNull))
        {
            Finish(call, id, statuses > MpiConstants.StatusIgnore ? statuses + (index * StatusSize) : statuses);
            long address = requests + (index * sizeof(int));
            long key = KeyOf(call.HandleAt(address));
            if (call.Find<Persistent>(key) is { } persistent)
            {
                call.Keep(key, persistent with { Running = MpiConstants.RequestNull });
            }
            else
            {
                PutHandle(call, address, MpiConstants.RequestNull);
            }
        }
    }

    private static long[] Handles(AgentCall call, long count, long requests) =>
        [
            .. Enumerable
                .Range(0, (int)count)
                .Select(index => call.HandleAt(requests + (index * sizeof(int))))
                .Select(handle => call.Find<Persistent>(KeyOf(handle))?.Running ?? handle),
        ];

    private static void TestAll(AgentCall call, long count, long requests, int flag)
    {
        Poll(call);
        bool isDone = Handles(call, count, requests)
            .All(id => id == MpiConstants.RequestNull || Named(call, id).Advance(call) is null);
        call.Give(flag, Word.Of(isDone));
        if (isDone)
        {
            WaitForAll(call, count, requests, call[flag + 1]);
        }
    }

    /// <summary>The indices of the requests that are done; null if none is active.</summary>
    private static int[]? Done(AgentCall call, bool waits)
    {
        Poll(call);
        (int Index, AgentWait? Wait)[] active =
        [
            .. Handles(call, call[0], call[1])
                .Index()
                .Where(each => each.Item != MpiConstants.RequestNull)
                .Select(each => (each.Index, Named(call, each.Item).Advance(call))),
        ];
        int[] done = [.. active.Where(each => each.Wait is null).Select(each => each.Index)];
        if (waits && done is [] && active is [var first, ..])
        {
            NoteWaiting(call);
            call.Wait(first.Wait!);
        }

        return active is [] ? null : done;
    }

    private static void CompleteAny(AgentCall call, bool waits)
    {
        int[]? done = Done(call, waits);
        if (waits && done is [])
        {
            return;
        }

        long index = done is [_, ..] ? done[call.Turn.Choose(done.Length)] : MpiConstants.Undefined;
        call.Give(2, index);
        if (!waits)
        {
            call.Give(3, Word.Of(done is not []));
        }

        if (index != MpiConstants.Undefined)
        {
            WaitForAll(call, 1, call[1] + (index * sizeof(int)), call[call.Arguments.Length - 1]);
        }
    }

    private static void CompleteSome(AgentCall call, bool waits)
    {
        int[]? done = Done(call, waits);
        if (waits && done is [])
        {
            return;
        }

        call.Give(2, done?.Length ?? MpiConstants.Undefined);
        foreach ((int at, int index) in (done ?? []).Index())
        {
            call.Memory.Store(call[3] + (at * sizeof(int)), Scalar.I32, index);
            long status = call[4] > MpiConstants.StatusIgnore ? call[4] + (at * StatusSize) : call[4];
            WaitForAll(call, 1, call[1] + (index * sizeof(int)), status);
        }
    }

    private static void Start(AgentCall call, long count, long requests)
    {
        for (long index = 0; index < count; index++)
        {
            long key = KeyOf(call.HandleAt(requests + (index * sizeof(int))));
            call.Touch(key, AccessMode.Write);
            if (call.Find<Persistent>(key) is not { Running: MpiConstants.RequestNull } persistent)
            {
                throw call.Broken(FindingCode.InvalidArgument, "starts a request that is active, or not persistent");
            }

            RankRequest started = persistent.Begin(call);
            Lend(call, started);
            call.Keep(key, persistent with { Running = started.Id });
        }
    }

    // A send that is given up keeps its number, which its message still names.
    private static void Free(AgentCall call)
    {
        if (Handles(call, 1, call[0]) is not [MpiConstants.RequestNull])
        {
            TakeBack(call, Active(call, call[0]) as Sending ?? throw call.Turn.Hole("this request is still active"));
        }

        if (KeyOf(call.HandleAt(call[0])) is var key && call.Find<Persistent>(key) is not null)
        {
            call.Keep(key, null);
        }

        PutHandle(call, call[0], MpiConstants.RequestNull);
    }

    private static void PutHandle(AgentCall call, long address, long handle) =>
        call.Unpack(address, ByteRun.Known(BitConverter.GetBytes((int)handle)));

    private static void Lend(AgentCall call, RankRequest request)
    {
        foreach ((TypedBuffer buffer, AccessMode mode) in request.Loans)
        {
            foreach ((long at, long bytes) in buffer.Pieces)
            {
                call.RequireRoom(at, bytes);
                call.Memory.Strictly(() =>
                {
                    call.Memory.Lend(at, bytes, request.Id, call.Name, mode, allowsReads: mode == AccessMode.Read);
                    return 0;
                });
            }
        }
    }

    private static void TakeBack(AgentCall call, RankRequest request)
    {
        foreach ((TypedBuffer buffer, _) in request.Loans)
        {
            buffer.Pieces.ForEach(piece => call.Memory.TakeBack(piece.At, request.Id));
        }
    }

    /// <param name="Shape">A hash of all that <paramref name="Begin"/> knows.</param>
    private sealed record Persistent(long Shape, Func<AgentCall, RankRequest> Begin) : LibraryRecord
    {
        public long Running { get; init; } = MpiConstants.RequestNull;

        public override void AddTo(StateHasher hasher) => hasher.Add(Shape, Running);
    }
}
