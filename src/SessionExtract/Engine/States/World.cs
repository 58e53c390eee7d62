using SessionExtract.Engine.Rma;
using SessionExtract.Engine.Scripts;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Engine.States;

/// <summary>A step of a run that was not forced: a fact about unknowns, a wildcard's match, a buffered send.</summary>
internal sealed record Turn(SourceSpan Span, Func<string> Text, Term? Fact = null)
{
    /// <summary>Whether the fact only says that the program did not abort.</summary>
    public bool IsAssumed { get; init; }

    /// <summary>The rank whose own unknown the fact is about, or whose wildcard is matched.</summary>
    public int? Rank { get; init; }
}

/// <summary>The state of all ranks in one run. Once it has been forked it must not change.</summary>
internal sealed class World
{
    private RankState[] _processes;

    public World(int size)
    {
        _processes = new RankState[size];
        for (int rank = 0; rank < size; rank++)
        {
            _processes[rank] = new RankState(rank, this);
            Ready.Enqueue(rank);
        }
    }

    public IReadOnlyList<RankState> Processes => _processes;

    public int Size => _processes.Length;

    public Queue<int> Ready { get; private set; } = [];

    /// <summary>The open collectives, oldest first.</summary>
    public List<Gathering> Gatherings { get; private set; } = [];

    public Facts Facts { get; set; } = Facts.None;

    /// <summary>Channels whose pairing hangs on a condition that is not decided yet.</summary>
    public ImmutableList<(int Receiver, Term Need)> Unpaired { get; set; } = [];

    /// <summary>
    /// The locks that have been held since all ranks last met, each with its holder, or -1 if it had several.
    /// </summary>
    public ImmutableDictionary<LockClaim, int> Claims { get; set; } = [];

    public ImmutableStack<Turn> Turns { get; set; } = [];

    /// <summary>Whether every send that can be buffered is, and every collective returns as early as it can.</summary>
    public bool IsBuffered { get; set; }

    public ImmutableList<Finding> Faults { get; set; } = [];

    /// <summary>The line at which a rank has ended the job.</summary>
    public Line? Aborted { get; set; }

    /// <summary>Why the run is not followed any further.</summary>
    public string? Cut { get; set; }

    /// <summary>Whether it stands for more states than the run can reach.</summary>
    public bool IsWidened { get; set; }

    /// <summary>Whether widening has lost more than which pass a loop is in.</summary>
    public bool IsBlurred { get; set; }

    /// <summary>The line at which facts were last forgotten.</summary>
    public int ForgotAt { get; set; } = -1;

    /// <summary>What has met, newest first; kept only for samples.</summary>
    public ImmutableStack<Operation[]> Meetings { get; set; } = [];

    /// <summary>When waits returned; kept only for samples.</summary>
    public ImmutableStack<(int Rank, int Posted, int Completed)> Completions { get; set; } = [];

    public bool IsShortened { get; set; }

    public bool PassedHole { get; set; }

    public RankState this[int rank] => _processes[rank];

    public World Fork()
    {
        var copy = (World)MemberwiseClone();
        (copy._processes, copy.Ready, copy.Gatherings) = ([.. _processes], new Queue<int>(Ready), [.. Gatherings]);
        return copy;
    }

    public RankState Edit(int rank)
    {
        RankState process =
            _processes[rank].Owner == this ? _processes[rank] : _processes[rank] = _processes[rank].CopyFor(this);
        process.Digest = null;
        return process;
    }

    public Gathering EditGathering(int index) =>
        Gatherings[index].Owner == this ? Gatherings[index] : Gatherings[index] = Gatherings[index].CopyFor(this);

    /// <summary>Lets a rank try its line again.</summary>
    public void Wake(int rank)
    {
        if (
            _processes[rank].Status
            is RankStatus.Blocked
                or RankStatus.Undecided
                or RankStatus.Choosing
                or RankStatus.Parked
        )
        {
            Edit(rank).Status = RankStatus.Ready;
            Ready.Enqueue(rank);
        }
    }

    public void WakeAll(RankStatus stance)
    {
        for (int rank = 0; rank < _processes.Length; rank++)
        {
            if (_processes[rank].Status == stance)
            {
                Wake(rank);
            }
        }
    }

    public void Note(SourceSpan span, Func<string> text, int? rank = null) =>
        Turns = Turns.Push(new Turn(span, text) { Rank = rank });

    public void Learn(Term fact, SourceSpan span, bool isAssumed = false, int? rank = null)
    {
        Facts = Facts.With(fact);
        Turns = Turns.Push(new Turn(span, fact.ToString, fact) { IsAssumed = isAssumed, Rank = rank });
    }
}
