using SessionExtract.Findings;

namespace SessionExtract.Tests.Differential;

/// <summary>
/// Tries every order of single steps of a script, and every choice of what is buffered, with no reduction at all.
/// </summary>
internal sealed class NaiveSearch(Script script, Buffering buffering)
{
    // A state is a string. Each rank has its place, the source of its last receive, and for each step what became of it
    // and its peer.
    private const int Width = 80;
    private const char Unposted = '\0';
    private const char Posted = 'p';
    private const char Buffered = 'b';
    private const char Matched = 'm';
    private const char BufferedAndWaited = 'B';
    private const char Waited = 'M';

    private IEnumerable<int> Ranks => Enumerable.Range(0, script.Ranks.Length);

    /// <summary>Whether some run ends with a rank blocked, a message unreceived or collectives that differ.</summary>
    public bool CanFail()
    {
        List<ScriptStep>[] collectives =
        [
            .. script.Ranks.Select(steps => steps.FindAll(step => step.IsCollective).ConvertAll(Signature)),
        ];
        if (!Array.TrueForAll(collectives, each => each.SequenceEqual(collectives[0])))
        {
            return true;
        }

        var waiting = new Stack<string>([new string(Unposted, Width * script.Ranks.Length)]);
        var seen = new HashSet<string>(waiting);
        while (waiting.TryPop(out string? state))
        {
            // The library need not buffer, so a state that only buffering can leave is stuck.
            List<string> certain = [.. Ranks.SelectMany(rank => Steps(state, rank).Concat(Matches(state, rank)))];
            List<string> optional =
                buffering == Buffering.Zero ? [] : [.. Ranks.SelectMany(rank => Liberties(state, rank))];
            if (
                certain.Count == 0
                && (buffering != Buffering.Infinite || optional.Count == 0)
                && !Ranks.All(rank => IsDone(state, rank))
            )
            {
                return true;
            }

            certain.Concat(optional).Where(seen.Add).ToList().ForEach(waiting.Push);
        }

        return false;
    }

    private static ScriptStep Signature(ScriptStep collective) =>
        collective.Act == Act.Barrier ? new ScriptStep(Act.Barrier) : collective;

    private static int Place(int rank) => rank * Width;

    private static int Last(int rank) => (rank * Width) + 1;

    private static int Fate(int rank, int step) => (rank * Width) + 2 + (2 * step);

    private static int Peer(int rank, int step) => Fate(rank, step) + 1;

    private static string With(string state, int at, int value) => $"{state[..at]}{(char)value}{state[(at + 1)..]}";

    private static string Advance(string state, int rank) => With(state, Place(rank), state[Place(rank)] + 1);

    private static bool IsComplete(string state, int rank, int step) => state[Fate(rank, step)] is Buffered or Matched;

    private static string Collect(string state, int rank, int step) =>
        With(state, Fate(rank, step), state[Fate(rank, step)] == Buffered ? BufferedAndWaited : Waited);

    private bool IsDone(string state, int rank) =>
        state[Place(rank)] == script.Ranks[rank].Count && !Having(state, rank, BufferedAndWaited).Any();

    private IEnumerable<int> Having(string state, int rank, params char[] fates) =>
        Enumerable
            .Range(0, script.Ranks[rank].Count)
            .Where(step => fates.Contains(state[Fate(rank, step)]) && !script.Ranks[rank][step].IsCollective);

    private IEnumerable<string> Steps(string state, int rank)
    {
        int at = state[Place(rank)];
        if (script.Ranks[rank].ElementAtOrDefault(at) is not { } step)
        {
            return [];
        }

        int[] active = [.. Having(state, rank, Posted, Buffered, Matched)];
        int peer = step.Peer == ScriptStep.Last ? state[Last(rank)] : step.Peer;
        string posted = With(With(state, Fate(rank, at), Posted), Peer(rank, at), peer + 1);
        return step.Act switch
        {
            Act.Isend or Act.Irecv => [Advance(posted, rank)],
            Act.Wait => !active.Contains(step.Peer) ? [Advance(state, rank)]
            : IsComplete(state, rank, step.Peer) ? [Advance(Collect(state, rank, step.Peer), rank)]
            : [],
            Act.Waitany => active.Length == 0
                ? [Advance(state, rank)]
                : active
                    .Where(each => IsComplete(state, rank, each))
                    .Select(each => Advance(Collect(state, rank, each), rank)),
            Act.Waitall => active.All(each => IsComplete(state, rank, each))
                ? [Advance(active.Aggregate(state, (now, each) => Collect(now, rank, each)), rank)]
                : [],
            Act.Probe => Offers(posted, rank, at).Select(offer => Advance(With(state, Last(rank), offer.Rank), rank)),
            _ when state[Fate(rank, at)] == Unposted => [posted],
            _ when step.IsCollective => Ranks.All(other => HasArrived(state, other, rank))
                ? [Advance(state, rank)]
                : [],
            _ when !IsComplete(state, rank, at) => [],
            Act.Recv => [Advance(With(Collect(state, rank, at), Last(rank), state[Peer(rank, at)] - 1), rank)],
            _ => [Advance(Collect(state, rank, at), rank)],
        };
    }

    private bool HasArrived(string state, int rank, int waiter)
    {
        int Entered(int who) =>
            script.Ranks[who].Index().Count(each => each.Item.IsCollective && state[Fate(who, each.Index)] != Unposted);
        return Entered(rank) >= Entered(waiter);
    }

    private bool Accepts(string state, int rank, int receive, int sender, int send) =>
        script.Ranks[sender][send].Sends
        && !script.Ranks[rank][receive].Sends
        && state[Peer(sender, send)] == rank + 1
        && (state[Peer(rank, receive)] == ScriptStep.Any + 1 || state[Peer(rank, receive)] == sender + 1)
        && (
            script.Ranks[rank][receive].Tag == ScriptStep.Any
            || script.Ranks[rank][receive].Tag == script.Ranks[sender][send].Tag
        );

    // Each sender's oldest message that fits, unless an older receive fits it too.
    private IEnumerable<(int Rank, int Step)> Offers(string state, int rank, int receive) =>
        from sender in Ranks
        from send in Having(state, sender, Posted, Buffered, BufferedAndWaited)
            .Where(send => Accepts(state, rank, receive, sender, send))
            .Take(1)
        where !Having(state, rank, Posted).Any(older => older < receive && Accepts(state, rank, older, sender, send))
        select (sender, send);

    private IEnumerable<string> Matches(string state, int rank) =>
        from receive in Having(state, rank, Posted)
        from offer in Offers(state, rank, receive)
        let sent = With(
            state,
            Fate(offer.Rank, offer.Step),
            state[Fate(offer.Rank, offer.Step)] == BufferedAndWaited ? Waited : Matched
        )
        select With(With(sent, Fate(rank, receive), Matched), Peer(rank, receive), offer.Rank + 1);

    // A standard send may be buffered, and a collective may return as soon as the rank has its data.
    private IEnumerable<string> Liberties(string state, int rank)
    {
        int at = state[Place(rank)];
        bool leaves =
            script.Ranks[rank].ElementAtOrDefault(at) is { } step
            && state[Fate(rank, at)] == Posted
            && (
                (step.Act == Act.Bcast && HasArrived(state, step.Peer, rank))
                || (step.Act == Act.Reduce && step.Peer != rank)
            );
        return Having(state, rank, Posted)
            .Where(send => script.Ranks[rank][send].Act is Act.Send or Act.Isend)
            .Select(send => With(state, Fate(rank, send), Buffered))
            .Concat(leaves ? [Advance(state, rank)] : []);
    }
}
