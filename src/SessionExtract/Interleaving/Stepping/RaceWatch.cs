using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Ir;

namespace SessionExtract.Interleaving.Stepping;

/// <summary>
/// Finds accesses that nothing orders. Their instructions become choices of the search, and some are faults.
/// </summary>
internal sealed class RaceWatch(AgentTurn turn)
{
    private static readonly long s_hasFlags = Mixer.Of("memory is used to synchronise");

    /// <summary>What <see cref="PastAccess.IsStrict"/> is for the accesses that are made now.</summary>
    public bool IsStrict { get; set; }

    private Discoveries Discoveries => turn.Context.Discoveries;

    /// <summary>An access to something that a library keeps. After one race, all accesses to it are choices.</summary>
    public void Touch(long key, AccessMode mode)
    {
        if (!Discoveries.MayRace(key, turn.Agent.Index, mode))
        {
            return;
        }

        PastAccess access = Now(0, 1, mode);
        if (Discoveries.Knows(key) || Array.Exists(turn.State.History.Of(key), old => Races(old, access)))
        {
            Discoveries.Learn(key);
            turn.Contest();
            return;
        }

        turn.State.History.Add(key, access, turn.Agent.Clock);
    }

    /// <param name="isGuarded">Whether a library makes the access in one piece, so that a race is no fault.</param>
    public void Access(int process, int number, string name, long from, long to, AccessMode mode, bool isGuarded)
    {
        if (Discoveries.MayRace(SystemState.KeyOf(process, number), turn.Agent.Index, mode))
        {
            Compare(process, number, name, Now(from, to, mode), isGuarded);
        }
    }

    /// <summary>An access that may not happen. It can keep a search from being a proof, but is never a fault.</summary>
    public void Graze(int process, int number, string name, long from, long to, AccessMode mode)
    {
        if (Discoveries.MayRace(SystemState.KeyOf(process, number), turn.Agent.Index, mode))
        {
            Compare(process, number, name, Now(from, to, mode) with { IsVague = true }, isGuarded: false);
        }
    }

    private void Compare(int process, int number, string name, PastAccess access, bool isGuarded)
    {
        long key = SystemState.KeyOf(process, number);
        PastAccess[] history = turn.State.History.Of(key);
        turn.Context.Work += 2 + history.Length;
        foreach (PastAccess old in history)
        {
            if (!Races(old, access))
            {
                continue;
            }

            if (old.IsVague || access.IsVague)
            {
                LeaveOpen(name, old, access, "it is not known whether they meet");
                continue;
            }

            Discoveries.Contest(old.Point);
            Discoveries.Contest(access.Point);
            if (!isGuarded)
            {
                Judge(name, Addresses.MakerOf(number) == Addresses.Shared, old, access, history);
            }
        }

        turn.State.History.Add(key, access, turn.Agent.Clock);
    }

    private void LeaveOpen(string name, PastAccess old, PastAccess access, string remark)
    {
        if (!turn.Context.Setting.ProvesOnlyCalls || old.IsStrict || access.IsStrict)
        {
            turn.Context.Bounds.TryAdd(
                name,
                $"nothing orders the accesses to {name} at {old.Span} and {access.Span}; {remark}"
            );
        }
    }

    private static string Verb(PastAccess access) => access.Mode == AccessMode.Read ? "reads" : "writes";

    private bool Races(in PastAccess old, in PastAccess access) => AccessHistory.Race(old, access, turn.Agent.Clock);

    private PastAccess Now(long from, long to, AccessMode mode)
    {
        Agent agent = turn.Agent;
        return new(agent.Index, agent.Clock[agent.Index], agent.Frame.Point, from, to, mode, agent.Frame.ShownSpan)
        {
            IsStrict = IsStrict,
        };
    }

    // Programs signal through volatile flags, which order other accesses in ways that the clocks do not see.
    private void Judge(string name, bool isSegment, PastAccess old, PastAccess access, PastAccess[] history)
    {
        MemoryOrdering ordering = turn.Context.Setting.Launches.Max(launch => launch.Program.Ordering);
        bool losesUpdate =
            old.Mode == AccessMode.Write
            && access.Mode == AccessMode.Write
            && Array.Exists(history, own =>
                own.Agent == access.Agent
                && own.Mode == AccessMode.Read
                && own.Span.Line == access.Span.Line
                && own.From < access.To
                && access.From < own.To
            );
        bool isFault = ordering switch
        {
            MemoryOrdering.Plain => losesUpdate || isSegment || old.IsStrict || access.IsStrict,
            MemoryOrdering.Volatile => (losesUpdate || old.IsStrict || access.IsStrict)
                && !Discoveries.Knows(s_hasFlags),
            _ => false,
        };
        string other = turn.State.Agents[old.Agent].Name;
        if (isFault)
        {
            turn.Report(
                turn.Describe(
                    FindingCode.DataRace,
                    $"{turn.Agent.Name} {Verb(access)} {name} while {other} may be using it",
                    new(turn.Agent.Site, ""),
                    new(new(old.Span, "", null), $"{other} {Verb(old)} it here, and nothing orders the two")
                )
            );
        }

        // The read of an update comes before its write, and must not excuse it.
        if (old.Span != access.Span && access.Mode == AccessMode.Read && !IsInUpdate())
        {
            Discoveries.Learn(s_hasFlags);
        }

        LeaveOpen(name, old, access, "both orders were tried, with each access as one step");
    }

    private bool IsInUpdate()
    {
        AgentFrame frame = turn.Agent.Frame;
        return frame
            .Block.Instructions.Skip(frame.Position)
            .Any(next => next is Store && next.Span.Line == frame.Span.Line);
    }
}
