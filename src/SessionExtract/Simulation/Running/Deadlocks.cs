using SessionExtract.Findings;
using SessionExtract.Mpi;
using SessionExtract.Simulation.States;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Simulation.Running;

/// <summary>Describes a world in which ranks wait for ever: who is where, and waits for whom.</summary>
internal static class Deadlocks
{
    private const int MostPlaces = 8;

    /// <summary>The finding for a collective that some members never call.</summary>
    public static Finding Unattended(Gathering gathering, int size)
    {
        Operation[] present = [.. gathering.Members.OfType<Operation>()];
        int[] absent = [.. Absent(gathering)];
        return new Finding(
            FindingCode.CollectiveMismatch,
            size,
            $"{Do([.. present.Select(each => each.Rank)], "call")} '{present[0].Node.Function}' on {gathering.Communicator.Name}, but {RankSets.Describe(absent)} never {(absent.Length == 1 ? "does" : "do")}",
            [.. present.GroupBy(each => each.Node.Site).Select(site => new Involved(site.Key, $"{Do([.. site.Select(each => each.Rank)], "call")} it here"))]);
    }

    /// <summary>Describes the given ranks, or all that are blocked.</summary>
    public static Finding Describe(Machine machine, World world, FindingCode code, IEnumerable<int>? ranks = null)
    {
        List<Waiter> waiters = [.. (ranks ?? world.Processes.Where(process => process.Stance == Stance.Blocked).Select(process => process.Rank))
            .Select(rank => WaiterOf(machine, world, world[rank])).OfType<Waiter>()];
        bool IsDone(int rank) => world[rank].Stance == Stance.Ended || machine.Outstanding(world[rank]).Any(request => request.Operation.Node is Collective { IsFinalize: true });
        List<Waiter> active = waiters.FindAll(waiter => !IsDone(waiter.Rank)) is { Count: > 0 } some ? some : waiters;
        if (code == FindingCode.Deadlock && active.Find(waiter => waiter.Gathering is { } open && Absent(open).All(IsDone)) is { } deserted)
        {
            return Unattended(deserted.Gathering!, world.Size);
        }

        // Ranks in MPI_Finalize are shown only if they are waited for.
        HashSet<int> awaited = [.. active.DistinctBy(waiter => (object?)waiter.Gathering ?? waiter).SelectMany(waiter => waiter.Awaits)];
        (Waiter? culprit, string message, string? help) = Diagnose(world, active, code);
        var places = active.OrderBy(waiter => waiter.Leaf != culprit?.Leaf).ThenBy(waiter => waiter.Gathering is not null).Concat(waiters.Except(active).Where(waiter => awaited.Contains(waiter.Rank)))
            .GroupBy(waiter => (waiter.Leaf.Site, waiter.Operation?.Line.Index)).Take(MostPlaces).Select(group => group.ToList()).ToList();
        var placeOf = places.Index().SelectMany(place => place.Item.Select(waiter => (waiter.Rank, place.Index))).ToDictionary();
        List<Involved> calls = [.. places.Select(place => new Involved(place[0].Leaf.Site, Note(place)))];
        calls.AddRange(places.Select(place => place[0]).Where(waiter => waiter.Operation is { } operation && operation.Node.Site != waiter.Leaf.Site)
            .Select(waiter => new Involved(waiter.Operation!.Node.Site, $"what rank {waiter.Rank} waits for starts here")));
        calls.AddRange(active.SelectMany(waiter => waiter.Operation is { IsSend: false, Node: not Collective } ? world[waiter.Rank].Inbox.Values().Take(MostPlaces) : [])
            .Where(send => !calls.Exists(call => call.Site == send.Node.Site)).DistinctBy(send => send.Line).Take(2)
            .Select(send => new Involved(send.Node.Site, $"rank {send.Rank} sends to rank {send.Other} here, but that does not match (tag {send.Tag}, {send.Communicator.Name})")).ToList());
        return new Finding(code, world.Size, message, [.. calls])
        {
            Help = help,
            Waits = [.. places.Index().Where(place => place.Item[0].Operation?.Node is not Collective { IsFinalize: true }).SelectMany(place => place.Item.DistinctBy(waiter => (object?)waiter.Gathering ?? waiter).SelectMany(waiter => waiter.Awaits)
                .Where(placeOf.ContainsKey).Select(rank => new WaitsFor(place.Index, placeOf[rank]))).Distinct()],
        };
    }

    // Most ranks only wait for others that are stuck. The cause is where that chain ends, or closes on itself.
    private static (Waiter? Culprit, string Message, string? Help) Diagnose(World world, List<Waiter> active, FindingCode code)
    {
        var byRank = active.ToDictionary(waiter => waiter.Rank);
        List<Waiter> chain = [];
        HashSet<int> seen = [];
        Waiter? next = active.Find(waiter => waiter.Gathering is null) ?? active.FirstOrDefault();
        for (; next is not null && seen.Add(next.Rank); next = next.Awaits.Select(byRank.GetValueOrDefault).FirstOrDefault(each => each is not null))
        {
            chain.Add(next);
        }

        List<Waiter> core = next is null ? [.. chain.TakeLast(1)] : chain[chain.IndexOf(next)..];
        Waiter? culprit = core.MinBy(waiter => (waiter.Gathering is not null, waiter.Rank));
        string ranks = RankSets.Describe(core.Select(waiter => waiter.Rank));
        string forEver = $"{Do([.. active.Select(waiter => waiter.Rank)], "wait")} for ever";
        const string Reorder = "make the ranks agree on the order of the collective and the calls around it";
        bool inCollective = core.Exists(waiter => waiter.Gathering is not null);
        if (code == FindingCode.BufferingDeadlock)
        {
            bool sends = (next is null ? active : core).Exists(waiter => waiter.Operation is { IsSend: true });
            string message = next is null ? forEver
                : core is [{ Operation.IsSend: true }] ? $"{ranks} sends to itself before it receives, and hangs"
                : core.TrueForAll(waiter => waiter.Operation is { IsSend: true }) ? $"{ranks} each send before they receive, and hang"
                : $"{ranks} wait for each other";
            return (culprit, $"{message} unless {(sends ? "MPI buffers a send" : "a collective returns early")}", inCollective ? Reorder : null);
        }

        if (core.Select(waiter => NearMiss(world, waiter)).FirstOrDefault(miss => miss is not null) is { } miss)
        {
            return miss;
        }

        return (next, culprit?.Operation) switch
        {
            (_, { Node: not Collective } own) when own.Other == own.Rank =>
                (culprit, own.IsSend ? $"{ranks} waits to send to itself" : $"{ranks} waits for a message from itself", null),
            (not null, _) => (culprit, $"{ranks} wait for each other", inCollective ? Reorder : "let one of them go first, or exchange the messages with 'MPI_Sendrecv'"),
            (_, { IsSend: true } send) => (culprit, $"{ranks} waits to send a message that rank {send.Other} never receives", Rule.Of(FindingCode.UnreceivedMessage).Help),
            (_, { Node: not Collective } receive) => (
                culprit,
                $"{ranks} waits for a message {(receive.IsWildcard ? "that no rank is left to send" : $"from rank {receive.Other}, which has no more to send")}",
                world.Turns.Any(turn => turn.Fact is null && turn.Rank == receive.Rank) && !receive.IsWildcard
                    ? "if an earlier wildcard takes the message that is meant for this receive, give that message a tag of its own"
                    : "check the source of this receive, and that a send runs under the same conditions and as often"),
            _ => (culprit, forEver, null),
        };
    }

    // A receive whose source has sent it something else.
    private static (Waiter?, string, string?)? NearMiss(World world, Waiter waiter)
    {
        if (waiter.Operation is not { IsSend: false, Node: not Collective } receive
            || world[waiter.Rank].Inbox.Values().FirstOrDefault(each => receive.IsWildcard || each.Rank == receive.Other) is not { } send)
        {
            return null;
        }

        return !send.Communicator.Context.Equals(receive.Communicator.Context)
            ? (waiter, $"rank {receive.Rank} waits for a message on {receive.Communicator.Name}, but rank {send.Rank} sends on {send.Communicator.Name}", "use one communicator at both ends")
            : receive.Tag is { IsInt: true, Value: MpiConstants.AnyTag } || receive.Tag == send.Tag ? null
            : (waiter, $"rank {receive.Rank} waits for a message with tag {receive.Tag}, but rank {send.Rank} sends tag {send.Tag}", "use the same tag at both ends, or receive the messages in the order in which they are sent");
    }

    private static string Do(IReadOnlyCollection<int> ranks, string verb) => $"{RankSets.Describe(ranks)} {verb}{(ranks.Count == 1 ? "s" : "")}";

    private static IEnumerable<int> Absent(Gathering gathering) => gathering.Communicator.All.Where((_, place) => gathering.Members[place] is null);

    private static Waiter? WaiterOf(Machine machine, World world, Participant process)
    {
        // A rank that polls in vain may be anywhere in its loop.
        Scripts.Line line = machine.Script.Lines[process.Line];
        Leaf? leaf = line.Node as Communication ?? line.Loop?.Node.Descendants().OfType<Communication>().FirstOrDefault();
        Operation? operation = (machine.Outstanding(process).FirstOrDefault() ?? process.RequestsInOrder().Find(request => request.Result is null))?.Operation;
        return leaf is null ? null : new Waiter(process.Rank, leaf, operation, operation?.Node is Collective ? Machine.GatheringOf(world, operation) : null);
    }

    private static string Note(List<Waiter> place)
    {
        int[] ranks = [.. place.Select(waiter => waiter.Rank)];
        if (place[0].Operation is not { } first)
        {
            return $"{Do(ranks, "poll")} here without end";
        }

        if (first.Node is Collective collective)
        {
            int[] absent = [.. place.Select(waiter => waiter.Gathering).OfType<Gathering>().Distinct().SelectMany(Absent)];
            return collective.IsFinalize ? $"{RankSets.Describe(ranks)} {(ranks.Length == 1 ? "has" : "have")} finished"
                : $"{Do(ranks, "wait")} for {RankSets.Describe(absent)} to call '{collective.Function}' on {first.Communicator.Name}";
        }

        Operation[] all = [.. place.Select(waiter => waiter.Operation!)];
        string way = first.IsSend ? "to" : "from";
        string Pair(Operation each) => $"{each.Rank} {way} {(each.IsWildcard ? "any" : each.Other)}";
        string other = Array.TrueForAll(all, each => each.Other == first.Other) ? $" {way} {(first.IsWildcard ? "any rank" : $"rank {first.Other}")}"
            : ": " + string.Join(", ", all.Length <= 4 ? all.Select(Pair) : [Pair(all[0]), Pair(all[1]), "…", Pair(all[^1])]);
        string tag = first.Tag is { IsInt: true, Value: MpiConstants.AnyTag } ? "any tag"
            : Array.TrueForAll(all, each => each.Tag == first.Tag) ? $"tag {first.Tag}" : $"tag {first.Tag} on rank {first.Rank}";
        return $"{Do(ranks, "wait")} {(first.IsSend ? "to send" : "for a message")}{other} ({tag}, {first.Communicator.Name})";
    }

    private sealed record Waiter(int Rank, Leaf Leaf, Operation? Operation, Gathering? Gathering)
    {
        public IEnumerable<int> Awaits => Gathering is not null ? Absent(Gathering) : Operation is { Other: >= 0 } ? [Operation.Other] : [];
    }
}
