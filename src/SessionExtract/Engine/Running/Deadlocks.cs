using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Running;

/// <summary>Describes a world in which ranks wait for ever: who is where, and waits for whom.</summary>
internal static class Deadlocks
{
    /// <summary>The finding for a collective that some members never call.</summary>
    public static Finding Unattended(Gathering gathering, int size)
    {
        Operation[] present = [.. gathering.Members.OfType<Operation>()];
        int[] absent = [.. Waiter.Absent(gathering)];
        return new Finding(
            FindingCode.CollectiveMismatch,
            size,
            $"{Do([.. present.Select(each => each.Rank)], "call")} '{present[0].Node.Function}' on "
                + $"{gathering.Communicator.Name}, but {RankSets.Describe(absent)} never "
                + $"{(absent.Length == 1 ? "does" : "do")}",
            [
                .. present
                    .GroupBy(each => each.Node.Site)
                    .Select(site => new Involved(
                        site.Key,
                        $"{Do([.. site.Select(each => each.Rank)], "call")} it here"
                    )),
            ]
        );
    }

    /// <summary>Describes the given ranks, or all that are blocked.</summary>
    public static Finding Describe(Machine machine, World world, FindingCode code, IEnumerable<int>? ranks = null)
    {
        List<Waiter> waiters =
        [
            .. (
                ranks
                ?? world
                    .Processes.Where(process => process.Status == RankStatus.Blocked)
                    .Select(process => process.Rank)
            )
                .Select(rank => Waiter.Of(machine, world, world[rank]))
                .OfType<Waiter>(),
        ];
        bool IsDone(int rank) =>
            world[rank].Status == RankStatus.Ended
            || machine
                .Waits.Outstanding(world[rank])
                .Any(request => request.Operation.Node is Collective { IsFinalize: true });
        List<Waiter> active = waiters.FindAll(waiter => !IsDone(waiter.Rank)) is { Count: > 0 } some ? some : waiters;
        if (
            code == FindingCode.Deadlock
            && active.Find(waiter => waiter.Gathering is { } open && Waiter.Absent(open).All(IsDone)) is { } deserted
        )
        {
            return Unattended(deserted.Gathering!, world.Size);
        }

        // Ranks in their last collective are shown only if they are waited for.
        HashSet<int> awaited = [.. Waiter.AwaitedBy(active)];
        var diagnosis = Diagnosis.Of(world, active, code);
        var places = active
            .OrderBy(waiter => waiter.Leaf != diagnosis.Culprit?.Leaf)
            .ThenBy(waiter => waiter.Gathering is not null)
            .Concat(waiters.Except(active).Where(waiter => awaited.Contains(waiter.Rank)))
            .GroupBy(waiter => (waiter.Leaf.Site, waiter.Operation?.Line.Index))
            .Take(EngineLimits.MostBlockedPlaces)
            .Select(group => group.ToList())
            .ToList();
        List<Involved> calls = [.. places.Select(place => new Involved(place[0].Leaf.Site, Note(place)))];
        calls.AddRange(
            places
                .Select(place => place[0])
                .Where(waiter => waiter.Operation is { } operation && operation.Node.Site != waiter.Leaf.Site)
                .Select(waiter => new Involved(
                    waiter.Operation!.Node.Site,
                    $"what rank {waiter.Rank} waits for starts here"
                ))
        );
        IEnumerable<Involved> unmatched = active
            .Where(waiter => waiter.Receives)
            .SelectMany(waiter => world[waiter.Rank].Inbox.Values().Take(EngineLimits.MostBlockedPlaces))
            .Where(send => !calls.Exists(call => call.Site == send.Node.Site))
            .DistinctBy(send => send.Line)
            .Take(2)
            .Select(send => new Involved(
                send.Node.Site,
                $"rank {send.Rank} sends to rank {send.Other} here, but that does not match "
                    + $"(tag {send.Tag}, {send.Communicator.Name})"
            ));
        return new Finding(code, world.Size, diagnosis.Message, [.. calls, .. unmatched])
        {
            Help = diagnosis.Help,
            Waits = [.. Edges(places).Distinct()],
        };
    }

    private static IEnumerable<WaitsFor> Edges(List<List<Waiter>> places)
    {
        var placeOf = places
            .Index()
            .SelectMany(place => place.Item.Select(waiter => (waiter.Rank, place.Index)))
            .ToDictionary();
        return places
            .Index()
            .Where(place => place.Item[0].Operation?.Node is not Collective { IsFinalize: true })
            .SelectMany(place =>
                Waiter
                    .AwaitedBy(place.Item)
                    .Where(placeOf.ContainsKey)
                    .Select(rank => new WaitsFor(place.Index, placeOf[rank]))
            );
    }

    private static string Do(int[] ranks, string verb) =>
        $"{RankSets.Describe(ranks)} {verb}{(ranks.Length == 1 ? "s" : "")}";

    private static string Note(List<Waiter> place)
    {
        int[] ranks = [.. place.Select(waiter => waiter.Rank)];
        if (place[0].Operation is not { } first)
        {
            return place[0].Holders is { Length: > 0 } holders
                ? $"{Do(ranks, "wait")} for a lock that {Do(holders, "hold")}"
                : $"{Do(ranks, "poll")} here without end";
        }

        if (first.Node is Collective collective)
        {
            int[] absent =
            [
                .. place.Select(waiter => waiter.Gathering).OfType<Gathering>().Distinct().SelectMany(Waiter.Absent),
            ];
            return collective.IsFinalize
                ? $"{RankSets.Describe(ranks)} {(ranks.Length == 1 ? "has" : "have")} finished"
                : $"{Do(ranks, "wait")} for {RankSets.Describe(absent)} to call '{collective.Function}' on "
                    + $"{first.Communicator.Name}";
        }

        Operation[] all = [.. place.Select(waiter => waiter.Operation!)];
        string way = first.IsSend ? "to" : "from";
        string Pair(Operation each) => $"{each.Rank} {way} {(each.IsWildcard ? "any" : each.Other)}";
        string other = Array.TrueForAll(all, each => each.Other == first.Other)
            ? $" {way} {(first.IsWildcard ? "any rank" : $"rank {first.Other}")}"
            : ": "
                + string.Join(
                    ", ",
                    all.Length <= 4 ? all.Select(Pair) : [Pair(all[0]), Pair(all[1]), "…", Pair(all[^1])]
                );
        string tag =
            first.Tag is { IsInt: true, Value: Reserved.AnyTag } ? "any tag"
            : Array.TrueForAll(all, each => each.Tag == first.Tag) ? $"tag {first.Tag}"
            : $"tag {first.Tag} on rank {first.Rank}";
        return $"{Do(ranks, "wait")} {(first.IsSend ? "to send" : "for a message")}{other} "
            + $"({tag}, {first.Communicator.Name})";
    }
}
