using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;

namespace SessionExtract.Libraries.Mca;

internal readonly record struct NodeName(uint Domain, uint Id)
{
    public long Number => ((long)Domain << 32) | Id;

    public override string ToString() => $"node {Id}";
}

/// <summary>Which node a thread is. One that has not initialised itself belongs to the node that started it.</summary>
internal static class McaNodes
{
    public static void Initialise(McaCall call, NodeName node)
    {
        (long own, long taken) = (KeyOf(call, call.Plain.Agent.Index), KeyOf(call, node));
        call.Plain.Touch(own, AccessMode.Write);
        call.Plain.Touch(taken, AccessMode.Write);
        if (call.Plain.Find<NumberRecord>(own) is not null || call.Plain.Find<NumberRecord>(taken) is not null)
        {
            call.Fail(
                "ERR_NODE_INITIALIZED INITIALIZED",
                $"{call.Who} initialises {node}, but one of them is initialised already",
                FailureKind.Answer
            );
            return;
        }

        call.Plain.Keep(own, new NumberRecord(node.Number));
        call.Plain.Keep(taken, new NumberRecord(call.Plain.Agent.Index));
        call.Plain.Agent.Name = node.ToString();
    }

    public static void Finalise(McaCall call)
    {
        long taken = KeyOf(call, call.Node);
        long own = KeyOf(call, (int)call.Plain.Find<NumberRecord>(taken)!.Value);
        foreach (long key in (long[])[own, taken])
        {
            call.Plain.Touch(key, AccessMode.Write);
            call.Plain.Keep(key, null);
        }
    }

    /// <summary>Finds the caller's node, or fails the call.</summary>
    public static bool Identify(McaCall call, bool isCleanUp)
    {
        Agent caller = call.Plain.Agent;
        for (
            Agent? agent = caller;
            agent?.Process == caller.Process;
            agent = call.Plain.State.Agents.ElementAtOrDefault(agent.Parent)
        )
        {
            call.Plain.Touch(KeyOf(call, agent.Index), AccessMode.Read);
            if (call.Plain.Find<NumberRecord>(KeyOf(call, agent.Index)) is { Value: long number })
            {
                call.Node = new((uint)(number >> 32), (uint)number);
                if (agent != caller)
                {
                    call.Plain.Context.Assumptions.Add(
                        "a thread that does not initialise a node acts as the node that started it"
                    );
                }

                return true;
            }
        }

        call.Error = new(
            "ERR_NODE_NOTINIT ENO_INIT ENODE_NOTINIT",
            $"{call.Who} calls '{call.Plain.Name}' while it is not initialised",
            isCleanUp ? FailureKind.Answer : FailureKind.Misuse
        )
        {
            Code = FindingCode.CallOrder,
        };
        return false;
    }

    private static long KeyOf(McaCall call, int agent) => AgentCall.Key(call.Header.Prefix, 0, agent);

    private static long KeyOf(McaCall call, NodeName node) => AgentCall.Key(call.Header.Prefix, 1, node.Number);
}
