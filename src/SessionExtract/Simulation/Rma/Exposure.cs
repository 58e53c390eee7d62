using SessionExtract.Trees;

namespace SessionExtract.Simulation.Rma;

/// <summary>A rank's part in a window.</summary>
/// <param name="Context">The window's.</param>
/// <param name="Node">The call that made it.</param>
/// <param name="Memory">As in <see cref="Epoch.Memory"/>.</param>
internal sealed record Window(object Context, Epoch Node, Message Memory)
{
    public const int Everyone = -1;

    /// <summary>The locks that the rank holds, by their target's world rank or <see cref="Everyone"/>.</summary>
    public ImmutableDictionary<int, LockMode> Locks { get; init; } = [];

    /// <summary>When it was made, on the rank's clock; null once the rank has opened an epoch on it.</summary>
    public int? Made { get; init; }

    public LockMode LockOn(int target) => Locks.GetValueOrDefault(target, Locks.GetValueOrDefault(Everyone));
}

/// <summary>What the checks of one-sided communication remember about a rank. It steers nothing, so it is no part of a world's shape.</summary>
internal sealed record Exposure
{
    /// <summary>An access is compared with at most this many earlier ones to the same rank's memory.</summary>
    public const int MostAccesses = 256;

    public static Exposure None { get; } = new();

    public ImmutableList<Window> Windows { get; init; } = [];

    /// <summary>The accesses to its memory that a later one might race with, oldest first.</summary>
    public ImmutableList<Access> Accesses { get; init; } = [];

    /// <summary>The ranks whose memory its own pending accesses reach.</summary>
    public ImmutableSortedSet<int> Reached { get; init; } = [];

    /// <summary>The ranks that wait to learn where its new window lies.</summary>
    public ImmutableList<int> Askers { get; init; } = [];

    public Knowledge Knowledge { get; init; } = Knowledge.None;

    /// <summary>When it last joined a collective that synchronised all ranks, on its own clock.</summary>
    public int Settled { get; init; }

    public Window? WindowOf(object context) => Windows.Find(each => each.Context.Equals(context));

    public Exposure With(Access access)
    {
        ImmutableList<Access> kept = Accesses.RemoveAll(
            each => each.Leaf == access.Leaf && each.Actor == access.Actor && each.Data == access.Data && each.Writes == access.Writes);
        return this with { Accesses = (kept.Count < MostAccesses ? kept : kept.RemoveAt(0)).Add(access) };
    }
}
