using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Mpi;
using SessionExtract.Terms;
using SessionExtract.Traversal.Memory;

namespace SessionExtract.Traversal.MpiCalls;

/// <summary>What the evaluator asks about MPI.</summary>
internal static class MpiModels
{
    private const int MostFieldsSearched = 512;

    /// <summary>The model of any name that starts with MPI_, PMPI_ or MPIX_; for one without a row, it declines.</summary>
    public static Model? Find(string name) =>
        MpiFunctions.Find(name) is { } function ? call => Run(call, function) : null;

    /// <summary>Whether a function may involve another rank or change MPI's state. MPI_Abort and the local queries do not.</summary>
    public static bool Communicates(string name) => MpiFunctions.Find(name) is { Support: not Support.Local };

    /// <summary>Whether a function without a body is given a communicator, a request or the like, directly or within a struct.</summary>
    public static bool ReceivesHandle(Invocation call)
    {
        static bool IsHandle(Term value) =>
            !value.IsReal
            && (value.Cases() ?? []).Any(each =>
                each.Value.Entry(0)
                    is { IsInt: true, Value: MpiConstants.CommWorld }
                        or {
                            Data: Origin { Kind: not (ObjectKind.Datatype or ObjectKind.Operator or ObjectKind.Group) }
                        }
            );

        return call.Arguments.Any(IsHandle)
            || call.Arguments.SelectMany(Region.In)
                .Select(call.Evaluator.ContentOf)
                .Any(content =>
                    content
                        .Cells.Keys(most: MostFieldsSearched)
                        .Exists(key => content.Cells[key] is { Type: Scalar.I32 } cell && IsHandle(cell.Value))
                );
    }

    /// <summary>Ends the process with a status: an abort, a missing MPI_Finalize or a plain end, by the state of MPI.</summary>
    public static void EndProcess(Invocation call, Term status) =>
        call.Evaluator.If(
            Term.Equal(Process.Get(call.Evaluator, Process.Phase), Process.Running),
            () =>
            {
                call.Check(
                    Term.Equal(status, 0),
                    FindingCode.MissingFinalize,
                    "{rank} ends with status 0 without calling 'MPI_Finalize'"
                );
                call.Evaluator.If(Term.Equal(status, 0), () => call.Leave(status), () => call.Abort(status));
            },
            () =>
                call.Evaluator.If(
                    Term.And(
                        Term.Equal(Process.Get(call.Evaluator, Process.Phase), 0),
                        Term.Bool(status.IsInt && status != Term.Zero)
                    ),
                    () => call.Abort(status),
                    () => call.Leave(status)
                )
        );

    private static Term? Run(Invocation invocation, MpiFunction function)
    {
        var call = new MpiCall(invocation, function);
        try
        {
            Parameters.Check(call);
            if (function.Support == Support.Modelled)
            {
                WindowCalls.ExposeMemory(call);
            }

            function.Model?.Invoke(call);
            return call.Result;
        }
        catch (FailedCallException)
        {
            call.Evaluator.Assumptions.Add(
                "a call that fails under MPI_ERRORS_RETURN, and whose result is read, fails on purpose and has no effect"
            );
            return invocation.Inputs($"the error code of {invocation.Name}", ranked: false, 1, 64).Value(Scalar.I32);
        }
    }
}
