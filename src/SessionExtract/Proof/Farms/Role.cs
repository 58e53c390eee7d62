using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Farms;

/// <summary>What the hub of a farm does, or each of its workers.</summary>
/// <param name="Ranks">The condition on a rank that plays it.</param>
/// <param name="First">The node of the tree at which it begins.</param>
/// <param name="Body">Its nodes, each under its guard.</param>
internal sealed record Role(Term Ranks, Node First, Sequence Body)
{
    /// <summary>The call that stands for all of it among the collectives.</summary>
    public Collective Meeting =>
        field ??= new Collective
        {
            Site = Body.Descendants().OfType<Communication>().First().Site,
            Function = "the farm",
            Kind = Farm.Kind,
            Flow = Flow.AllToAll,
            Communicator = MpiConstants.CommWorld,
            Request = Term.Handle(Farm.Kind, long.MinValue + Ranks.Id),
            IsBlocking = true,
        };

    public Wait End =>
        new()
        {
            Site = Meeting.Site,
            Function = Meeting.Function,
            Requests = [Meeting.Request],
        };
}
