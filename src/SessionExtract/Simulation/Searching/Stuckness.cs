using SessionExtract.Findings;
using SessionExtract.Simulation.Running;
using SessionExtract.Simulation.Scripts;
using SessionExtract.Simulation.States;

namespace SessionExtract.Simulation.Searching;

/// <summary>Finds out what kind of fault a stuck world is, by running on with buffering.</summary>
internal static class Stuckness
{
    private const int MostMoves = 2000;
    private const long MostSteps = 2_000_000;

    /// <summary>Whether a fault keeps the communication from completing.</summary>
    public static bool IsWaiting(FindingCode code) =>
        code
            is FindingCode.Deadlock
                or FindingCode.CollectiveMismatch
                or FindingCode.UnreceivedMessage
                or FindingCode.Unsupported;

    public static ImmutableList<Finding> Classify(Machine machine, Oracle oracle, World stuck)
    {
        var choices = new Choices(machine) { IsHasty = true };
        if (stuck.IsBuffered || !choices.Bufferable(stuck).Any())
        {
            bool rigid = stuck.Processes.Any(process =>
                process.Requests.Find(0, long.MaxValue, request => request is { IsRigid: true, Result: null })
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
            Participant process = world.Edit(rank);
            process.Requests = process
                .Requests.Values()
                .Aggregate(process.Requests, (all, each) =>
                    all.With(each.Operation.Handle.Id, each with { IsRigid = false })
                );
        }

        world.WakeAll(Stance.Blocked);
        Func<Loop, Participant, bool> parks = machine.Parks;
        machine.Parks = (_, _) => false;
        ImmutableList<Finding> later = RunOn(machine, new Forks(machine, oracle), choices, world);
        machine.Parks = parks;
        return later.IsEmpty ? [Deadlocks.Describe(machine, stuck, FindingCode.BufferingDeadlock)] : later;
    }

    // The faults that buffering does not rescue. Once the run has had to guess, a later fault is another matter.
    private static ImmutableList<Finding> RunOn(Machine machine, Forks forks, Choices choices, World world)
    {
        long limit = machine.Steps + MostSteps;
        for (int moves = 0; moves < MostMoves; moves++)
        {
            machine.Drain(world, limit);
            if (
                world.Aborted is not null
                || world.Cut is not null
                || world.Processes.Any(process => process.Stance is Stance.Halted or Stance.Ended)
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
                    || world.Processes.All(process => process.Stance == Stance.Ended)
                    || world.Processes.Any(process => process.Stance == Stance.Halted)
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
