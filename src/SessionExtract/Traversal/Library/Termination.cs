using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Traversal.Memory;
using SessionExtract.Traversal.MpiCalls;

namespace SessionExtract.Traversal.Library;

/// <summary>The ways in which a process ends.</summary>
internal static class Termination
{
    private const int Aborted = 134;

    public static void AddTo(LibraryModels table)
    {
        table.AddProcedure(Purity.Pure, "exit err errx verr verrx", call => Exit(call, call[0]));
        table.AddProcedure(Purity.Pure, "_exit _Exit quick_exit", call => MpiModels.EndProcess(call, call[0]));
        table.AddProcedure(Purity.Pure, "abort __assert_fail __assert __assert_perror_fail", call =>
            call.Abort(Aborted)
        );
        table.AddProcedure(Purity.None, "atexit", Register);
    }

    public static void Exit(Invocation call, Term status)
    {
        Evaluator evaluator = call.Evaluator;
        foreach (Region handler in Enumerable.Reverse(evaluator.StateOf<Handlers>()).ToArray())
        {
            // A handler that calls 'exit' is not run again.
            Term function = call.Load(handler.Address, Scalar.Pointer);
            evaluator.Store(handler.Address, Scalar.Pointer, 0);
            evaluator.If(Term.Truth(function), () => evaluator.Call(call.Source, function.Given(evaluator.Path), []));
        }

        if (evaluator.IsAlive)
        {
            MpiModels.EndProcess(call, status);
        }
    }

    private static void Register(Invocation call)
    {
        Region handler = call.Evaluator.Hidden(call.Site);
        Handlers handlers = call.Evaluator.StateOf<Handlers>();
        handlers.Remove(handler);
        handlers.Add(handler);
        bool again =
            call.Evaluator.Scope.Counters.Length > 0 || call.Load(handler.Address, Scalar.Pointer) != Term.Zero;
        if (again && Concurrency.Functions(call, call[0]).Any(call.Evaluator.Effects.MayCommunicate))
        {
            call.Decline("a function that communicates may be given to 'atexit' more than once here");
        }

        call.Evaluator.Store(handler.Address, Scalar.Pointer, call[0]);
    }

    /// <summary>For each call of <c>atexit</c>, a cell that holds its function on the paths that made it.</summary>
    private sealed class Handlers : List<Region>;
}
