using SessionExtract.Findings;

namespace SessionExtract.Interleaving.States;

/// <summary>Bytes that the program may not touch, since an unfinished call has them.</summary>
/// <param name="Borrower">What the library knows the call by.</param>
/// <param name="Function">The name of the call.</param>
internal sealed record BufferLoan(long Borrower, long From, long To, string Function, CallSite Site)
{
    public bool AllowsReads { get; init; }

    public bool Forbids(long from, long to, AccessMode mode) =>
        From < to && from < To && !(AllowsReads && mode == AccessMode.Read);
}

/// <summary>Why an object may no longer be used, as in "after it is released".</summary>
internal sealed record ObjectEnd(string Reason, CallSite Site);

/// <summary>A variable or an allocation. Only the step whose stamp it has may change it.</summary>
internal sealed class StoredObject(string name, PagedBytes bytes, int stamp)
{
    private long? _hash;

    /// <summary>As a message names it, with quotes if it is a variable.</summary>
    public string Name => name;

    public PagedBytes Bytes => bytes;

    public int Stamp => stamp;

    /// <summary>The shared object that this one only shows; 0 if it has bytes of its own.</summary>
    public int Shows { get; init; }

    public ObjectEnd? End { get; init; }

    public ImmutableList<BufferLoan> Loans { get; set; } = [];

    /// <summary>For one that grows in place: who counts its elements, and how large one is.</summary>
    public (long Owner, long ElementSize) Growth { get; set; }

    /// <summary>To be asked only once its step is over.</summary>
    public long Hash =>
        _hash ??= Loans.Aggregate(Mixer.Of(bytes.Hash, End is null ? Shows : -1), (hash, loan) =>
            Mixer.Of(Mixer.Of(hash, loan.Borrower), loan.From, loan.To)
        );

    public static StoredObject Blank(string name, long size, bool isZero, int stamp) =>
        new(name, new(size, isZero), stamp);

    public StoredObject CopyFor(int step) => new(name, bytes.Copy(), step) { Loans = Loans, Growth = Growth };
}

/// <summary>The objects that one agent has made in one process, by their numbers.</summary>
internal sealed class ObjectTable(Dictionary<int, StoredObject> objects, int stamp)
{
    private long? _hash;

    public Dictionary<int, StoredObject> Objects => objects;

    public int Stamp => stamp;

    public long Hash =>
        _hash ??= objects.Aggregate(0L, (sum, each) => unchecked(sum + Mixer.Of(each.Key, each.Value.Hash)));
}
