using SessionExtract.Checks;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Rma;

internal enum LockMode
{
    None,
    Shared,
    Exclusive,
}

/// <summary>
/// One rank's use of some rank's memory: either end of a one-sided call, or a plain access to a window.
/// </summary>
/// <param name="Leaf">Where it is made.</param>
/// <param name="Line">That node's number in the script.</param>
/// <param name="Actor">Who makes it.</param>
/// <param name="Owner">Whose memory it is.</param>
/// <param name="Data">The memory.</param>
/// <param name="Writes">Whether it may change it.</param>
internal sealed record Access(Leaf Leaf, int Line, int Actor, int Owner, Message Data, bool Writes)
{
    public const int Pending = int.MaxValue;

    /// <summary>The context of its window, and the world rank that the call names. Null for a plain access.</summary>
    public (object Window, int Target)? Route { get; init; }

    /// <summary>Whether it is the end at the target.</summary>
    public bool IsRemote { get; init; }

    /// <summary>Of an atomic access, its operator.</summary>
    public Term? Operator { get; init; }

    /// <summary>The lock that its actor holds on the owner.</summary>
    public LockMode Lock { get; init; }

    public Term? Request { get; init; }

    /// <summary>When it happens, if the run has not decided that.</summary>
    public Term Condition { get; init; } = Term.True;

    /// <summary>When it was complete, on its actor's clock.</summary>
    public int Completed { get; init; } = Pending;

    /// <summary>
    /// Whether it is over once its call is complete at the origin: only a write to the target that fetches nothing
    /// takes longer.
    /// </summary>
    public bool EndsLocally => !IsRemote || Leaf is RemoteAccess { Received: not null };

    /// <summary>Whether a new access, by a rank that knows this much, races with it.</summary>
    public bool RacesWith(Access later, VectorClock known, IDatatypes datatypes, Func<Message, Message, bool> overlap)
    {
        bool ordered = Completed != Pending && (Actor == later.Actor || known.Includes(Actor, Completed));
        bool excluded =
            Actor != later.Actor
            && Lock != LockMode.None
            && later.Lock != LockMode.None
            && (Lock == LockMode.Exclusive || later.Lock == LockMode.Exclusive);
        return (Writes || later.Writes)
            && !ordered
            && !excluded
            && !IsAtomicWith(later, datatypes)
            && overlap(Data, later.Data);
    }

    // Two ranks' updates are atomic only for one basic type, and under one operator. One that only reads goes with any.
    private bool IsAtomicWith(Access other, IDatatypes datatypes) =>
        Operator is not null
        && other.Operator is not null
        && (
            Operator == other.Operator
            || Actor == other.Actor
            || !Writes
            || !other.Writes
            || !Operator.IsInt
            || !other.Operator.IsInt
        )
        && (
            Actor == other.Actor
            || Data.Datatype == other.Data.Datatype
            || datatypes.Difference(Data, other.Data) is null
        );
}
