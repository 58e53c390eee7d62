using SessionExtract.Mpi;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof;

/// <summary>The communicators that a proof follows: those that hold all ranks, in the order of MPI_COMM_WORLD.</summary>
internal static class Teams
{
    private static Term Everyone => Groups.Progression(0, Term.Size, 1);

    public static Term Channel(Step step) => Communicators.ChannelOf(step.Close(((Posting)step.Node).Communicator), Term.Size, Term.Rank).Given(step.Guard);

    public static bool IsWhole(Term channel) =>
        channel.Op == Op.Handle && !channel.IsRanked && Communicators.Group(channel) == Everyone && Communicators.IsInter(channel) == Term.False;

    /// <summary>The channel that a collective creates, if that is whole again.</summary>
    public static Term? Created(Step step, Collective node)
    {
        Term[] arguments = [.. node.Arguments.Select(each => step.Close(each).Given(step.Guard))];
        bool keepsAll = node.Name switch
        {
            "Comm_dup" or "Comm_dup_with_info" => true,
            "Comm_split" or "Cart_create" => !arguments[1].IsRanked && arguments[1].Min >= 0 && (!arguments[2].IsRanked || !(arguments[2] - Term.Rank).IsRanked),
            _ => false,
        };
        return keepsAll && IsWhole(Channel(step)) ? Communicators.Channel(Term.Handle(node.Name, step.Place, [.. step.Any.Passes]), Everyone) : null;
    }
}
