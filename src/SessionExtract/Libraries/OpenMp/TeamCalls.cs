using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Libraries.Posix;
using SessionExtract.Limits;

namespace SessionExtract.Libraries.OpenMp;

/// <summary>OpenMP's runtime: what the directives are lowered to, and the functions of <c>omp.h</c>.</summary>
internal static class TeamCalls
{
    /// <summary>The phase in which a new thread or task finds itself, in the call that has made it.</summary>
    private const long Newborn = 1;

    private const long Arrived = 2;

    private static readonly Dictionary<string, AgentModel> s_rows = new()
    {
        [TeamIntrinsics.Start] = Start,
        [TeamIntrinsics.End] = End,
        [TeamIntrinsics.Barrier] = call => PassBarrier(call),
        [TeamIntrinsics.Claim] = call => Share(call, Claim),
        [TeamIntrinsics.StartLoop] = call => StartLoop(call, firstTaker: 0),
        [TeamIntrinsics.StartFreeLoop] = call => StartLoop(call, call.Context.Setting.FirstTaker),
        [TeamIntrinsics.NextPass] = call => Share(call, NextPass),
        [TeamIntrinsics.StartReduction] = TeamReductions.Start,
        [TeamIntrinsics.EndReduction] = TeamReductions.End,
        [TeamIntrinsics.Enter] = call => Critical(call).Take(call.Agent.Index, null, Patience.Forever),
        [TeamIntrinsics.Leave] = call => Critical(call).Give(call.Agent.Index),
        [TeamIntrinsics.StartTask] = StartTask,
        [TeamIntrinsics.EndTask] = EndTask,
        [TeamIntrinsics.AwaitTasks] = AwaitTasks,
        [TeamIntrinsics.CountPass] = call =>
            Sit(call, call.Agent, SeatOf(call) with { Counted = SeatOf(call).Counted + 1 }),
        [TeamIntrinsics.AwaitTurn] = AwaitTurn,
        [TeamIntrinsics.RanLast] = call => call.Result = Word.Of(SeatOf(call).RanLast),
        [TeamIntrinsics.Unwritten] = call => call.Memory.Write(call[0], ByteRun.Unwritten((int)call[1])),
        [TeamIntrinsics.IsPrimary] = call => call.Result = Word.Of(SeatOf(call).Number == 0),
        ["omp_get_thread_num"] = call => call.Result = IsTask(call) ? Word.Unknown : SeatOf(call).Number,
        ["omp_get_num_threads"] = call => call.Result = SeatOf(call).Size,
        ["omp_get_max_threads"] = call => call.Result = DefaultSize(call),
        ["omp_set_num_threads"] = call =>
            call.Keep(AgentCall.Key("team size", call.Agent.Index), new NumberRecord(call[0])),
        ["omp_get_wtime"] = ClockCalls.GiveSeconds,
        ["omp_get_wtick"] = call => call.Result = Word.Unknown,
        ["omp_get_num_procs"] = OutsideCalls.CountProcessors,
        ["omp_in_parallel"] = call => call.Result = Word.Of(SeatOf(call) is { Size: > 1 } or { Outer.Size: > 1 }),
        ["omp_set_dynamic"] = _ => { },
        ["omp_test_lock"] = call =>
            call.Result = Word.Of(LockAt(call).Take(call.Agent.Index, null, Patience.Brief) == LockOutcome.Taken),
        ["omp_init_lock"] = _ => { },
        ["omp_destroy_lock"] = _ => { },
        ["omp_set_lock"] = call => LockAt(call).Take(call.Agent.Index, null, Patience.Forever),
        ["omp_unset_lock"] = Unlock,
    };

    public static AgentModel? Find(string name) => s_rows.GetValueOrDefault(name);

    /// <summary>Whether a call does nothing that another thread could tell.</summary>
    public static bool OnlyComputes(string name) =>
        name is TeamIntrinsics.NextPass or "omp_get_thread_num" or "omp_get_num_threads" or "omp_get_wtime";

    private static Seat SeatOf(AgentCall call) =>
        call.Find<Seat>(AgentCall.Key("seat", call.Agent.Index)) ?? new(0, 0, 1, null);

    private static void Sit(AgentCall call, Agent agent, Seat? seat) =>
        call.Keep(AgentCall.Key("seat", agent.Index), seat);

    private static bool IsTask(AgentCall call) => SeatOf(call).After is not null;

    private static long DefaultSize(AgentCall call) =>
        call.Find<NumberRecord>(AgentCall.Key("team size", call.Agent.Index))?.Value ?? InterleavingLimits.TeamSize;

    private static SharedLock Critical(AgentCall call) =>
        new(call, AgentCall.Key("critical", call.Agent.Process, call[0]), () => "a critical section");

    private static SharedLock LockAt(AgentCall call) =>
        new(call, AgentCall.Key("lock", call.Memory.Identity(call[0])), () =>
            $"the lock in {call.Memory.Room(call[0]).Name}"
        );

    private static void Unlock(AgentCall call)
    {
        if (LockAt(call).Holders is not [long holder])
        {
            throw call.Turn.Hole("this lock is not set");
        }

        LockAt(call).Give(holder);
    }

    // A team inside another has one thread, as it has by default.
    private static void Start(AgentCall call)
    {
        if (call.Phase == Newborn)
        {
            return;
        }

        Seat outer = SeatOf(call);
        long size =
            outer.Size > 1 ? 1
            : call[0] > 0 ? call[0]
            : DefaultSize(call);
        long team = AgentCall.Key("team", call.Agent.Index, outer.Team);
        call.State.HasBegun = true;
        call.Keep(team, new TeamRecord([], [], 0, default));
        Sit(call, call.Agent, new(team, 0, size, outer));
        AgentClock past = call.Release();
        for (int number = 1; number < size; number++)
        {
            Sit(
                call,
                call.Lives.Split($"thread {number} of {call.Agent.Name}", Newborn, past, []),
                new(team, number, size, null)
            );
        }
    }

    private static void End(AgentCall call)
    {
        if (!PassBarrier(call))
        {
            return;
        }

        Seat seat = SeatOf(call);
        Sit(call, call.Agent, seat.Outer);
        if (seat.Number > 0)
        {
            call.Lives.EndAgent(0);
        }
    }

    private static bool PassBarrier(AgentCall call)
    {
        Seat seat = SeatOf(call);
        if (seat.Size == 1)
        {
            return true;
        }

        TeamRecord team = call.Find<TeamRecord>(seat.Team)!;
        if (call.Phase != Arrived)
        {
            team = team with { Waiting = team.Waiting.Add(call.Agent.Index), Past = team.Past.Join(call.Release()) };
            call.Phase = Arrived;
            Sit(call, call.Agent, seat with { Passes = 0, Counted = 0, RanLast = false, Tasks = [] });
        }

        List<Agent> agents = call.State.Agents;
        if (team.Waiting.Count == seat.Size && team.Tasks.TrueForAll(task => agents[(int)task].HasEnded))
        {
            AgentClock past = team.Tasks.Aggregate(team.Past, (all, task) => all.Join(agents[(int)task].Clock));
            foreach (long member in team.Waiting)
            {
                agents[(int)member].Clock = agents[(int)member].Clock.Join(past);
            }

            team = team with { Waiting = [], Tasks = [], Past = default };
            call.Turn.HasChanged = true;
        }

        call.Keep(seat.Team, team);
        if (team.Waiting.Contains(call.Agent.Index))
        {
            call.Wait(new AgentWait(() => "for the rest of its team") { IsForEnd = true });
        }

        return call.Agent.Status != AgentStatus.Blocked;
    }

    private static IEnumerable<Seat> Mates(AgentCall call, Seat seat) =>
        call.State.Records.Values.OfType<Seat>().Where(other => other.Team == seat.Team);

    private static void AwaitTurn(AgentCall call)
    {
        Seat seat = SeatOf(call);
        if (
            seat.Size > 1
            && Mates(call, seat).Count(other => other.Counted > seat.Counted)
                + call.Find<TeamRecord>(seat.Team)!.Waiting.Count
                < seat.Size - 1
        )
        {
            call.Wait(new AgentWait(() => "for the earlier passes of the loop") { IsForEnd = true });
        }
    }

    private static void Share(AgentCall call, AgentModel decide)
    {
        decide(call);
        if (SeatOf(call) is var seat && seat.RanLast != (call.Result.Bits != 0))
        {
            Sit(call, call.Agent, seat with { RanLast = !seat.RanLast });
        }
    }

    // All threads meet the same constructs in the same order, and the first to meet one has it.
    private static void Claim(AgentCall call)
    {
        Seat seat = SeatOf(call);
        call.Result = 1;
        if (seat.Size == 1)
        {
            return;
        }

        call.Touch(seat.Team, AccessMode.Write);
        TeamRecord team = call.Find<TeamRecord>(seat.Team)!;
        Sit(call, call.Agent, seat with { Met = seat.Met + 1 });
        call.Result = Word.Of(seat.Met == team.Claimed);
        if (seat.Met == team.Claimed)
        {
            call.Keep(seat.Team, team with { Claimed = team.Claimed + 1 });
            call.Turn.Tell("takes this part of the work");
        }
    }

    private static void StartLoop(AgentCall call, int firstTaker) =>
        Sit(call, call.Agent, SeatOf(call) with { Passes = 0, Counted = 0, RanLast = false, FirstTaker = firstTaker });

    // Every thread counts through the whole loop, and runs the passes that are its own.
    private static void NextPass(AgentCall call)
    {
        Seat seat = SeatOf(call);
        if (call[0] > 0)
        {
            Sit(call, call.Agent, seat with { Passes = (seat.Passes + 1) % (seat.Size * call[0]) });
            call.Result = Word.Of(((seat.Passes / call[0]) + seat.FirstTaker) % seat.Size == seat.Number);
            return;
        }

        long left = Math.Abs(call[1] - call[2]) + call[3];
        long all = Math.Max(seat.Passes, Math.Max(left, 1));
        if (all != seat.Passes)
        {
            Sit(call, call.Agent, seat with { Passes = all });
        }

        call.Result = Word.Of((all - left) * seat.Size / all == seat.Number);
    }

    /// <summary>
    /// Its arguments are pairs of an address and a <see cref="TaskOperand"/>. It returns true in the task.
    /// </summary>
    private static void StartTask(AgentCall call)
    {
        Seat seat = SeatOf(call);
        if (call.Phase == Newborn)
        {
            call.Result = Word.Of(Await(call, seat.After!) && (!call.MayBlock || TakeThread(call, seat)));
            return;
        }

        if (seat.Size == 1)
        {
            throw call.Turn.Hole("a task outside a team of several threads is not supported");
        }

        ILookup<TaskOperand, long> operands = Enumerable
            .Range(0, call.Arguments.Length / 2)
            .ToLookup(at => (TaskOperand)call[(2 * at) + 1], at => call[2 * at]);
        Agent task = call.Lives.Split($"a task of {call.Agent.Name}", Newborn, null, [.. operands[TaskOperand.Copied]]);
        var made = new ChildTask(task.Index, [.. operands[TaskOperand.In]], [.. operands[TaskOperand.Out]]);
        IEnumerable<long> after = seat
            .Tasks.Where(old => old.Out.Intersect([.. made.In, .. made.Out]).Any() || old.In.Intersect(made.Out).Any())
            .Select(old => old.Agent);
        Sit(call, task, new(seat.Team, seat.Number, seat.Size, null) { After = [.. after] });
        Sit(call, call.Agent, seat with { Tasks = seat.Tasks.Add(made) });
        TeamRecord team = call.Find<TeamRecord>(seat.Team)!;
        call.Keep(seat.Team, team with { Tasks = team.Tasks.Add(task.Index) });
    }

    // Tasks that only compute give their threads back, so only those that block can use them up.
    private static bool TakeThread(AgentCall call, Seat seat)
    {
        call.Touch(Mixer.Of(seat.Team, 1), AccessMode.Write);
        int idle = call.Find<TeamRecord>(seat.Team)!.Waiting.Count;
        foreach (Seat other in Mates(call, seat))
        {
            idle += (other.AwaitsTasks ? 1 : 0) - (other.HasThread ? 1 : 0);
        }

        // Any thread that is at work may run a task, so one is always under way.
        if (idle <= 0 && Mates(call, seat).Any(other => other.HasThread))
        {
            call.Wait(new AgentWait(() => $"for one of the {seat.Size} threads of its team") { IsForEnd = true });
            return false;
        }

        Sit(call, call.Agent, seat with { HasThread = true });
        return true;
    }

    private static void AwaitTasks(AgentCall call)
    {
        Seat seat = SeatOf(call);
        bool waits = !Await(call, seat.Tasks.Select(task => task.Agent));
        if (waits != seat.AwaitsTasks)
        {
            Sit(call, call.Agent, seat with { AwaitsTasks = waits });
            call.Turn.HasChanged = true;
        }
    }

    private static void EndTask(AgentCall call)
    {
        Sit(call, call.Agent, null);
        call.Lives.EndAgent(0);
    }

    private static bool Await(AgentCall call, IEnumerable<long> tasks)
    {
        Agent[] agents = [.. tasks.Select(task => call.State.Agents[(int)task])];
        if (Array.Exists(agents, task => !task.HasEnded))
        {
            call.Wait(new AgentWait(() => "for a task to end") { IsForEnd = true });
            return false;
        }

        Array.ForEach(agents, task => call.Acquire(task.Clock));
        return true;
    }

    private sealed record ChildTask(long Agent, ImmutableList<long> In, ImmutableList<long> Out);

    /// <summary>An agent's place in its team.</summary>
    private sealed record Seat(long Team, long Number, long Size, Seat? Outer) : LibraryRecord
    {
        /// <summary>How many 'single' constructs and sections it has come to.</summary>
        public long Met { get; init; }

        /// <summary>
        /// In a loop: the passes so far, or if each thread runs one block, how far the counter had to go.
        /// </summary>
        public long Passes { get; init; }

        /// <summary>In an ordered loop: the passes that it has come to.</summary>
        public long Counted { get; init; }

        /// <summary>Whether it has run the last pass or section that it has come to.</summary>
        public bool RanLast { get; init; }

        /// <summary>The thread that runs the first pass of the current loop.</summary>
        public int FirstTaker { get; init; }

        public bool AwaitsTasks { get; init; }

        /// <summary>Whether it is a task that keeps a thread of the team from others.</summary>
        public bool HasThread { get; init; }

        public ImmutableList<ChildTask> Tasks { get; init; } = [];

        /// <summary>For a task, those that it depends on; null for a thread.</summary>
        public ImmutableList<long>? After { get; init; }

        public override void AddTo(StateHasher hasher) =>
            hasher
                .Add(Team, Number, Size, Met, Passes, Counted)
                .Add(RanLast)
                .Add(AwaitsTasks)
                .Add(HasThread)
                .AddAll(Tasks.Select(task => task.Agent))
                .AddAll(After ?? []);
    }

    private sealed record TeamRecord(
        ImmutableSortedSet<long> Waiting,
        ImmutableList<long> Tasks,
        long Claimed,
        AgentClock Past
    ) : LibraryRecord
    {
        public override void AddTo(StateHasher hasher) => hasher.AddAll(Waiting).AddAll(Tasks).Add(Claimed).Add(Past);
    }
}
