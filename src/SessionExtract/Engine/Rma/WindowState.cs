using SessionExtract.Checks;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Rma;

/// <summary>A rank's part in a window.</summary>
/// <param name="Context">The window's.</param>
/// <param name="Node">The call that made it.</param>
/// <param name="Memory">As in <see cref="Epoch.Memory"/>.</param>
internal sealed record Window(object Context, Epoch Node, Message Memory)
{
    public const int Everyone = -1;
}

/// <summary>What the checks of one-sided communication remember about a rank.</summary>
internal sealed record WindowState
{
    public static WindowState None { get; } = new();

    public ImmutableList<Window> Windows { get; init; } = [];

    /// <summary>The locks that it holds.</summary>
    public ImmutableList<LockClaim> Claims { get; init; } = [];

    /// <summary>The accesses to its memory that a later one might race with, oldest first.</summary>
    public ImmutableList<Access> Accesses { get; init; } = [];

    /// <summary>The ranks whose memory its own pending accesses reach.</summary>
    public ImmutableSortedSet<int> Reached { get; init; } = [];

    /// <summary>The ranks that wait to learn where its new window lies.</summary>
    public ImmutableList<int> Askers { get; init; } = [];

    public VectorClock Knowledge { get; init; } = VectorClock.None;

    /// <summary>When it last joined a collective that synchronised all ranks, on its own clock.</summary>
    public int Settled { get; init; }

    public Window? WindowOf(object context) => Windows.Find(each => each.Context.Equals(context));

    public LockMode LockOn(Window window, int target) =>
        Claims
            .Find(claim =>
                claim.Context.Equals(window.Context) && (claim.Target == target || claim.Target == Window.Everyone)
            )
            ?.Mode
        ?? LockMode.None;

    public WindowState With(Access access, IDatatypes datatypes)
    {
        bool IsAlike(Access each) =>
            each.Leaf == access.Leaf
            && each.Actor == access.Actor
            && each.Writes == access.Writes
            && each.Condition == access.Condition;
        ImmutableList<Access> kept = Accesses.RemoveAll(each => IsAlike(each) && each.Data == access.Data);

        // A loop that goes through an array makes one long access.
        bool Precedes(Message first, Message next) =>
            first.Datatype == next.Datatype
            && first.Datatype.IsInt
            && !first.IsOpen
            && !next.IsOpen
            && first.Address + (first.Count * datatypes.Extent(first.Datatype)) == next.Address;
        if (
            access is { Completed: Access.Pending, Request: null }
            && kept.FindLast(IsAlike) is { } last
            && last with { Data = access.Data } == access
            && (Precedes(last.Data, access.Data) || Precedes(access.Data, last.Data))
        )
        {
            Message lower = Precedes(last.Data, access.Data) ? last.Data : access.Data;
            (kept, access) = (
                kept.Remove(last),
                access with
                {
                    Data = lower with { Count = last.Data.Count + access.Data.Count },
                }
            );
        }

        return this with
        {
            Accesses = (kept.Count < EngineLimits.MostRememberedAccesses ? kept : kept.RemoveAt(0)).Add(access),
        };
    }
}
