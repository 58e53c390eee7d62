using SessionExtract.Findings;
using SessionExtract.Graphs;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Limits;

namespace SessionExtract.Interleaving;

/// <summary>
/// Visits the states of a system. Those that need the fewest departures from taking turns come first, so that a search
/// which runs out has tried the likeliest schedules, and a fault comes with a plain run.
/// </summary>
internal sealed class ScheduleSearch(SearchContext context)
{
    private readonly SystemState _start = StartUp.State(context);
    private readonly Dictionary<long, ReachedState> _visits = [];
    private readonly PriorityQueue<(ReachedState From, Pick Pick), (int Departures, long Order)> _open = new();
    private (long Hash, List<Agent> Agents)? _firstEnd;
    private bool _storiesDiffer;
    private Finding? _refusal;
    private bool _hasEndedWell;
    private int _stamp = 1;
    private long _order;

    /// <summary>A certain fault. The search ends at the first.</summary>
    public Finding? Error { get; private set; }

    /// <summary>Holes, and faults on runs that may be impossible.</summary>
    public List<Finding> Doubts { get; } = [];

    /// <summary>Whether a finding's run lets a long sleep or a generous timeout end early.</summary>
    public bool RestsOnHaste { get; private set; }

    public bool IsComplete { get; private set; }

    /// <summary>Whether some run was followed to a good end, or round a loop that is meant to be endless.</summary>
    public bool HasWholeRun => _hasEndedWell || IsEndless;

    /// <summary>What each agent sends and receives, if that is the same in all runs.</summary>
    public ImmutableArray<AgentStory> Stories =>
        _storiesDiffer || !IsComplete || IsEndless || _firstEnd is not var (_, agents)
            ? []
            :
            [
                .. agents
                    .Where(agent => !agent.Story.Events.IsEmpty)
                    .Select(agent => new AgentStory(agent.Name, [.. agent.Story.Events.Reverse()])),
            ];

    public bool IsEndless { get; private set; }

    public int States => _visits.Count;

    /// <summary>In how many departures from taking turns all schedules have been tried.</summary>
    public int Departures { get; private set; }

    public (int Threads, int Processes) Size { get; private set; }

    private bool IsOutOfBudget =>
        context.Setting.Cancellation.IsCancellationRequested
        || (context.Setting.IsTrial && (_refusal is not null || Doubts.Count > 0))
        || _visits.Count > InterleavingLimits.States / Share
        || context.Work > InterleavingLimits.Work / Share;

    private int Share =>
        Math.Max(
            context.Setting.IsBrief && _hasEndedWell ? InterleavingLimits.GlanceShare : context.Setting.Share,
            context.MetTiming && !context.Setting.TrustsTiming ? InterleavingLimits.UntimedShare : 1
        );

    public void Run()
    {
        for (int known = -1; known < context.Discoveries.Count && Error is null && !IsOutOfBudget; )
        {
            known = context.Discoveries.Count;
            IsComplete = Pass() && known == context.Discoveries.Count;
        }

        if (Error is null && _refusal is not null)
        {
            Doubts.Add(
                _refusal with
                {
                    Code = FindingCode.Unsupported,
                    Certain = false,
                    Message = $"no run that was followed ends well: {_refusal.Message}",
                    Help = "if the program needs arguments, give them with '--args'",
                }
            );
        }
    }

    private bool Pass()
    {
        _visits.Clear();
        _open.Clear();
        (int known, long start, long? end) = (context.Discoveries.Count, context.Work, null);
        Departures = 0;
        Offer(new ReachedState(null, null) { State = _start }, new Pick(-1, []), 0);
        do
        {
            while (_open.TryDequeue(out (ReachedState From, Pick Pick) next, out (int Departures, long) rank))
            {
                if (context.Discoveries.Count > known)
                {
                    end ??= context.Work + (context.Work - start) + InterleavingLimits.WorkAfterDiscovery;
                }

                if (Error is not null || IsOutOfBudget || context.Work > end)
                {
                    return false;
                }

                Departures = Math.Max(Departures, rank.Departures - 1);
                Take(next.From, next.Pick, rank.Departures);
            }
        } while (Error is null && context.Discoveries.Count == known && JudgeLoops());

        return true;
    }

    private void Offer(ReachedState from, Pick pick, int departures)
    {
        from.Untried++;
        _open.Enqueue((from, pick), (departures, _order--));
    }

    private AgentTurn Begin(SystemState state, Pick pick)
    {
        context.Work += InterleavingLimits.WorkPerAgent * (state.Agents.Count + 1L) + state.Records.Count;
        return new(context, state.Copy(++_stamp), pick);
    }

    private void Take(ReachedState from, Pick pick, int departures)
    {
        AgentTurn turn = Begin(from.State!, pick);
        bool hasMoved = true;
        try
        {
            hasMoved = new Transition(turn).Run(pick);
            if (hasMoved)
            {
                Arrive(from, pick, turn, departures);
            }
            else
            {
                (from.Waits ??= [])[pick.Agent] = turn.Agent.Wait!;
            }
        }
        catch (RunEndException end)
        {
            from.LeadsOut = true;
            Note(end, turn.State);
        }

        context.Work += turn.State.CopiedObjects / InterleavingLimits.ObjectsPerWork;

        // Each later answer to each question that the pick left open.
        for (int question = pick.Choices.Length; question < turn.Widths.Count; question++)
        {
            for (int answer = 1; answer < turn.Widths[question]; answer++)
            {
                ImmutableArray<int> choices = [.. pick.Choices, .. new int[question - pick.Choices.Length], answer];
                Offer(from, pick with { Choices = choices }, departures + 1);
            }
        }

        from.Untried--;
        if (
            pick is { Choices.IsEmpty: true, Wakes: false }
            && from.Later is { } later
            && later.TryDequeue(out Pick? other)
        )
        {
            Offer(from, other, hasMoved ? departures + 1 : departures);
        }

        if (from.Untried == 0)
        {
            Close(from, departures);
        }
    }

    private void Arrive(ReachedState from, Pick pick, AgentTurn turn, int departures)
    {
        SystemState state = turn.State;
        Size = (Math.Max(Size.Threads, state.Agents.Count), Math.Max(Size.Processes, state.ProcessCount));
        long stories = state.Agents.Aggregate(0L, (sum, agent) => Mixer.Of(sum, agent.Story.Hash));
        if (state.Agents.TrueForAll(agent => agent.HasEnded))
        {
            _firstEnd ??= (stories, state.Agents);
            _storiesDiffer |= _firstEnd.Value.Hash != stories;
            from.LeadsOut = _hasEndedWell = true;
            JudgeRefusal();
            return;
        }

        long hash = state.Seal();
        bool isNew = !_visits.TryGetValue(hash, out ReachedState? visit);
        visit ??= _visits[hash] = new ReachedState(from, pick) { State = state, Stories = stories };
        _storiesDiffer |= visit.Stories != stories;
        from.Next.Add(visit);
        from.Delivers |= turn.HasDelivered;
        if (!isNew)
        {
            return;
        }

        Queue<Pick> picks = new(
            state
                .Agents.Where(agent => agent.Status == AgentStatus.AtChoice)
                .OrderBy(agent => agent.Index <= state.LastChosen)
                .Select(agent => new Pick(agent.Index, []))
        );
        if (state.Agents.Exists(agent => agent.Status == AgentStatus.Running))
        {
            picks.Enqueue(new Pick(-1, []));
        }

        foreach (Agent blocked in state.Agents.Where(agent => agent.Status == AgentStatus.Blocked))
        {
            (visit.Waits ??= [])[blocked.Index] = blocked.Wait!;
        }

        visit.Later = picks;
        if (picks.TryDequeue(out Pick? first))
        {
            Offer(visit, first, departures);
        }
        else
        {
            Close(visit, departures);
        }
    }

    // Every agent has been tried in this state.
    private void Close(ReachedState visit, int departures)
    {
        visit.Later = null;
        if (visit is { LeadsOut: false, Next: [] })
        {
            if (Wake(visit, departures))
            {
                return;
            }

            visit.LeadsOut = true;
            Note(StuckRuns.Describe(Begin(visit.State!, new Pick(-1, [])), visit.Waits!), visit.State!);
        }

        visit.State = null;
    }

    private bool Wake(ReachedState visit, int departures)
    {
        int[] sleepers = visit.HasWoken
            ? []
            : [.. visit.Waits?.Where(each => each.Value.TimeLeft is not null).Select(each => each.Key) ?? []];
        visit.HasWoken = true;
        long? least = sleepers.Min(sleeper => visit.Waits![sleeper].TimeLeft);
        foreach (int sleeper in sleepers.Where(sleeper => visit.Waits![sleeper].TimeLeft == least))
        {
            visit.State ??= Replay(visit);
            Offer(visit, new Pick(sleeper, []) { Lapse = (least!.Value, sleepers) }, departures);
        }

        return sleepers.Length > 0;
    }

    /// <summary>Looks at the sets of states that no run leaves. Returns whether a sleeper gives a way out.</summary>
    private bool JudgeLoops()
    {
        bool hasWoken = false;
        foreach (var component in StrongComponents.InOrder(_visits.Values, visit => visit.Next))
        {
            HashSet<ReachedState> loop = [.. component];
            if (loop.Any(visit => visit.LeadsOut || !visit.Next.TrueForAll(loop.Contains)))
            {
                continue;
            }

            if (component.FindAll(visit => Wake(visit, Departures)) is [_, ..])
            {
                hasWoken = true;
                continue;
            }

            ReachedState first = component[0];
            SystemState state = Replay(first);
            Dictionary<int, AgentWait> waits = new(
                first.Waits?.Where(wait =>
                    wait.Value.TimeLeft is null && loop.All(visit => visit.Waits?.ContainsKey(wait.Key) == true)
                )
                    ?? []
            );
            bool isStuck =
                !loop.Any(visit => visit.Delivers)
                && state.Agents.Exists(agent =>
                    !agent.HasEnded && !waits.ContainsKey(agent.Index) && StuckRuns.CanEnd(agent)
                );
            if (isStuck)
            {
                Note(StuckRuns.Describe(Begin(state, new Pick(-1, [])), waits), state);
            }

            IsEndless |= !isStuck;
        }

        return hasWoken;
    }

    private SystemState Replay(ReachedState visit)
    {
        Stack<Pick> picks = [];
        for (; visit.Parent is not null; visit = visit.Parent)
        {
            picks.Push(visit.Pick!);
        }

        SystemState state = _start;
        foreach (Pick pick in picks)
        {
            AgentTurn turn = Begin(state, pick);
            long work = context.Work;
            context.Work = 0;
            new Transition(turn).Run(pick);
            context.Work += work;
            (state = turn.State).Seal();
        }

        return state;
    }

    private void Note(RunEndException end, SystemState state)
    {
        Size = (Math.Max(Size.Threads, state.Agents.Count), Math.Max(Size.Processes, state.ProcessCount));
        if (end.Finding is not { } finding)
        {
            return;
        }

        RestsOnHaste |= state.IsHasty;
        if (end.IsRefusal)
        {
            _refusal ??= finding;
            JudgeRefusal();
        }
        else if (finding.Certain)
        {
            Error ??= finding;
        }
        else if (
            Doubts.Count < InterleavingLimits.MostDoubts
            && !Doubts.Exists(old => old.Calls[0].Site.Span == finding.Calls[0].Site.Span)
        )
        {
            Doubts.Add(finding);
        }
    }

    // A program that always ends with a failure status refuses its input. One that does so only sometimes has a race.
    private void JudgeRefusal()
    {
        if (_hasEndedWell && _refusal is { Certain: true })
        {
            Error ??= _refusal with { Message = $"{_refusal.Message} under this schedule, though not under others" };
        }
    }

    /// <summary>A state that was reached. The state itself is kept only while picks remain to be tried.</summary>
    private sealed class ReachedState(ReachedState? parent, Pick? pick)
    {
        public ReachedState? Parent => parent;

        public Pick? Pick => pick;

        public SystemState? State { get; set; }

        public Queue<Pick>? Later { get; set; }

        public long Stories { get; init; }

        public int Untried { get; set; }

        public List<ReachedState> Next { get; } = [];

        public Dictionary<int, AgentWait>? Waits { get; set; }

        /// <summary>Whether some step from here ends the run.</summary>
        public bool LeadsOut { get; set; }

        public bool Delivers { get; set; }

        public bool HasWoken { get; set; }
    }
}
