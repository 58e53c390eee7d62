using SessionExtract.Checks;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.Mpi.Handles;

/// <summary>
/// The channels that a collective creates. Its first argument is a token that the member has never used before. A split
/// goes on with a colour and a key, MPI_Comm_create with a group, and a merge with its flag; any other gets only a new
/// context.
/// </summary>
internal static class Creations
{
    /// <summary>For each member, its new channel, MPI_COMM_NULL, or null if that is not known.</summary>
    public static Term?[] Channels(IReadOnlyList<MemberCall> parts, Communicator comm)
    {
        Term context = Communicators.NewContext(parts[0].Arguments[0], parts[0].WorldRank);
        Term Side(MemberCall part) => comm.SeenBy(part.WorldRank).Channel;
        bool Local(MemberCall part) => comm.RankOf(part.WorldRank) >= 0;
        var kind = MpiCollective.Of(parts[0].Node);
        if (kind.IsAnyOf(MpiCollective.CommSplit, MpiCollective.CommSplitType, MpiCollective.CartSub))
        {
            return Split(
                context,
                [.. parts.Select(part => (part.WorldRank, Local(part), part.Arguments[1], part.Arguments[2]))],
                comm.IsInter
            );
        }

        if (kind == MpiCollective.CommCreate && comm.IsInter)
        {
            return Split(
                context,
                [.. parts.Select(part => (part.WorldRank, Local(part), Colour(part), Position(part)))],
                isInter: true
            );
        }

        if (kind == MpiCollective.IntercommMerge)
        {
            return parts.All(part => part.Arguments[1].IsInt)
                ? Split(
                    context,
                    [.. parts.Select(part => (part.WorldRank, true, Term.Zero, Term.Truth(part.Arguments[1])))],
                    isInter: false
                )
                : [];
        }

        return kind == MpiCollective.IntercommCreate
            ?
            [
                .. Enumerable.Repeat(
                    Joined(parts.FirstOrDefault(part => part.Arguments[1] != Term.Zero), comm),
                    parts.Count
                ),
            ]
            : [.. parts.Select(part => Communicators.InContext(Side(part), context))];

        static Term Colour(MemberCall part) =>
            Term.Ite(Groups.Contains(part.Arguments[1], part.WorldRank), 0, MpiConstants.Undefined);
        static Term Position(MemberCall part) => Groups.Position(part.Arguments[1], part.WorldRank);
    }

    // A leader's second argument is the channel that the other leader offered. Both sides take the offer of the lower
    // leader.
    private static Term? Joined(MemberCall? leader, Communicator comm) =>
        leader?.Arguments[1] is { Op: Op.Handle } offer
        && Communicators.Context(offer) is { Args: [_, { IsInt: true } other] } theirs
            ? Communicators.Channel(
                other.Value < leader.WorldRank
                    ? theirs
                    : Communicators.NewContext(leader.Arguments[0], leader.WorldRank),
                Communicators.Group(comm.Channel),
                Communicators.Group(offer)
            )
            : null;

    /// <summary>
    /// Splits members, given in the order of their ranks, by colour. Nothing is known unless all colours and keys are.
    /// </summary>
    public static Term?[] Split(
        Term context,
        IReadOnlyList<(int WorldRank, bool Side, Term Colour, Term Key)> members,
        bool isInter
    )
    {
        // Only differences matter, so an unknown that all members share does no harm.
        (Term colour, Term key) = (
            members[0].Colour - members[0].Colour.Constant,
            members[0].Key - members[0].Key.Constant
        );
        if (!members.All(each => (each.Colour - colour).IsInt && (each.Key - key).IsInt))
        {
            return [];
        }

        Dictionary<(Term, bool), Term> groups = members
            .GroupBy(each => (each.Colour, each.Side))
            .ToDictionary(
                team => team.Key,
                team => Groups.List(team.OrderBy(each => each.Key.Constant).Select(each => each.WorldRank))
            );
        Term Channel(Term own, bool side)
        {
            Term group = groups[(own, side)];
            return !isInter ? Communicators.Channel(Communicators.NewContext(context, Groups.Member(group, 0)), group)
                : groups.TryGetValue((own, !side), out Term? remote)
                    ? Communicators.Channel(Communicators.NewContext(context, own), group, remote)
                : MpiConstants.CommNull;
        }

        return
        [
            .. members.Select(each =>
                each.Colour == Term.Int(MpiConstants.Undefined)
                    ? MpiConstants.CommNull
                    : Channel(each.Colour, each.Side)
            ),
        ];
    }
}
