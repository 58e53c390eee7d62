using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Proof.Sizes;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof;

/// <summary>The communicator of a step, as a formula of the rank that is there.</summary>
/// <param name="Channel">What its members share.</param>
/// <param name="IsKnown">
/// Whether all its members that get to the step in the same pass name this same communicator there.
/// </param>
internal sealed record StepTeam(Term Channel, bool IsKnown)
{
    private static Term Everyone => Groups.Progression(0, Term.Size, 1);

    /// <summary>Whether it holds all ranks, in the order of MPI_COMM_WORLD.</summary>
    public bool IsWhole =>
        Channel.Op == Op.Handle
        && !Channel.IsRanked
        && Group == Everyone
        && Communicators.IsInter(Channel) == Term.False;

    /// <summary>Of a whole team, how the proof counts its ranks, if not from 0.</summary>
    public Rotation? Rotation { get; init; }

    public Term Context => Communicators.Context(Channel);

    public Term Group => Communicators.Group(Channel);

    public static StepTeam Of(ProofStep step)
    {
        Term handle = step.Close(((Posting)step.Node).Communicator).Given(step.Guard);
        Term channel = Communicators.ChannelOf(handle, Term.Size, Term.Rank).Given(step.Guard);

        var team = new StepTeam(channel, IsOne(handle) && Communicators.IsInter(channel) == Term.False);
        return team with { IsKnown = team.IsKnown || team.IsWhole, Rotation = step.Rotation };
    }

    /// <summary>The channel that a collective creates, if that is whole again.</summary>
    public static Term? Created(ProofStep step, Collective node)
    {
        Term[] arguments = [.. node.Arguments.Select(each => step.Close(each).Given(step.Guard))];
        bool keepsAll = MpiCollective.Of(node) switch
        {
            var kind when kind.IsAnyOf(MpiCollective.CommDup, MpiCollective.CommDupWithInfo) => true,
            var kind when kind.IsAnyOf(MpiCollective.CommSplit, MpiCollective.CartCreate) => arguments
                is [_, var colour, var key, ..]
                && !colour.IsRanked
                && colour.Min >= 0
                && (!key.IsRanked || !(key - Term.Rank).IsRanked),
            _ => false,
        };
        return keepsAll && Of(step).IsWhole
            ? Communicators.Channel(Term.Handle(node.Kind.Name, step.Place, [.. step.Any.Passes]), Everyone)
            : null;
    }

    /// <summary>The condition that a rank of the world is a member.</summary>
    public Term Has(Term rank) => IsWhole ? Term.True : Groups.Contains(Group, rank);

    public Term ToWorld(Term rank) =>
        rank is { IsInt: true, Value: < 0 } ? rank
        : IsWhole ? Rotation?.DistanceOf(rank) ?? rank
        : Groups.Member(Group, rank);

    public Term FromWorld(Term rank) => IsWhole ? Rotation?.RankAt(rank) ?? rank : Groups.Position(Group, rank);

    // One call has made it for all its members, if the token of that call is the same everywhere. All ranks may also
    // agree on one of several such.
    private static bool IsOne(Term handle) =>
        handle.Op == Op.Ite
            ? !handle.Args[0].IsRanked && IsOne(handle.Args[1]) && IsOne(handle.Args[2])
            : handle.IsInt
                || (
                    Origin.Of(handle) is { Function: not ("MPI_Comm_create_group" or "MPI_Intercomm_merge") }
                    && !handle.Args[0].IsRanked
                );
}
