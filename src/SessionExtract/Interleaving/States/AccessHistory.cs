using SessionExtract.Ir;

namespace SessionExtract.Interleaving.States;

[Flags]
internal enum AccessMode
{
    Read = 1,
    Write = 2,

    /// <summary>A change whose order among others of its kind does not matter, such as adding to a set.</summary>
    Update = 4,
}

/// <summary>An access to a range of an object, or to something that a library keeps.</summary>
/// <param name="Point">The instruction, with the calls that lead to it.</param>
internal readonly record struct PastAccess(
    int Agent,
    int Epoch,
    long Point,
    long From,
    long To,
    AccessMode Mode,
    SourceSpan Span
)
{
    /// <summary>Whether a library that makes it needs the memory to itself, so that any race is a fault.</summary>
    public bool IsStrict { get; init; }

    /// <summary>
    /// Whether it stands for code that was skipped, which may have used any part of the range, or none.
    /// </summary>
    public bool IsVague { get; init; }
}

/// <summary>The accesses that some agent does not know of yet, and so may still race with.</summary>
internal sealed class AccessHistory(Dictionary<long, PastAccess[]> accesses)
{
    public AccessHistory Copy() => new(new(accesses));

    public PastAccess[] Of(long key) => accesses.GetValueOrDefault(key) ?? [];

    public static bool Race(in PastAccess earlier, in PastAccess later, AgentClock clock) =>
        earlier.Epoch > clock[earlier.Agent]
        && earlier.From < later.To
        && later.From < earlier.To
        && (earlier.Mode != later.Mode || later.Mode == AccessMode.Write);

    public void Add(long key, PastAccess access, AgentClock clock)
    {
        PastAccess[] before = Of(key);
        List<PastAccess> kept = new(before.Length + 1);
        foreach (PastAccess old in before)
        {
            bool isAlike =
                old.Agent == access.Agent
                && old.Point == access.Point
                && old.Mode == access.Mode
                && old.IsVague == access.IsVague;
            bool isReplaced =
                old.From >= access.From
                && old.To <= access.To
                && (isAlike || (access is { Mode: AccessMode.Write, IsVague: false } && old.Epoch <= clock[old.Agent]));
            if (isAlike && old.Epoch == access.Epoch && old.From <= access.To && access.From <= old.To)
            {
                access = access with { From = Math.Min(old.From, access.From), To = Math.Max(old.To, access.To) };
            }
            else if (!isReplaced)
            {
                kept.Add(old);
            }
        }

        accesses[key] = [.. kept, access];
    }

    public void Forget(long key) => accesses.Remove(key);

    /// <summary>Drops what every living agent knows of, and starts a hash with the rest.</summary>
    public StateHasher Settle(List<Agent> agents)
    {
        var epochs = new List<int>?[agents.Count];
        foreach ((long key, PastAccess[] all) in accesses.ToArray())
        {
            PastAccess[] open = Array.FindAll(all, access =>
                agents.Exists(agent => !agent.HasEnded && agent.Clock[access.Agent] < access.Epoch)
            );
            accesses[key] = open.Length == all.Length ? all : open;
            foreach (PastAccess access in open)
            {
                List<int> known = epochs[access.Agent] ??= [];
                if (known.BinarySearch(access.Epoch) is < 0 and int at)
                {
                    known.Insert(~at, access.Epoch);
                }
            }

            if (open.Length == 0)
            {
                accesses.Remove(key);
            }
        }

        var hasher = new StateHasher(epochs);
        long sum = 0;
        foreach ((long key, PastAccess[] all) in accesses)
        {
            foreach (PastAccess access in all)
            {
                long what = Mixer.Of(Mixer.Of(key, access.Point, (long)access.Mode), access.From, access.To);
                sum += Mixer.Of(what, access.Agent, hasher.RankOf(access.Agent, access.Epoch));
            }
        }

        return hasher.Add(sum);
    }
}
