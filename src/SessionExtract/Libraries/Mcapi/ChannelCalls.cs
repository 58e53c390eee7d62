using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Libraries.Mca;

namespace SessionExtract.Libraries.Mcapi;

/// <summary>Connecting, opening and closing channels. A channel's handle is that of its endpoint.</summary>
internal static class ChannelCalls
{
    public static void AddTo(McaTable table)
    {
        foreach (
            (string name, TransferKind kind) in new[]
            {
                ("pktchan", TransferKind.Packet),
                ("sclchan", TransferKind.Scalar),
            }
        )
        {
            table.Add($"{name}_connect_i connect_{name}_i", [4], call =>
                RequestCalls.Start(call, () => Connect(call, kind))
            );
            foreach ((string way, bool sends) in new[] { ("send", true), ("recv", false) })
            {
                string old = kind == TransferKind.Packet ? $" packetchan_{way}_close_i" : "";
                table.Add($"{name}_{way}_open_i open_{name}_{way}_i", [4], call =>
                    RequestCalls.Start(call, () => Open(call, kind, sends))
                );
                table.Add(
                    $"{name}_{way}_close_i{old}",
                    [3],
                    call => RequestCalls.Start(call, () => Close(call, kind, sends)),
                    McaRole.CleanUp
                );
            }
        }
    }

    /// <summary>The endpoint of a handle that must be open in this way. Otherwise the call fails.</summary>
    public static EndpointRecord? Opened(McaCall call, long handle, TransferKind kind, bool sends)
    {
        call.Touch(EndpointAspect.Existence, handle, AccessMode.Read);
        if (call.FindEndpoint(handle) is not { Opening: { } opening, Closing: null } endpoint)
        {
            call.Fail(
                "ERR_CHAN_NOTOPEN ERR_CHAN_INVALID ENOT_HANDLE",
                $"{call.Who} calls '{call.Plain.Name}' on a channel that is not open"
            );
            return null;
        }

        call.Error = Mismatch(opening, kind, sends, $"{call.Who} calls '{call.Plain.Name}'", "opened");
        return call.Error is null ? endpoint : null;
    }

    /// <summary>An endpoint is about to vanish, which closes its end.</summary>
    public static void Abandon(McaCall call, long handle)
    {
        if (call.FindEndpoint(handle) is { Connection: { } connection, Closing: null } endpoint)
        {
            call.Touch(EndpointAspect.Channels, 0, AccessMode.Update);
            call.Touch(EndpointAspect.Connection, handle, AccessMode.Write);
            call.Save(endpoint with { Closing = connection with { Other = 0, Past = default } });
            Disconnect(call, handle);
        }
    }

    private static string Describe(TransferKind kind, bool sends) =>
        $"{(sends ? "send" : "receive")} {(kind == TransferKind.Packet ? "packets" : "scalars")}";

    private static McaError? Mismatch(ChannelEnd end, TransferKind kind, bool sends, string doing, string done) =>
        end.Kind == kind && end.Sends == sends
            ? null
            : new(
                end.Kind != kind ? "ERR_CHAN_TYPE ECHAN_TYPE" : "ERR_CHAN_DIRECTION EDIR",
                $"{doing}, but the endpoint is {done} to {Describe(end.Kind, end.Sends)}"
            )
            {
                Other = new Involved(end.Site, $"it is {done} here"),
            };

    private static RequestRecord? Connect(McaCall call, TransferKind kind)
    {
        (long from, long to) = (call.Handle(0), call.Handle(1));
        call.Touch(EndpointAspect.Channels, 0, AccessMode.Update);
        call.Touch(EndpointAspect.Connection, from, AccessMode.Write);
        call.Touch(EndpointAspect.Connection, to, AccessMode.Write);
        if (call.Existing(from) is not { } sender || call.Existing(to) is not { } receiver)
        {
            return null;
        }

        RequestRecord request = RequestCalls.New(call, RequestKind.Connect, from) with { IsDone = true };
        if ((sender.Connection ?? receiver.Connection) is { } old)
        {
            bool isSame = sender.Connection is { Sends: true } && old.Other == to && old.Kind == kind;
            call.Error = new(
                "ERR_CHAN_CONNECTED ECONNECTED",
                $"{call.Who} connects an endpoint that is connected",
                isSame ? FailureKind.Answer : FailureKind.Misuse
            )
            {
                Other = new Involved(old.Site, "it is connected here"),
            };
            return request with { Error = call.Error with { Kind = FailureKind.Answer } };
        }

        if (from == to)
        {
            call.Fail("ERR_ENDP_INVALID ENOT_ENDP", $"{call.Who} connects {sender.Name} to itself");
            return null;
        }

        var end = new ChannelEnd(kind, Sends: true, to, call.Plain.Release(), call.Plain.Agent.Site);
        call.Save(sender with { Connection = end });
        call.Save(receiver with { Connection = end with { Sends = false, Other = from } });
        CompleteOpenings(call, from);
        return request;
    }

    private static RequestRecord? Open(McaCall call, TransferKind kind, bool sends)
    {
        call.Put(0, 0);
        if (call.Own(call.Handle(1)) is not { } endpoint)
        {
            return null;
        }

        if (endpoint.Opening is not null)
        {
            call.Fail("ERR_CHAN_OPEN ECHAN_OPEN", $"{call.Who} opens {endpoint.Name}, which is open");
            return null;
        }

        call.Touch(EndpointAspect.Channels, 0, AccessMode.Update);
        call.Put(0, endpoint.Handle);
        RequestRecord request = RequestCalls.New(call, RequestKind.Open, endpoint.Handle);
        call.Save(request);
        call.Save(endpoint with { Opening = new(kind, sends, request.Id, call.Plain.Release(), request.Site) });
        CompleteOpenings(call, endpoint.Handle);
        return call.FindRequest(request.Id);
    }

    // An end may be opened before the channel is connected, so either call can be the one that completes it.
    private static void CompleteOpenings(McaCall call, long handle)
    {
        if (
            call.FindEndpoint(handle) is not { Connection: { } connection } one
            || call.FindEndpoint(connection.Other) is not { } two
        )
        {
            return;
        }

        foreach ((EndpointRecord own, EndpointRecord peer) in new[] { (one, two), (two, one) })
        {
            if (own.Opening is not { Other: not 0 } opening || own.Connection is null)
            {
                continue;
            }

            string doing = $"{own.Name.Node} opens {own.Name} to {Describe(opening.Kind, opening.Sends)}";
            McaError? error = Mismatch(own.Connection, opening.Kind, opening.Sends, doing, "connected");
            if (error is not null || peer.Opening is not null || IsLoop(call, own, peer))
            {
                AgentClock past = connection.Past.Join(error is null ? peer.Opening?.Past ?? default : default);
                call.Complete(opening.Other, past, error is null ? null : error with { Site = opening.Site });
                call.Save(own with { Opening = error is null ? opening with { Other = 0 } : null });
            }
        }
    }

    private static bool IsLoop(McaCall call, EndpointRecord own, EndpointRecord peer)
    {
        if (own.Name.Node == peer.Name.Node)
        {
            call.Plain.Context.Assumptions.Add(
                "within one node, a channel's end opens and closes without waiting for the other"
            );
        }

        return own.Name.Node == peer.Name.Node;
    }

    private static RequestRecord? Close(McaCall call, TransferKind kind, bool sends)
    {
        if (call.FindEndpoint(call.Handle(0))?.Opening is { } opening && opening.Sends != sends)
        {
            sends = opening.Sends;
            call.Plain.Context.Bounds.TryAdd(
                "close",
                $"the channel at {call.Plain.Agent.Site.Span} is closed by the call for its other end, which only some "
                    + "implementations accept"
            );
        }

        if (Opened(call, call.Handle(0), kind, sends) is not { } endpoint)
        {
            return null;
        }

        call.Touch(EndpointAspect.Channels, 0, AccessMode.Update);
        call.Touch(EndpointAspect.Connection, endpoint.Handle, AccessMode.Write);
        RequestRecord request = RequestCalls.New(call, RequestKind.Close, endpoint.Handle);
        bool isLoop = call.FindEndpoint(endpoint.Connection?.Other ?? 0) is { } peer && IsLoop(call, endpoint, peer);
        call.Save(request with { IsDone = isLoop });
        TransferCalls.Discard(call, endpoint);
        call.Save(
            endpoint with
            {
                Parcels = [],
                Closing = new(kind, sends, isLoop ? 0 : request.Id, call.Plain.Release(), request.Site),
            }
        );
        Disconnect(call, endpoint.Handle);
        return call.FindRequest(request.Id);
    }

    private static void Disconnect(McaCall call, long handle)
    {
        EndpointRecord own = call.FindEndpoint(handle)!;
        EndpointRecord? peer = call.FindEndpoint(own.Connection?.Other ?? 0);
        if (peer?.Connection?.Other != handle)
        {
            peer = null;
        }

        if (peer is { Closing: null })
        {
            return;
        }

        AgentClock past = own.Closing!.Past.Join(peer?.Closing!.Past ?? default);
        foreach (EndpointRecord end in peer is null ? [own] : (EndpointRecord[])[own, peer])
        {
            call.Complete(end.Closing!.Other, past);
            call.Save(end with { Connection = null, Opening = null, Closing = null });
        }
    }
}
