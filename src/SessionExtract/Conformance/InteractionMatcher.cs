using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Limits;
using SessionExtract.Pabble;
using SessionExtract.Terms;

namespace SessionExtract.Conformance;

/// <summary>
/// One interaction that a statement asks for: a message between two ranks, or a collective of <paramref name="Team"/>.
/// </summary>
internal readonly record struct Expectation(MessageStatement Statement, int Sender, int Receiver, int[]? Team = null)
{
    public override string ToString() =>
        Team is null
            ? $"'{Statement.Signature}' from rank {Sender} to rank {Receiver}"
            : $"'{Statement.Signature}'{(Sender < 0 ? "" : $" with root {Sender}")} on {RankSets.Describe(Team)}";
}

/// <summary>Finds the interaction of a run that meets an expectation, and takes it.</summary>
internal sealed class InteractionMatcher
{
    private const int Collectives = -1;

    private readonly Protocol _protocol;
    private readonly History _history;
    private readonly Dictionary<long, EndQueue> _channels = [];
    private readonly Stack<(int Mark, EndQueue Channel, int First)> _skipped = new();
    private readonly Dictionary<MessageStatement, StatedCollective?> _collectives = new(
        ReferenceEqualityComparer.Instance
    );

    public InteractionMatcher(Protocol protocol, History history)
    {
        (_protocol, _history) = (protocol, history);

        // A collective that is stated member by member leaves no statement where one rank is all there is.
        Progress = new ReplayProgress(
            history.Interactions,
            mayOmitCollectives: history.Size == 1
                && Array.Exists(history.Interactions, each =>
                    each.Node is Trees.Collective { Communicator: not { IsInt: true, Value: MpiConstants.CommWorld } }
                )
        );
        foreach (InteractionEnd[] ends in history.ByRank)
        {
            foreach (InteractionEnd end in ends)
            {
                if (!end.Interaction.IsMessage || end == end.Interaction.Lead)
                {
                    long key = Key(end.Rank, end.Interaction.IsMessage ? end.Interaction.Receiver : Collectives);
                    (
                        _channels.TryGetValue(key, out EndQueue? known) ? known : _channels[key] = new EndQueue()
                    ).Ends.Add(end);
                }
            }
        }
    }

    public ReplayProgress Progress { get; }

    /// <summary>What a statement asks for, in any order.</summary>
    public List<Expectation> Expectations(MessageStatement statement, Instance scope)
    {
        if (CollectiveOf(statement) is not { } collective)
        {
            return
            [
                .. scope
                    .Pairs(statement)
                    .Select(pair => new Expectation(statement, (int)pair.Sender, (int)pair.Receiver)),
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
            : [.. roots.Select(root => new Expectation(statement, (int)root, -1, team))];
    }

    /// <summary>
    /// Takes as many expectations as it can, in whatever order works, and leaves the others in the list.
    /// </summary>
    public void Drain(List<Expectation> expectations)
    {
        // A chain runs one way or the other, so sweeps alternate.
        for (int before = int.MaxValue; expectations.Count > 0 && expectations.Count < before; expectations.Reverse())
        {
            before = expectations.Count;
            expectations.RemoveAll(TryTake);
        }
    }

    public void Rewind(int mark)
    {
        Progress.Rewind(mark);
        while (_skipped.TryPeek(out (int Mark, EndQueue Channel, int First) skip) && skip.Mark > mark)
        {
            _skipped.Pop().Channel.First = skip.First;
        }
    }

    /// <summary>
    /// What the program does where the protocol has an expectation that it cannot meet; null if those ranks have
    /// finished.
    /// </summary>
    public Interaction? Instead(Expectation expectation)
    {
        int rank = expectation.Team?[0] ?? expectation.Sender;
        Interaction? candidate = Pending(rank, expectation.Team is null ? expectation.Receiver : Collectives)
            is { } channel
            ? channel.Ends[channel.First].Interaction
            : null;
        return candidate is not null
            ? Progress.Obstacle(candidate) ?? candidate
            : (Progress.Awaited(rank) ?? Progress.Awaited(expectation.Receiver))?.Interaction;
    }

    private static long Key(int sender, int receiver) => (sender * 0x1_0000_9E37L) + receiver;

    private StatedCollective? CollectiveOf(MessageStatement statement) =>
        _collectives.TryGetValue(statement, out StatedCollective? known)
            ? known
            : _collectives[statement] = StatedCollective.Of(_protocol, statement);

    private bool TryTake(Expectation expectation) =>
        expectation.Team is not null
            ? TakeCollective(expectation)
            : TakeMessage(expectation) || TakePart(expectation, spreads: true) || TakePart(expectation, spreads: false);

    private bool TakeMessage(Expectation expectation)
    {
        if (Pending(expectation.Sender, expectation.Receiver) is not { } channel)
        {
            return false;
        }

        // Of several that could be meant, the one that is needed soonest keeps most ways open.
        Interaction? best = null;
        List<Trees.Occurrence>? passed = null;
        for (
            int i = channel.First;
            i < channel.Ends.Count
                && i < channel.First + ProtocolLimits.MostPendingSends
                && Progress.IsPosted(channel.Ends[i]);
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
                && MessageContents.Carries(each, expectation.Statement.Payload)
                && (best is null || IsSooner(each, best, expectation))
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

    private static bool IsSooner(Interaction a, Interaction b, Expectation expectation)
    {
        bool IsNamed(Interaction each) => ((Trees.Post)each.Node).TagName == expectation.Statement.Label;
        return IsNamed(a) != IsNamed(b)
            ? IsNamed(a)
            : a.Ends[1].Completed < b.Ends[1].Completed && a.Ends[0].Completed <= b.Ends[0].Completed;
    }

    private bool TakeCollective(Expectation expectation)
    {
        int[] team = expectation.Team!;
        foreach (InteractionEnd end in Posted(team[0]))
        {
            Interaction each = end.Interaction;
            if (
                each.Ends.Length == team.Length
                && (each.IsRooted ? each.Lead.Rank : -1) == expectation.Sender
                && MessageContents.IsCalled(each, expectation.Statement, CollectiveOf(expectation.Statement))
                && MessageContents.Carries(each, expectation.Statement.Payload)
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

    // Pabble's groups take no index, so the collectives of many communicators are stated member by member, each with
    // its lead.
    private bool TakePart(Expectation expectation, bool spreads)
    {
        (int lead, int member) = spreads
            ? (expectation.Sender, expectation.Receiver)
            : (expectation.Receiver, expectation.Sender);
        foreach (InteractionEnd end in Posted(member))
        {
            Interaction each = end.Interaction;
            if (
                each.Spreads == spreads
                && each.Lead.Rank == lead
                && end != each.Lead
                && Progress.IsPosted(each.Lead)
                && MessageContents.IsCalled(each, expectation.Statement, null)
                && MessageContents.Carries(each, expectation.Statement.Payload)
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
    private IEnumerable<InteractionEnd> Posted(int rank) =>
        Pending(rank, Collectives) is { } channel
            ? channel.Ends.Skip(channel.First).TakeWhile(Progress.IsPosted).Where(end => !Progress.IsDone(end))
            : [];

    private EndQueue? Pending(int sender, int receiver)
    {
        if (!_channels.TryGetValue(Key(sender, receiver), out EndQueue? channel))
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
    private sealed class EndQueue
    {
        public List<InteractionEnd> Ends { get; } = [];

        /// <summary>All before this are done.</summary>
        public int First { get; set; }
    }
}
