using SessionExtract.Checks.Rules;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi;

/// <summary>MPI, as the evaluator sees it.</summary>
internal sealed class MpiModels : ILibrary
{
    /// <summary>
    /// The model of any name that starts with MPI_, PMPI_ or MPIX_; for one without a row, it declines.
    /// </summary>
    public KnownFunction? Find(string name) =>
        MpiFunctions.Find(name) is { } function
            ? new KnownFunction(call => Run(call, function))
            {
                Communicates = function.Support != Support.Local,
                Rules = [.. ApplicableRules.Of(function)],
            }
        : name == Intrinsics.OnAnyThread ? new KnownFunction(RuntimeCalls.CallOnAnyThread, Purity.Pure)
        : null;

    /// <summary>Looks for a communicator, a request or the like, directly or within a struct.</summary>
    public string? HandleAmong(Invocation call)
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

        bool found =
            call.Arguments.Any(IsHandle)
            || call.Arguments.SelectMany(Region.In)
                .Select(call.Memory.ContentOf)
                .Any(content =>
                    content
                        .Cells.Keys(most: LibraryLimits.MostFieldsSearched)
                        .Exists(key => content.Cells[key] is { Type: Scalar.I32 } cell && IsHandle(cell.Value))
                );
        return found ? "an MPI handle" : null;
    }

    /// <summary>
    /// Ends the process with a status: an abort, a missing MPI_Finalize or a plain end, by the state of MPI.
    /// </summary>
    public void EndProcess(Invocation call, Term status)
    {
        Sessions.EndProcess(call, status);
        call.Paths.If(
            Term.Equal(ProcessField.Phase.Get(call), ProcessField.Running),
            () =>
            {
                call.Check(MissingFinalizeRule.AtExit(status));
                call.Paths.If(Term.Equal(status, 0), () => call.Leave(status), () => call.Abort(status));
            },
            () =>
                call.Paths.If(
                    Term.And(
                        Term.Equal(ProcessField.Phase.Get(call), 0),
                        Term.Bool(status.IsInt && status != Term.Zero)
                    ),
                    () => call.Abort(status),
                    () => call.Leave(status)
                )
        );
    }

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
            invocation.Assume(
                "a call that fails under MPI_ERRORS_RETURN, and whose result is read, fails on purpose "
                    + "and has no effect"
            );
            return invocation.Inputs($"the error code of {invocation.Name}", ranked: false, 1, 64).Value(Scalar.I32);
        }
    }
}
