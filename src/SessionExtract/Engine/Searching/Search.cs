using SessionExtract.Engine.Running;
using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Searching;

/// <summary>How a search treats loops of unknown or huge length.</summary>
/// <param name="MostPasses">
/// How far it follows one whose end hangs on an unknown; null to use induction instead.
/// </param>
/// <param name="IsEager">Whether induction takes a plain loop's first pass to be like any other.</param>
internal sealed record Strategy(long? MostPasses, bool IsEager = false);

/// <summary>One depth-first search of the worlds that a script can reach.</summary>
internal sealed class Search
{
    private readonly Machine _machine;
    private readonly FactSolver _oracle;
    private readonly Forgetting _forgetting;
    private readonly Snapshots _snapshots;
    private readonly Forks _forks;
    private readonly Choices _choices;
    private readonly Induction? _induction;
    private readonly Dictionary<Digest, Vertex> _visited = [];
    private readonly Stack<SearchStep> _stack = [];
    private readonly SearchFindings _result;
    private readonly long _stepLimit;
    private readonly long _costBefore;
    private readonly long _workBefore = TermStore.Current.Work;
    private long _effortLimit;
    private long _effort;
    private long _stepsSeen;

    public Search(Machine machine, FactSolver oracle, Forgetting forgetting, Strategy strategy)
    {
        (_machine, _oracle, _forgetting, _costBefore) = (machine, oracle, forgetting, oracle.Cost);
        (_snapshots, _choices) = (new Snapshots(machine.Run.Script), new Choices(machine));
        _result = new SearchFindings(machine, oracle, forgetting, _choices, LimitEffort);
        _forks = strategy.MostPasses is { } most
            ? new Forks(machine, oracle) { MostPasses = most }
            : new Forks(machine, oracle);
        _induction = strategy.MostPasses is null
            ? new Induction(machine, oracle, _forks.UnknownLengthLoops, strategy.IsEager)
            : null;
        machine.Run.Parks = _induction is null ? IsTooLong : _induction.Parks;
        (_stepLimit, _effortLimit) = (machine.Run.Steps + machine.Run.Options.Steps, machine.Run.Options.Effort);
    }

    public SearchFindings Run()
    {
        var root = new SearchStep(
            new Vertex(),
            new Move(MoveKind.Input, [_machine.Start]),
            ImmutableDictionary<Digest, Milestone>.Empty
        );
        _stack.Push(root);
        while (!_result.IsStopped && _stack.TryPeek(out SearchStep? frame))
        {
            if (
                _effort + _oracle.Cost - _costBefore > _effortLimit
                || _machine.Run.Steps >= _stepLimit
                || GainsLittle()
            )
            {
                _result.IsExhausted = _result.IsStopped = true;
                _result.Bounds.Add(
                    _visited.Count < 2
                        ? "the simulation used up its budget of steps"
                        : $"the search of inputs and schedules stopped after {_visited.Count} states"
                );
            }
            else if (frame.Next < frame.Move.Ways.Count && !IsSettled(frame))
            {
                Reached(frame, Follow(frame.Move.Ways[frame.Next++](), frame.Milestones));
            }
            else
            {
                _stack.Pop();
                frame.Vertex.World = null;
                if (frame.IsAvoidable)
                {
                    frame.Vertex.Forced = null;
                }

                Reached(_stack.TryPeek(out SearchStep? parent) ? parent : null, frame.Vertex);
            }
        }

        _result.Finish(root.Vertex);
        return _result;
    }

    // A run has ended well, but others were left out and checks are open: more search can prove nothing.
    private bool GainsLittle() =>
        _result is { Completes: true, Bounds.Count: > 0 }
        && _machine.Doubts.HasOpen
        && TermStore.Current.Work - _workBefore > EngineLimits.WorkOnceOpen;

    // Once a fault is known, the rest of the search can only make it certain.
    private bool IsSettled(SearchStep frame) =>
        !_result.Findings.IsEmpty
        && (
            frame.Move.Kind == MoveKind.Approximation
                ? frame.IsAvoidable
                : frame.Vertex.Forced is not null && _stack.Count > 1 && IsDoubted(frame)
        );

    private static bool IsDoubted(SearchStep frame) =>
        frame.Vertex.World?.Turns.Any(turn => turn is { Fact: { } fact, IsAssumed: false } && Forks.IsApproximate(fact))
        == true;

    private static void Reached(SearchStep? frame, Vertex? next)
    {
        if (frame is null || next is null)
        {
            return;
        }

        Vertex vertex = frame.Vertex;
        vertex.LeadsTo(next);
        if (frame.Move.Kind == MoveKind.Approximation && (next.Forced != vertex.Forced || next.Forced is null))
        {
            // Checks are taken to pass, and loops to end.
            bool idle =
                next.Forced is null
                && (
                    (next.Endings is Endings.Aborted && !frame.Move.FollowsInputs)
                    || (
                        frame.Move.Pass is not null
                        && (next.World is not null || next is { Endings: Endings.Cut, Successors: [] })
                    )
                );
            frame.IsAvoidable |= !idle && (next.Forced is null || vertex.Forced is not null);
        }

        vertex.Forced ??= next.Forced;
    }

    // Runs a world up to its next move. Null if that is to be searched, and has been put on the stack.
    private Vertex? Follow(World world, ImmutableDictionary<Digest, Milestone> milestones)
    {
        _machine.Drain(world, _stepLimit);
        if (_visited.Count > EngineLimits.WorldsBeforeForgetting)
        {
            _effort += (_machine.Run.Steps - _stepsSeen) / EngineLimits.StepsPerEffort;
        }

        _stepsSeen = _machine.Run.Steps;
        if (_result.End(world, isOutOfSteps: _machine.Run.Steps >= _stepLimit) is { } ending)
        {
            return ending;
        }

        int cost = EngineLimits.WorldCost + world.Size + (_forgetting.DropDead(world) / EngineLimits.TermsPerEffort);
        _effort += cost;
        if (_visited.Count > EngineLimits.WorldsBeforeForgetting)
        {
            _forgetting.DropLive(world);
        }

        TermStore.Current.Spend(cost);
        Digest digest = _snapshots.DigestOf(world);
        if (_visited.TryGetValue(digest, out Vertex? known))
        {
            return Close(known, world);
        }

        var vertex = _visited[digest] = new Vertex { World = world };
        bool parked = world.Processes.Any(process => process.Status == RankStatus.Parked);
        Move? move = _forks.Next(world)
            ?? _choices.Next(world, onlyClosed: parked)
            ?? (
                parked ? null
                : Choices.HasPromises(world) ? _choices.Buffer(world)
                : Stuck(world)
            );
        if (move is null && _induction is null)
        {
            _result.IsExhausted = true;
            move = new Move(
                MoveKind.Onward,
                [Move.From(world, next => next.Cut = "a loop has too many passes to follow each")]
            );
        }
        else if (move is null)
        {
            (Milestone milestone, bool covered) = _induction!.Visit(world, ref milestones);
            if (covered)
            {
                return _visited[digest] = Close(milestone.Vertex!, world);
            }

            (milestone.Vertex, _result.HasWidened) = (vertex, _result.HasWidened || milestone.World.IsWidened);
            move = new Move(MoveKind.Onward, [Move.From(milestone.World, Release)]);
        }

        _forgetting.Remembered.UnionWith(move.Keeps);
        if (move.Bound is not null)
        {
            _result.Bounds.Add(move.Bound);
        }

        if (move is { Kind: MoveKind.Choice, Line.Node: Post { IsSend: false } or Probe { IsPoll: false } })
        {
            _result.Races.Add(vertex);
        }

        _stack.Push(new SearchStep(vertex, move, milestones));
        return null;
    }

    // Of a loop that the budget cannot cover, only the first passes are worth following.
    private bool IsTooLong(Loop loop, RankState process)
    {
        double pass = (double)loop.Length * _machine.Run.Size;
        return process.Variables[loop.Counter.Id]!.Value * pass > EngineLimits.StepsOfEndlessLoop
            && loop.Node is Foreach counted
            && _machine.Run.Evaluate(counted.Trips, process) is { IsInt: true } trips
            && trips.Value * pass > 2.0 * _machine.Run.Options.Steps;
    }

    private void Release(World world)
    {
        for (int rank = 0; rank < world.Size; rank++)
        {
            if (world[rank].Status == RankStatus.Parked)
            {
                world.Wake(rank);
                world.Edit(rank).Line++;
            }
        }

        world.ForgotAt = -1;
        _machine.Waits.Recall(world);
    }

    private Vertex Close(Vertex known, World world)
    {
        if (
            known.World is { } earlier
            && !_result.Cycles.Exists(cycle => cycle.Vertex == known)
            && !Choices.HasPromises(world)
            && world
                .Processes.Where(each =>
                    each.Status != RankStatus.Ended && each.Progress == earlier[each.Rank].Progress
                )
                .Select(each => each.Rank)
                .ToArray()
                is { Length: > 0 } stalled
        )
        {
            _result.Cycles.Add((known, world, stalled));
        }

        return known;
    }

    private Move Stuck(World world) => new(MoveKind.Onward, [Move.From(world, next =>
                {
                    ImmutableList<Finding> faults = StuckWorlds.Classify(_machine, _oracle, world);
                    next.Faults = faults.RemoveAll(fault => _machine.Run.Options.Ignored.Contains(fault.Code));
                    next.Cut = next.Faults.IsEmpty
                        ? $"runs were not followed past the ignored fault at {faults[0].Calls[0].Site.Span}"
                        : null;
                })]);

    private void LimitEffort(long more) =>
        _effortLimit = Math.Min(_effortLimit, _effort + _oracle.Cost - _costBefore + more);

    private sealed class SearchStep(Vertex vertex, Move move, ImmutableDictionary<Digest, Milestone> milestones)
    {
        public Vertex Vertex => vertex;

        public Move Move => move;

        public ImmutableDictionary<Digest, Milestone> Milestones => milestones;

        public int Next { get; set; }

        /// <summary>Whether some value of its approximation leads past the fault.</summary>
        public bool IsAvoidable { get; set; }
    }
}
