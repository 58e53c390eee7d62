using SessionExtract.Checks;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi;

/// <summary>MPI, as the engine sees it.</summary>
internal sealed class MpiMatchingRules : IMatchingRules
{
    public IDatatypes Datatypes => MpiDatatypes.Instance;

    public ICommunicator? CommunicatorOf(Term handle, int size, int worldRank) =>
        Communicator.Of(handle, size, worldRank);

    public Term? OpenNumberOf(Term handle, int size, int worldRank) =>
        Groups.OpenNumber(Communicators.Group(Communicators.ChannelOf(handle, size, worldRank)));

    public bool IsPersistent(Term request) => Origin.Of(request)?.Kind == ObjectKind.PersistentRequest;

    public Violation? CheckPair(MemberCall a, MemberCall b, ICommunicator communicator, Predicate<Breach> breaks) =>
        CollectiveRules.CheckPair(a, b, (Communicator)communicator, breaks);

    public Violation? CheckMembers(
        IReadOnlyList<MemberCall> parts,
        ICommunicator communicator,
        Predicate<Breach> breaks
    ) => CollectiveRules.Check(parts, (Communicator)communicator, breaks);

    public Term? ResultOf(IReadOnlyList<MemberCall?> parts, ICommunicator communicator, int member, Output output) =>
        CollectiveResults.Value(parts, (Communicator)communicator, member, output);
}
