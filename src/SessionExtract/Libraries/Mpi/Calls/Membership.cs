using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>This process's place in a collective. Making one checks the root.</summary>
internal sealed class Membership
{
    public Membership(MpiCall call, Term comm, Term? root)
    {
        (Call, Comm, Root) = (call, comm, root);
        Term channel = call.Channel(comm);
        (Group, IsInter, Rank, Size, Peers) = (
            call.Here(Communicators.Group(channel)),
            Communicators.IsInter(channel),
            call.RankIn(channel),
            call.SizeOf(channel),
            call.PeerCount(channel)
        );
        if (!call.ProgramUses("Intercomm_create"))
        {
            IsInter = Term.False;
        }

        (IsRoot, IsLeaf) = root is null
            ? (Term.True, Term.True)
            : (
                Term.Ite(IsInter, Term.Equal(root, MpiConstants.Root), Term.Equal(root, Rank)),
                Term.Or(Term.Not(IsInter), Term.AtMost(0, root))
            );
        if (root is not null)
        {
            call.RequireRank(
                IsInter == Term.False
                    ? root
                    : Term.Ite(Term.And(IsInter, Term.Or(IsRoot, Term.Equal(root, MpiConstants.ProcNull))), 0, root),
                Peers,
                "root",
                comm
            );
        }
    }

    public MpiCall Call { get; }

    public Term Comm { get; }

    public Term? Root { get; }

    public Term Group { get; }

    public Term IsInter { get; }

    public Term Rank { get; }

    public Term Size { get; }

    /// <summary>How many members it exchanges data with.</summary>
    public Term Peers { get; }

    /// <summary>Whether it plays the root's part. Without a root, all do.</summary>
    public Term IsRoot { get; }

    /// <summary>Whether it exchanges data with the root, which within one group the root does too.</summary>
    public Term IsLeaf { get; }

    /// <summary>A term over <see cref="Term.Peer"/>, simplified for peers that exist.</summary>
    public Term Within(Term value) => value.Mentions(Term.Peer) ? value.Given(Term.Less(Term.Peer, Peers)) : value;

    /// <summary>The condition that a buffer is left out, where that is <paramref name="allowed"/>.</summary>
    public Term InPlace(CollectiveBuffer side, Term allowed) =>
        Term.And(Term.And(allowed, Term.Not(IsInter)), Parameters.Is(side.Base, MpiConstants.InPlace));
}
