using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;

namespace SessionExtract.Libraries.Posix;

/// <summary>Processes: how they are copied, awaited and ended.</summary>
internal static class ProcessCalls
{
    private const long InChild = 1;
    private const long FirstId = 1000;

    public static void AddTo(PosixTable table)
    {
        table.Add("exit", Exit);
        table.Add("_exit _Exit", call => call.Lives.EndProcess(call.Arguments[0]));
        table.Add("abort", call => throw call.Lives.GiveUp("aborts the program", isAssertion: false));
        table.Add("__assert_fail", call =>
            throw call.Lives.GiveUp($"fails the assertion '{call.Memory.Text(call[0])}'", isAssertion: true)
        );
        table.Add("atexit", call => SetHandlers(call, call.Agent.Process, Handlers(call).Add(call[0])));
        table.Add("fork", Fork);
        table.Add("getpid", call => call.Result = FirstId + call.Agent.Process);
        table.Add("wait", call => Await(call, -1, call[0]));
        table.Add("waitpid", call =>
            Await(
                call,
                call[2] == 0 ? call[0] : throw call.Turn.Hole("the options of 'waitpid' are not supported"),
                call[1]
            )
        );
    }

    private static ImmutableList<long> Handlers(AgentCall call) =>
        call.Find<ExitHandlers>(AgentCall.Key("atexit", call.Agent.Process))?.Functions ?? [];

    private static void SetHandlers(AgentCall call, int process, ImmutableList<long> functions) =>
        call.Keep(AgentCall.Key("atexit", process), functions.IsEmpty ? null : new ExitHandlers(functions));

    private static void Exit(AgentCall call)
    {
        if (call.Arguments[0].Bits == 0 && !ForeignThreads.Await(call))
        {
            return;
        }

        if (Handlers(call) is [.., long last] handlers && call.Arguments[0].Bits == 0)
        {
            SetHandlers(call, call.Agent.Process, handlers.RemoveAt(handlers.Count - 1));
            call.CallBack(last);
            return;
        }

        call.Lives.EndProcess(call.Arguments[0]);
    }

    private static void Fork(AgentCall call)
    {
        if (call.Phase == InChild)
        {
            return;
        }

        if (
            call.State.Agents.Exists(other =>
                other != call.Agent && other.Process == call.Agent.Process && !other.HasEnded
            )
        )
        {
            throw call.Turn.Hole("'fork' is not supported in a process that has several threads");
        }

        call.State.HasBegun = true;
        Agent child = call.Lives.Fork(InChild, call.Release());
        SetHandlers(call, child.Process, Handlers(call));
        call.Result = FirstId + child.Process;
    }

    private static void Await(AgentCall call, long id, long status)
    {
        List<Agent> agents = call.State.Agents;
        List<Agent> children = agents.FindAll(agent =>
            agent.Parent >= 0
            && agents[agent.Parent].Process == call.Agent.Process
            && agent.Process != call.Agent.Process
            && (id <= 0 || id == FirstId + agent.Process)
            && call.Find<NumberRecord>(AgentCall.Key("reaped", agent.Process)) is null
        );
        if (children.Count > 1)
        {
            // Which child ends first is a matter of the schedule.
            call.Turn.Contest();
        }

        List<Agent> ended = children.FindAll(child =>
            agents.TrueForAll(agent => agent.Process != child.Process || agent.HasEnded)
        );
        if (children.Count == 0)
        {
            call.Result = -1;
        }
        else if (ended.Count == 0)
        {
            call.Wait(new AgentWait(() => "for a child process to end") { IsForEnd = true });
        }
        else
        {
            Agent child = ended[call.Turn.Choose(ended.Count)];
            call.Keep(AgentCall.Key("reaped", child.Process), new NumberRecord(1));
            call.Acquire(child.Clock);
            call.Result = FirstId + child.Process;
            if (status != 0)
            {
                call.Memory.Store(status, Scalar.I32, child.Result with { Bits = (child.Result.Bits & 0xff) << 8 });
            }
        }
    }

    private sealed record ExitHandlers(ImmutableList<long> Functions) : LibraryRecord
    {
        public override void AddTo(StateHasher hasher) => hasher.AddAll(Functions);
    }
}
