using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>The ways in which a process ends.</summary>
internal static class Termination
{
    private const int Aborted = 134;

    public static void AddTo(CLibrary table)
    {
        table.AddProcedure(Purity.Pure, "exit err errx verr verrx", (call, status) => Exit(call, status));
        table.AddProcedure(Purity.Pure, "_exit _Exit quick_exit", (call, status) =>
            call.Setting.Libraries.EndProcess(call, status)
        );
        table.AddProcedure(Purity.Pure, "abort __assert_fail __assert __assert_perror_fail", call =>
            call.Abort(Aborted)
        );
        table.AddProcedure(Purity.None, "atexit", Register);
    }

    public static void Exit(Invocation call, Term status)
    {
        foreach (Region handler in Enumerable.Reverse(call.StateOf<Handlers>()).ToArray())
        {
            // A handler that calls 'exit' is not run again.
            Term function = call.Load(handler.Address, Scalar.Pointer);
            call.Memory.Store(handler.Address, Scalar.Pointer, 0);
            call.Paths.If(Term.Truth(function), () =>
                call.Context.Call(call.Source, function.Given(call.Paths.Path), [])
            );
        }

        if (call.Paths.IsAlive)
        {
            call.Setting.Libraries.EndProcess(call, status);
        }
    }

    private static void Register(Invocation call)
    {
        Term function = call[0];
        Region handler = call.Regions.Hidden(call.Site);
        Handlers handlers = call.StateOf<Handlers>();
        handlers.Remove(handler);
        handlers.Add(handler);
        bool again = call.Paths.Scope.Counters.Length > 0 || call.Load(handler.Address, Scalar.Pointer) != Term.Zero;
        if (again && Concurrency.Functions(call, function).Any(call.Setting.Effects.MayCommunicate))
        {
            call.LeaveHole("a function that communicates may be given to 'atexit' more than once here");
        }

        call.Memory.Store(handler.Address, Scalar.Pointer, function);
    }

    /// <summary>For each call of <c>atexit</c>, a cell that holds its function on the paths that made it.</summary>
    private sealed class Handlers : List<Region>;
}
