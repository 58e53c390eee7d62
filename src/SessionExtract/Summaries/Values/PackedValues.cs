using SessionExtract.Ir;
using SessionExtract.Summaries.Pointers;

namespace SessionExtract.Summaries.Values;

/// <summary>That a variable holds what lies at one place of a buffer.</summary>
/// <param name="Buffer">The buffer's cell.</param>
/// <param name="Offset">In bytes, from the start of its object.</param>
/// <param name="Variable">A <see cref="Register"/> or a <see cref="MemoryCell"/>.</param>
internal readonly record struct Packed(MemoryCell Buffer, long Offset, object Variable);

/// <summary>One rank of a communicator.</summary>
internal sealed record RootRank(Formula Communicator, long Rank)
{
    /// <summary>The rank that a condition picks out, and whether it holds there; null if it is no such test.</summary>
    public static (RootRank Root, bool Holds)? TestedBy(Formula? condition) =>
        condition switch
        {
            Formula.RankIn { IsExact: true } rank => (new RootRank(rank.Communicator, 0), false),
            Formula.Applied { Op: BinaryOp.Greater, Left: Formula.RankIn, Right: Formula.Literal { Value: 0 } } test =>
                TestedBy(test.Left),
            Formula.Applied { Op: BinaryOp.Equal or BinaryOp.NotEqual, Right: Formula.Literal right } test => (
                TestedBy(test.Left),
                test.Left
            ) switch
            {
                (var (root, _), Formula.RankIn) => (root with { Rank = right.Value }, test.Op == BinaryOp.Equal),
                (var (root, holds), _) when right.Value == 0 => (root, holds != (test.Op == BinaryOp.Equal)),
                _ => null,
            },
            _ => null,
        };
}

/// <summary>
/// The variables that are known to equal places in buffers, on one root and on the other ranks. The root packs its
/// settings and keeps them, and the others unpack them: then they agree if the buffer does, though no one assignment
/// shows it.
/// </summary>
/// <param name="Root">Null while the two sides are alike.</param>
/// <param name="OnRoot">With the constant that was packed, if it was one. Null where the root does not get.</param>
/// <param name="OnOthers">Null where only the root gets.</param>
internal sealed record PackedValues(
    RootRank? Root,
    ImmutableDictionary<Packed, long?>? OnRoot,
    ImmutableDictionary<Packed, long?>? OnOthers
)
{
    public static PackedValues None { get; } = new(null, [], []);

    /// <summary>What holds on all ranks, each with the root's constant.</summary>
    public IEnumerable<KeyValuePair<Packed, long?>> Everywhere =>
        Count == 0 || OnRoot is null || OnOthers is null ? [] : OnRoot.Where(fact => OnOthers.ContainsKey(fact.Key));

    public int Count => Math.Max(OnRoot?.Count ?? 0, OnOthers?.Count ?? 0);

    private bool IsEmpty => Count == 0;

    /// <summary>What holds on one side of a test of the rank.</summary>
    public PackedValues Given(RootRank root, bool isRoot) =>
        isRoot ? For(root) with { OnOthers = null } : For(root) with { OnRoot = null };

    /// <summary>
    /// What holds after a broadcast, which leaves the root's buffer as it was in <paramref name="before"/>.
    /// </summary>
    public PackedValues AfterBroadcast(RootRank root, PackedValues before) =>
        For(root) with
        {
            OnRoot = before.For(root).OnRoot,
        };

    public PackedValues With(Packed fact, long? constant) =>
        new(Root, OnRoot?.SetItem(fact, constant), OnOthers?.SetItem(fact, constant));

    /// <summary>
    /// What still holds once a register or a cell has changed; the latter only at an offset, if one is given.
    /// </summary>
    public PackedValues Without(object changed, long? offset = null) => IsEmpty ? this : Filtered(changed, offset);

    /// <summary>What holds on both paths.</summary>
    public PackedValues Meet(PackedValues other)
    {
        if (ReferenceEquals(this, other))
        {
            return this;
        }

        (PackedValues mine, PackedValues theirs) =
            Root == other.Root || other.Root is null ? (this, other)
            : Root is null ? (For(other.Root), other)
            : (For(null), other.For(null));
        return new PackedValues(mine.Root, Meet(mine.OnRoot, theirs.OnRoot), Meet(mine.OnOthers, theirs.OnOthers));
    }

    /// <summary>
    /// Whether this, which came of a <see cref="Meet(PackedValues)"/> with an earlier one, says less than that.
    /// </summary>
    public bool SaysLessThan(PackedValues earlier) => OnRoot != earlier.OnRoot || OnOthers != earlier.OnOthers;

    private static ImmutableDictionary<Packed, long?>? Meet(
        ImmutableDictionary<Packed, long?>? mine,
        ImmutableDictionary<Packed, long?>? theirs
    )
    {
        if (mine is null || theirs is null || mine == theirs)
        {
            return mine ?? theirs;
        }

        foreach ((Packed fact, long? constant) in mine)
        {
            mine =
                !theirs.TryGetValue(fact, out long? other) ? mine.Remove(fact)
                : other != constant ? mine.SetItem(fact, null)
                : mine;
        }

        return mine;
    }

    private PackedValues Filtered(object changed, long? offset)
    {
        ImmutableDictionary<Packed, long?>? Rest(ImmutableDictionary<Packed, long?>? facts) =>
            facts?.RemoveRange(
                facts.Keys.Where(fact =>
                    fact.Variable == changed || (fact.Buffer == changed && (offset ?? fact.Offset) == fact.Offset)
                )
            );

        return new PackedValues(Root, Rest(OnRoot), Rest(OnOthers));
    }

    private PackedValues For(RootRank? root)
    {
        if (root == Root)
        {
            return this;
        }

        ImmutableDictionary<Packed, long?>? both = Meet(OnRoot, OnOthers);
        return new PackedValues(root, both, both);
    }
}
