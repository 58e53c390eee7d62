using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.States;

/// <summary>
/// The buffers of a rank's pending operations, by address, so that an access is compared only with its neighbours.
/// </summary>
internal sealed class Ownership(IntMap<IntMap<Operation>> places, bool hasOpen = false)
{
    private const int OffsetBits = 36;

    public static Ownership None { get; } = new(IntMap<IntMap<Operation>>.Empty);

    public bool IsEmpty => places.IsEmpty;

    /// <summary>Whether the place or the size of some buffer may depend on an unknown.</summary>
    public bool HasOpen => hasOpen;

    public Ownership With(Operation operation) => Set(operation, operation);

    public Ownership Without(Operation operation) => IsEmpty ? this : Set(operation, null);

    /// <summary>All the operations that own a part of an object whose address occurs in a term.</summary>
    public List<Operation> InObjectsOf(Term address)
    {
        var found = new List<Operation>();
        foreach (Term target in address.Subterms(each => each.Has(Traits.Address)).Where(each => each.Op == Op.Address))
        {
            long region = (long)target.Id << OffsetBits;
            places.Find(region, region + (1L << OffsetBits), here =>
            {
                found.AddRange(here.Values());
                return false;
            });
        }

        return [.. found.Distinct(ReferenceEqualityComparer.Instance).Cast<Operation>()];
    }

    public List<Operation> Near(Term address)
    {
        var near = new List<Operation>();
        if (KeyOf(address) is not { } key)
        {
            return near;
        }

        long region = key >> OffsetBits << OffsetBits;
        bool Collect(IntMap<Operation> here, int most)
        {
            // Of many operations on one buffer the first and the last stand for all: any that differed would have raced
            // already.
            near.Add(here.Find(0, long.MaxValue)!);
            near.Add(here.Find(0, long.MaxValue, fromTop: true)!);
            return near.Count >= most;
        }

        places.Find(region, key, here => Collect(here, EngineLimits.NearestBuffers), fromTop: true);
        places.Find(key, region + (1L << OffsetBits), here => Collect(here, 2 * EngineLimits.NearestBuffers));
        return [.. near.Distinct(ReferenceEqualityComparer.Instance).Cast<Operation>()];
    }

    private static long? KeyOf(Term address) =>
        Array.Find(address.Parts, part => part.Op == Op.Address) is { } region
            ? ((long)region.Id << OffsetBits) + PlaceOf(address.Constant)
            : null;

    // A buffer that is one of several objects, or whose datatype names them, lies at the start of each.
    private static IEnumerable<long> KeysOf(Message? message) =>
        message is null ? []
        : KeyOf(message.Address) is { } key && !message.Datatype.Has(Traits.Address) ? [key]
        : new[] { message.Address, message.Datatype }
            .SelectMany(term => term.Subterms(each => each.Has(Traits.Address)))
            .Where(each => each.Op == Op.Address)
            .Select(each => KeyOf(each)!.Value);

    private Ownership Set(Operation operation, Operation? value)
    {
        IntMap<IntMap<Operation>> changed = places;
        foreach (
            Message? message in operation.Loans.IsEmpty
                ? (ReadOnlySpan<Message?>)[operation.Sent, operation.Received]
                : [operation.Sent, operation.Received, .. operation.Loans.Select(loan => loan.Memory)]
        )
        {
            foreach (long key in KeysOf(message))
            {
                IntMap<Operation> here = (changed[key] ?? IntMap<Operation>.Empty).With(operation.Posted, value);
                changed = changed.With(key, here.IsEmpty ? null : here);
            }
        }

        return changed == places
            ? this
            : new Ownership(
                changed,
                !changed.IsEmpty && (hasOpen || value?.Sent?.IsOpen == true || value?.Received?.IsOpen == true)
            );
    }

    // The allocations of a loop's passes lie too far apart for the key, and are moved together.
    private static long PlaceOf(long offset)
    {
        const int RowBits = 20;
        const long Half = 1L << (OffsetBits - 1);
        (long row, long within) = Math.DivRem(Math.Max(offset, 0), Touch.PassDistance);
        return row == 0 ? within : Half + ((row << RowBits) % Half) + Math.Min(within, (1 << RowBits) - 1);
    }
}
