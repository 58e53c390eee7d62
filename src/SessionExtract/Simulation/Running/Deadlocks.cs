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
            $"{Do(absent, "never call")} the '{present[0].Node.Function}' on {gathering.Communicator.Name} that {Do([.. present.Select(each => each.Rank)], "call")}",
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
        var places = active.OrderBy(waiter => waiter.Gathering is not null).Concat(waiters.Except(active).Where(waiter => awaited.Contains(waiter.Rank)))
            .GroupBy(waiter => (waiter.Leaf.Site, waiter.Operation?.Line.Index)).Take(MostPlaces).Select(group => group.ToList()).ToList();
        var placeOf = places.Index().SelectMany(place => place.Item.Select(waiter => (waiter.Rank, place.Index))).ToDictionary();
        List<Involved> calls = [.. places.Select(place => new Involved(place[0].Leaf.Site, Note(place)))];
        calls.AddRange(places.Select(place => place[0]).Where(waiter => waiter.Operation is { } operation && operation.Node.Site != waiter.Leaf.Site)
            .Select(waiter => new Involved(waiter.Operation!.Node.Site, $"the '{waiter.Operation.Node.Function}' that rank {waiter.Rank} waits for")));
        calls.AddRange(active.SelectMany(waiter => waiter.Operation is { IsSend: false, Node: not Collective } ? world[waiter.Rank].Inbox.Values().Take(MostPlaces) : [])
            .Where(send => !calls.Exists(call => call.Site == send.Node.Site)).DistinctBy(send => send.Line).Take(2)
            .Select(send => new Involved(send.Node.Site, $"rank {send.Rank} sends to rank {send.Other} here, but that does not match (tag {send.Tag}, {send.Communicator.Name})")).ToList());
        int[] stuck = [.. active.Select(waiter => waiter.Rank)];
        string unless = active.Exists(waiter => waiter.Operation is { IsSend: true }) ? "a send is buffered" : "a collective returns early";
        return new Finding(code, world.Size, code == FindingCode.Deadlock ? $"{Do(stuck, "wait")} for ever" : $"{Do(stuck, "wait")} for ever, unless {unless}", [.. calls])
        {
            Waits = [.. places.Index().SelectMany(place => place.Item.DistinctBy(waiter => (object?)waiter.Gathering ?? waiter).SelectMany(waiter => waiter.Awaits)
                .Where(placeOf.ContainsKey).Select(rank => new WaitsFor(place.Index, placeOf[rank]))).Distinct()],
        };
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
        string other = first.IsWildcard ? "any rank"
            : Array.TrueForAll(all, each => each.Other == first.Other) ? $"rank {first.Other}"
            : Array.TrueForAll(all, each => each.Other - each.Rank == first.Other - first.Rank) ? (first.Other == first.Rank ? "the same rank" : $"rank{first.Other - first.Rank:+0;-0}")
            : $"another rank, as rank {first.Rank} does {(first.IsSend ? "to" : "from")} rank {first.Other}";
        string tag = first.Tag is { IsInt: true, Value: MpiConstants.AnyTag } ? "any tag" : $"tag {first.Tag}";
        return $"{Do(ranks, "wait")} {(first.IsSend ? "to send to" : "for a message from")} {other} ({tag}, {first.Communicator.Name})";
    }

    private sealed record Waiter(int Rank, Leaf Leaf, Operation? Operation, Gathering? Gathering)
    {
        public IEnumerable<int> Awaits => Gathering is not null ? Absent(Gathering) : Operation is { Other: >= 0 } ? [Operation.Other] : [];
    }
}
