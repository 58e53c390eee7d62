using SessionExtract.Engine.Running;
using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Limits;

namespace SessionExtract.Engine.Searching;

/// <summary>Finds out what kind of fault a stuck world is, by running on with buffering.</summary>
internal static class StuckWorlds
{
    public static ImmutableList<Finding> Classify(Machine machine, FactSolver oracle, World stuck)
    {
        var choices = new Choices(machine) { OnlyPresentAnswers = true };
        if (stuck.IsBuffered || !choices.Bufferable(stuck).Any())
        {
            bool rigid = stuck.Processes.Any(process =>
                process.Requests.Find(0, long.MaxValue, request => request is { IsNeverBuffered: true, Result: null })
                    is not null
            );
            if (!rigid)
            {
                return [Deadlocks.Describe(machine, stuck, FindingCode.Deadlock)];
            }
        }

        World world = stuck.Fork();
        world.IsBuffered = true;
        for (int rank = 0; rank < world.Size; rank++)
        {
            RankState process = world.Edit(rank);
            process.Requests = process
                .Requests.Values()
                .Aggregate(process.Requests, (all, each) =>
                    all.With(each.Operation.Handle.Id, each with { IsNeverBuffered = false })
                );
        }

        world.WakeAll(RankStatus.Blocked);
        Func<Loop, RankState, bool> parks = machine.Run.Parks;
        machine.Run.Parks = (_, _) => false;
        ImmutableList<Finding> later = RunOn(machine, new Forks(machine, oracle), choices, world);
        machine.Run.Parks = parks;
        return later.IsEmpty ? [Deadlocks.Describe(machine, stuck, FindingCode.BufferingDeadlock)] : later;
    }

    // The faults that buffering does not rescue. Once the run has had to guess, a later fault is another matter.
    private static ImmutableList<Finding> RunOn(Machine machine, Forks forks, Choices choices, World world)
    {
        long limit = machine.Run.Steps + EngineLimits.MostStepsWhenBuffered;
        for (int moves = 0; moves < EngineLimits.MostMovesWhenBuffered; moves++)
        {
            machine.Drain(world, limit);
            if (
                world.Aborted is not null
                || world.Cut is not null
                || world.Processes.Any(process => process.Status is RankStatus.Halted or RankStatus.Ended)
                || !world.Faults.IsEmpty
            )
            {
                ImmutableList<Finding> faults = world.Faults.FindAll(fault =>
                    fault.Code
                        is FindingCode.CollectiveMismatch
                            or FindingCode.UnreceivedMessage
                            or FindingCode.InvalidRank
                            or FindingCode.MissingFinalize
                );
                if (
                    !faults.IsEmpty
                    || world.Aborted is not null
                    || world.Cut is not null
                    || world.Processes.All(process => process.Status == RankStatus.Ended)
                    || world.Processes.Any(process => process.Status == RankStatus.Halted)
                )
                {
                    return world.Aborted is null ? faults : [];
                }
            }

            Move? move = forks.Next(world) ?? choices.Next(world, onlyClosed: false);
            if (move is null)
            {
                return Choices.HasPromises(world) ? [] : [Deadlocks.Describe(machine, world, FindingCode.Deadlock)];
            }

            if (move.Ways.Count == 0 || (move.Kind == MoveKind.Approximation && move.Pass is null))
            {
                break;
            }

            world = move.Ways[0]();
        }

        return [];
    }
}
