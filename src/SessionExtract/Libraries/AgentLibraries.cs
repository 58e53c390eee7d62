using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mca;
using SessionExtract.Libraries.Mcapi;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Libraries.Mrapi;
using SessionExtract.Libraries.OpenMp;
using SessionExtract.Libraries.Posix;
using SessionExtract.Libraries.ThreadedMpi;

namespace SessionExtract.Libraries;

/// <summary>The libraries of the search over schedules, for one analysis.</summary>
internal sealed class AgentLibraries(ImmutableArray<Launch> launches)
{
    private readonly McaTable[] _tables = [McapiTable.Create(), MrapiTable.Create()];
    private readonly ForeignThreads _foreign = new(function => BecomesNode(function, []));

    /// <summary>Whether a program needs that search: it has nodes, or it has threads and no MPI.</summary>
    public static bool AreNeeded(CProgram program) =>
        !Calls(program, "MPI_")
        && (Calls(program, "mcapi_") || Calls(program, "mrapi_") || Calls(program, "pthread_create"));

    /// <summary>Whether a program of MPI starts threads.</summary>
    public static bool HasThreads(CProgram program) => program.TeamsCommunicate || Calls(program, "pthread_create");

    public static bool HasFreeLoops(CProgram program) => Calls(program, TeamIntrinsics.StartFreeLoop);

    /// <summary>Whether a program never asks MPI to allow threads.</summary>
    public static bool AsksForNoLevel(CProgram program) =>
        Calls(program, "MPI_Init") && !Calls(program, "MPI_Init_thread");

    public static bool Synchronises(Call call) =>
        call.Callee is FunctionAddress { Function: { Body: null, Name: var name } }
        && (ForeignCalls.Communicates(name) || name.Split('_')[0] is "MPI" or "pthread" or "sem");

    public static bool StartsThreads(Call call) =>
        call.Callee is FunctionAddress { Function.Name: "pthread_create" or TeamIntrinsics.Start };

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

        return PosixTable.Rows.Find(function.Name)
            ?? TeamCalls.Find(function.Name)
            ?? (
                IsUndefined(function) ? _foreign.CallUndefined
                : IsForeign(function) ? CallBesideMpi
                : null
            );
    }

    public bool OnlyComputes(Call call, Function function) =>
        PosixTable.Rows.OnlyComputes(function.Name)
        || TeamCalls.OnlyComputes(function.Name)
        || function.Name == "MPI_Wtime"
        || (
            IsUndefined(function)
            && !function.IsNoReturn
            && call.Arguments is [_, ..]
            && call.Arguments.All(argument => argument.Value.Type != Scalar.Pointer)
        );

    // A node is a thread of control, so a function that makes itself one is no mere callback.
    private static bool BecomesNode(Function function, HashSet<Function> seen) =>
        function.Name is "mcapi_initialize" or "mrapi_initialize"
        || (
            seen.Add(function)
            && (function.Body?.Blocks ?? [])
                .SelectMany(block => block.Instructions)
                .Any(each => each is Call { Callee: FunctionAddress direct } && BecomesNode(direct.Function, seen))
        );

    // A communicator may lie behind any other pointer, and in any integer as large as a handle.
    private static void CallBesideMpi(AgentCall call)
    {
        bool IsData(Argument argument, Word value) =>
            argument.Value.Type == Scalar.Pointer
                ? argument.Target is ScalarType { Scalar: var type }
                    && (
                        type.IsFloat
                        || type.Size == 1
                        || (type == Scalar.I32 && IsSmall(call.Memory.Glance(value, type)))
                    )
                : argument.Value.Type.IsFloat || IsSmall(value);
        static bool IsSmall(Word value) => value is { IsKnown: true, Bits: < MpiConstants.CommNull };
        if (call.Arguments is [] || !call.Source.Arguments.Zip(call.Arguments, IsData).All(holds => holds))
        {
            throw call.Turn.Hole($"'{call.Name}' has no body, and may communicate", "add the file that defines it");
        }

        OutsideCalls.CallUndefined(call);
    }

    private static bool IsForeign(Function function) => !function.IsSystem && !ForeignCalls.Communicates(function.Name);

    private bool IsUndefined(Function function) =>
        IsForeign(function) && !launches.Any(launch => Calls(launch.Program, "MPI_"));

    private static bool Calls(CProgram program, string prefix) =>
        program.Functions.Any(function =>
            function.Body is null && function.Name.StartsWith(prefix, StringComparison.Ordinal)
        );
}
