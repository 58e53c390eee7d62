using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Traversal.Memory;

namespace SessionExtract.Traversal.Library;

/// <summary><c>qsort</c>: run with the program's own comparison on a short array.</summary>
internal static class Sorting
{
    private const int MostItems = 64;
    private const int MostUndecided = 30;

    public static void AddTo(LibraryModels table) => table.AddProcedure(Purity.None, "qsort", Sort);

    private static void Sort(Invocation call)
    {
        Evaluator evaluator = call.Evaluator;
        Function[] comparisons = [.. Concurrency.Functions(call, call[3])];
        if (comparisons.FirstOrDefault(evaluator.Effects.MayCommunicate) is { } function)
        {
            call.Decline($"'qsort' is given '{function.Name}', which communicates");
        }
        else if (call[1] is { IsInt: true, Value: <= MostItems } && call[2].IsInt && TryInsertion(call))
        {
            return;
        }

        evaluator.SpoilCallbacks(call.Source, call.Arguments);
        Filling before = evaluator.Snapshot(call[0]);
        bool ranked =
            before.IsRanked
            || before.Pointers.Any()
            || call[1].IsRanked
            || call[3].IsRanked
            || before.Value(0, Scalar.I32)!.IsRanked
            || comparisons.Any(each => evaluator.Effects.Reach(each).Globals.Any());
        Unknowns sorted = call.Approximations("what 'qsort' leaves", ranked, call[1]);
        before.Pointers.ToList().ForEach(evaluator.Scope.Lose);
        evaluator.Fill(
            call[0],
            call[1] * call[2],
            new Filling((at, type) => sorted.Value(type, at), ranked),
            call.Source.Span
        );
    }

    // Stable, as the usual libraries are on short arrays.
    private static bool TryInsertion(Invocation call)
    {
        Evaluator evaluator = call.Evaluator;
        (Term size, Term spare, int undecided) = (call[2], Allocation.Allocate(call, call[2]), 0);
        Argument pointer = new(new IntLiteral(0, Scalar.Pointer), null, IsReadOnly: true);
        Call compare = call.Source with { Arguments = [pointer, pointer], Result = new Register(0, "", Scalar.I32) };
        for (int i = 1; i < call[1].Value; i++)
        {
            Term swaps = Term.True;
            for (int j = i; j > 0 && swaps != Term.False; j--)
            {
                (Term left, Term right) = (call[0] + (size * (j - 1)), call[0] + (size * j));
                if (
                    evaluator.Call(compare, call[3], [left, right]) is not { IsReal: false } order
                    || order.Has(Traits.Approximate)
                )
                {
                    return false;
                }

                swaps = Term.Restrict(Term.Less(0, order), evaluator.Path);
                if (swaps.Op == Op.Decision && ++undecided > MostUndecided)
                {
                    return false;
                }

                evaluator.If(swaps, () =>
                {
                    evaluator.Copy(spare, left, size);
                    evaluator.Copy(left, right, size);
                    evaluator.Copy(right, spare, size, call.Source.Span);
                });
            }
        }

        return true;
    }
}
