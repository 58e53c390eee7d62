using SessionExtract.Conformance;

namespace SessionExtract.Synthesis.Observed;

/// <summary>
/// Some interactions of one run, such as one pass of a loop, and the order that their ranks impose on them.
/// </summary>
internal sealed class Segment
{
    // By rank, then by time.
    private readonly EndEvent[] _events;

    private Segment(History history, Interaction[] interactions, EndEvent[] events) =>
        (History, Interactions, _events) = (history, interactions, events);

    public History History { get; }

    /// <summary>In the order of the run. Keys are given in arrays parallel to this.</summary>
    public Interaction[] Interactions { get; }

    /// <summary>The rank that <see cref="PartnerLoop.Current"/> stands for, if any.</summary>
    public int Partner { get; private init; } = -1;

    public bool IsEmpty => Interactions.Length == 0;

    public Segment Emptied => new(History, [], []);

    public static Segment Of(History history)
    {
        var events = new List<EndEvent>(2 * history.EndCount);
        foreach (InteractionEnd[] ends in history.ByRank)
        {
            InteractionEnd[] completed = History.InOrder(ends, end => end.Completed);
            for (
                int post = 0, done = 0;
                post < ends.Length || (done < ends.Length && completed[done].Completed != int.MaxValue);

            )
            {
                bool posts =
                    post < ends.Length && (done == ends.Length || ends[post].Posted <= completed[done].Completed);
                InteractionEnd end = posts ? ends[post++] : completed[done++];
                events.Add(new EndEvent(end, end.Interaction.Number, IsDone: !posts));
            }
        }

        return new Segment(history, history.Interactions, [.. events]);
    }

    public Segment Serving(int partner) => new(History, Interactions, _events) { Partner = partner };

    public SortedDictionary<long, Segment> Split(long[] keys)
    {
        if (Array.TrueForAll(keys, key => key == keys[0]))
        {
            return IsEmpty ? [] : new() { [keys[0]] = this };
        }

        var parts = new Dictionary<long, SegmentPart>();
        var places = new int[keys.Length];
        var owners = new SegmentPart[keys.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            owners[i] = parts.TryGetValue(keys[i], out SegmentPart? known)
                ? known
                : parts[keys[i]] = new SegmentPart([], []);
            places[i] = owners[i].Interactions.Count;
            owners[i].Interactions.Add(Interactions[i]);
        }

        foreach (EndEvent each in _events)
        {
            owners[each.Index].Events.Add(each with { Index = places[each.Index] });
        }

        return new(
            parts.ToDictionary(
                part => part.Key,
                part => new Segment(History, [.. part.Value.Interactions], [.. part.Value.Events]) { Partner = Partner }
            )
        );
    }

    /// <summary>
    /// Tells <paramref name="precedes"/> of enough pairs of keys to imply every order between interactions with
    /// different keys.
    /// </summary>
    public void Order(long[] keys, Action<long, long> precedes)
    {
        var frontier = new List<EndEvent>();
        for (int i = 0; i < _events.Length; i++)
        {
            EndEvent each = _events[i];
            if (i > 0 && _events[i - 1].End.Rank != each.End.Rank)
            {
                frontier.Clear();
            }

            for (int j = frontier.Count - 1; j >= 0; j--)
            {
                bool same = keys[frontier[j].Index] == keys[each.Index];
                if (each.IsDone && (same || frontier[j].End.Completed < each.End.Posted))
                {
                    frontier.RemoveAt(j);
                }
                else if (!each.IsDone && !same)
                {
                    precedes(keys[frontier[j].Index], keys[each.Index]);
                }
            }

            if (each.IsDone)
            {
                frontier.Add(each);
            }
        }

        for (int i = 0; i < keys.Length; i++)
        {
            if (Before(i) is >= 0 and var before && keys[before] != keys[i])
            {
                precedes(keys[before], keys[i]);
            }
        }
    }

    /// <summary>
    /// Raises keys until none is less than that of an interaction that must come before. Returns how many were raised.
    /// </summary>
    public int Raise(long[] keys)
    {
        var posts = new List<int>?[keys.Length];
        var known = new Dictionary<int, int>();
        for (int i = 0; i < _events.Length; i++)
        {
            known.TryAdd(_events[i].End.Rank, i);
            if (!_events[i].IsDone)
            {
                (posts[_events[i].Index] ??= []).Add(i);
            }
        }

        // Up to known[rank], highest[i] is the highest key that the rank has completed before event i.
        var highest = new long[_events.Length];
        int raised = 0;
        for (int i = 0; i < keys.Length; i++)
        {
            long least = Before(i) is >= 0 and var before ? keys[before] : 0;
            foreach (int post in posts[i]!)
            {
                int rank = _events[post].End.Rank;
                for (int at = known[rank]; at < post; known[rank] = ++at)
                {
                    highest[at + 1] = _events[at].IsDone ? Math.Max(highest[at], keys[_events[at].Index]) : highest[at];
                }

                least = Math.Max(least, highest[post]);
            }

            if (least > keys[i])
            {
                keys[i] = least;
                raised++;
            }
        }

        return raised;
    }

    /// <summary>
    /// The interactions in an order that works, as close as possible to that of <paramref name="preference"/>.
    /// </summary>
    public List<Interaction> InOrder(Func<Interaction, (int, int, int)> preference)
    {
        List<Interaction> wanted = [.. Interactions.OrderBy(preference)];
        if (!IsOrdered())
        {
            return wanted;
        }

        var progress = new ReplayProgress(Interactions);
        var taken = new List<Interaction>(wanted.Count);
        wanted.Reverse();
        for (var pending = new Stack<Interaction>(wanted); pending.TryPeek(out Interaction? next); )
        {
            if (progress.IsDone(next))
            {
                pending.Pop();
            }
            else if (progress.Obstacle(next) is { } obstacle)
            {
                pending.Push(obstacle);
            }
            else
            {
                progress.Take(next);
                taken.Add(next);
            }
        }

        return taken;
    }

    private bool IsOrdered()
    {
        bool ordered = false;
        for (int i = 1; i < _events.Length && !ordered; i++)
        {
            ordered = _events[i - 1].IsDone && !_events[i].IsDone && _events[i - 1].End.Rank == _events[i].End.Rank;
        }

        return ordered || Array.Exists(Interactions, each => each.After is not null);
    }

    // The index of the interaction with the same partner that comes before; negative if it is not here.
    private int Before(int index) =>
        Interactions[index].After is { } after ? Array.BinarySearch(Interactions, after, Interaction.ByNumber) : -1;

    /// <summary>The posting or the completion of an end of the interaction at <paramref name="Index"/>.</summary>
    private readonly record struct EndEvent(InteractionEnd End, int Index, bool IsDone);

    private sealed record SegmentPart(List<Interaction> Interactions, List<EndEvent> Events);
}
