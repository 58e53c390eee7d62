using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Traversal.Memory;

namespace SessionExtract.Traversal.Library;

/// <summary>Threads and signal handlers: functions that may run at any later time.</summary>
internal static class Concurrency
{
    public static void AddTo(LibraryModels table)
    {
        table.AddProcedure(Purity.None, "pthread_create", call =>
        {
            call.Store(call[0], Scalar.U64, call.Approximations("a thread", ranked: true).Value(Scalar.U64));
            Launch(call, call[2], call[3]);
        });
        table.Add(Purity.None, "signal sigset bsd_signal", call =>
        {
            Launch(call, call[1]);
            return null;
        });
        table.AddProcedure(Purity.None, "sigaction", call =>
        {
            call.Evaluator.If(Term.Truth(call[1]), () => Launch(call, call.Load(call[1], Scalar.Pointer)));
            call.Evaluator.SpoilArguments(call.Source, call.Name, call.Arguments);
        });

        // A jump back is a hole of its own, so only the first return is left.
        table.Add(Purity.Pure, "setjmp _setjmp sigsetjmp __sigsetjmp __builtin_setjmp", _ => Term.Zero);
        table.Add(
            Purity.Pure,
            "pthread_mutex_init pthread_mutex_lock pthread_mutex_unlock pthread_mutex_destroy sched_yield",
            _ => Term.Zero
        );
    }

    /// <summary>The functions that a pointer may point at.</summary>
    public static IEnumerable<Function> Functions(Invocation call, Term pointer) =>
        pointer.Has(Traits.Approximate | Traits.Variable)
            ? call.Evaluator.Effects.PointedAt
            : Region.In(pointer).Select(region => region.Function).OfType<Function>();

    private static void Launch(Invocation call, Term pointer, params Term[] arguments)
    {
        Function[] functions = [.. Functions(call, pointer)];
        if (functions.FirstOrDefault(call.Evaluator.Effects.MayCommunicate) is { } function)
        {
            call.Decline(
                $"'{call.Name}' is given '{function.Name}', which communicates, and it is not known when that runs"
            );
        }

        call.Evaluator.Share(functions, arguments);
    }
}
