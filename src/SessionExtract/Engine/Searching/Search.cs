using SessionExtract.Checks;
using SessionExtract.Checks.Rules;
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
    private readonly List<(Vertex Vertex, World World, int[] Stalled)> _cycles = [];
    private readonly List<Vertex> _races = [];
    private readonly long _stepLimit;
    private readonly long _costBefore;
    private long _effortLimit;
    private long _effort;
    private long _stepsSeen;
    private bool _stopped;

    // The findings as they read if they turn out to be certain after all.
    private ImmutableArray<Finding>? _forced;

    // Faults that only an unusual command line was found to reach. The search goes on for one that more runs meet.
    private ImmutableArray<Finding> _unusual = [];

    public Search(Machine machine, FactSolver oracle, Forgetting forgetting, Strategy strategy)
    {
        (_machine, _oracle, _forgetting, _costBefore) = (machine, oracle, forgetting, oracle.Cost);
        (_snapshots, _choices) = (new Snapshots(machine.Run.Script), new Choices(machine));
        _forks = strategy.MostPasses is { } most
            ? new Forks(machine, oracle) { MostPasses = most }
            : new Forks(machine, oracle);
        _induction = strategy.MostPasses is null
            ? new Induction(machine, oracle, _forks.UnknownLengthLoops, strategy.IsEager)
            : null;
        machine.Run.Parks = _induction is null ? IsTooLong : _induction.Parks;
        (_stepLimit, _effortLimit) = (machine.Run.Steps + machine.Run.Options.Steps, machine.Run.Options.Effort);
    }

    /// <summary>The faults of one run, or a hole.</summary>
    public ImmutableArray<Finding> Findings { get; private set; } = [];

    /// <summary>Whether the findings come from a widened world, which no run may reach.</summary>
    public bool IsSuspect { get; private set; }

    /// <summary>Whether that world had lost nothing but the number of passes.</summary>
    public bool IsPlausible { get; private set; }

    /// <summary>The checks that its runs reached and left undecided.</summary>
    public ImmutableArray<CheckDoubt> Doubts { get; private set; } = [];

    public List<Finding> Warnings { get; } = [];

    /// <summary>What was left out.</summary>
    public SortedSet<string> Bounds { get; } = new(StringComparer.Ordinal);

    public bool IsExhausted { get; private set; }

    public bool HasWidened { get; private set; }

    /// <summary>Whether it stopped because it had forgotten facts that it needs, which are now remembered.</summary>
    public bool MustRestart { get; private set; }

    public bool Completes { get; private set; }

    /// <summary>Where a run was refused, if one was.</summary>
    public Line? Refusal { get; private set; }

    public void Run()
    {
        var root = new SearchStep(
            new Vertex(),
            new Move(MoveKind.Input, [_machine.Start]),
            ImmutableDictionary<Digest, Milestone>.Empty
        );
        _stack.Push(root);
        while (!_stopped && _stack.TryPeek(out SearchStep? frame))
        {
            if (_effort + _oracle.Cost - _costBefore > _effortLimit || _machine.Run.Steps >= _stepLimit)
            {
                IsExhausted = _stopped = true;
                Bounds.Add(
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

        if (
            !IsSuspect
            && Findings is [{ Code: not FindingCode.Unsupported } first, ..]
            && root.Vertex.Forced == first.Code
            && _forced is { } forced
        )
        {
            Findings = forced;
        }

        if (!_unusual.IsEmpty)
        {
            Findings = FindingOrder.CommonFirst(IsSuspect ? [] : Findings, _unusual);
            IsSuspect = MustRestart = false;
        }

        Doubts = _machine.Doubts.Take();
        if (Findings.IsEmpty && !MustRestart)
        {
            FindRaces();
            FindEndlessWaits();
        }
    }

    // Once a fault is known, the rest of the search can only make it certain.
    private bool IsSettled(SearchStep frame) =>
        !Findings.IsEmpty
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
        if (End(world) is { } ending)
        {
            return ending;
        }

        _effort += EngineLimits.WorldCost + world.Size;
        _forgetting.DropDead(world);
        if (_visited.Count > EngineLimits.WorldsBeforeForgetting)
        {
            _forgetting.DropLive(world);
        }

        TermStore.Current.Spend(EngineLimits.WorldCost + world.Size);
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
            IsExhausted = true;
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

            (milestone.Vertex, HasWidened) = (vertex, HasWidened || milestone.World.IsWidened);
            move = new Move(MoveKind.Onward, [Move.From(milestone.World, Release)]);
        }

        if (move.Bound is not null)
        {
            Bounds.Add(move.Bound);
        }

        if (move is { Kind: MoveKind.Choice, Line.Node: Post { IsSend: false } or Probe { IsPoll: false } })
        {
            _races.Add(vertex);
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
            && !_cycles.Exists(cycle => cycle.Vertex == known)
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
            _cycles.Add((known, world, stalled));
        }

        return known;
    }

    // An assertion on data that has been communicated does not refuse the run. It notices the fault that came before
    // it.
    private static bool FailsBecauseOfFault(World world) =>
        world.Aborted is { Node: Exit { IsAssertion: true } } line
        && world.Faults.Exists(fault => fault.IsGrave && !Rule.Of(fault.Code).EndsRun)
        && line.Guard?.Condition.Has(Traits.Variable | Traits.Approximate) == true;

    private Vertex? End(World world)
    {
        if ((world.Aborted is not null && !FailsBecauseOfFault(world)) || world.Facts.IsContradictory)
        {
            Refusal ??= world.Aborted;
            Vertex aborted = Vertex.Ending(Endings.Aborted);
            aborted.Abort = world.Aborted is null ? null : world;
            return aborted;
        }

        bool IsNewLeak(Finding fault) =>
            fault.Code == FindingCode.ResourceLeak
            && !Warnings.Exists(each => each.Calls[0].Site == fault.Calls[0].Site);
        foreach (Finding warning in world.Faults.Where(IsNewLeak))
        {
            if (new Witness(world, _oracle) is { IsImpossible: false, Doubt: null } witness)
            {
                Warnings.Add(witness.Tell(warning, certain: true));
            }
        }

        world.Faults = world.Faults.RemoveAll(fault => fault.Code == FindingCode.ResourceLeak);
        bool ended = world.Processes.All(process => process.Status == RankStatus.Ended);
        if (!world.Faults.IsEmpty && !_machine.Collectives.BrokeSameSite)
        {
            Completes |=
                world.Processes.All(process => process.Status != RankStatus.Halted)
                && world.Faults.TrueForAll(fault => !Rule.Of(fault.Code).KeepsWaiting);
            return Report(world, world.Faults);
        }

        if (world.Cut is not null)
        {
            Bounds.Add(world.Cut);
            (IsExhausted, _stopped) = (
                IsExhausted || _machine.Run.Steps >= _stepLimit,
                _stopped || _machine.Collectives.BrokeSameSite
            );
            return Vertex.Ending(Endings.Cut);
        }

        RankState? refuser = ended ? world.Processes.FirstOrDefault(process => process.Refused) : null;
        (Completes, Refusal) = (
            Completes || (ended && refuser is null),
            Refusal ?? (refuser is null ? null : _machine.Run.Script.Lines[refuser.Line])
        );
        return ended ? Vertex.Ending(refuser is null ? Endings.Completed : Endings.Aborted) : null;
    }

    private Move Stuck(World world) => new(MoveKind.Onward, [Move.From(world, next =>
                {
                    ImmutableList<Finding> faults = StuckWorlds.Classify(_machine, _oracle, world);
                    next.Faults = faults.RemoveAll(fault => _machine.Run.Options.Ignored.Contains(fault.Code));
                    next.Cut = next.Faults.IsEmpty
                        ? $"runs were not followed past the ignored fault at {faults[0].Calls[0].Site.Span}"
                        : null;
                })]);

    private Vertex Report(World world, ImmutableList<Finding> faults)
    {
        Finding[] errors = [.. faults.Where(fault => fault.Code != FindingCode.Unsupported)];
        Finding[] shown = errors.Length > 0 ? errors : [faults[0]];
        var witness = new Witness(world, _oracle, _machine.Run.Script.Tree.ArgumentUse);
        Vertex vertex = Vertex.Ending(errors.Length > 0 ? Endings.Faulty : Endings.Cut);
        if (witness.IsImpossible && !_forgetting.Remembered.IsSupersetOf(witness.Contradiction))
        {
            _forgetting.Remembered.UnionWith(witness.Contradiction);
            MustRestart = _stopped = true;
            return vertex;
        }

        bool isHole =
            errors.Length == 0
            && _machine.Run.Script.Lines.Any(line =>
                line.Node is Unsupported hole && hole.Site == shown[0].Calls[0].Site
            );
        if (world.IsWidened && !isHole)
        {
            // A pace that one order of matches has set says little about the others.
            bool steady = !world.IsBlurred && world.Turns.All(turn => turn.Fact is not null);
            (IsSuspect, IsPlausible, _stopped) = (
                true,
                steady && witness is { IsImpossible: false, Doubt: null } && errors.Length > 0,
                true
            );
            Findings = [.. shown.Select(fault => witness.Tell(fault, IsPlausible))];
        }
        else if (witness.IsImpossible)
        {
            Bounds.Add($"a run to {shown[0].Calls[0].Site.Span} could be neither confirmed nor ruled out");
        }
        else if (errors.Length > 0 && witness is { Doubt: null, Unusual: not null })
        {
            if (_unusual.IsEmpty)
            {
                _unusual = [.. shown.Select(fault => witness.Tell(fault, certain: true))];
                LimitEffort(_machine.Run.Options.Effort / 20);
            }
        }
        else if (errors.Length > 0 && witness.Doubt is null)
        {
            (Findings, _forced, _stopped) = (
                [.. shown.Select(fault => witness.Tell(fault, certain: true))],
                null,
                true
            );
        }
        else
        {
            vertex.Forced = witness.IsUnconfirmed ? null : errors.FirstOrDefault()?.Code;
            if (Findings.IsEmpty)
            {
                Findings = [.. shown.Select(fault => witness.Tell(fault, certain: false))];
                _forced = [.. shown.Select(fault => witness.Tell(fault, certain: true))];
                LimitEffort(_machine.Run.Options.Effort / (errors.Length > 0 ? 2 : 20));
            }
        }

        return vertex;
    }

    private void LimitEffort(long more) =>
        _effortLimit = Math.Min(_effortLimit, _effort + _oracle.Cost - _costBefore + more);

    // A wildcard is a race if one of its matches can only abort, and another need not.
    private void FindRaces()
    {
        Vertex? race =
            IsExhausted || _machine.Run.Options.Ignored.Contains(FindingCode.MessageRace)
                ? null
                : _races.Find(vertex =>
                    vertex.Endings.HasFlag(Endings.Completed)
                    && vertex.Successors.Exists(next => next is { Endings: Endings.Aborted, Abort: not null })
                );
        if (race?.Successors.Find(next => next is { Endings: Endings.Aborted, Abort: not null })!.Abort is { } world)
        {
            Turn? match = world.Turns.FirstOrDefault(turn => turn.Fact is null);
            Report(world, [MessageRaceRule.AbortsSometimes(world.Size, world.Aborted!.Leaf, match?.Span)]);
        }
    }

    // A loop that tests its own counter only seems to come round to where it was.
    private static bool IsCounted(Loop? loop) => loop?.Node is Repeat repeat && repeat.Again.Mentions(repeat.Counter);

    // A rank that gets nowhere in a cycle which no run leaves is deadlocked.
    private void FindEndlessWaits()
    {
        if (
            !_stopped
            && Findings.IsEmpty
            && _cycles.Find(cycle => cycle.Vertex.Endings == Endings.None) is ({ }, var world, var stalled)
        )
        {
            bool polls = Array.Exists(stalled, rank => _machine.Run.Script.Lines[world[rank].Line].Loop?.Polls == true);
            if (
                _machine.Run.Options.Ignored.Contains(FindingCode.Deadlock)
                || Array.Exists(stalled, rank => IsCounted(_machine.Run.Script.Lines[world[rank].Line].Loop))
                || (!polls && _choices.Next(world, onlyClosed: false) is not null)
            )
            {
                Bounds.Add("some ranks were not followed beside a loop that never ends");
                return;
            }

            World plain = world.Fork();
            plain.IsWidened = world.IsBlurred;
            Report(plain, [Deadlocks.Describe(_machine, world, FindingCode.Deadlock, stalled)]);
        }
    }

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
