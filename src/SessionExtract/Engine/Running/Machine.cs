using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Running;

/// <summary>
/// Takes every step of a world that leaves no choice, in any order, since those steps commute. A line that cannot be
/// finished changes nothing, and is tried again later. Each kind of line has a part that runs it.
/// </summary>
internal sealed class Machine
{
    public Machine(CurrentRun run)
    {
        Run = run;
        var unknowns = new UnknownResults(run);
        var sizes = new SizeJudge(run);
        Doubts = new DoubtLog(run);
        (Faults, Locks) = (new FaultLog(run), new LockSteps(run));
        var order = new AccessOrder(run, Faults, Doubts, sizes, Locks);
        Buffers = new BufferWatch(run, Faults, Doubts, sizes, order);
        var starter = new OperationStarter(run, Faults, unknowns, order, Buffers);
        Pairing = new MessagePairing(run, Faults, Doubts, unknowns, sizes);
        Control = new ControlSteps(run, Faults, Doubts, sizes, Buffers);
        Collectives = new CollectiveSteps(run, Faults, Doubts, unknowns, sizes, order, starter);
        Waits = new WaitSteps(run, Faults, Locks, order, Pairing, Control, Collectives);
        Messages = new MessageSteps(
            run,
            Faults,
            Doubts,
            unknowns,
            Locks,
            order,
            starter,
            Pairing,
            Waits,
            new AttachedBuffers(run, Faults, Doubts, sizes)
        );
        OneSided = new OneSidedSteps(run, Faults, Doubts, sizes, Locks, order);
    }

    public CurrentRun Run { get; }

    public DoubtLog Doubts { get; }

    public LockSteps Locks { get; }

    public MessagePairing Pairing { get; }

    public CollectiveSteps Collectives { get; }

    public WaitSteps Waits { get; }

    private FaultLog Faults { get; }

    private BufferWatch Buffers { get; }

    private ControlSteps Control { get; }

    private MessageSteps Messages { get; }

    private OneSidedSteps OneSided { get; }

    public World Start() =>
        new(Run.Size)
        {
            IsBuffered =
                Run.Options.Buffering == Buffering.Infinite
                || Run.Options.Ignored.Contains(FindingCode.BufferingDeadlock),
        };

    /// <summary>
    /// Runs until no rank can go on by itself, or until <see cref="CurrentRun.Steps"/> reaches the limit.
    /// </summary>
    public void Drain(World world, long limit)
    {
        Run.World = world;
        foreach ((int receiver, _) in world.Unpaired)
        {
            Pairing.PairAll(world, receiver);
        }

        ImmutableList<Finding> faults = world.Faults;
        while (world.Aborted is null && world.Cut is null && world.Ready.TryDequeue(out int rank))
        {
            RankState process = world.Edit(rank);
            while (process.Status == RankStatus.Ready && Run.Steps < limit)
            {
                Step(process);
                if (
                    world.Faults != faults
                    && Run.Sampling is null
                    && !Run.IsLookingAhead
                    && (faults = world.Faults).Exists(fault => fault.Code != FindingCode.ResourceLeak)
                )
                {
                    // The others go on only far enough to show whether the job was about to be aborted.
                    limit = Math.Min(limit, Run.Steps + (EngineLimits.StepsAfterFault * (Run.Size + 10L)));
                }

                if (++Run.Steps % EngineLimits.StepsPerSpending == 0)
                {
                    TermStore.Current.Spend(EngineLimits.StepsPerSpending);
                }
            }

            if (process.Status == RankStatus.Ready && !Run.IsLookingAhead)
            {
                world.Cut ??= "the simulation used up its budget of steps";
            }
        }
    }

    private void Step(RankState process)
    {
        if (process.Line >= Run.Script.Lines.Length)
        {
            process.Status = RankStatus.Ended;
            return;
        }

        Line line = Run.Script.Lines[process.Line];
        switch (line.Kind)
        {
            case LineKind.Guard or LineKind.Test:
                Control.Guard(process, line);
                break;
            case LineKind.Head when Run.Parks(line.Loop!, process):
                process.Status = RankStatus.Parked;
                break;
            case LineKind.Head:
                process.Line++;
                break;
            case LineKind.Enter or LineKind.Next:
                Control.StartPass(process, line.Loop!, first: line.Kind == LineKind.Enter);
                break;
            default:
                if (RunLeaf(process, line))
                {
                    process.Line++;
                }

                break;
        }
    }

    // True if the line is finished.
    private bool RunLeaf(RankState process, Line line) =>
        line.Node switch
        {
            Post post => Messages.Post(process, line, post),
            Wait { EmptiesBuffer: true } => Waits.EmptyBuffer(process),
            Wait wait => Waits.Wait(process, wait),
            Collective collective => Collectives.RunCollective(process, line, collective),
            Check check => Control.Check(process, check),
            Touch touch => Buffers.Touch(process, touch, Term.True),
            Probe probe => Messages.Probe(process, line, probe),
            Abandon abandon => Messages.Abandon(process, abandon),
            Cancel cancel => Messages.Cancel(process, cancel),
            Epoch epoch => OneSided.RunEpoch(process, line, epoch),
            RemoteAccess access => OneSided.RunAccess(process, access),
            Exit exit => Control.Exit(process, line, exit),
            Unsupported hole => Faults.ReachHole(process, hole, hole.Reason, hole.Causes, hole.Help),
            _ => throw new UnreachableException($"no case for {line.Node}"),
        };
}
