using SessionExtract.Pabble;
using SessionExtract.Terms;

namespace SessionExtract.Conformance;

/// <summary>One interaction that a statement asks for: a message between two ranks, or a collective of <paramref name="Team"/>.</summary>
internal readonly record struct Demand(MessageStatement Statement, int Sender, int Receiver, int[]? Team = null)
{
    public override string ToString() =>
        Team is null
            ? $"'{Statement.Signature}' from rank {Sender} to rank {Receiver}"
            : $"'{Statement.Signature}'{(Sender < 0 ? "" : $" with root {Sender}")} on {RankSets.Describe(Team)}";
}

/// <summary>Finds the interaction of a run that meets a demand, and takes it.</summary>
internal sealed class Matcher
{
    private const int Collectives = -1;

    private readonly Protocol _protocol;
    private readonly History _history;
    private readonly Dictionary<long, Channel> _channels = [];
    private readonly Stack<(int Mark, Channel Channel, int First)> _skipped = new();
    private readonly Dictionary<MessageStatement, Collective?> _collectives = new(ReferenceEqualityComparer.Instance);

    public Matcher(Protocol protocol, History history)
    {
        (_protocol, _history) = (protocol, history);
        Progress = new Progress(history.Interactions);
        foreach (End[] ends in history.ByRank)
        {
            foreach (End end in ends)
            {
                if (!end.Interaction.IsMessage || end == end.Interaction.Lead)
                {
                    long key = Key(end.Rank, end.Interaction.IsMessage ? end.Interaction.Receiver : Collectives);
                    (_channels.TryGetValue(key, out Channel? known) ? known : _channels[key] = new Channel()).Ends.Add(
                        end
                    );
                }
            }
        }
    }

    public Progress Progress { get; }

    /// <summary>What a statement asks for, in any order.</summary>
    public List<Demand> Demands(MessageStatement statement, Instance scope)
    {
        if (CollectiveOf(statement) is not { } collective)
        {
            return
            [
                .. scope.Pairs(statement).Select(pair => new Demand(statement, (int)pair.Sender, (int)pair.Receiver)),
            ];
        }

        // A root outside its group takes part too.
        int[] team = collective.Team.IsAll
            ? [.. Enumerable.Range(0, _history.Size)]
            :
            [
                .. scope
                    .Ranks(collective.Team)
                    .Union(scope.Ranks(collective.Root ?? collective.Team))
                    .Select(rank => (int)rank)
                    .Order(),
            ];
        IEnumerable<long> roots = collective.Root is null ? [-1] : scope.Ranks(collective.Root);
        return team.Length < Math.Min(2, _history.Size) || !History.IsShown(statement.Label)
            ? []
            : [.. roots.Select(root => new Demand(statement, (int)root, -1, team))];
    }

    /// <summary>Takes as many demands as it can, in whatever order works, and leaves the others in the list.</summary>
    public void Drain(List<Demand> demands)
    {
        // A chain runs one way or the other, so sweeps alternate.
        for (int before = int.MaxValue; demands.Count > 0 && demands.Count < before; demands.Reverse())
        {
            before = demands.Count;
            demands.RemoveAll(TryTake);
        }
    }

    public void Rewind(int mark)
    {
        Progress.Rewind(mark);
        while (_skipped.TryPeek(out (int Mark, Channel Channel, int First) skip) && skip.Mark > mark)
        {
            _skipped.Pop().Channel.First = skip.First;
        }
    }

    /// <summary>What the program does where the protocol has a demand that it cannot meet; null if those ranks have finished.</summary>
    public Interaction? Instead(Demand demand)
    {
        int rank = demand.Team?[0] ?? demand.Sender;
        Interaction? candidate = Pending(rank, demand.Team is null ? demand.Receiver : Collectives) is { } channel
            ? channel.Ends[channel.First].Interaction
            : null;
        return candidate is not null
            ? Progress.Obstacle(candidate) ?? candidate
            : (Progress.Awaited(rank) ?? Progress.Awaited(demand.Receiver))?.Interaction;
    }

    private static long Key(int sender, int receiver) => (sender * 0x1_0000_9E37L) + receiver;

    private Collective? CollectiveOf(MessageStatement statement) =>
        _collectives.TryGetValue(statement, out Collective? known)
            ? known
            : _collectives[statement] = Collective.Of(_protocol, statement);

    private bool TryTake(Demand demand) =>
        demand.Team is not null
            ? TakeCollective(demand)
            : TakeMessage(demand) || TakePart(demand, spreads: true) || TakePart(demand, spreads: false);

    private bool TakeMessage(Demand demand)
    {
        if (Pending(demand.Sender, demand.Receiver) is not { } channel)
        {
            return false;
        }

        // Of several that could be meant, the one that is needed soonest keeps most ways open.
        Interaction? best = null;
        List<Trees.Occurrence>? passed = null;
        for (
            int i = channel.First;
            i < channel.Ends.Count && i < channel.First + 64 && Progress.IsPosted(channel.Ends[i]);
            i++
        )
        {
            (Interaction each, Trees.Occurrence send) = (channel.Ends[i].Interaction, channel.Ends[i].Occurrence);
            if (
                Progress.IsDone(each)
                || passed?.Exists(earlier => earlier.Tag == send.Tag && earlier.Communicator == send.Communicator)
                    == true
            )
            {
                continue;
            }

            if (
                Progress.Obstacle(each) is null
                && Contents.Carries(each, demand.Statement.Payload)
                && (best is null || IsSooner(each, best, demand))
            )
            {
                best = each;
            }

            if (i + 1 < channel.Ends.Count && Progress.IsPosted(channel.Ends[i + 1]))
            {
                (passed ??= []).Add(send);
            }
        }

        return best is not null && Progress.TryTake(best);
    }

    private static bool IsSooner(Interaction a, Interaction b, Demand demand)
    {
        bool IsNamed(Interaction each) => ((Trees.Post)each.Node).TagName == demand.Statement.Label;
        return IsNamed(a) != IsNamed(b)
            ? IsNamed(a)
            : a.Ends[1].Completed < b.Ends[1].Completed && a.Ends[0].Completed <= b.Ends[0].Completed;
    }

    private bool TakeCollective(Demand demand)
    {
        int[] team = demand.Team!;
        foreach (End end in Posted(team[0]))
        {
            Interaction each = end.Interaction;
            if (
                each.Ends.Length == team.Length
                && (each.IsRooted ? each.Lead.Rank : -1) == demand.Sender
                && Contents.IsCalled(each, demand.Statement, CollectiveOf(demand.Statement))
                && Contents.Carries(each, demand.Statement.Payload)
                && Array.TrueForAll(each.Ends, member =>
                    !Progress.IsDone(member) && Array.BinarySearch(team, member.Rank) >= 0
                )
            )
            {
                return Progress.TryTake(each);
            }
        }

        return false;
    }

    // Pabble's groups take no index, so the collectives of many communicators are stated member by member, each with its lead.
    private bool TakePart(Demand demand, bool spreads)
    {
        (int lead, int member) = spreads ? (demand.Sender, demand.Receiver) : (demand.Receiver, demand.Sender);
        foreach (End end in Posted(member))
        {
            Interaction each = end.Interaction;
            if (
                each.Ends.Length < _history.Size
                && each.Spreads == spreads
                && each.Lead.Rank == lead
                && end != each.Lead
                && Progress.IsPosted(each.Lead)
                && Contents.IsCalled(each, demand.Statement, null)
                && Contents.Carries(each, demand.Statement.Payload)
            )
            {
                Progress.Take(end);
                if (Array.FindLastIndex(each.Ends, other => other != each.Lead && !Progress.IsDone(other)) < 0)
                {
                    Progress.Take(each.Lead);
                }

                return true;
            }
        }

        return false;
    }

    // The collectives that a rank is in.
    private IEnumerable<End> Posted(int rank) =>
        Pending(rank, Collectives) is { } channel
            ? channel.Ends.Skip(channel.First).TakeWhile(Progress.IsPosted).Where(end => !Progress.IsDone(end))
            : [];

    private Channel? Pending(int sender, int receiver)
    {
        if (!_channels.TryGetValue(Key(sender, receiver), out Channel? channel))
        {
            return null;
        }

        int first = channel.First;
        while (channel.First < channel.Ends.Count && Progress.IsDone(channel.Ends[channel.First]))
        {
            channel.First++;
        }

        if (channel.First != first)
        {
            _skipped.Push((Progress.Count, channel, first));
        }

        return channel.First < channel.Ends.Count ? channel : null;
    }

    /// <summary>The sends from one rank to another, or one rank's collectives, in the order of posting.</summary>
    private sealed class Channel
    {
        public List<End> Ends { get; } = [];

        /// <summary>All before this are done.</summary>
        public int First { get; set; }
    }
}
