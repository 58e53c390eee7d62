using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>The ways in which a process ends.</summary>
internal static class Termination
{
    private const int Signalled = 128;
    private const int Aborted = Signalled + 6;
    private const int Kill = 9;

    // The signals from SIGCHLD to SIGURG, and SIGWINCH, end no process.
    private const int FirstHarmless = 17;
    private const int LastHarmless = 23;
    private const int WindowChange = 28;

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
        table.AddProcedure(Purity.None, "error error_at_line", (call, status) => Complain(call, status));
        table.AddProcedure(Purity.None, "raise", (call, signal) => Raise(call, signal));
        table.Add(Purity.None, "kill", (call, process, signal) =>
        {
            if (process == Term.Zero || process == Host.ProcessId(call))
            {
                Raise(call, signal);
            }

            return null;
        });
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

    private static void Complain(Invocation call, Term status)
    {
        if (call.Source.Callee is FunctionAddress { Function.IsSystem: false })
        {
            call.Assume($"'{call.Name}' is the C library's, which exits unless its first argument is 0");
        }

        call.Paths.If(Term.Truth(status), () => Exit(call, status));
    }

    // A process that a signal ends takes the job with it. What a handler writes is unknown from its installation on.
    private static void Raise(Invocation call, Term signal)
    {
        Term isHarmless = Term.Or(
            Term.Or(Term.Equal(signal, 0), Term.Equal(signal, WindowChange)),
            Term.Within(signal, FirstHarmless, LastHarmless + 1)
        );
        bool mayBeCaught = call.Setting.Effects.Uses(name =>
            name is "signal" or "sigset" or "bsd_signal" or "sigaction"
        );
        Term ends = mayBeCaught
            ? Term.Truth(call.Approximations("whether the signal ends the process", ranked: true).Value(Scalar.Bool))
            : Term.Not(isHarmless);
        call.Paths.If(Term.Or(Term.Equal(signal, Kill), ends), () => call.Abort(signal + Signalled));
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
