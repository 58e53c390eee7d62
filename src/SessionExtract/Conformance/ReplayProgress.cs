namespace SessionExtract.Conformance;

/// <summary>Which of some interactions have happened, and so which can happen next. Steps can be taken back.</summary>
internal sealed class ReplayProgress
{
    private readonly Dictionary<int, Agenda> _ranks = [];
    private readonly Dictionary<InteractionEnd, AgendaEntry> _places = [];
    private readonly List<AgendaEntry> _trail = [];
    private readonly bool _mayOmitCollectives;

    /// <summary>Interactions that are not among <paramref name="interactions"/> hold nothing up.</summary>
    /// <param name="interactions">Those that can happen.</param>
    /// <param name="mayOmitCollectives">Whether the collectives among them need not.</param>
    public ReplayProgress(IEnumerable<Interaction> interactions, bool mayOmitCollectives = false)
    {
        _mayOmitCollectives = mayOmitCollectives;
        foreach (Interaction interaction in interactions)
        {
            foreach (InteractionEnd end in interaction.Ends)
            {
                Agenda agenda = _ranks.TryGetValue(end.Rank, out Agenda? known)
                    ? known
                    : _ranks[end.Rank] = new Agenda();
                _places[end] = new AgendaEntry(end, agenda);
                if (interaction.IsMessage || !mayOmitCollectives)
                {
                    agenda.Places.Add(_places[end]);
                }
            }
        }

        foreach (Agenda agenda in _ranks.Values)
        {
            agenda.Places.Sort(
                static (a, b) =>
                    a.End.Completed != b.End.Completed
                        ? a.End.Completed.CompareTo(b.End.Completed)
                        : a.End.Number.CompareTo(b.End.Number)
            );
            for (int i = 0; i < agenda.Places.Count; i++)
            {
                agenda.Places[i].Index = i;
            }
        }
    }

    /// <summary>How many ends are done: a mark for <see cref="Rewind"/>.</summary>
    public int Count => _trail.Count;

    public bool IsFinished =>
        _mayOmitCollectives ? _ranks.Values.All(agenda => agenda.Awaited is null) : _trail.Count == _places.Count;

    /// <summary>Of the set of ends that are done, whatever their order.</summary>
    public ulong Hash { get; private set; }

    public bool IsDone(InteractionEnd end) => !_places.TryGetValue(end, out AgendaEntry? place) || place.IsDone;

    public bool IsDone(Interaction interaction) => IsDone(interaction.Lead);

    /// <summary>The end that the rank must see completed before any other; null if it has finished.</summary>
    public InteractionEnd? Awaited(int rank) => _ranks.TryGetValue(rank, out Agenda? agenda) ? agenda.Awaited : null;

    public bool IsPosted(InteractionEnd end) => Awaited(end.Rank) is not { } awaited || end.Posted <= awaited.Completed;

    /// <summary>An interaction that must happen before this one; null if this one can happen now.</summary>
    public Interaction? Obstacle(Interaction interaction)
    {
        foreach (InteractionEnd end in interaction.Ends)
        {
            if (!IsPosted(end) && Awaited(end.Rank)!.Interaction is var awaited && awaited != interaction)
            {
                return awaited;
            }
        }

        return interaction.After is { } after && !IsDone(after) ? after : null;
    }

    public bool TryTake(Interaction interaction)
    {
        if (Obstacle(interaction) is not null)
        {
            return false;
        }

        Take(interaction);
        return true;
    }

    public void Take(Interaction interaction)
    {
        foreach (InteractionEnd end in interaction.Ends)
        {
            Take(end);
        }
    }

    public void Take(InteractionEnd end)
    {
        AgendaEntry place = _places[end];
        place.IsDone = true;
        _trail.Add(place);
        Hash ^= Hashing.Mix(1, end.Number);
    }

    public void Rewind(int mark)
    {
        while (_trail.Count > mark)
        {
            AgendaEntry place = _trail[^1];
            _trail.RemoveAt(_trail.Count - 1);
            place.IsDone = false;
            place.Agenda.First = Math.Min(place.Agenda.First, place.Index);
            Hash ^= Hashing.Mix(1, place.End.Number);
        }
    }

    private sealed class AgendaEntry(InteractionEnd end, Agenda agenda)
    {
        public InteractionEnd End { get; } = end;

        public Agenda Agenda { get; } = agenda;

        public int Index { get; set; }

        public bool IsDone { get; set; }
    }

    /// <summary>One rank's ends in the order of their completion.</summary>
    private sealed class Agenda
    {
        public List<AgendaEntry> Places { get; } = [];

        /// <summary>All before this are done.</summary>
        public int First { get; set; }

        public InteractionEnd? Awaited
        {
            get
            {
                while (First < Places.Count && Places[First].IsDone)
                {
                    First++;
                }

                return First < Places.Count ? Places[First].End : null;
            }
        }
    }
}
