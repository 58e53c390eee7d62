using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mca;
using SessionExtract.Limits;

namespace SessionExtract.Libraries.Mcapi;

/// <summary>
/// Messages, packets and scalars. Order is kept only between two endpoints: a receive may take the oldest parcel of any
/// sender, since that of another may still be on its way.
/// </summary>
internal static class TransferCalls
{
    public static void AddTo(McaTable table)
    {
        AddBoth(table, "msg_send", 6, SendMessage);
        AddBoth(table, "pktchan_send", 4, call => SendOnChannel(call, TransferKind.Packet, call[1], call[2]));
        table.Add("msg_recv", [5], call => RequestCalls.Block(call, () => ReceiveMessage(call), sizeAt: 3));
        table.Add("msg_recv_i", [5], call => RequestCalls.Start(call, () => ReceiveMessage(call)));
        table.Add("pktchan_recv", [4], call => RequestCalls.Block(call, () => ReceivePacket(call), sizeAt: 2));
        table.Add("pktchan_recv_i", [4], call => RequestCalls.Start(call, () => ReceivePacket(call)));
        table.Add("pktchan_release pktchan_free", [2], ReleasePacket, McaRole.CleanUp);
        table.Add("pktchan_release_test", [2], call => call.Plain.Result = Word.Unknown);
        table.Add("msg_available", [2], call => Count(call, call.Own(call.Handle(0))));
        table.Add("pktchan_available", [2], call => Count(call, Receiving(call, TransferKind.Packet)));
        table.Add("sclchan_available", [2], call => Count(call, Receiving(call, TransferKind.Scalar)));
        foreach (int bytes in (int[])[1, 2, 4, 8])
        {
            table.Add($"sclchan_send_uint{bytes * 8}", [3], call =>
                RequestCalls.Block(call, () => SendOnChannel(call, TransferKind.Scalar, 0, bytes))
            );
            table.Add($"sclchan_recv_uint{bytes * 8}", [2], call =>
                RequestCalls.Block(call, () =>
                    Receive(call, Receiving(call, TransferKind.Scalar), TransferKind.Scalar, 0, bytes)
                )
            );
        }
    }

    public static long PacketKey(McaCall call, long address) =>
        AgentCall.Key("packet", call.Plain.Agent.Process, address);

    /// <summary>Lets the senders go on whose parcels are thrown away.</summary>
    public static void Discard(McaCall call, EndpointRecord endpoint)
    {
        call.Touch(EndpointAspect.Room, endpoint.Handle, AccessMode.Update);
        endpoint.Parcels.ForEach(parcel => call.Complete(parcel.Request));
        endpoint.Parcels.ForEach(parcel => NoteLoss(call, parcel.Site));
    }

    public static bool MayFill(McaCall call, long handle) =>
        call.Plain.Context.Discoveries.Knows(AgentCall.Key("fills", handle));

    public static bool CanMatch(McaCall call, long handle) =>
        call.FindEndpoint(handle) is { Parcels.IsEmpty: false, Receives.IsEmpty: false };

    /// <summary>
    /// Gives the endpoint's oldest receive a parcel. That is left until somebody waits for it, when the most parcels
    /// are there to choose from.
    /// </summary>
    public static void Match(McaCall call, long handle)
    {
        EndpointRecord endpoint = call.FindEndpoint(handle)!;
        call.Touch(EndpointAspect.Room, handle, AccessMode.Update);
        if (call.Plain.Context.Discoveries.Varies(AgentCall.Key("senders", handle)))
        {
            call.Plain.Turn.Contest();
        }

        List<int> candidates = Candidates(endpoint.Parcels);
        int index = candidates[call.Plain.Turn.Choose(candidates.Count)];
        Parcel parcel = endpoint.Parcels[index];
        if (candidates.Count > 1)
        {
            call.Plain.Turn.Tell(
                $"finds that the message from {call.NameOf(parcel.From)}, sent at line "
                    + $"{parcel.Site.Span.Line}, arrives first"
            );
        }

        if (call.FindRequest(endpoint.Receives[0]) is { } receive)
        {
            call.Save(receive with { IsDone = true, Parcel = parcel with { Request = 0 }, Past = parcel.Past });
        }

        call.Complete(parcel.Request);
        Admit(
            call,
            endpoint with
            {
                Parcels = endpoint.Parcels.RemoveAt(index),
                Receives = endpoint.Receives.RemoveAt(0),
            },
            parcel.From
        );
        call.Plain.Turn.HasDelivered = call.Plain.Turn.HasChanged = true;
    }

    private static void NoteLoss(McaCall call, CallSite sent) =>
        call.Plain.Context.Assumptions.Add(
            $"what is sent at {sent.Span} may be lost: in some runs it is never received"
        );

    private static void AddBoth(McaTable table, string name, int count, Func<McaCall, RequestRecord?> start)
    {
        table.Add(name, [count], call => RequestCalls.Block(call, () => start(call)));
        table.Add($"{name}_i", [count + 1], call => RequestCalls.Start(call, () => start(call)));
    }

    // Priority 0 is the highest. A parcel can pass those of its own sender only if it is more urgent than all of them.
    private static List<int> Candidates(ImmutableList<Parcel> parcels)
    {
        long arrived = parcels
            .Where(parcel => parcel.HasArrived)
            .Select(parcel => parcel.Priority)
            .DefaultIfEmpty(long.MaxValue)
            .Min();
        List<int> candidates = [];
        (long sender, long best) = (0, 0);
        foreach ((int index, Parcel parcel) in parcels.Index())
        {
            if (parcel.From != sender || parcel.Priority < best)
            {
                (sender, best) = (parcel.From, parcel.Priority);
                if (parcel.Priority < arrived || (parcel.HasArrived && parcel.Priority == arrived))
                {
                    candidates.Add(index);
                }
            }
        }

        return candidates;
    }

    /// <summary>Saves an endpoint, and completes the send for which its queue has room now.</summary>
    private static void Admit(McaCall call, EndpointRecord endpoint, long from)
    {
        SearchContext context = call.Plain.Context;
        int capacity = context.Setting.Buffering switch
        {
            Buffering.Zero => 0,
            Buffering.Infinite => int.MaxValue,
            _ => InterleavingLimits.QueueCapacity,
        };
        context.Work += endpoint.Parcels.Count / InterleavingLimits.WorkPerCall;
        int waiting = endpoint.Parcels.FindIndex(parcel => parcel.From == from && parcel.Request != 0);
        int held = waiting < 0 ? 0 : waiting - endpoint.Parcels.FindIndex(parcel => parcel.From == from) + 1;
        if (waiting >= 0 && held <= capacity)
        {
            Parcel parcel = endpoint.Parcels[waiting];
            call.Complete(parcel.Request);
            endpoint = endpoint with { Parcels = endpoint.Parcels.SetItem(waiting, parcel with { Request = 0 }) };
            if (
                context.Setting.Buffering == Buffering.Any
                && held > Math.Max(1, context.Peaks.GetValueOrDefault("queue").Value)
            )
            {
                context.Peaks["queue"] = (held, $"an endpoint can queue {held} messages from one sender");
            }
        }
        else if (waiting >= 0)
        {
            context.Discoveries.Learn(AgentCall.Key("fills", endpoint.Handle));
        }

        call.Save(endpoint);
    }

    private static RequestRecord? SendMessage(McaCall call)
    {
        (long from, long to) = (call.Handle(0), call.Handle(1));
        if (call.Existing(from) is null || (call.Handles.Find<EndpointName>(to) is null && call.Existing(to) is null))
        {
            return null;
        }

        return IsFree(call, from) && IsFree(call, to) ? Send(call, from, to, call[2], call[3], call.Id(4)) : null;
    }

    private static bool IsFree(McaCall call, long handle)
    {
        call.Touch(EndpointAspect.Connection, handle, AccessMode.Read);
        if (call.FindEndpoint(handle) is { Connection: { } connection } endpoint)
        {
            call.Error = new(
                "ERR_CHAN_CONNECTED ECONNECTED",
                $"{call.Who} uses {endpoint.Name} for a message, but it belongs to a channel"
            )
            {
                Other = new Involved(connection.Site, "it is connected here"),
            };
        }

        return call.Error is null;
    }

    private static RequestRecord? SendOnChannel(McaCall call, TransferKind kind, long buffer, long size)
    {
        if (ChannelCalls.Opened(call, call.Handle(0), kind, sends: true) is not { } endpoint)
        {
            return null;
        }

        if (endpoint.Connection is null || !call.Plain.Knows(endpoint.Connection.Past))
        {
            call.Touch(EndpointAspect.Connection, endpoint.Handle, AccessMode.Read);
        }

        if (endpoint.Connection is null)
        {
            call.Fail("ERR_CHAN_INVALID ENOT_HANDLE", $"{call.Who} sends on a channel that is not connected yet");
            return null;
        }

        return Send(call, endpoint.Handle, endpoint.Connection.Other, buffer, size, 0, kind);
    }

    private static RequestRecord Send(
        McaCall call,
        long from,
        long to,
        long buffer,
        long size,
        long priority,
        TransferKind kind = TransferKind.Message
    )
    {
        AgentCall plain = call.Plain;
        ByteRun data;
        if (kind == TransferKind.Scalar)
        {
            Word value = plain.Arguments[1];
            data = value.IsKnown
                ? ByteRun.Known(BitConverter.GetBytes(value.Bits)).Take(size)
                : ByteRun.Unknown((int)size);
        }
        else
        {
            plain.RequireRoom(buffer, size);
            data = call.Memory.Read(buffer, size);
        }

        call.Touch(EndpointAspect.Existence, to, AccessMode.Read);
        call.Touch(EndpointAspect.Arrivals, to, AccessMode.Update);
        call.Touch(EndpointAspect.SendOrder, Mixer.Of(from, to), AccessMode.Write);
        plain.Context.Discoveries.Note(AgentCall.Key("senders", to), Mixer.Of(from, priority));
        RequestRecord request = RequestCalls.New(call, RequestKind.Send, to) with
        {
            Buffer = buffer,
            Size = size,
            Transfer = kind,
        };

        // What is sent to an endpoint that has vanished, or has closed its end, is lost.
        if (call.FindEndpoint(to) is not { Closing: null } endpoint)
        {
            NoteLoss(call, request.Site);
            return request with { IsDone = true };
        }

        call.Save(request);
        int at = endpoint.Parcels.FindLastIndex(parcel => parcel.From <= from) + 1;
        var sent = new Parcel(from, priority, data, plain.Release(), request.Id, request.Site)
        {
            Told = Tell(call, Mixer.Of(from, to), to, kind, size),
        };
        plain.Agent.Story = plain.Agent.Story.Then(sent.Told);
        Admit(call, endpoint with { Parcels = endpoint.Parcels.Insert(at, sent) }, from);
        return call.FindRequest(request.Id)!;
    }

    private static StoryEvent Tell(McaCall call, long route, long to, TransferKind kind, long size)
    {
        CType? type =
            kind == TransferKind.Scalar
                ? null
                : call.Plain.Source.Arguments[kind == TransferKind.Message ? 2 : 1].Target;
        while (type is ArrayType array)
        {
            type = array.Element;
        }

        string payload = kind == TransferKind.Scalar ? $"uint{size * 8}_t" : type?.Name ?? "byte";
        return new(
            Sends: true,
            route,
            $"Port{call.Handles.Find<EndpointName>(to)!.Port}",
            payload,
            call.Plain.Source.Span
        );
    }

    private static EndpointRecord? Receiving(McaCall call, TransferKind kind) =>
        ChannelCalls.Opened(call, call.Handle(0), kind, sends: false);

    private static RequestRecord? ReceiveMessage(McaCall call) =>
        call.Own(call.Handle(0)) is { } endpoint && IsFree(call, endpoint.Handle)
            ? Receive(call, endpoint, TransferKind.Message, call[1], call[2])
            : null;

    private static RequestRecord? ReceivePacket(McaCall call) =>
        Receive(call, Receiving(call, TransferKind.Packet), TransferKind.Packet, call[1], Scalar.Pointer.Size);

    private static RequestRecord? Receive(
        McaCall call,
        EndpointRecord? endpoint,
        TransferKind kind,
        long buffer,
        long size
    )
    {
        if (endpoint is null)
        {
            return null;
        }

        call.Touch(EndpointAspect.ReceiveOrder, endpoint.Handle, AccessMode.Write);
        call.Touch(EndpointAspect.Room, endpoint.Handle, AccessMode.Update);
        RequestRecord request = RequestCalls.New(call, RequestKind.Receive, endpoint.Handle) with
        {
            Buffer = buffer,
            Size = size,
            Transfer = kind,
        };
        call.Save(endpoint with { Receives = endpoint.Receives.Add(request.Id) });
        return request;
    }

    private static void ReleasePacket(McaCall call)
    {
        long key = PacketKey(call, call[0]);
        if (call.Plain.Find<HeldPacket>(key) is null)
        {
            call.Fail(
                "ERR_BUF_INVALID ENOT_VALID_BUF",
                $"{call.Who} releases something that is not a packet which it has"
            );
            return;
        }

        call.Plain.Keep(key, null);
        call.Memory.Free(call[0], "released");
    }

    private static void Count(McaCall call, EndpointRecord? endpoint)
    {
        if (endpoint is null)
        {
            return;
        }

        call.Touch(EndpointAspect.Arrivals, endpoint.Handle, AccessMode.Read);
        call.Touch(EndpointAspect.ReceiveOrder, endpoint.Handle, AccessMode.Read);
        if (endpoint.Parcels.Exists(parcel => !parcel.HasArrived) && !RequestCalls.IsDelayed(call))
        {
            call.Save(
                endpoint = endpoint with
                {
                    Parcels = endpoint.Parcels.ConvertAll(parcel => parcel with { HasArrived = true }),
                }
            );
        }

        call.Plain.Result = Math.Max(0, endpoint.Parcels.Count(parcel => parcel.HasArrived) - endpoint.Receives.Count);
    }
}
