using SessionExtract.Limits;

namespace SessionExtract.Summaries.Pointers;

/// <summary>The cells that a pointer may point at, in the order in which they were found.</summary>
internal sealed class PointerSet
{
    private HashSet<MemoryCell>? _index;

    public List<MemoryCell> Cells { get; } = [];

    /// <summary>How many of the cells have been passed on.</summary>
    public int Passed { get; set; }

    public bool IsQueued { get; set; }

    /// <summary>The sets that include this one.</summary>
    public List<PointerSet>? Supersets { get; set; }

    public List<Action<MemoryCell>>? Watchers { get; set; }

    public bool Add(MemoryCell cell)
    {
        if (_index is null ? Cells.Contains(cell) : !_index.Add(cell))
        {
            return false;
        }

        Cells.Add(cell);
        if (_index is null && Cells.Count > SummaryLimits.ListedPointers)
        {
            _index = [.. Cells];
        }

        return true;
    }
}

/// <summary>Solves inclusions between sets of pointers, passing on only what is new.</summary>
internal sealed class InclusionSolver(StepCounter steps)
{
    private readonly Queue<PointerSet> _changed = [];

    public void Add(PointerSet set, MemoryCell cell)
    {
        steps.Take();
        if (set.Add(cell) && !set.IsQueued)
        {
            set.IsQueued = true;
            _changed.Enqueue(set);
        }
    }

    public void Include(PointerSet? subset, PointerSet superset)
    {
        if (subset is null || subset == superset)
        {
            return;
        }

        (subset.Supersets ??= []).Add(superset);
        for (int i = 0; i < subset.Passed; i++)
        {
            Add(superset, subset.Cells[i]);
        }
    }

    /// <summary>Calls <paramref name="watcher"/> once for each cell that the set has or will have.</summary>
    public void Watch(PointerSet? set, Action<MemoryCell> watcher)
    {
        if (set is null)
        {
            return;
        }

        steps.Take(set.Passed);
        (set.Watchers ??= []).Add(watcher);
        for (int i = 0, passed = set.Passed; i < passed; i++)
        {
            watcher(set.Cells[i]);
        }
    }

    public void Solve()
    {
        while (_changed.TryDequeue(out PointerSet? set))
        {
            while (set.Passed < set.Cells.Count)
            {
                // Whatever is attached from here on is told of this cell as it is attached.
                MemoryCell cell = set.Cells[set.Passed++];
                (int supersets, int watchers) = (set.Supersets?.Count ?? 0, set.Watchers?.Count ?? 0);
                steps.Take(watchers);
                for (int i = 0; i < supersets; i++)
                {
                    Add(set.Supersets![i], cell);
                }

                for (int i = 0; i < watchers; i++)
                {
                    set.Watchers![i](cell);
                }
            }

            set.IsQueued = false;
        }
    }
}
