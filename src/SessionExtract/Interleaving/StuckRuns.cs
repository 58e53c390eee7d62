using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;

namespace SessionExtract.Interleaving;

/// <summary>Words for runs that never end.</summary>
internal static class StuckRuns
{
    /// <param name="waits">What each agent that cannot move waits for. The other living agents poll.</param>
    public static RunEndException Describe(AgentTurn turn, IReadOnlyDictionary<int, AgentWait> waits)
    {
        List<Agent> stuck =
        [
            .. turn
                .State.Agents.Where(agent => !agent.HasEnded)
                .OrderBy(agent => waits.GetValueOrDefault(agent.Index)?.IsForEnd == true),
        ];
        try
        {
            // A call that has failed unnoticed is the likelier cause.
            stuck.ForEach(new FailureWatch(turn).Finish);
        }
        catch (RunEndException cause)
        {
            return cause;
        }

        string Doing(Agent agent) =>
            waits.TryGetValue(agent.Index, out AgentWait? wait)
                ? $"{agent.Name} waits {wait.What()}"
                : $"{agent.Name} goes round a loop that nothing will end";

        bool needsRoom = waits.Values.Any(wait => wait.IsForRoom);
        Finding finding = turn.Describe(
            needsRoom ? FindingCode.BufferingDeadlock : FindingCode.Deadlock,
            waits.TryGetValue(stuck[0].Index, out AgentWait? chief)
                ? $"{stuck[0].Name} waits for ever {chief.What()}"
                : Doing(stuck[0]),
            [
                .. stuck.Select(agent => new Involved(agent.Site, agent == stuck[0] ? "" : Doing(agent))),
                .. chief?.Related() ?? [],
            ]
        ) with
        {
            Help = needsRoom
                ? "receive before so much is sent"
                : "check that what each one waits for can come, and that all take their locks in one order",
        };
        turn.Agent = stuck[0];
        return turn.Context.Setting.Ignored.Contains(finding.Code)
            ? turn.Hole($"the run is not followed after this: {finding.Message}")
            : new(finding);
    }

    /// <summary>Whether the agent's code has a way to its end, unlike a loop that is meant to run for ever.</summary>
    public static bool CanEnd(Agent agent)
    {
        for (AgentFrame? frame = agent.Frame; frame is { Function.Span.Line: > 0 }; frame = frame.Caller)
        {
            if (!CanReturn(frame.Block))
            {
                return false;
            }
        }

        return true;
    }

    private static bool CanReturn(BasicBlock start)
    {
        HashSet<BasicBlock> seen = [];
        Stack<BasicBlock> open = new([start]);
        while (open.TryPop(out BasicBlock? block))
        {
            if (
                !seen.Add(block)
                || block.Instructions.Exists(each =>
                    each is Call { Callee: FunctionAddress { Function.IsNoReturn: true } }
                )
            )
            {
                continue;
            }

            switch (block.Terminator)
            {
                case Jump jump:
                    open.Push(jump.Target);
                    break;
                case Branch branch:
                    open.Push(branch.Then);
                    open.Push(branch.Else);
                    break;
                default:
                    return true;
            }
        }

        return false;
    }
}
