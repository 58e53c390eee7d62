using System.Runtime.InteropServices;
using SessionExtract.Interleaving.States;

namespace SessionExtract.Interleaving.Stepping;

/// <summary>
/// Which steps depend on each other. The search starts by taking all to be independent, and watches for a run that
/// proves it wrong. It counts only once it has ended without a discovery.
/// </summary>
internal sealed class Discoveries
{
    private readonly HashSet<long> _contested = [];
    private readonly HashSet<long> _facts = [];
    private readonly Dictionary<long, (long First, bool Varies)> _values = [];
    private readonly Dictionary<long, AccessMode> _modes = [];

    /// <summary>Grows with each discovery.</summary>
    public int Count { get; private set; }

    public bool IsContested(AgentFrame frame) => _contested.Count > 0 && _contested.Contains(frame.Point);

    /// <summary>Makes an instruction one before which the search tries every agent.</summary>
    public void Contest(long point) => Count += _contested.Add(point) ? 1 : 0;

    public void Learn(long fact) => Count += _facts.Add(fact) ? 1 : 0;

    public bool Knows(long fact) => _facts.Contains(fact);

    public bool Varies(long key) => _values.GetValueOrDefault(key).Varies;

    /// <summary>Notes a value, and tells whether any run has had another under this key.</summary>
    public bool Note(long key, long value)
    {
        ref (long First, bool Varies) seen = ref CollectionsMarshal.GetValueRefOrAddDefault(
            _values,
            key,
            out bool exists
        );
        if (!exists)
        {
            seen.First = value;
        }
        else if (!seen.Varies && seen.First != value)
        {
            seen.Varies = true;
            Count++;
        }

        return seen.Varies;
    }

    /// <summary>Notes an access, and tells whether several agents use the thing in ways that can conflict.</summary>
    public bool MayRace(long key, int agent, AccessMode mode)
    {
        bool isShared = Note(key, agent);
        ref AccessMode modes = ref CollectionsMarshal.GetValueRefOrAddDefault(_modes, key, out _);
        bool couldConflict = CanConflict(modes);
        modes |= mode;
        Count += isShared && !couldConflict && CanConflict(modes) ? 1 : 0;
        return isShared && CanConflict(modes);
    }

    private static bool CanConflict(AccessMode modes) => modes is not (0 or AccessMode.Read or AccessMode.Update);
}
