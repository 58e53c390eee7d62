using SessionExtract.Interleaving.States;
using SessionExtract.Limits;

namespace SessionExtract.Interleaving.Stepping;

/// <summary>
/// One step of the search. The picked agent passes its choice. Then all run, in any order since what they do commutes,
/// until each has ended, is blocked, stands at a choice or has used up its quantum.
/// </summary>
internal sealed class Transition(AgentTurn turn)
{
    private readonly AgentInterpreter _interpreter = new(turn);
    private readonly int[] _jumps = new int[InterleavingLimits.MostAgents];

    private List<Agent> Agents => turn.State.Agents;

    /// <summary>Returns false if the picked agent cannot move. It then has the reason as its wait.</summary>
    public bool Run(Pick pick)
    {
        if (pick.Lapse is var (milliseconds, sleepers))
        {
            Array.ForEach(sleepers, sleeper => Agents[sleeper].Waited += milliseconds);
        }

        if (pick.Agent >= 0)
        {
            turn.Agent = Agents[pick.Agent];
            turn.Agent.Status = AgentStatus.Running;
            turn.State.LastChosen = pick.Agent;
            turn.IsPicked = true;
            _interpreter.Step();
            turn.IsPicked = false;
            if (turn.Agent.Status == AgentStatus.Blocked && !turn.HasChanged)
            {
                return false;
            }
        }

        for (bool hasMoved = true; hasMoved; )
        {
            hasMoved = false;
            for (int index = 0; index < Agents.Count; index++)
            {
                hasMoved |= Advance(Agents[index]);
            }
        }

        return true;
    }

    private bool Advance(Agent agent)
    {
        turn.Agent = agent;
        bool hasMoved = false;
        while (!agent.HasEnded)
        {
            if (turn.Context.Discoveries.IsContested(agent.Frame))
            {
                agent.Status = AgentStatus.AtChoice;
                break;
            }

            (agent.Status, turn.HasChanged) = (AgentStatus.Running, false);
            if (_jumps[agent.Index] >= InterleavingLimits.Quantum || turn.Context.Work > InterleavingLimits.Work)
            {
                break;
            }

            _jumps[agent.Index] += _interpreter.Step() ? 1 : 0;
            if (agent.Status == AgentStatus.Blocked)
            {
                return hasMoved || turn.HasChanged;
            }

            hasMoved = true;
        }

        return hasMoved;
    }
}
