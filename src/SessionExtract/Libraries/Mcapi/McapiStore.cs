using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Libraries.Mca;

namespace SessionExtract.Libraries.Mcapi;

/// <summary>What a call can depend on, or change, about an endpoint.</summary>
internal enum EndpointAspect
{
    Existence,

    /// <summary>Its deletion, which a lookup may come too late for.</summary>
    Deletion,

    /// <summary>Its creation, which only a poll can see coming.</summary>
    Creation,
    Connection,
    Arrivals,
    Room,
    ReceiveOrder,
    SendOrder,

    /// <summary>The opening and closing of any channel.</summary>
    Channels,
}

/// <summary>The endpoints and requests in the state.</summary>
internal static class McapiStore
{
    extension(McaCall call)
    {
        public void Touch(EndpointAspect aspect, long endpoint, AccessMode mode) =>
            call.Plain.Touch(AgentCall.Key("aspect", (long)aspect, endpoint), mode);

        public EndpointRecord? FindEndpoint(long handle) =>
            call.Plain.Find<EndpointRecord>(AgentCall.Key("endpoint", handle));

        public RequestRecord? FindRequest(long id) => call.Plain.Find<RequestRecord>(AgentCall.Key("request", id));

        public void Save(EndpointRecord endpoint) =>
            call.Plain.Keep(AgentCall.Key("endpoint", endpoint.Handle), endpoint);

        public void Save(RequestRecord request) => call.Plain.Keep(AgentCall.Key("request", request.Id), request);

        public void Drop(EndpointRecord endpoint) => call.Plain.Keep(AgentCall.Key("endpoint", endpoint.Handle), null);

        public void Drop(RequestRecord request) => call.Plain.Keep(AgentCall.Key("request", request.Id), null);

        public string NameOf(long endpoint) => call.Handles.Find<EndpointName>(endpoint)?.ToString() ?? "an endpoint";

        /// <summary>Marks a request as done, if it is still there and is not.</summary>
        public void Complete(long id, AgentClock past = default, McaError? error = null)
        {
            if (call.FindRequest(id) is { IsDone: false } request)
            {
                call.Save(request with { IsDone = true, Past = past, Error = error });
            }
        }

        /// <summary>An endpoint that must exist. Otherwise the call fails.</summary>
        public EndpointRecord? Existing(long handle, FailureKind kind = FailureKind.Misuse)
        {
            call.Touch(EndpointAspect.Existence, handle, AccessMode.Read);
            EndpointRecord? endpoint = call.FindEndpoint(handle);
            if (endpoint is null)
            {
                call.Fail(
                    "ERR_ENDP_INVALID ENOT_ENDP",
                    $"{call.Who} uses {call.NameOf(handle)}, which does not exist",
                    kind
                );
            }

            return endpoint;
        }

        /// <summary>An endpoint that the caller's node must have created. Otherwise the call fails.</summary>
        public EndpointRecord? Own(long handle, FailureKind kind = FailureKind.Misuse)
        {
            EndpointRecord? endpoint = call.Existing(handle, kind);
            if (endpoint is null || endpoint.Name.Node == call.Node)
            {
                return endpoint;
            }

            call.Fail(
                "ERR_ENDP_NOTOWNER ENOT_OWNER",
                $"{call.Who} calls '{call.Plain.Name}' on {endpoint.Name}, which is not its own",
                kind
            );
            return null;
        }
    }
}
