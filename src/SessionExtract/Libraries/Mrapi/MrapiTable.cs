using SessionExtract.Libraries.Mca;

namespace SessionExtract.Libraries.Mrapi;

/// <summary>MRAPI, for the search over schedules.</summary>
internal static class MrapiTable
{
    public static McaTable Create()
    {
        var table = new McaTable("mrapi_");
        table.Add("initialize", [5], Initialise, McaRole.Preparation);
        table.Add("finalize", [1], McaNodes.Finalise, McaRole.CleanUp);
        table.Add("node_id_get", [1], call => call.Plain.Result = call.Node.Id);
        table.Add("domain_id_get", [1], call => call.Plain.Result = call.Node.Domain);
        ResourceAttributes.AddTo(table);
        ResourceLocks.AddTo(table);
        SegmentCalls.AddTo(table);
        RemoteMemoryCalls.AddTo(table);
        return table;
    }

    private static void Initialise(McaCall call)
    {
        McaNodes.Initialise(call, new(call.Id(0), call.Id(1)));
        call.MakeUnknown(3);
    }
}
