using SessionExtract.Limits;

namespace SessionExtract.Terms;

/// <summary>
/// Keeps one copy of each term. A store belongs to one thread and one analysis, so that the order of terms,
/// and with it every output, does not depend on what ran before.
/// </summary>
internal sealed class TermStore : IDisposable
{
    private static readonly long s_mostMegabytes = Math.Min(
        1200,
        (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20) * 3 / 5
    );

    [ThreadStatic]
    private static TermStore? s_current;

    private readonly TermStore? _outer = s_current;
    private readonly HashSet<Term> _terms = new(new SameStructure());
    private readonly Dictionary<long, Term> _integers = [];
    private readonly long _heapBefore = GC.GetTotalMemory(forceFullCollection: false);
    private long _weight;
    private long _nextWeighing;

    private TermStore(CancellationToken cancellation) => Cancellation = cancellation;

    public static TermStore Current => s_current ??= new TermStore(default);

    public CancellationToken Cancellation { get; set; }

    /// <summary>The id of the next new term. No older term can contain it.</summary>
    public int NextId { get; private set; } = Term.SharedIds;

    /// <summary>Steps spent on terms so far, for budgets.</summary>
    public long Work { get; private set; }

    /// <summary>Work past which every operation on terms gives up.</summary>
    public long WorkLimit { get; set; } = long.MaxValue;

    internal Dictionary<Key, Term> Results { get; } = [];

    internal Dictionary<Term, Case[]?> Cases { get; } = [];

    /// <summary>
    /// Starts a fresh store for this thread, until it is disposed. Terms must not outlive their store.
    /// </summary>
    public static TermStore Open(CancellationToken cancellation = default) => s_current = new TermStore(cancellation);

    public void Dispose() => s_current = _outer;

    public void Spend(int steps)
    {
        Work += steps;
        if (Work > WorkLimit)
        {
            throw new OutOfStepsException();
        }

        if (Work >= _nextWeighing)
        {
            Weigh();
        }

        if (Cancellation.IsCancellationRequested)
        {
            throw new StoppedException();
        }
    }

    internal Term Integer(long value)
    {
        if (!_integers.TryGetValue(value, out Term? term))
        {
            Grow(1);
            _integers[value] = term = Term.NewInteger(value);
        }

        return term;
    }

    internal Term Intern(Term fresh)
    {
        Spend(1 + (fresh.Args.Length >> 2));
        if (_terms.TryGetValue(fresh, out Term? known))
        {
            return known;
        }

        Grow(1 + (fresh.Args.Length >> 4));
        fresh.Seal(NextId++);
        _terms.Add(fresh);
        return fresh;
    }

    internal Term Remember(Key key, Term result)
    {
        Spend(1);
        if (Results.Count > TermLimits.MostCachedResults)
        {
            Results.Clear();
        }

        return Results[key] = result;
    }

    // Budgets of steps should end the work first, since they do so alike on every run. This is for what they do not
    // count.
    private void Weigh()
    {
        _nextWeighing = Work + TermLimits.StepsBetweenHeapChecks;
        bool Exceeds(long megabytes) => GC.GetTotalMemory(forceFullCollection: false) - _heapBefore > megabytes << 20;
        if (Exceeds(s_mostMegabytes))
        {
            // Without a margin, a heap just under the limit would be collected again and again.
            GC.Collect();
            if (Exceeds(s_mostMegabytes * 3 / 4))
            {
                throw new TooLargeException();
            }
        }
    }

    private void Grow(int weight)
    {
        if ((_weight += weight) > TermLimits.MostTerms)
        {
            throw new TooLargeException();
        }
    }

    /// <summary>The operands of a cached operation on conditions.</summary>
    internal readonly record struct Key(Term First, Term Second, Term? Third)
    {
        public bool Equals(Key other) => First == other.First && Second == other.Second && Third == other.Third;

        public override int GetHashCode() => (((First.Hash * 486187739) + Second.Hash) * 16777619) + (Third?.Hash ?? 0);
    }

    private sealed class SameStructure : IEqualityComparer<Term>
    {
        public bool Equals(Term? x, Term? y)
        {
            if (x!.Op != y!.Op || x.Value != y.Value || x.Args.Length != y.Args.Length || !Equals(x.Data, y.Data))
            {
                return false;
            }

            for (int i = 0; i < x.Args.Length; i++)
            {
                if (x.Args[i] != y.Args[i])
                {
                    return false;
                }
            }

            return x.Coefficients.AsSpan().SequenceEqual(y.Coefficients);
        }

        public int GetHashCode(Term obj) => obj.Hash;
    }
}
