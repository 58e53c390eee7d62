using System.Text;
using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.Interleaving.Stepping;

/// <summary>How agents and processes start and end.</summary>
internal sealed class Lifecycle(AgentTurn turn, AgentMemory memory, FailureWatch failures)
{
    private static readonly long s_cutShort = Mixer.Of("a process ends while its threads communicate");

    private List<Agent> Agents => turn.State.Agents;

    /// <summary>Whether a process may end at any moment, so that it matters how far its threads have come.</summary>
    public bool MayBeCutShort => turn.Context.Discoveries.Knows(s_cutShort);

    public Function FunctionAt(Word address) =>
        (address.IsKnown ? turn.Context.Image.FunctionAt(address.Bits) : null)
        ?? throw turn.Hole("this calls through a pointer that is not known to point at a function");

    public AgentFrame NewFrame(Function function, AgentFrame? caller, int agent, Word[] arguments, bool isCallback)
    {
        int depth = (caller?.Depth ?? -1) + 1;
        if (depth > InterleavingLimits.MostDepth || function.Body is null)
        {
            throw turn.Hole(
                function.Body is null ? $"'{function.Name}' has no body" : "the calls are nested too deeply"
            );
        }

        ImmutableArray<Register> parameters = function.Body.Parameters;
        long context = Mixer.Of(caller?.Point ?? 0, turn.Context.Image.NumberOf(function));
        var frame = new AgentFrame(function, caller, context, Addresses.FirstLocal(agent, depth), turn.State.Stamp)
        {
            Extra = arguments.Length > parameters.Length ? arguments[parameters.Length..] : [],
            IsCallback = isCallback,
        };
        for (int i = 0; i < Math.Min(parameters.Length, arguments.Length); i++)
        {
            frame.Registers[parameters[i].Index] = WordArithmetic.Convert(
                arguments[i],
                parameters[i].Type,
                parameters[i].Type
            );
        }

        return frame;
    }

    /// <summary>Starts one process of a program.</summary>
    public void Launch(Launch launch, Function startUp, string name)
    {
        AgentFrame frame = NewFrame(startUp, null, Agents.Count, [], isCallback: false);
        turn.Agent = Add(new(Agents.Count, Agents.Count, -1, name, frame), default);
        string[] words = [$"./{launch.Name}", .. launch.Arguments ?? []];
        long argv = memory.Allocate("'argv'", (words.Length + 1) * sizeof(long), isZero: true);
        foreach ((int index, string word) in words.Index())
        {
            var text = ByteRun.Known(Encoding.UTF8.GetBytes(word + '\0'));
            long address = memory.Allocate("an argument", text.Length, isZero: false);
            memory.Write(address, text);
            memory.Store(argv + (index * sizeof(long)), Scalar.Pointer, address);
        }

        (frame.Registers[0], frame.Registers[1]) = (words.Length, argv);
    }

    public Agent Spawn(Function function, Word argument, AgentClock past)
    {
        AgentFrame frame = NewFrame(function, null, Agents.Count, [argument], isCallback: false);
        string name = $"thread {Agents.Count(agent => agent.Process == turn.Agent.Process)} ('{function.Name}')";
        name =
            turn.State.ProcessCount == 1
                ? name
                : $"{name} of {Agents.Find(agent => agent.Process == turn.Agent.Process)!.Name}";
        return Add(new(Agents.Count, turn.Agent.Process, turn.Agent.Index, name, frame), past);
    }

    /// <summary>Copies the process. The child starts in the same call, in the given phase.</summary>
    public Agent Fork(long phase, AgentClock past)
    {
        Agent parent = turn.Agent;
        int process = turn.State.ProcessCount;
        turn.State.CopyMemory(parent.Process, process);
        return Add(
            new(Agents.Count, process, parent.Index, $"child process {process}", parent.Frame.DeepCopy())
            {
                Phase = phase,
            },
            past
        );
    }

    /// <summary>
    /// Starts a thread in the same call, in the given phase. It shares the locals that it does not copy.
    /// </summary>
    /// <param name="past">What it knows of; null for all that the caller has done.</param>
    public Agent Split(string name, long phase, AgentClock? past, long[] copied)
    {
        Agent parent = turn.Agent;
        AgentFrame frame = parent.Frame.Split(Addresses.FirstLocal(Agents.Count, parent.Frame.Depth));
        foreach (long address in copied)
        {
            int number = frame.FirstLocal + (Addresses.NumberOf(address) % InterleavingLimits.MostLocals);
            memory.Duplicate(Addresses.NumberOf(address), number);
        }

        AgentClock known = past ?? parent.Clock;
        parent.Clock = parent.Clock.Tick(parent.Index);
        return Add(new(Agents.Count, parent.Process, parent.Index, name, frame) { Phase = phase }, known);
    }

    public void EndAgent(Word result)
    {
        failures.Finish(turn.Agent);
        (turn.Agent.Status, turn.Agent.Result, turn.Agent.Failures) = (AgentStatus.Ended, result, []);
    }

    public void EndProcess(Word status)
    {
        Agent first = Agents.Find(agent => agent.Process == turn.Agent.Process)!;
        if (status is { IsKnown: true, Bits: not 0 })
        {
            failures.GiveUp();

            // A child's status is a result for its parent.
            if (first.Parent < 0)
            {
                throw GiveUp($"ends the program with status {status.Bits}", isAssertion: false);
            }
        }

        List<Agent> others = Agents.FindAll(agent =>
            agent.Process == first.Process && agent != turn.Agent && !agent.HasEnded
        );
        bool isOrdered = Agents.TrueForAll(agent =>
            agent.Process != first.Process
            || agent == turn.Agent
            || (agent.HasEnded && turn.Agent.Clock[agent.Index] >= agent.Clock[agent.Index])
        );
        if (!isOrdered)
        {
            turn.Contest();
            if (turn.State.ProcessCount > 1)
            {
                turn.Context.Discoveries.Learn(s_cutShort);
            }
        }

        others.ForEach(other => (other.Status, other.Failures) = (AgentStatus.Ended, []));
        EndAgent(status);
        (first.Result, first.Clock) = (status, first.Clock.Join(turn.Agent.Clock));
    }

    /// <summary>The program ends itself because something is wrong.</summary>
    public RunEndException GiveUp(string what, bool isAssertion)
    {
        failures.GiveUp();
        Agent agent = turn.Agent;
        if (agent.HasGuessed || (turn.State.IsApproximate && !isAssertion))
        {
            turn.Context.Bounds.TryAdd(
                agent.Site.Span.ToString(),
                $"whether the program gives up at {agent.Site.Span} depends on values that are not followed"
            );
            return new(null);
        }

        Finding finding = turn.Describe(
            FindingCode.FailedAssertion,
            $"{agent.Name} {what}",
            new Involved(agent.Site, "")
        );
        return new(turn.Context.Setting.Ignored.Contains(finding.Code) ? null : finding)
        {
            IsRefusal = !isAssertion || !turn.State.HasBegun,
        };
    }

    private Agent Add(Agent agent, AgentClock past)
    {
        if (Agents.Count == InterleavingLimits.MostAgents)
        {
            throw turn.Hole($"more than {InterleavingLimits.MostAgents} threads and processes are not followed");
        }

        agent.Clock = past.Tick(agent.Index);
        Agents.Add(agent);
        return agent;
    }
}
