using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.States;

/// <summary>
/// The buffers of a rank's pending operations, by address, so that an access is compared only with its neighbours.
/// </summary>
internal sealed class Ownership(IntMap<IntMap<Operation>> places)
{
    private const int OffsetBits = 36;

    public static Ownership None { get; } = new(IntMap<IntMap<Operation>>.Empty);

    public bool IsEmpty => places.IsEmpty;

    public Ownership With(Operation operation) => Set(operation, operation);

    public Ownership Without(Operation operation) => IsEmpty ? this : Set(operation, null);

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
            ? ((long)region.Id << OffsetBits) + Math.Clamp(address.Constant, 0, (1L << OffsetBits) - 1)
            : null;

    private Ownership Set(Operation operation, Operation? value)
    {
        IntMap<IntMap<Operation>> changed = places;
        foreach (
            Message? message in operation.Loans.IsEmpty
                ? (ReadOnlySpan<Message?>)[operation.Sent, operation.Received]
                : [operation.Sent, operation.Received, .. operation.Loans.Select(loan => loan.Memory)]
        )
        {
            if (message is not null && KeyOf(message.Address) is { } key)
            {
                IntMap<Operation> here = (changed[key] ?? IntMap<Operation>.Empty).With(operation.Posted, value);
                changed = changed.With(key, here.IsEmpty ? null : here);
            }
        }

        return changed == places ? this : new Ownership(changed);
    }
}
