using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mca;

namespace SessionExtract.Libraries.Mcapi;

/// <summary>The lives of nodes and endpoints.</summary>
internal static class EndpointCalls
{
    /// <summary>Where the ports start that the runtime chooses, far from those that programs name.</summary>
    private const uint FirstFreePort = 1 << 30;

    public static void AddTo(McaTable table)
    {
        table.Add("initialize", [3, 5, 6], Initialise, McaRole.Preparation);
        table.Add("finalize", [1], Finalise, McaRole.CleanUp);
        table.Add("node_id_get get_node_id", [1], call => call.Plain.Result = call.Node.Id);
        table.Add("domain_id_get", [1], call => call.Plain.Result = call.Node.Domain);
        table.Add("node_init_attributes node_set_attribute", [2, 5], _ => { }, McaRole.Preparation);
        table.Add("endpoint_get_attribute get_endpoint_attribute", [5], call => call.MakeUnknown(2, call[3]));
        table.Add("node_get_attribute", [6], call => call.MakeUnknown(3, call[4]));
        table.Add("endpoint_set_attribute set_endpoint_attribute", [5], SetAttribute);
        table.Add("endpoint_create create_endpoint", [2], Create);
        table.Add("endpoint_delete delete_endpoint", [2], Delete, McaRole.CleanUp);
        table.Add("endpoint_release", [2], _ => { }, McaRole.CleanUp);
        table.Add("endpoint_get", [5], call =>
            Get(call, new(new(call.Id(0), call.Id(1)), call.Id(2)), call.PatienceOf(3))
        );
        table.Add("get_endpoint", [3], call => Get(call, new(new(0, call.Id(0)), call.Id(1)), Patience.Forever));
        table.Add("endpoint_get_i", [6], call => StartGet(call, new(new(call.Id(0), call.Id(1)), call.Id(2))));
        table.Add("get_endpoint_i", [5], call => StartGet(call, new(new(0, call.Id(0)), call.Id(1))));
    }

    private static void Initialise(McaCall call)
    {
        McaNodes.Initialise(call, call.Count == 3 ? new(0, call.Id(0)) : new(call.Id(0), call.Id(1)));
        call.MakeUnknown(call.Count - 2);
    }

    private static void Finalise(McaCall call)
    {
        LibraryRecord[] records = [.. call.Plain.State.Records.Values];
        foreach (EndpointRecord endpoint in records.OfType<EndpointRecord>().Where(each => each.Name.Node == call.Node))
        {
            Remove(call, endpoint.Handle);
        }

        foreach (RequestRecord request in records.OfType<RequestRecord>().Where(each => each.Node == call.Node))
        {
            call.Memory.TakeBack(request.Buffer, request.Id);
            call.Drop(request);
        }

        SearchContext context = call.Plain.Context;
        if (
            records.OfType<HeldPacket>().FirstOrDefault(packet => packet.Node == call.Node) is { Site: var site }
            && !context.Setting.Ignored.Contains(FindingCode.ResourceLeak)
        )
        {
            Finding leak = call.Plain.Turn.Describe(
                FindingCode.ResourceLeak,
                $"{call.Who} never releases a packet that it receives here",
                new Involved(site, "")
            );
            context.Warnings.TryAdd(
                site.Span,
                leak with
                {
                    Help = "release each packet; a runtime has only a few buffers",
                }
            );
        }

        McaNodes.Finalise(call);
    }

    private static void Create(McaCall call)
    {
        bool isAny = call.Id(0) == uint.MaxValue;
        var name = new EndpointName(call.Node, isAny ? FirstFreePort : call.Id(0));
        while (isAny && call.FindEndpoint(call.Handles.Of(name)) is not null)
        {
            name = name with { Port = name.Port + 1 };
        }

        long handle = call.Handles.Of(name);
        call.Touch(EndpointAspect.Creation, handle, AccessMode.Write);
        if (call.FindEndpoint(handle) is not null)
        {
            call.Fail(
                "ERR_ENDP_EXISTS EENDP_ISCREATED",
                $"{call.Who} creates {name}, which exists",
                FailureKind.Answer
            );
            return;
        }

        call.Touch(EndpointAspect.Existence, handle, AccessMode.Write);
        call.Save(new EndpointRecord(handle, name, call.Plain.Release()));
        call.Plain.Result = handle;
    }

    private static void SetAttribute(McaCall call)
    {
        if (call.Own(call.Handle(0)) is not { } endpoint)
        {
            return;
        }

        if (call[1] == call.Header.Find("ENDP_ATTR_TIMEOUT ATTR_TIMEOUT")?.Value)
        {
            call.Touch(EndpointAspect.ReceiveOrder, endpoint.Handle, AccessMode.Write);
            long timeout = call.Plain.Known(call.Memory.Load(call[2], Scalar.U32), "the timeout");
            call.Save(endpoint with { Timeout = (uint)timeout });
        }
        else
        {
            call.Plain.Context.Bounds.TryAdd(
                "attribute",
                $"the attribute that is set at {call.Plain.Agent.Site.Span} was taken to change nothing"
            );
        }
    }

    private static void Delete(McaCall call)
    {
        if (call.Own(call.Handle(0), FailureKind.Answer) is not { } endpoint)
        {
            return;
        }

        if (endpoint is { Opening: not null, Closing: null })
        {
            call.Fail("ERR_CHAN_CONNECTED ECHAN_OPEN", $"{call.Who} deletes {endpoint.Name}, whose channel is open");
            return;
        }

        Remove(call, endpoint.Handle);
    }

    private static void Remove(McaCall call, long handle)
    {
        call.Touch(EndpointAspect.Existence, handle, AccessMode.Write);
        call.Touch(EndpointAspect.Deletion, handle, AccessMode.Write);
        ChannelCalls.Abandon(call, handle);
        EndpointRecord endpoint = call.FindEndpoint(handle)!;
        TransferCalls.Discard(call, endpoint);
        endpoint.Receives.ForEach(id =>
            call.Complete(
                id,
                error: new("ERR_ENDP_INVALID ENOT_ENDP", $"{endpoint.Name} is deleted while a receive waits on it")
            )
        );
        call.Drop(endpoint);
    }

    private static void Get(McaCall call, EndpointName name, Patience patience) =>
        RequestCalls.Block(call, () => RequestCalls.New(call, RequestKind.Lookup, call.Handles.Of(name)), patience);

    private static void StartGet(McaCall call, EndpointName name)
    {
        int at = call.Count - 3;
        RequestCalls.Start(call, () =>
            RequestCalls.New(call, RequestKind.Lookup, call.Handles.Of(name)) with
            {
                Buffer = call[at],
                Size = call.Plain.Source.Arguments[at].Target?.Size ?? sizeof(int),
            }
        );
    }
}
