using SessionExtract.Checks.Rules;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>Holds what the function of a user's operator writes against the data that a reduction gives it.</summary>
internal sealed class UserOperators
{
    // Null for a name that several functions have.
    private readonly Dictionary<Term, Term?> _callbacks = [];

    public void Note(Term function, Term callback) =>
        _callbacks[function] = _callbacks.GetValueOrDefault(function, callback) == callback ? callback : null;

    public void Check(MpiCall call, Term op, Term count, Term datatype)
    {
        if (
            op.Op != Op.Handle
            || Operators.Name(op) is not { } name
            || _callbacks.GetValueOrDefault(op.Args[1]) is not { } callback
        )
        {
            return;
        }

        // Only a function that goes on by the same step for each item is understood.
        Write[][] writes = [.. Enumerable.Range(1, 3).Select(items => WritesFor(call, callback, items, datatype))];
        long[] ends = Array.ConvertAll(writes, each => each.Select(write => write.High).DefaultIfEmpty().Max());
        long step = ends[1] - ends[0];
        if (ends[0] == 0 || step <= 0 || ends[2] - ends[1] != step)
        {
            return;
        }

        if (
            Layouts.Element(datatype) is { IsInt: true } element
            && BasicType.Of(element.Value) is { Scalar.IsFloat: true } basic
            && writes[0][0].Type is { IsFloat: true } written
            && written.Size != basic.Size
            && Array.TrueForAll(writes[0], write => write.Type == written)
        )
        {
            call.Forbid(BufferTypeRule.OfOperator(call.Name, name, Layouts.Name(datatype), written.Size));
        }

        Term room = Term.Greatest(Layouts.Span(datatype, count).High, count * Layouts.Extent(datatype));
        var use = new NamedBuffer(call.Name, Term.Less(0, count), count, Layouts.Name(datatype));
        call.Forbid(BufferOverflowRule.OfOperator(use, name, ends[0] + (step * (count - 1)), room));
    }

    private static Write[] WritesFor(MpiCall call, Term callback, int items, Term datatype)
    {
        List<Write>? outer = call.Memory.Log;
        List<Write> log = call.Memory.Log = [];
        Write[] writes = [];
        call.Paths.Rehearse(() =>
        {
            Region[] arguments =
            [
                .. Enumerable
                    .Range(0, 4)
                    .Select(_ =>
                        call.Regions.NewRegion(
                            RegionKind.Local,
                            "an operand",
                            null,
                            Layer.Of(call.Unknown()),
                            ranked: true
                        )
                    ),
            ];
            call.Memory.Store(arguments[2].Address, Scalar.I32, items);
            call.Memory.Store(arguments[3].Address, Scalar.I32, datatype);
            call.Context.Call(call.Invocation.Source, callback, Array.ConvertAll(arguments, each => each.Address));
            writes = [.. log.Where(write => write.Region == arguments[1] && write.High < Deliveries.Endless)];
        });
        call.Memory.Log = outer;
        return writes;
    }
}
