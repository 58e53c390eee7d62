using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mca;
using SessionExtract.Libraries.Mcapi;
using SessionExtract.Libraries.Mrapi;
using SessionExtract.Libraries.Posix;

namespace SessionExtract.Libraries;

/// <summary>The libraries of the search over schedules, for one analysis.</summary>
internal sealed class AgentLibraries(ImmutableArray<Launch> launches)
{
    private readonly McaTable[] _tables = [McapiTable.Create(), MrapiTable.Create()];

    /// <summary>Whether a program needs that search: it has nodes, or it has threads and no MPI.</summary>
    public static bool AreNeeded(CProgram program) =>
        !Calls(program, "MPI_")
        && (Calls(program, "mcapi_") || Calls(program, "mrapi_") || Calls(program, "pthread_create"));

    public static bool StartsUp(Call call) =>
        call.Callee is FunctionAddress { Function.Name: "MPI_Init" or "MPI_Init_thread" };

    public AgentModel? Find(Function function)
    {
        if (Array.Find(_tables, table => table.Owns(function.Name)) is { } owner)
        {
            return owner.Find(
                function.Name,
                launches.First(launch => launch.Program.Functions.Contains(function)).Program
            );
        }

        bool isUndefined = !function.IsSystem && !ForeignCalls.Communicates(function.Name);
        return PosixTable.Rows.Find(function.Name) ?? (isUndefined ? OutsideCalls.CallUndefined : null);
    }

    private static bool Calls(CProgram program, string prefix) =>
        program.Functions.Any(function =>
            function.Body is null && function.Name.StartsWith(prefix, StringComparison.Ordinal)
        );
}
