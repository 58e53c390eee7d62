namespace SessionExtract.Findings;

/// <summary>The process counts <c>From, From + Step, …</c> up to <c>To</c>, or without end if that is null.</summary>
internal sealed record SizeRange(int From, int? To, int Step = 1)
{
    public bool Contains(int n) => n >= From && (To is null || n <= To) && (n - From) % Step == 0;

    public IEnumerable<int> Members()
    {
        for (long size = From; size <= (To ?? int.MaxValue); size += Step)
        {
            yield return (int)size;
        }
    }
}

internal static class SizeRanges
{
    public static bool Holds(this ImmutableArray<SizeRange> ranges, int size) =>
        ranges.Any(range => range.Contains(size));
}

/// <summary>What is established about each process count. A count in no list is unknown.</summary>
internal sealed record SizeSets(
    ImmutableArray<SizeRange> Safe,
    ImmutableArray<SizeRange> Faulty,
    ImmutableArray<SizeRange> Rejected
)
{
    public static SizeSets Unknown { get; } = new([], [], []);

    /// <summary>Whether <see cref="Safe"/> rests on a proof, and not only on simulating each count.</summary>
    public bool Proved { get; init; }

    /// <summary>
    /// The counts at which every call is matched and no run gets stuck, even if a check on data is open. They include
    /// the safe ones.
    /// </summary>
    public ImmutableArray<SizeRange> DeadlockFree
    {
        get => field.IsDefault ? Safe : field;
        init;
    }

    /// <summary>
    /// Such as "that is a square", if every such N is proved safe and <see cref="Safe"/> can only list some of them.
    /// </summary>
    public string? Family { get; init; }

    /// <summary>
    /// Adds what is established about one count: its verdict, and that on matching and progress alone.
    /// </summary>
    public SizeSets With(int size, Verdict verdict, Verdict matching)
    {
        ImmutableArray<SizeRange> Add(ImmutableArray<SizeRange> ranges) =>
            ranges.Any(range => range.Contains(size)) ? ranges
            : ranges.FirstOrDefault(range => range.To + range.Step == size) is { } below
                ? ranges.Replace(below, below with { To = size })
            : [.. ranges.Add(new SizeRange(size, size)).OrderBy(range => range.From)];
        return verdict switch
        {
            Verdict.Verified => this with { Safe = Add(Safe), DeadlockFree = Add(DeadlockFree) },
            Verdict.Error => this with { Faulty = Add(Faulty) },
            Verdict.Rejected => this with { Rejected = Add(Rejected) },
            _ when matching == Verdict.Verified => this with { DeadlockFree = Add(DeadlockFree) },
            _ => this,
        };
    }
}
