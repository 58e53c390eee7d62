using SessionExtract.Engine.Rma;
using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.States;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Running;

/// <summary>
/// Locks on windows. One whose holder waits for nothing is soon free again, so it closes no cycle, and is granted at
/// once. The order of grants is searched only for rivals of which one is held across a wait, and a first search finds
/// out which those are.
/// </summary>
internal sealed class LockSteps(CurrentRun run)
{
    private const int Several = -1;
    private readonly bool _locksExclude = run.Script.Lines.Any(line =>
        line.Node is Epoch { Kind: EpochKind.ExclusiveLock }
    );
    private readonly HashSet<Line> _heldLong = [];
    private readonly HashSet<(Line, Line)> _rivals = [];
    private readonly HashSet<Line> _contended = [];

    /// <summary>Makes choices of the locks that have turned out to need it. False if there are no new ones.</summary>
    public bool Contend()
    {
        int before = _contended.Count;
        _contended.UnionWith(
            _rivals
                .Where(pair => _heldLong.Contains(pair.Item1) || _heldLong.Contains(pair.Item2))
                .SelectMany(pair => new[] { pair.Item1, pair.Item2 })
        );
        return _contended.Count > before;
    }

    /// <summary>The ranks that hold what a rank asks for.</summary>
    public static IEnumerable<int> Holders(World world, RankState asker) =>
        world
            .Processes.Where(process => process != asker && process.OneSided.Claims.Exists(asker.Asks!.Excludes))
            .Select(process => process.Rank);

    /// <summary>
    /// Whether the lock that a rank asks for will soon be free again, and no rank can still ask for a rival that will
    /// not.
    /// </summary>
    public bool IsHarmless(World world, RankState asker)
    {
        Line line = asker.Asks!.Line;
        int last = _rivals
            .SelectMany(pair =>
                pair.Item1 == line ? [pair.Item2]
                : pair.Item2 == line ? [pair.Item1]
                : Array.Empty<Line>()
            )
            .Where(_heldLong.Contains)
            .Select(rival => rival.Loop?.Outermost.End ?? rival.Index)
            .DefaultIfEmpty(-1)
            .Max();
        return !_heldLong.Contains(line) && world.Processes.All(process => process.Line > last);
    }

    // False if the rank must wait until the search grants the lock.
    public bool Acquire(RankState process, LockClaim claim)
    {
        NoteWaiting(process);
        if (_contended.Contains(claim.Line) && process.Decision == Decision.None && !run.IsLookingAhead)
        {
            (process.Status, process.Asks) = (RankStatus.Blocked, claim);
            return false;
        }

        (process.Decision, process.Asks) = (Decision.None, null);
        process.OneSided = process.OneSided with { Claims = process.OneSided.Claims.Add(claim) };
        if (_locksExclude && run.World.Claims.GetValueOrDefault(claim, process.Rank) is var earlier and not Several)
        {
            _rivals.UnionWith(
                run.World.Claims.Where(each => each.Value != process.Rank && each.Key.Excludes(claim))
                    .Select(each => (each.Key.Line, claim.Line))
            );
            run.World.Claims = run.World.Claims.SetItem(claim, earlier == process.Rank ? earlier : Several);
        }

        return true;
    }

    public void NoteWaiting(RankState process)
    {
        if (_locksExclude)
        {
            _heldLong.UnionWith(process.OneSided.Claims.Select(claim => claim.Line));
        }
    }

    // The request of a one-sided call is no wait for another rank.
    public void NoteWaiting(RankState process, Term[] awaited)
    {
        if (
            _locksExclude
            && Array.Exists(awaited, handle =>
                process.Requests[handle.Id] is { } request
                && request.Operation.CommunicatorHandle != Term.Int(Reserved.Self)
            )
        )
        {
            NoteWaiting(process);
        }
    }

    // A lock that was given back before all ranks met is no rival of a later one.
    public void SettleClaims()
    {
        if (!run.World.Claims.IsEmpty)
        {
            HashSet<LockClaim> held = [.. run.World.Processes.SelectMany(process => process.OneSided.Claims)];
            run.World.Claims = run.World.Claims.RemoveRange(
                run.World.Claims.Keys.Where(claim => !held.Contains(claim))
            );
        }
    }
}
