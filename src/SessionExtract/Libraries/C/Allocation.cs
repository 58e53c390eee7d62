using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>The heap. Allocation is assumed to succeed.</summary>
internal static class Allocation
{
    public static void AddTo(CLibrary table)
    {
        table.Add(Purity.Pure, "malloc valloc pvalloc _mm_malloc", (call, bytes) => Allocate(call, bytes));
        table.Add(Purity.Pure, "alloca __builtin_alloca __builtin_alloca_with_align", (call, bytes) =>
        {
            Term address = Allocate(call, bytes);
            call.Paths.StackBlocks.Add(address);
            return address;
        });
        table.Add(Purity.Pure, "aligned_alloc memalign", (call, _, bytes) => Allocate(call, bytes));
        table.Add(Purity.Pure, "calloc", (call, count, size) => Allocate(call, count * size, Layer.Zeroes()));
        table.Add(Purity.Pure, "realloc", (call, old, bytes) => Reallocate(call, old, bytes));
        table.Add(Purity.Pure, "reallocarray", (call, old, count, size) => Reallocate(call, old, count * size));
        table.AddProcedure(Purity.Uniform, "posix_memalign", (call, result, _, bytes) =>
            call.Store(result, Scalar.Pointer, Allocate(call, bytes))
        );
        table.AddProcedure(Purity.Pure, "free _mm_free", (call, pointer) =>
        {
            call.Memory.Rules.CheckRelease(pointer, call.Source.Span);
            call.Memory.Free(pointer, call.Source.Span);
        });
    }

    /// <summary>
    /// The address of a new object, which is uninitialised unless its <paramref name="content"/> is given.
    /// </summary>
    public static Term Allocate(
        Invocation call,
        Term? bytes,
        Layer? content = null,
        bool ranked = false,
        CType? element = null
    )
    {
        string name = call.Source.Result is { Type: Scalar.Pointer, Name.Length: > 0 } result
            ? result.Name
            : $"the memory allocated on line {call.Source.Span.Line}";
        content ??= Layer.Of(Unknowns.Unset(call.Paths.Scope, name, call.Source.Span));
        return call
            .Regions.NewRegion(RegionKind.Heap, name, bytes, content, element ?? call.Source.ResultTarget, ranked)
            .Address;
    }

    private static Term Reallocate(Invocation call, Term pointer, Term bytes)
    {
        Term address = Allocate(call, bytes);
        foreach (Place old in Place.Of(pointer).Where(place => place.Region is not null || !place.Offset.IsInt))
        {
            Term kept = old.Room().Size is { } size ? Term.Least(size, bytes) : bytes;
            call.Paths.If(old.Guard, () => call.Memory.Copy(address, (old.Region?.Address ?? 0) + old.Offset, kept));
        }

        call.Memory.Free(pointer, call.Source.Span);
        return address;
    }
}
