using SessionExtract.Libraries.Mca;

namespace SessionExtract.Libraries.Mcapi;

/// <summary>MCAPI 1.0 and 2.0, for the search over schedules.</summary>
internal static class McapiTable
{
    public static McaTable Create()
    {
        var table = new McaTable("mcapi_");
        EndpointCalls.AddTo(table);
        ChannelCalls.AddTo(table);
        TransferCalls.AddTo(table);
        RequestCalls.AddTo(table);
        return table;
    }
}
