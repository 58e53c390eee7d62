using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mca;

namespace SessionExtract.Libraries.Mcapi;

/// <summary>Starting operations, and waiting for them. A blocking call does both.</summary>
internal static class RequestCalls
{
    /// <summary>A request's number has its agent above this bit, so that it does not depend on the schedule.</summary>
    private const int AgentShift = 20;

    public static void AddTo(McaTable table)
    {
        table.Add("test", [3], Test);
        table.Add("wait", [4], Wait);
        table.Add("wait_any", [5], WaitForAny);
        table.Add("cancel", [2], Cancel, McaRole.CleanUp);
    }

    public static RequestRecord New(McaCall call, RequestKind kind, long endpoint)
    {
        long id = (call.Plain.Agent.Index + 1L) << AgentShift;
        while (call.FindRequest(id) is not null)
        {
            call.Plain.Context.Work++;
            id++;
        }

        return new(id, kind, call.Node, endpoint, call.Plain.Agent.Site);
    }

    /// <summary>A call that fills a request, which is its last argument before the status.</summary>
    public static void Start(McaCall call, Func<RequestRecord?> start)
    {
        // A request that was only tested is never freed, but is out of reach once its variable is used again.
        int at = call.Count - 2;
        if (
            call.Memory.Peek(call[at]) is { } old
            && call.FindRequest(old) is { IsSeen: true } seen
            && seen.Variable == call[at]
        )
        {
            call.Drop(seen);
        }

        RequestRecord? request = start();
        call.Put(at, request?.Id ?? 0);
        if (request is null)
        {
            return;
        }

        call.Save(
            request with
            {
                Variable = call[at],
                WasDoneAtOnce =
                    request is { Kind: RequestKind.Send, IsDone: true }
                    && call.Plain.Context.Setting.Buffering != Buffering.Zero
                    && !TransferCalls.MayFill(call, request.Endpoint),
            }
        );
        if (request.Kind is RequestKind.Send or RequestKind.Receive && request.Size != 0)
        {
            long size = (long)Math.Min((ulong)request.Size, (ulong)call.Memory.Room(request.Buffer).Bytes);
            call.Memory.Lend(
                request.Buffer,
                size,
                request.Id,
                call.Plain.Name,
                request.Kind == RequestKind.Send ? AccessMode.Read : AccessMode.Write
            );
        }

        // Both statuses are allowed. Implementations of 2.015 give the one, and older ones the other.
        if (call.Header.Mentions("PENDING") && call.Header.Find("ERR_CHAN_CLOSEPENDING") is not null)
        {
            call.Outcome = "PENDING";
        }
    }

    public static void Block(
        McaCall call,
        Func<RequestRecord?> start,
        Patience patience = Patience.Forever,
        int? sizeAt = null
    )
    {
        if (call.Plain.Phase == 0)
        {
            if (start() is not { } started)
            {
                return;
            }

            call.Save(started);
            call.Plain.Phase = started.Id;
        }

        if (Named(call, call.Plain.Phase) is not { } request)
        {
            return;
        }

        // Versions read a timeout of 0 as "never" or as "at once", which a generous one covers.
        if (request.Kind == RequestKind.Receive && call.FindEndpoint(request.Endpoint) is { Timeout: var timeout })
        {
            patience = timeout == 0 ? Patience.Generous : call.PatienceFor(timeout);
        }

        if (Await(call, request, patience) is { } done)
        {
            call.Plain.Result = Hand(call, done, sizeAt);
        }

        if (call.Plain.Agent.Status != AgentStatus.Blocked)
        {
            Withdraw(call, request);
            call.Drop(request);
        }
    }

    /// <summary>Whether a poll misses a parcel that has been sent, since it is still on its way.</summary>
    public static bool IsDelayed(McaCall call)
    {
        bool isDelayed = call.Plain.MayGiveUp(Patience.Generous) && call.Plain.Turn.Choose(2) == 1;
        call.Plain.State.IsHasty |= isDelayed;
        return isDelayed;
    }

    private static RequestRecord? Named(McaCall call, long id)
    {
        RequestRecord? request = call.FindRequest(id);
        if (request is null)
        {
            call.Fail(
                "ERR_REQUEST_INVALID ENOTREQ_HANDLE",
                $"{call.Who} calls '{call.Plain.Name}' on a request that is not active"
            );
        }

        return request;
    }

    private static string Describe(McaCall call, RequestRecord request) =>
        request.Kind switch
        {
            RequestKind.Send => $"for room at {call.NameOf(request.Endpoint)}",
            RequestKind.Receive =>
                $"for a {request.Transfer.ToString().ToLowerInvariant()} at {call.NameOf(request.Endpoint)}",
            RequestKind.Lookup => $"for {call.NameOf(request.Endpoint)} to be created",
            RequestKind.Open =>
                $"for the channel of {call.NameOf(request.Endpoint)} to be connected, and opened at its other end",
            _ => $"for the channel of {call.NameOf(request.Endpoint)} to be closed at its other end",
        };

    /// <summary>Declares that the call can tell whether the request is done yet.</summary>
    private static void Poll(McaCall call, RequestRecord request)
    {
        (EndpointAspect aspect, long endpoint) = request.Kind switch
        {
            RequestKind.Send => (EndpointAspect.Room, request.Endpoint),
            RequestKind.Receive => (EndpointAspect.Arrivals, request.Endpoint),
            RequestKind.Lookup => (EndpointAspect.Creation, request.Endpoint),
            _ => (EndpointAspect.Channels, 0),
        };

        // With room in the queue, a send is done from its start, whatever the receiver does.
        if (request.Kind != RequestKind.Connect && !request.IsSeen && !request.WasDoneAtOnce)
        {
            call.Touch(aspect, endpoint, AccessMode.Read);
        }
    }

    private static bool CanAdvance(McaCall call, RequestRecord request) =>
        request.Kind switch
        {
            RequestKind.Send or RequestKind.Receive => TransferCalls.CanMatch(call, request.Endpoint),
            RequestKind.Lookup => call.FindEndpoint(request.Endpoint) is not null,
            _ => false,
        };

    private static RequestRecord Advance(McaCall call, RequestRecord request)
    {
        if (request is { Kind: RequestKind.Lookup, IsDone: false })
        {
            call.Touch(EndpointAspect.Deletion, request.Endpoint, AccessMode.Read);
        }

        while (!request.IsDone && CanAdvance(call, request))
        {
            if (request.Kind == RequestKind.Lookup)
            {
                call.Plain.Acquire(call.FindEndpoint(request.Endpoint)!.Past);
                call.Complete(request.Id);
            }
            else
            {
                TransferCalls.Match(call, request.Endpoint);
            }

            request = call.FindRequest(request.Id)!;
        }

        return request;
    }

    /// <summary>The request once it is done. Null if the call waits, or has timed out.</summary>
    private static RequestRecord? Await(McaCall call, RequestRecord request, Patience patience)
    {
        bool isLate = false;
        if (call.Plain.MayGiveUp(patience))
        {
            Poll(call, request);
            isLate =
                request is { Kind: RequestKind.Receive, IsDone: false } && CanAdvance(call, request) && IsDelayed(call);
        }

        if (!isLate && Advance(call, request) is { IsDone: true } done)
        {
            return done;
        }

        var wait = new AgentWait(() => Describe(call, request)) { IsForRoom = request.Kind == RequestKind.Send };
        if (call.Plain.WaitOrGiveUp(patience, wait))
        {
            call.TimeOut(wait.What());
        }

        return null;
    }

    /// <summary>Gives the program the outcome of a request that is done. Returns a scalar or an endpoint.</summary>
    private static Word Hand(McaCall call, RequestRecord request, int? sizeAt)
    {
        Word result = 0;
        if (!request.IsSeen)
        {
            call.Plain.Acquire(request.Past);
            call.Memory.TakeBack(request.Buffer, request.Id);
            if (request.Parcel is { } parcel)
            {
                call.Plain.Agent.Story = call.Plain.Agent.Story.Then(parcel.Told with { Sends = false });
                (result, McaError? error) = Unpack(call, request, parcel);
                request = request with { Size = parcel.Data.Length, Error = error };
            }
            else if (request is { Kind: RequestKind.Lookup, Error: null })
            {
                result = request.Endpoint;
                if (request.Buffer != 0)
                {
                    call.Put(request.Buffer, request.Size, request.Endpoint);
                }
            }

            call.Save(request with { IsSeen = true, Parcel = null, Past = default });
        }

        if (sizeAt is { } at)
        {
            call.Put(at, request.Kind is RequestKind.Send or RequestKind.Receive ? request.Size : 0);
        }

        call.Error = request.Error;
        return result;
    }

    private static (Word Result, McaError? Error) Unpack(McaCall call, RequestRecord request, Parcel parcel)
    {
        ByteRun data = parcel.Data;
        McaError Error(string status, FindingCode code, string message) =>
            new(status, message)
            {
                Code = code,
                Site = request.Site,
                Other = new(parcel.Site, "it is sent here"),
            };
        switch (request.Transfer)
        {
            case TransferKind.Scalar when data.Length != request.Size:
                return (
                    0,
                    Error(
                        "ERR_SCL_SIZE ESCL_SIZE ERR_GENERAL",
                        FindingCode.TypeMismatch,
                        $"{call.Who} receives {request.Size * 8} bits, but the scalar has {data.Length * 8}"
                    )
                );
            case TransferKind.Scalar:
                return (
                    data.Marks.Contains((byte)0)
                        ? Word.Unknown
                        : BitConverter.ToInt64([.. data.Bytes, .. new byte[sizeof(long)]]),
                    null
                );
            case TransferKind.Packet:
                long packet = call.Memory.Allocate("a packet", data.Length, isZero: false);
                call.Memory.Write(packet, data);
                call.Memory.Store(request.Buffer, Scalar.Pointer, packet);
                call.Plain.Keep(TransferCalls.PacketKey(call, packet), new HeldPacket(call.Node, request.Site));
                return (0, null);
            case TransferKind.Message when (ulong)data.Length > (ulong)request.Size:
                return (
                    0,
                    Error(
                        "ERR_MSG_TRUNCATED ETRUNCATED",
                        FindingCode.Truncation,
                        $"{call.Who} has room for {request.Size} bytes, but the message has {data.Length}"
                    )
                );
            default:
                call.Plain.RequireRoom(request.Buffer, data.Length);
                call.Memory.Write(request.Buffer, data);
                return (0, null);
        }
    }

    private static Patience PatienceOf(McaCall call) =>
        call.PatienceOf(call.StatusAt == call.Count - 1 ? call.Count - 2 : call.Count - 1);

    private static void Test(McaCall call)
    {
        if (Named(call, call.HandleAt(call[0])) is not { } request)
        {
            return;
        }

        if (Await(call, request, Patience.Brief) is { } done)
        {
            Hand(call, done, sizeAt: 1);
            call.Plain.Result = Word.Of(call.Error is null);
            return;
        }

        (call.Error, call.Outcome) = (null, "PENDING INCOMPLETE");
    }

    private static void Wait(McaCall call)
    {
        if (Named(call, call.HandleAt(call[0])) is { } request && Await(call, request, PatienceOf(call)) is { } done)
        {
            Hand(call, done, sizeAt: 1);
            call.Drop(done);
            call.Plain.Result = Word.Of(call.Error is null);
        }
    }

    // Some headers take an array of requests, and others an array of pointers to them.
    private static void WaitForAny(McaCall call)
    {
        long stride = call.Plain.Source.Arguments[1].Target?.Size ?? sizeof(long);
        List<(int Index, RequestRecord Request)> active = [];
        for (int index = 0; index < call[0]; index++)
        {
            long address = call[1] + (index * stride);
            long first = call.Plain.Known(
                call.Memory.Load(address, stride == sizeof(long) ? Scalar.U64 : Scalar.U32),
                "a request"
            );
            if (call.FindRequest(Addresses.NumberOf(first) > 0 ? call.HandleAt(first) : first) is { } request)
            {
                Poll(call, request);
                active.Add((index, request));
            }
        }

        call.Plain.Result = -1;
        if (active.Count == 0)
        {
            Named(call, 0);
            return;
        }

        call.Plain.Turn.Contest();
        while (active.FindAll(each => each.Request.IsDone || CanAdvance(call, each.Request)) is [_, ..] ready)
        {
            (int index, RequestRecord request) = ready[call.Plain.Turn.Choose(ready.Count)];
            if (Advance(call, request) is { IsDone: true } done)
            {
                Hand(call, done, sizeAt: 2);
                call.Drop(done);
                call.Plain.Result = index;
                return;
            }

            active = active.ConvertAll(each => (each.Index, call.FindRequest(each.Request.Id)!));
        }

        var wait = new AgentWait(() => string.Join(", or ", active.Select(each => Describe(call, each.Request))));
        if (call.Plain.WaitOrGiveUp(PatienceOf(call), wait))
        {
            call.TimeOut(wait.What());
        }
    }

    private static void Cancel(McaCall call)
    {
        if (Named(call, call.HandleAt(call[0])) is not { } request)
        {
            return;
        }

        if (request is { Kind: not (RequestKind.Receive or RequestKind.Lookup), IsDone: false })
        {
            throw call.Plain.Turn.Hole("only a receive or a lookup can be cancelled here");
        }

        // A parcel may have arrived first, and is then lost with the request.
        Poll(call, request);
        if (!request.IsDone && CanAdvance(call, request) && call.Plain.Turn.Choose(2) == 1)
        {
            request = Advance(call, request);
        }

        Withdraw(call, request);
        call.Memory.TakeBack(request.Buffer, request.Id);
        var cancelled = new McaError(
            "ERR_REQUEST_CANCELLED EREQ_CANCELED",
            $"{call.Who} waits for a request that is cancelled",
            FailureKind.Answer
        );
        call.Save(request with { IsDone = true, IsSeen = true, Parcel = null, Error = cancelled });
    }

    private static void Withdraw(McaCall call, RequestRecord request)
    {
        if (call.FindEndpoint(request.Endpoint) is { } endpoint && endpoint.Receives.Contains(request.Id))
        {
            call.Save(endpoint with { Receives = endpoint.Receives.Remove(request.Id) });
        }
    }
}
