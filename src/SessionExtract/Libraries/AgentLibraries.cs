using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mca;
using SessionExtract.Libraries.Mcapi;
using SessionExtract.Libraries.Mrapi;
using SessionExtract.Libraries.OpenMp;
using SessionExtract.Libraries.Posix;
using SessionExtract.Libraries.ThreadedMpi;

namespace SessionExtract.Libraries;

/// <summary>The libraries of the search over schedules, for one analysis.</summary>
internal sealed class AgentLibraries(ImmutableArray<Launch> launches)
{
    private readonly McaTable[] _tables = [McapiTable.Create(), MrapiTable.Create()];

    /// <summary>Whether a program needs that search: it has nodes, or it has threads and no MPI.</summary>
    public static bool AreNeeded(CProgram program) =>
        !Calls(program, "MPI_")
        && (Calls(program, "mcapi_") || Calls(program, "mrapi_") || Calls(program, "pthread_create"));

    /// <summary>Whether a program of MPI starts threads.</summary>
    public static bool HasThreads(CProgram program) =>
        program.WithTeams is not null || Calls(program, "pthread_create");

    public static bool Synchronises(Call call) =>
        call.Callee is FunctionAddress { Function: { Body: null, Name: var name } }
        && (ForeignCalls.Communicates(name) || name.Split('_')[0] is "MPI" or "pthread" or "sem");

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

        if (function.Name.StartsWith("MPI_", StringComparison.Ordinal))
        {
            return ThreadedMpiTable.Rows.Find(function.Name);
        }

        // Beside MPI it may be given a communicator, which only the evaluator can tell.
        bool isUndefined =
            !function.IsSystem
            && !ForeignCalls.Communicates(function.Name)
            && !launches.Any(launch => Calls(launch.Program, "MPI_"));
        return PosixTable.Rows.Find(function.Name)
            ?? TeamCalls.Find(function.Name)
            ?? (isUndefined ? OutsideCalls.CallUndefined : null);
    }

    private static bool Calls(CProgram program, string prefix) =>
        program.Functions.Any(function =>
            function.Body is null && function.Name.StartsWith(prefix, StringComparison.Ordinal)
        );
}
