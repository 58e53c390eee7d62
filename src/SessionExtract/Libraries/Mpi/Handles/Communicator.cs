using System.Runtime.CompilerServices;
using SessionExtract.Checks;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.Mpi.Handles;

/// <summary>A communicator whose members are known, as one side of it sees it.</summary>
internal sealed class Communicator : ICommunicator
{
    private static readonly ConditionalWeakTable<Term, Communicator> s_known = [];

    [ThreadStatic]
    private static (Term Handle, int Size, Communicator Value) s_world;

    private readonly Term _group;
    private readonly Term _peerGroup;
    private readonly IReadOnlyList<int> _peers;

    private Communicator(Term channel, IReadOnlyList<int> members, IReadOnlyList<int> peers)
    {
        (Channel, Context, _group, _peerGroup) = (
            channel,
            Communicators.Context(channel),
            Communicators.Group(channel),
            Communicators.Peers(channel)
        );
        (Members, _peers, IsInter) = (members, peers, Communicators.IsInter(channel) == Term.True);
        All =
            !IsInter ? members
            : members[0] < peers[0] ? [.. members, .. peers]
            : [.. peers, .. members];
    }

    public Term Channel { get; }

    /// <summary>Equal on all members, of both groups, and on no other communicator.</summary>
    public object Context { get; }

    public bool IsInter { get; }

    /// <summary>The world ranks of the local group.</summary>
    public IReadOnlyList<int> Members { get; }

    /// <summary>The size of the local group.</summary>
    public int Count => Members.Count;

    /// <summary>The size of the group that peers belong to.</summary>
    public int PeerCount => _peers.Count;

    /// <summary>The world ranks of all who take part in a collective, in an order that both groups agree on.</summary>
    public IReadOnlyList<int> All { get; }

    public string Name => Communicators.Name((Term)Context);

    /// <summary>
    /// Null if the handle is not known well enough, or is not that of a communicator, a window or a file.
    /// </summary>
    public static Communicator? Of(Term handle, int size, int worldRank)
    {
        if (handle == s_world.Handle && size == s_world.Size)
        {
            return s_world.Value;
        }

        Term channel = Communicators.ChannelOf(handle, size, worldRank);
        if (
            !s_known.TryGetValue(channel, out Communicator? known)
            && channel.Op == Op.Handle
            && Groups.Members(Communicators.Group(channel)) is { Count: > 0 } members
            && Groups.Members(Communicators.Peers(channel)) is { Count: > 0 } peers
        )
        {
            s_known.Add(channel, known = new Communicator(channel, members, peers));
        }

        if (handle is { IsInt: true, Value: MpiConstants.CommWorld })
        {
            s_world = (handle, size, known!);
        }

        return known;
    }

    /// <summary>The rank in the local group, or -1.</summary>
    public int RankOf(int worldRank) => Groups.IndexOf(_group, worldRank);

    public int PeerToWorld(int rank) => _peers[rank];

    /// <summary>The rank that a status shows for a sender, or -1.</summary>
    public int PeerRankOf(int worldRank) => Groups.IndexOf(_peerGroup, worldRank);

    /// <summary>The place of a member in <see cref="All"/>.</summary>
    public int IndexOf(int worldRank)
    {
        bool localFirst = All[0] == Members[0];
        return RankOf(worldRank) is >= 0 and var local
            ? local + (localFirst ? 0 : PeerCount)
            : PeerRankOf(worldRank) + (localFirst ? Count : 0);
    }

    /// <summary>The same communicator, as a member of either group sees it.</summary>
    public Communicator SeenBy(int worldRank) =>
        !IsInter || RankOf(worldRank) >= 0
            ? this
            : Of(Communicators.Channel((Term)Context, _peerGroup, _group), 0, worldRank)!;

    public int? RootOf(MemberCall part) => CollectiveRules.RootOf(part, this);
}
