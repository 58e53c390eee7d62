using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>
/// A wait for any of a number of requests that depends on N. Simulation needs N for it, but a proof can do with a
/// formula.
/// </summary>
internal static class OpenRequests
{
    public static void CompleteAny(MpiCall call)
    {
        (Term array, Term count) = (call[Arg.Requests], call[Arg.Count]);
        Term place = Term.Variable(new Symbol(SymbolKind.Counter, "request") { Min = 0, Max = int.MaxValue });
        Term chosen = Term.Least(
            new Unknowns(call.Paths.Scope, SymbolKind.Approximation, "index", ranked: true, call.Site.Span)
            {
                Min = 0,
            }.Value(Scalar.I32),
            count - 1
        );
        Term request = call
            .Memory.Snapshot(array)
            .Value(place * sizeof(int), Scalar.I32)!
            .Given(Term.And(call.Paths.Path, Term.Less(place, count)));
        call.Touches.Watch(array);
        call.Paths.Emit(
            new Unsupported
            {
                Site = call.Site,
                Function = call.Name,
                Reason = $"{call.Name} is given a number of requests that is not known",
                Causes = [count, request],
                AnyOf = new RequestRow(array, count, place, request, chosen),
            }
        );
        call.Store(call[Arg.Index], chosen);
        Unknowns status = call.Unknown(count);
        Statuses.Write(call, call[Arg.Status], field =>
            status.Value(field == OutputKind.Bytes ? Scalar.I64 : Scalar.I32, (long)field)
        );
    }
}
