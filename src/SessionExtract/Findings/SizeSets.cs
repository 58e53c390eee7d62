namespace SessionExtract.Findings;

/// <summary>The process counts <c>From, From + Step, …</c> up to <c>To</c>, or without end if that is null.</summary>
internal sealed record SizeRange(int From, int? To, int Step = 1)
{
    public bool Contains(int n) => n >= From && (To is null || n <= To) && (n - From) % Step == 0;
}

/// <summary>What is established about each process count. A count in no list is unknown.</summary>
internal sealed record SizeSets(ImmutableArray<SizeRange> Safe, ImmutableArray<SizeRange> Faulty, ImmutableArray<SizeRange> Rejected)
{
    public static SizeSets Unknown { get; } = new([], [], []);

    /// <summary>Whether <see cref="Safe"/> rests on a proof, and not only on simulating each count.</summary>
    public bool Proved { get; init; }
}
