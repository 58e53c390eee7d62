using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Traversal.Memory;

namespace SessionExtract.Traversal.Library;

/// <summary>The heap. Allocation is assumed to succeed.</summary>
internal static class Allocation
{
    public static void AddTo(LibraryModels table)
    {
        table.Add(
            Purity.Pure,
            "malloc valloc pvalloc alloca __builtin_alloca __builtin_alloca_with_align _mm_malloc",
            call => Allocate(call, call[0])
        );
        table.Add(Purity.Pure, "aligned_alloc memalign", call => Allocate(call, call[1]));
        table.Add(Purity.Pure, "calloc", call => Allocate(call, call[0] * call[1], Layer.Zeroes()));
        table.Add(Purity.Pure, "realloc", call => Reallocate(call, call[1]));
        table.Add(Purity.Pure, "reallocarray", call => Reallocate(call, call[1] * call[2]));
        table.AddProcedure(Purity.Uniform, "posix_memalign", call =>
            call.Store(call[0], Scalar.Pointer, Allocate(call, call[2]))
        );
        table.AddProcedure(Purity.Pure, "free _mm_free", call => call.Evaluator.Free(call[0], call.Source.Span));
    }

    /// <summary>The address of a new object, which is uninitialised unless its <paramref name="content"/> is given.</summary>
    public static Term Allocate(Invocation call, Term? bytes, Layer? content = null, bool ranked = false)
    {
        string name = call.Source.Result is { Type: Scalar.Pointer, Name.Length: > 0 } result
            ? result.Name
            : $"the memory allocated on line {call.Source.Span.Line}";
        content ??= Layer.Of(Unknowns.Unset(call.Evaluator.Scope, name, call.Source.Span));
        return call
            .Evaluator.NewRegion(RegionKind.Heap, name, bytes, content, call.Source.ResultTarget, ranked)
            .Address;
    }

    private static Term Reallocate(Invocation call, Term bytes)
    {
        Term address = Allocate(call, bytes);
        foreach (Place old in Place.Of(call[0]).Where(place => place.Region is not null || !place.Offset.IsInt))
        {
            Term kept = old.Region?.Size is { } size ? Term.Least(size, bytes) : bytes;
            call.Evaluator.If(old.Guard, () =>
                call.Evaluator.Copy(address, (old.Region?.Address ?? 0) + old.Offset, kept)
            );
        }

        call.Evaluator.Free(call[0], call.Source.Span);
        return address;
    }
}
