using SessionExtract.Checks;
using SessionExtract.Checks.Rules;
using SessionExtract.Engine.Running;
using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Searching;

/// <summary>
/// What one <see cref="Search"/> has found. It decides how each run ends, and which faults are certain.
/// </summary>
/// <param name="limitEffort">Leaves the search only so much more effort.</param>
internal sealed class SearchFindings(
    Machine machine,
    FactSolver oracle,
    Forgetting forgetting,
    Choices choices,
    Action<long> limitEffort
)
{
    // The findings as they read if they turn out to be certain after all.
    private ImmutableArray<Finding>? _forced;

    // Faults that only an unusual command line was found to reach. The search goes on for one that more runs meet.
    private ImmutableArray<Finding> _unusual = [];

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

    public bool IsExhausted { get; set; }

    public bool HasWidened { get; set; }

    /// <summary>Whether it stopped because it had forgotten facts that it needs, which are now remembered.</summary>
    public bool MustRestart { get; private set; }

    public bool Completes { get; private set; }

    /// <summary>Where a run was refused, if one was.</summary>
    public Line? Refusal { get; private set; }

    /// <summary>Whether there is no more to search for.</summary>
    public bool IsStopped { get; set; }

    /// <summary>The worlds that runs have come back to, each with the ranks that got nowhere on the way.</summary>
    public List<(Vertex Vertex, World World, int[] Stalled)> Cycles { get; } = [];

    /// <summary>The worlds in which a wildcard has several matches.</summary>
    public List<Vertex> Races { get; } = [];

    /// <summary>Draws the conclusions that need the whole graph of worlds.</summary>
    public void Finish(Vertex root)
    {
        if (
            !IsSuspect
            && Findings is [{ Code: not FindingCode.Unsupported } first, ..]
            && root.Forced == first.Code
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

        Doubts = machine.Doubts.Take();
        if (Findings.IsEmpty && !MustRestart)
        {
            FindRaces();
            FindEndlessWaits();
        }
    }

    // An assertion on data that has been communicated does not refuse the run. It notices the fault that came before
    // it.
    private static bool FailsBecauseOfFault(World world) =>
        world.Aborted is { Node: Exit { IsAssertion: true } } line
        && world.Faults.Exists(fault => fault.IsGrave && !Rule.Of(fault.Code).EndsRun)
        && line.Guard?.Condition.Has(Traits.Variable | Traits.Approximate) == true;

    /// <summary>How a run ends in this world; null if it goes on.</summary>
    public Vertex? End(World world, bool isOutOfSteps)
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
            if (new Witness(world, oracle) is { IsImpossible: false, Doubt: null } witness)
            {
                Warnings.Add(witness.Tell(warning, certain: true));
            }
        }

        world.Faults = world.Faults.RemoveAll(fault => fault.Code == FindingCode.ResourceLeak);
        bool ended = world.Processes.All(process => process.Status == RankStatus.Ended);
        if (!world.Faults.IsEmpty && !machine.Collectives.BrokeSameSite)
        {
            Completes |=
                world.Processes.All(process => process.Status != RankStatus.Halted)
                && world.Faults.TrueForAll(fault => !Rule.Of(fault.Code).KeepsWaiting);
            return Report(
                world,
                !ended && HidesDeadlock(world)
                    ? world.Faults.AddRange(
                        StuckWorlds
                            .Classify(machine, oracle, world)
                            .Where(fault => !machine.Run.Options.Ignored.Contains(fault.Code))
                    )
                    : world.Faults
            );
        }

        if (world.Cut is not null)
        {
            Bounds.Add(world.Cut);
            (IsExhausted, IsStopped) = (IsExhausted || isOutOfSteps, IsStopped || machine.Collectives.BrokeSameSite);
            return Vertex.Ending(Endings.Cut);
        }

        RankState? refuser = ended ? world.Processes.FirstOrDefault(process => process.Refused) : null;
        (Completes, Refusal) = (
            Completes || (ended && refuser is null),
            Refusal ?? (refuser is null ? null : machine.Run.Script.Lines[refuser.Line])
        );
        return ended ? Vertex.Ending(refuser is null ? Endings.Completed : Endings.Aborted) : null;
    }

    // A call that came too early, and that the run has survived, is not why it is stuck now.
    private bool HidesDeadlock(World world) =>
        world is { Cut: null, Aborted: null }
        && world.Faults.TrueForAll(fault => fault.Code == FindingCode.CallOrder)
        && world.Processes.All(process => process.Status is RankStatus.Blocked or RankStatus.Ended)
        && !Choices.HasPromises(world)
        && choices.Next(world, onlyClosed: false) is null;

    private Vertex Report(World world, ImmutableList<Finding> faults)
    {
        Finding[] errors = [.. faults.Where(fault => fault.Code != FindingCode.Unsupported)];
        Finding[] shown = errors.Length > 0 ? errors : [faults[0]];
        var witness = new Witness(world, oracle, machine.Run.Script.Tree.ArgumentUse);
        Vertex vertex = Vertex.Ending(errors.Length > 0 ? Endings.Faulty : Endings.Cut);
        if (witness.IsImpossible && !forgetting.Remembered.IsSupersetOf(witness.Contradiction))
        {
            forgetting.Remembered.UnionWith(witness.Contradiction);
            MustRestart = IsStopped = true;
            return vertex;
        }

        bool isHole =
            errors.Length == 0
            && machine.Run.Script.Lines.Any(line =>
                line.Node is Unsupported hole && hole.Site == shown[0].Calls[0].Site
            );
        if (world.IsWidened && !isHole)
        {
            // A pace that one order of matches has set says little about the others.
            bool steady = !world.IsBlurred && world.Turns.All(turn => turn.Fact is not null);
            (IsSuspect, IsPlausible, IsStopped) = (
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
                limitEffort(machine.Run.Options.Effort / 20);
            }
        }
        else if (errors.Length > 0 && witness.Doubt is null)
        {
            (Findings, _forced, IsStopped) = (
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
                limitEffort(machine.Run.Options.Effort / (errors.Length > 0 ? 2 : 20));
            }
        }

        return vertex;
    }

    // A wildcard is a race if one of its matches can only abort, and another need not.
    private void FindRaces()
    {
        Vertex? race =
            IsExhausted || machine.Run.Options.Ignored.Contains(FindingCode.MessageRace)
                ? null
                : Races.Find(vertex =>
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
            !IsStopped
            && Findings.IsEmpty
            && Cycles.Find(cycle => cycle.Vertex.Endings == Endings.None) is ({ }, var world, var stalled)
        )
        {
            bool polls = Array.Exists(stalled, rank => machine.Run.Script.Lines[world[rank].Line].Loop?.Polls == true);
            if (
                machine.Run.Options.Ignored.Contains(FindingCode.Deadlock)
                || Array.Exists(stalled, rank => IsCounted(machine.Run.Script.Lines[world[rank].Line].Loop))
                || (!polls && choices.Next(world, onlyClosed: false) is not null)
            )
            {
                Bounds.Add("some ranks were not followed beside a loop that never ends");
                return;
            }

            World plain = world.Fork();
            plain.IsWidened = world.IsBlurred;
            Report(plain, [Deadlocks.Describe(machine, world, FindingCode.Deadlock, stalled)]);
        }
    }
}
