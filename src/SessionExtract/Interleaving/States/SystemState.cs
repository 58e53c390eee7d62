using SessionExtract.Findings;

namespace SessionExtract.Interleaving.States;

/// <summary>All agents, their memory, and what the libraries keep. A step changes a copy.</summary>
internal sealed class SystemState
{
    /// <summary>The process under which memory is filed that all processes share.</summary>
    private const int Everyone = -1;

    private Dictionary<(int Process, int Maker), ObjectTable> _tables = [];

    /// <summary>What the frames, tables and objects have that this state may change in place.</summary>
    public int Stamp { get; private set; } = 1;

    public List<Agent> Agents { get; private set; } = [];

    public AccessHistory History { get; private set; } = new([]);

    public ImmutableSortedDictionary<long, LibraryRecord> Records { get; set; } =
        ImmutableSortedDictionary<long, LibraryRecord>.Empty;

    /// <summary>Whether the run has branched on a value that is not known, and so may be impossible.</summary>
    public bool IsApproximate { get; set; }

    /// <summary>Whether any agent has called a library of threads or communication.</summary>
    public bool HasBegun { get; set; }

    /// <summary>Whether the run has let a long sleep or a generous timeout end early. It is not hashed.</summary>
    public bool IsHasty { get; set; }

    /// <summary>The choices that lead here, the last on top. They are not hashed.</summary>
    public ImmutableStack<RunStep> Trail { get; set; } = [];

    /// <summary>The agent that the search last chose.</summary>
    public int LastChosen { get; set; } = -1;

    public int ProcessCount => Agents.Count == 0 ? 0 : Agents.Max(agent => agent.Process) + 1;

    public static long KeyOf(int process, int number) =>
        Mixer.Of(Addresses.MakerOf(number) == Addresses.Shared ? Everyone : process, number);

    public SystemState Copy(int stamp)
    {
        var copy = (SystemState)MemberwiseClone();
        copy.Stamp = stamp;
        copy.Agents = Agents.ConvertAll(agent => agent.Copy());
        copy.History = History.Copy();
        copy._tables = new(_tables);
        return copy;
    }

    public StoredObject? Find(int process, int number) =>
        _tables.GetValueOrDefault(Filed(process, Addresses.MakerOf(number)))?.Objects.GetValueOrDefault(number);

    /// <summary>How many objects the tables hold that this step has copied, and so will hash again.</summary>
    public int CopiedObjects => _tables.Values.Sum(table => table.Stamp == Stamp ? table.Objects.Count : 0);

    /// <summary>A maker's objects, to be changed.</summary>
    public Dictionary<int, StoredObject> Objects(int process, int maker)
    {
        ObjectTable? table = _tables.GetValueOrDefault(Filed(process, maker));
        if (table?.Stamp != Stamp)
        {
            _tables[Filed(process, maker)] = table = new(table is null ? [] : new(table.Objects), Stamp);
        }

        return table.Objects;
    }

    public void CopyMemory(int process, int child)
    {
        foreach (((int owner, int maker), ObjectTable table) in _tables.ToArray())
        {
            if (owner == process)
            {
                _tables[(child, maker)] = new(
                    table.Objects.ToDictionary(
                        each => each.Key,
                        each =>
                            each.Value is { Stamp: var stamp, Bytes.Length: > 0 } && stamp == Stamp
                                ? each.Value.CopyFor(Stamp)
                                : each.Value
                    ),
                    Stamp
                );
            }
        }
    }

    /// <summary>Ends the step: nothing may be changed afterwards.</summary>
    public long Seal()
    {
        StateHasher hasher = History.Settle(Agents);
        Agents.ForEach(agent => agent.AddTo(hasher));
        foreach ((long key, LibraryRecord record) in Records)
        {
            record.AddTo(hasher.Add(key));
        }

        long memory = 0;
        foreach (((int process, int maker), ObjectTable table) in _tables)
        {
            memory += table.Objects.Count == 0 ? 0 : Mixer.Of(process, maker, table.Hash);
        }

        return hasher.Add(memory).Add(IsApproximate).Value;
    }

    private static (int, int) Filed(int process, int maker) => (maker == Addresses.Shared ? Everyone : process, maker);
}
