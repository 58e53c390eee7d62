using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Cxx;

/// <summary>
/// The elements of a <c>std::vector</c>. They grow in place, since a pointer that changes in a loop has no formula. How
/// many there is room for is read from the vector when a buffer is checked.
/// </summary>
internal sealed class VectorStorage
{
    private const int SizeAt = 8;
    private const int RoomAt = 16;

    /// <summary>The addresses of the vectors that have ever held each storage.</summary>
    private readonly Dictionary<Region, List<Term>> _owners = [];

    public static Term Allocate(Invocation call)
    {
        (Term owner, Term elementSize) = call;
        string name = Place.Of(owner) is [{ Region: { Kind: not RegionKind.Heap, Name.Length: > 0 } variable }]
            ? $"the elements of '{variable.Name}'"
            : $"the elements allocated on line {call.Source.Span.Line}";
        Region storage = call.Regions.NewRegion(RegionKind.Heap, name, null, Layer.Zeroes(), call.Source.ResultTarget);
        Term address = storage.Address;
        storage.HoldsNodes = owner == Term.Zero;
        if (owner != Term.Zero)
        {
            List<Term> owners = call.StateOf<VectorStorage>()._owners[storage] = [];
            Unknowns lost = call.Approximations("the size of a vector", ranked: true);
            storage.GrowingSize = () =>
                Capacity(call.Context, address, owners, lost) is { } count ? count * elementSize : null;
            Add(owners, owner);
        }

        return address;
    }

    public static Term Adopt(Invocation call)
    {
        (Term address, Term owner) = call;
        foreach (Region storage in Region.In(address))
        {
            Add(call.StateOf<VectorStorage>()._owners.GetValueOrDefault(storage, []), owner);
        }

        return Term.Zero;
    }

    /// <summary>To an operation that owns the elements, moving them is as bad as freeing them.</summary>
    public static Term MayMove(Invocation call)
    {
        (Term address, Term moves) = call;
        foreach (Place place in Place.Of(address))
        {
            call.Touches.Record(
                TouchKind.End,
                place with
                {
                    Guard = Term.And(place.Guard, Term.Truth(moves)),
                },
                int.MaxValue,
                call.Source.Span
            );
        }

        return Term.Zero;
    }

    /// <summary>What a pointer is worth after the elements may have moved: one to them now dangles.</summary>
    public static Term Outlive(Invocation call)
    {
        (Term pointer, Term storage, Term moves) = call;
        Term dangles = Algebra.Any(
            from kept in Place.Of(pointer)
            from moved in Place.Of(storage)
            where kept.Region is not null && kept.Region == moved.Region
            select Algebra.All([kept.Guard, moved.Guard, Term.Truth(moves)])
        );
        if (dangles == Term.False)
        {
            return pointer;
        }

        string name = $"the elements of a vector before it grew on line {call.Source.Span.Line}";
        Region old = call.Regions.NewRegion(RegionKind.Local, name, null, Layer.Zeroes(), null);
        call.Memory.End(old, call.Source.Span);
        return Term.Ite(dangles, old.Address, pointer);
    }

    // An address that depends on a loop's counter means nothing once that pass is over.
    private static void Add(List<Term> owners, Term owner)
    {
        if (!owner.Has(Traits.Variable | Traits.Approximate) && !owners.Contains(owner))
        {
            owners.Add(owner);
        }
    }

    /// <summary>That of whichever vector holds the storage now, which may differ by path; null if none does.</summary>
    private static Term? Capacity(ModelContext context, Term address, List<Term> owners, Unknowns lost)
    {
        Term? capacity = null;
        foreach (Term owner in owners)
        {
            Term held = context.Memory.Load(owner, Scalar.Pointer);
            Term holds = Algebra.Any(
                Place.Of(held).Where(place => place.Region?.Address == address).Select(place => place.Guard)
            );
            if (holds != Term.False)
            {
                Term own = Term.Greatest(
                    context.Memory.Load(owner + SizeAt, Scalar.I64),
                    context.Memory.Load(owner + RoomAt, Scalar.I64)
                );
                capacity = holds == Term.True ? own : Term.Ite(holds, own, capacity ?? lost.Value(Scalar.U32));
            }
        }

        return capacity?.Given(context.Paths.Path);
    }
}
