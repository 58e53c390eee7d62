using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Mpi;
using SessionExtract.Terms;
using SessionExtract.Traversal.Memory;
using SessionExtract.Trees;

namespace SessionExtract.Traversal.MpiCalls;

/// <summary>Starting and ending MPI, error handlers, attributes, operators and memory.</summary>
internal static class RuntimeCalls
{
    private const long Funneled = 1;
    private const long TagBoundKey = 0x64400001;
    private const long LastCommunicatorKey = 0x6440000d;
    private const long FirstUserKey = 0x24000001;

    public static void Initialise(MpiCall call, bool withThreads)
    {
        Term phase = Process.Get(call.Evaluator, Process.Phase);
        call.Forbid(
            Term.Truth(phase),
            FindingCode.CallOrder,
            $"{{rank}} calls '{call.Name}' although MPI has been initialised before"
        );
        Process.Set(call.Evaluator, Process.Phase, Process.Running);
        if (withThreads)
        {
            Process.Set(call.Evaluator, Process.ThreadLevel, call[2]);
            call.Store(call[3], call[2]);
            if (call[2].Max > Funneled)
            {
                call.Evaluator.Assumptions.Add("only one thread of each process calls MPI");
            }
        }
    }

    public static void Finalise(MpiCall call)
    {
        Collectives.Meet(call, MpiConstants.CommWorld, Flow.AllToAll);
        call.Objects.ReportLeaks(call);
        Process.Set(call.Evaluator, Process.Phase, Process.Finished);
    }

    public static void Phase(MpiCall call, long reached) =>
        call.Store(call[0], Term.AtMost(reached, Process.Get(call.Evaluator, Process.Phase)));

    public static void Clock(MpiCall call) => call.Result = call.Invocation.Clock(Scalar.F64);

    public static void SetErrorHandler(MpiCall call) =>
        Process.Set(
            call.Evaluator,
            Process.ReturnsErrors,
            Term.Not(
                Term.Or(Term.Equal(call[1], MpiConstants.ErrorsAreFatal), Term.Equal(call[1], MpiConstants.ErrorsAbort))
            )
        );

    public static void GetErrorHandler(MpiCall call) =>
        call.Store(
            call[1],
            Term.Ite(
                Term.Truth(Process.Get(call.Evaluator, Process.ReturnsErrors)),
                MpiConstants.SomeHandle,
                MpiConstants.ErrorsAreFatal
            )
        );

    public static void CallErrorHandler(MpiCall call) =>
        call.If(Term.Equal(Process.Get(call.Evaluator, Process.ReturnsErrors), 0), () =>
            call.Invocation.Abort(call[1])
        );

    /// <summary>Takes functions that the library would call later. They are never run, so they must not communicate.</summary>
    public static void TakeCallbacks(MpiCall call)
    {
        foreach (
            Function callback in call
                .Invocation.Arguments.SelectMany(Region.In)
                .Select(region => region.Function)
                .OfType<Function>()
                .Where(each => each.Body is not null)
        )
        {
            if (call.Evaluator.Effects.MayCommunicate(callback))
            {
                call.Invocation.Decline(
                    $"{call.Name} is given '{callback.Name}', which calls MPI, and callbacks are not followed"
                );
            }

            call.Evaluator.Assumptions.Add($"what the callback '{callback.Name}' writes does not steer communication");
        }
    }

    public static void CreateOperator(MpiCall call)
    {
        Term function = Region.In(call[0]).Select(region => region.Function).ToArray() is [{ } only]
            ? Operators.OfFunction(only.Name)
            : 0;
        call.Store(call[2], call.Objects.Create(call, ObjectKind.Operator, function, Term.Truth(call[1])));
    }

    public static void IsCommutative(MpiCall call) =>
        call.Store(
            call[1],
            call[0].IsInt ? 1
                : Origin.Of(call[0]) is { Kind: ObjectKind.Operator } ? call[0].Args[2]
                : call.Unknown(call[0]).Value(Scalar.Bool)
        );

    public static void CreateKey(MpiCall call)
    {
        TakeCallbacks(call);
        Term made = Process.Get(call.Evaluator, Process.Keys);
        Process.Set(call.Evaluator, Process.Keys, made + 1);
        call.Store(call[2], made + FirstUserKey);
    }

    // A key remembers only the last object that it was set on. On any other, whether it has a value is then unknown.
    public static void SetAttribute(MpiCall call, bool deletes)
    {
        Term slot = Attribute(call);
        call.Evaluator.Store(slot, Scalar.I32, call[0]);
        call.Evaluator.Store(slot + 4, Scalar.I32, Term.Bool(!deletes));
        call.Evaluator.Store(slot + 8, Scalar.Pointer, deletes ? 0 : call[2]);
        call.Evaluator.Scope.Lose(call[2]);
    }

    public static void GetAttribute(MpiCall call)
    {
        if (call[1] is { IsInt: true, Value: >= TagBoundKey and <= LastCommunicatorKey } key)
        {
            Term cell = call.Evaluator.Hidden($"the attribute {key.Value:x}").Address;
            call.Evaluator.Store(
                cell,
                Scalar.I32,
                key.Value == TagBoundKey
                    ? Parameters.TagBound
                    : call.Invocation.Inputs($"an attribute of MPI", ranked: false).Value(Scalar.I32)
            );
            call.Store(call[2], cell, Scalar.Pointer);
            call.Store(call[3], 1);
            return;
        }

        Term slot = Attribute(call);
        Term holder = call.Load(slot);
        Term same = Term.Equal(holder, call[0]);
        Term unused = Term.And(Term.Equal(holder, 0), Term.Within(call[1], FirstUserKey, FirstUserKey + (1 << 20)));
        Term found = Term.Ite(
            same,
            Term.Truth(call.Load(slot + 4)),
            Term.And(Term.Not(unused), Term.Truth(call.Unknown().Value(Scalar.Bool)))
        );
        call.Store(call[3], found);
        call.If(found, () =>
            call.Store(
                call[2],
                Term.Ite(same, call.Load(slot + 8, Scalar.Pointer), call.Unknown().Value(Scalar.Pointer)),
                Scalar.Pointer
            )
        );
    }

    /// <summary>New memory, whose address goes through argument <paramref name="result"/>.</summary>
    public static Term Allocate(MpiCall call, int result, bool bounded = true)
    {
        Term address = Library.Allocation.Allocate(call.Invocation, bounded ? call[0] : null);
        call.Store(call[result], address, Scalar.Pointer);
        return address;
    }

    private static Term Attribute(MpiCall call) =>
        call.Evaluator.Hidden("the attributes").Address + ((call[1] - FirstUserKey) * 16);
}
