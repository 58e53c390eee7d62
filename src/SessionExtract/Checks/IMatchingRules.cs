using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Checks;

/// <summary>
/// A group of ranks that communicate apart from all others, as one side of it sees it. Ranks are those of the world.
/// </summary>
internal interface ICommunicator
{
    /// <summary>Equal on all members, and on no other communicator.</summary>
    object Context { get; }

    string Name { get; }

    /// <summary>The size of the local group.</summary>
    int Count { get; }

    /// <summary>The size of the group that peers belong to.</summary>
    int PeerCount { get; }

    /// <summary>All who take part in a collective, in an order that they agree on.</summary>
    IReadOnlyList<int> All { get; }

    /// <summary>The place of a member in <see cref="All"/>.</summary>
    int IndexOf(int worldRank);

    int PeerToWorld(int rank);

    /// <summary>The number by which a member is named as a peer, or -1.</summary>
    int PeerRankOf(int worldRank);

    /// <summary>The root that a member names; null if there is none, or this member does not say.</summary>
    int? RootOf(MemberCall part);
}

/// <summary>
/// All that the engine asks of a library: what its handles mean, and what its collectives demand and deliver.
/// </summary>
internal interface IMatchingRules
{
    IDatatypes Datatypes { get; }

    /// <summary>Null if the handle is not known well enough.</summary>
    ICommunicator? CommunicatorOf(Term handle, int size, int worldRank);

    /// <summary>
    /// A number on which the members of a communicator depend, if it takes no more than that to know them.
    /// </summary>
    Term? OpenNumberOf(Term handle, int size, int worldRank) => null;

    /// <summary>Whether a request outlives its completion, to be started again.</summary>
    bool IsPersistent(Term request);

    /// <summary>Checks what two members of a collective can be seen to disagree on before the others arrive.</summary>
    Violation? CheckPair(MemberCall a, MemberCall b, ICommunicator communicator, Predicate<Breach> breaks);

    /// <summary>Checks all members, which are in the order of <see cref="ICommunicator.All"/>.</summary>
    Violation? CheckMembers(IReadOnlyList<MemberCall> parts, ICommunicator communicator, Predicate<Breach> breaks);

    /// <summary>
    /// The value of one member's output; null if it is not known. A member that has not arrived is null.
    /// </summary>
    Term? ResultOf(IReadOnlyList<MemberCall?> parts, ICommunicator communicator, int member, Output output);
}
