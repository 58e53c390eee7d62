using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.C;

/// <summary>Threads and signal handlers: functions that may run at any later time.</summary>
internal static class Concurrency
{
    public static void AddTo(CLibrary table)
    {
        table.AddProcedure(Purity.None, "pthread_create", (call, thread, _, function, argument) =>
        {
            call.Store(thread, Scalar.U64, call.Approximations("a thread", ranked: true).Value(Scalar.U64));
            Launch(call, function, argument);
            RecordAccesses(call, [.. Functions(call, function)], argument);
        });
        table.Add(Purity.None, "signal sigset bsd_signal", (call, _, handler) =>
        {
            Launch(call, handler);
            return null;
        });
        table.AddProcedure(Purity.None, "sigaction", (call, _, action) =>
        {
            call.Paths.If(Term.Truth(action), () => Launch(call, call.Load(action, Scalar.Pointer)));
            call.MakeArgumentsUnknown();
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
            ? call.Setting.Effects.PointedAt
            : Region.In(pointer).Select(region => region.Function).OfType<Function>();

    // The thread may run at once, beside the operations that are pending now.
    private static void RecordAccesses(Invocation call, Function[] functions, Term argument)
    {
        const string What = "what the thread does";
        (List<Region> readable, List<Region> writable) = call.Context.Skipped.Reachable(functions, [argument]);
        if (functions is [var only] && !call.Setting.Effects.Reach(only).Externals.Any(MayWait))
        {
            foreach (Variable global in call.Setting.Effects.Assigned(only).OfType<Variable>())
            {
                call.Touches.RecordUnsynchronised(call.Regions.RegionOf(global), What, call.Source.Span);
            }
        }

        call.Touches.RecordAnywhere(TouchKind.Write, writable.Where(region => region.IsShared), What, call.Source.Span);
        call.Touches.RecordAnywhere(TouchKind.Read, readable, What, call.Source.Span);

        bool MayWait(Function external) =>
            external.Name.StartsWith("pthread_", StringComparison.Ordinal)
            || call.Setting.Libraries.PurityOf(external.Name) == Purity.None;
    }

    private static void Launch(Invocation call, Term pointer, params Term[] arguments)
    {
        Function[] functions = [.. Functions(call, pointer)];
        if (functions.FirstOrDefault(call.Setting.Effects.MayCommunicate) is { } function)
        {
            call.LeaveHole(
                $"'{call.Name}' is given '{function.Name}', which communicates, and it is not known when that runs"
            );
        }

        call.Context.Skipped.Share(functions, arguments);
    }
}
