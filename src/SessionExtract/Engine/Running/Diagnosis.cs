using SessionExtract.Checks;
using SessionExtract.Checks.Rules;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Running;

/// <summary>
/// The cause of a deadlock. Most ranks only wait for others that are stuck: it lies where that chain ends, or closes on
/// itself.
/// </summary>
internal sealed record Diagnosis(Waiter? Culprit, string Message, string? Help = null)
{
    private const string Reorder = "make the ranks agree on the order of the collective and the calls around it";
    private const string Unlock =
        "give a lock back before waiting for another rank, and take several locks in one order";

    public static Diagnosis Of(World world, List<Waiter> stuck, FindingCode code)
    {
        (List<Waiter> core, bool isCycle) = Core(stuck);
        Waiter? culprit = core.MinBy(waiter => (waiter.Gathering is not null, waiter.Rank));
        string ranks = RankSets.Describe(core.Select(waiter => waiter.Rank));
        string forEver =
            $"{RankSets.Describe(stuck.Select(waiter => waiter.Rank))} "
            + $"{(stuck.Count == 1 ? "waits" : "wait")} for ever";
        string? reorder =
            core.Exists(waiter => waiter.Holders.Length > 0) ? Unlock
            : core.Exists(waiter => waiter.Gathering is not null) ? Reorder
            : null;
        if (code == FindingCode.BufferingDeadlock)
        {
            bool someoneSends = (isCycle ? core : stuck).Exists(waiter => waiter.Sends);
            string trouble =
                !isCycle ? forEver
                : !core.TrueForAll(waiter => waiter.Sends) ? $"{ranks} wait for each other"
                : core.Count == 1 ? $"{ranks} sends to itself before it receives, and hangs"
                : $"{ranks} each send before they receive, and hang";
            return new(culprit, BufferingDeadlockRule.Unless(trouble, someoneSends), reorder);
        }

        return core.Select(waiter => NearMiss(world, waiter)).FirstOrDefault(miss => miss is not null)
            ?? culprit switch
            {
                { Sends: true } when isCycle && core.Count == 1 => new(culprit, $"{ranks} waits to send to itself"),
                { Receives: true } when isCycle && core.Count == 1 => new(
                    culprit,
                    $"{ranks} waits for a message from itself"
                ),
                _ when isCycle => new(culprit, $"{ranks} wait for each other", reorder ?? DeadlockRule.ExchangeHelp),
                { Sends: true, Operation.Other: var receiver } => new(
                    culprit,
                    $"{ranks} waits to send a message that rank {receiver} never receives",
                    Rule.Of(FindingCode.UnreceivedMessage).Help
                ),
                { Receives: true } => Starved(world, culprit),
                _ => new(culprit, forEver),
            };
    }

    private static (List<Waiter> Core, bool IsCycle) Core(List<Waiter> stuck)
    {
        var byRank = stuck.ToDictionary(waiter => waiter.Rank);
        List<Waiter> chain = [];
        HashSet<int> seen = [];
        Waiter? next = stuck.Find(waiter => waiter.Gathering is null) ?? stuck.FirstOrDefault();
        for (
            ;
            next is not null && seen.Add(next.Rank);
            next = next.Awaits.Select(byRank.GetValueOrDefault).FirstOrDefault(each => each is not null)
        )
        {
            chain.Add(next);
        }

        return next is null ? ([.. chain.TakeLast(1)], false) : (chain[chain.IndexOf(next)..], true);
    }

    private static Diagnosis Starved(World world, Waiter waiter)
    {
        Operation receive = waiter.Operation!;
        string source = receive.IsWildcard
            ? "that no rank is left to send"
            : $"from rank {receive.Other}, which has no more to send";
        string help =
            !receive.IsWildcard && world.Turns.Any(turn => turn.Fact is null && turn.Rank == receive.Rank)
                ? "if an earlier wildcard takes the message that is meant for this receive, give that message "
                    + "a tag of its own"
                : "check the source of this receive, and that a send runs under the same conditions and as often";
        return new(waiter, $"rank {waiter.Rank} waits for a message {source}", help);
    }

    // A receive whose source has sent it something else.
    private static Diagnosis? NearMiss(World world, Waiter waiter)
    {
        if (
            waiter is not { Receives: true, Operation: { } receive }
            || world[waiter.Rank]
                .Inbox.Values()
                .FirstOrDefault(each => receive.IsWildcard || each.Rank == receive.Other)
                is not { } send
        )
        {
            return null;
        }

        Diagnosis Differ(string wanted, string sent, string help) =>
            new(waiter, $"rank {receive.Rank} waits for a message {wanted}, but rank {send.Rank} sends {sent}", help);

        return !send.Communicator.Context.Equals(receive.Communicator.Context)
                ? Differ(
                    $"on {receive.Communicator.Name}",
                    $"on {send.Communicator.Name}",
                    "use one communicator at both ends"
                )
            : receive.Tag is { IsInt: true, Value: Reserved.AnyTag } || receive.Tag == send.Tag ? null
            : Differ(
                $"with tag {receive.Tag}",
                $"tag {send.Tag}",
                "use the same tag at both ends, or receive the messages in the order of their sends"
            );
    }
}
