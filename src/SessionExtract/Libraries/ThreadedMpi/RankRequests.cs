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

    public static void AddTo(ThreadedMpiTable table)
    {
        table.Add("Wait", call => WaitForAll(call, 1, call[0], call[1]));
        table.Add("Waitall", call => WaitForAll(call, call[0], call[1], call[2]));
        table.Add("Waitany", WaitForAny);
        table.Add("Test", call => TestAll(call, 1, call[0], 1));
        table.Add("Testall", call => TestAll(call, call[0], call[1], 2));
    }

    public static long KeyOf(long id) => AgentCall.Key("MPI request", id);

    public static long NewId(AgentCall call)
    {
        long id = FirstId + ((long)call.Agent.Index << AgentShift);
        while (call.Find<RankRequest>(KeyOf(id)) is not null)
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

        call.Unpack(call[call.Arguments.Length - 1], ByteRun.Known(BitConverter.GetBytes((int)request.Id)));
    }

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

    public static void PutStatus(AgentCall call, long status, long source, long tag, long bytes)
    {
        if (status > MpiConstants.StatusIgnore)
        {
            call.Memory.Store(status, Scalar.I32, source);
            call.Memory.Store(status + sizeof(int), Scalar.I32, tag);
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
        foreach ((TypedBuffer buffer, _) in request.Loans)
        {
            buffer.Pieces.ForEach(piece => call.Memory.TakeBack(piece.At, id));
        }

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
            call.Unpack(
                requests + (index * sizeof(int)),
                ByteRun.Known(BitConverter.GetBytes((int)MpiConstants.RequestNull))
            );
        }
    }

    private static long[] Handles(AgentCall call, long count, long requests) =>
        [.. Enumerable.Range(0, (int)count).Select(index => call.HandleAt(requests + (index * sizeof(int))))];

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

    private static void WaitForAny(AgentCall call)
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
        if (active is [])
        {
            call.Give(2, MpiConstants.Undefined);
        }
        else if (done is [])
        {
            NoteWaiting(call);
            call.Wait(active[0].Wait!);
        }
        else
        {
            int index = done[call.Turn.Choose(done.Length)];
            call.Give(2, index);
            WaitForAll(call, 1, call[1] + (index * sizeof(int)), call[3]);
        }
    }
}
