using SessionExtract.Engine.States;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Running;

/// <summary>
/// A rank that is stuck: where, for which operation and, if that is a collective, in which gathering.
/// </summary>
internal sealed record Waiter(int Rank, Leaf Leaf, Operation? Operation, Gathering? Gathering)
{
    /// <summary>If it waits for a lock, who holds that.</summary>
    public int[] Holders { get; private init; } = [];

    /// <summary>The ranks that it waits for; none if any rank would do.</summary>
    public IEnumerable<int> Awaits =>
        Gathering is not null ? Absent(Gathering)
        : Operation is { Other: >= 0 } ? [Operation.Other]
        : Holders;

    public bool Sends => Operation is { IsSend: true };

    public bool Receives => Operation is { IsSend: false, Node: not Collective };

    public static IEnumerable<int> Absent(Gathering gathering) =>
        gathering.Communicator.All.Where((_, place) => gathering.Members[place] is null);

    /// <summary>All whom these wait for. The members of one gathering wait for the same ranks.</summary>
    public static IEnumerable<int> AwaitedBy(IEnumerable<Waiter> waiters) =>
        waiters.DistinctBy(waiter => (object?)waiter.Gathering ?? waiter).SelectMany(waiter => waiter.Awaits);

    public static Waiter? Of(Machine machine, World world, RankState process)
    {
        Scripts.Line line = machine.Run.Script.Lines[process.Line];
        if (process.Asks is not null)
        {
            return new Waiter(process.Rank, line.Leaf, null, null) { Holders = [.. LockSteps.Holders(world, process)] };
        }

        // A rank that polls in vain may be anywhere in its loop.
        Leaf? leaf =
            line.Node as Communication ?? line.Loop?.Node.Descendants().OfType<Communication>().FirstOrDefault();
        Operation? operation = (
            machine.Waits.Outstanding(process).FirstOrDefault()
            ?? process.RequestsInOrder().Find(request => request.Result is null)
        )?.Operation;
        return leaf is null
            ? null
            : new Waiter(
                process.Rank,
                leaf,
                operation,
                operation?.Node is Collective ? CollectiveSteps.GatheringOf(world, operation) : null
            );
    }
}
