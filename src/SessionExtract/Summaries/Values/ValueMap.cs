namespace SessionExtract.Summaries.Values;

/// <summary>
/// An immutable map from small numbers to values. Versions share what they have not changed, so joining two costs only
/// as much as they differ.
/// </summary>
internal readonly struct ValueMap
{
    private const int Bits = 4;
    private const int Width = 1 << Bits;

    private readonly object?[]? _root;
    private readonly int _shift;

    private ValueMap(object?[]? root, int shift) => (_root, _shift) = (root, shift);

    public RankValue? this[int key]
    {
        get
        {
            object? node = _root;
            for (int shift = _shift; shift >= 0 && node is not null; shift -= Bits)
            {
                node = ((object?[])node)[(key >> shift) % Width];
            }

            return (RankValue?)node;
        }
    }

    public static ValueMap Empty(int keys) => new(null, int.Log2(Math.Max(keys, 1)) / Bits * Bits);

    public bool IsSameAs(ValueMap other) => ReferenceEquals(_root, other._root);

    public ValueMap Set(int key, RankValue value) =>
        ReferenceEquals(this[key], value) ? this : new(Set(_root, _shift, key, value), _shift);

    /// <summary>It is this map, if the other adds nothing.</summary>
    /// <param name="absent">The value of a key that only one map has, in the other; null to take the one's.</param>
    public ValueMap Join(ValueMap other, Func<int, RankValue?> absent, StepCounter steps) =>
        new(Join(_root, other._root, _shift, 0, absent, steps), _shift);

    public List<(int Key, RankValue Value)> Entries()
    {
        List<(int, RankValue)> entries = [];
        Collect(_root, 0, entries);
        return entries;
    }

    private static void Collect(object? node, int key, List<(int, RankValue)> entries)
    {
        if (node is RankValue value)
        {
            entries.Add((key, value));
        }
        else if (node is object?[] children)
        {
            for (int i = 0; i < Width; i++)
            {
                Collect(children[i], (key << Bits) + i, entries);
            }
        }
    }

    private static object?[] Set(object?[]? node, int shift, int key, RankValue value)
    {
        object?[] copy = node is null ? new object?[Width] : [.. node];
        int index = (key >> shift) % Width;
        copy[index] = shift == 0 ? value : Set((object?[]?)copy[index], shift - Bits, key, value);
        return copy;
    }

    private static object?[]? Join(
        object?[]? left,
        object?[]? right,
        int shift,
        int prefix,
        Func<int, RankValue?> absent,
        StepCounter steps
    )
    {
        if (ReferenceEquals(left, right))
        {
            return left;
        }

        steps.Take();
        object?[]? joined = left;
        for (int i = 0; i < Width; i++)
        {
            (object? mine, object? theirs, int key) = (left?[i], right?[i], prefix + (i << shift));
            if (ReferenceEquals(mine, theirs))
            {
                continue;
            }

            object? both =
                shift > 0 ? Join((object?[]?)mine, (object?[]?)theirs, shift - Bits, key, absent, steps)
                : mine is not null && theirs is not null ? ((RankValue)mine).Join((RankValue)theirs)
                : absent(key) is { } other ? ((RankValue)(mine ?? theirs)!).Join(other)
                : mine ?? theirs;
            if (!ReferenceEquals(both, mine))
            {
                joined = ReferenceEquals(joined, left) ? (left is null ? new object?[Width] : [.. left]) : joined;
                joined![i] = both;
            }
        }

        return joined;
    }
}
