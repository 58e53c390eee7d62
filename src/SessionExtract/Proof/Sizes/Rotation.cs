using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Solver;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Sizes;

/// <summary>
/// Counts the ranks from the root of a tree, as the program does with <c>(rank - root + N) % N</c>. In a proof that is
/// read this way, the rank is that distance, and the ranks of a communicator are turned into it and back.
/// </summary>
/// <param name="Distance">The program's term for it.</param>
/// <param name="Root">It must lie between 0 and N.</param>
internal sealed record Rotation(Term Distance, Term Root)
{
    /// <summary>Null unless the program takes such a distance apart, and makes only plain calls on the world.</summary>
    public static Rotation? Of(CommTree tree)
    {
        static bool IsDistance(Term term) =>
            term is { Op: Op.Remainder, Args: [var sum, { Op: Op.Size }] }
            && sum.CoefficientOf(Term.Rank) == 1
            && sum.CoefficientOf(Term.Size) == 1
            && sum != Term.Rank + Term.Size
            && !(sum - Term.Rank).Has(Traits.Ranked | Traits.Variable);
        static bool IsPlain(Node node) =>
            node switch
            {
                Posting { Communicator: not { IsInt: true, Value: MpiConstants.CommWorld } } => false,
                Post post => post.Peer.Cases()
                    ?.All(each => each.Value.Max >= 0 || each.Value == Term.Int(MpiConstants.ProcNull)) == true,
                Collective call => call.IsFinalize
                    || (
                        MpiCollective.Of(call).Family == CollectiveFamily.Data
                        && !call.Details.Any(term => term.Mentions(Term.Peer))
                    ),
                _ => node is not Communication or Wait,
            };

        HashSet<Term> seen = [];
        Term? distance = tree
            .Nodes.SelectMany(node => node.Steering)
            .SelectMany(term => term.Subterms(each => each.IsRanked, seen))
            .SelectMany(part =>
                part.Op == Op.Sum ? part.Args.Where(each => Math.Abs(part.CoefficientOf(each)) > 1)
                : part.Op is Op.Decision or Op.Ite ? []
                : part.Args
            )
            .FirstOrDefault(IsDistance);

        // A distance that is itself a peer is only the neighbour in a ring.
        return distance is not null && tree.Nodes.All(node => IsPlain(node) && (node as Post)?.Peer != distance)
            ? new Rotation(distance, Term.Rank + Term.Size - distance.Args[0])
            : null;
    }

    /// <summary>The rank at a distance from the root.</summary>
    public Term RankAt(Term distance) =>
        Term.Ite(Term.Less(distance + Root, Term.Size), distance + Root, distance + Root - Term.Size);

    public Term DistanceOf(Term rank) => Term.Ite(Term.Less(rank, Root), rank - Root + Term.Size, rank - Root);

    /// <summary>What a part of one of the tree's terms becomes, if it is the rank or the distance.</summary>
    public Term? Turn(Term term) =>
        term == Distance ? Term.Rank
        : term == Term.Rank ? RankAt(Term.Rank)
        : null;

    /// <summary>The distance of a peer, without the laps round the ring if they make no difference.</summary>
    public Term DistanceOfPeer(Case peer, Reasoner reasoner)
    {
        Term sum = new WithoutLaps(this).Apply(peer.Value) - Root;
        Term plain = sum - (Term.Size * sum.CoefficientOf(Term.Size));
        return reasoner.Implies(
            peer.Guard,
            Term.And(Term.Within(plain, 0, Term.Size), Term.Equal(RankAt(plain), peer.Value))
        )
            ? plain
            : DistanceOf(peer.Value);
    }

    private sealed class WithoutLaps(Rotation rotation) : Substitution
    {
        protected override Term? Rewrite(Term term) =>
            term == rotation.RankAt(Term.Rank) ? Term.Rank + rotation.Root
            : term is { Op: Op.Remainder, Args: [var dividend, { Op: Op.Size }] } && dividend.IsRanked ? Apply(dividend)
            : null;
    }
}
