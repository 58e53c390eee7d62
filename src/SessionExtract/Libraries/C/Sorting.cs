using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.C;

/// <summary><c>qsort</c>: run with the program's own comparison on a short array.</summary>
internal static class Sorting
{
    public static void AddTo(CLibrary table) => table.AddProcedure(Purity.None, "qsort", Sort);

    private static void Sort(Invocation call)
    {
        (Term items, Term count, Term size, Term compare) = call;
        call.Paths.If(Term.Less(1, count), () =>
            call.Touches.Record(TouchKind.Write, items, count * size, call.Source.Span)
        );
        Function[] comparisons = [.. Concurrency.Functions(call, compare)];
        if (comparisons.FirstOrDefault(call.Setting.Effects.MayCommunicate) is { } function)
        {
            call.LeaveHole($"'qsort' is given '{function.Name}', which communicates");
        }
        else if (count is { IsInt: true, Value: <= LibraryLimits.MostSortedItems } && size.IsInt && TryInsertion(call))
        {
            return;
        }

        call.Context.Skipped.SkipCallbacks(call.Source, call.Arguments);
        Filling before = call.Memory.Snapshot(items);
        bool ranked =
            before.IsRanked
            || before.Pointers.Any()
            || count.IsRanked
            || compare.IsRanked
            || before.Value(0, Scalar.I32)!.IsRanked
            || comparisons.Any(each => call.Setting.Effects.Reach(each).Globals.Any());
        Unknowns sorted = call.Approximations("what 'qsort' leaves", ranked, count);
        before.Pointers.ToList().ForEach(call.Paths.Scope.MarkEscaped);
        call.Memory.Fill(items, count * size, new Filling((at, type) => sorted.Value(type, at), ranked));
    }

    // Stable, as the usual libraries are on short arrays.
    private static bool TryInsertion(Invocation call)
    {
        (Term items, Term count, Term size, Term comparison) = call;
        (Term spare, int undecided) = (Allocation.Allocate(call, size), 0);
        Argument pointer = new(new IntLiteral(0, Scalar.Pointer), null, IsReadOnly: true);
        Call compare = call.Source with { Arguments = [pointer, pointer], Result = new Register(0, "", Scalar.I32) };
        for (int i = 1; i < count.Value; i++)
        {
            Term swaps = Term.True;
            for (int j = i; j > 0 && swaps != Term.False; j--)
            {
                (Term left, Term right) = (items + (size * (j - 1)), items + (size * j));
                if (
                    call.Context.Call(compare, comparison, [left, right]) is not { IsReal: false } order
                    || order.Has(Traits.Approximate)
                )
                {
                    return false;
                }

                swaps = Term.Restrict(Term.Less(0, order), call.Paths.Path);
                if (swaps.Op == Op.Decision && ++undecided > LibraryLimits.MostUndecidedSwaps)
                {
                    return false;
                }

                call.Paths.If(swaps, () =>
                {
                    call.Memory.Copy(spare, left, size);
                    call.Memory.Copy(left, right, size);
                    call.Memory.Copy(right, spare, size);
                });
            }
        }

        return true;
    }
}
