using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Trees;
using static SessionExtract.Libraries.Mpi.Calls.Table.Rows;

namespace SessionExtract.Libraries.Mpi.Calls.Table;

/// <summary>The rows under "Communicators and groups" in the manual.</summary>
internal static class CommunicatorRows
{
    public static IEnumerable<MpiFunction> All() =>
        InTopic(
            "Communicators and groups",
            CollectiveFamily.Management,
            [
                Local("Comm_rank", [Arg.Comm, Arg.Result], CommunicatorCalls.Rank),
                Local("Comm_size", [Arg.Comm, Arg.Result], CommunicatorCalls.Size),
                Local("Comm_remote_size", [Arg.Comm, Arg.Result], CommunicatorCalls.RemoteSize),
                Local("Comm_test_inter", [Arg.Comm, Arg.Flag], CommunicatorCalls.TestInter),
                Local("Comm_compare", [Arg.Comm, Arg.OtherComm, Arg.Result], CommunicatorCalls.Compare),
                Modelled(MpiCollective.CommDup, [Arg.Comm, Arg.Created], CommunicatorCalls.Duplicate),
                Immediate("Comm_idup", MpiCollective.CommDup, [Arg.Comm, Arg.Created], CommunicatorCalls.Duplicate),
                Modelled(MpiCollective.CommDupWithInfo, [Arg.Comm, Arg.Info, Arg.Created], CommunicatorCalls.Duplicate),
                Immediate(
                    "Comm_idup_with_info",
                    MpiCollective.CommDupWithInfo,
                    [Arg.Comm, Arg.Info, Arg.Created],
                    CommunicatorCalls.Duplicate
                ),
                Modelled(
                    MpiCollective.CommSplit,
                    [Arg.Comm, Arg.Colour, Arg.Key, Arg.Created],
                    CommunicatorCalls.Split
                ),
                Modelled(
                    MpiCollective.CommSplitType,
                    [Arg.Comm, Arg.SplitType, Arg.Key, Arg.Info, Arg.Created],
                    CommunicatorCalls.SplitByNode
                ),
                Modelled(MpiCollective.CommCreate, [Arg.Comm, Arg.Group, Arg.Created], CommunicatorCalls.Create),
                Modelled(
                    "Comm_create_group",
                    [Arg.Comm, Arg.Group, Arg.Tag, Arg.Created],
                    CommunicatorCalls.CreateForGroup
                ),
                Modelled(
                    MpiCollective.IntercommCreate,
                    [Arg.Comm, Arg.Leader, Arg.OtherComm.Unchecked, Arg.RemoteLeader, Arg.Tag, Arg.Created],
                    CommunicatorCalls.CreateInter
                ),
                Modelled(MpiCollective.IntercommMerge, [Arg.Comm, Arg.IsHigh, Arg.Created], CommunicatorCalls.Merge),
                Modelled("Comm_free Comm_disconnect", [Arg.Handle], CommunicatorCalls.Free),
                Modelled("Comm_set_info", [Arg.Comm, Arg.Info], call =>
                    Collectives.Meet(call, call[Arg.Comm], Flow.None)
                ),
                Modelled("Comm_group", [Arg.Object.As(ArgKind.Communicator), Arg.Created], CommunicatorCalls.Group),
                Modelled("Comm_remote_group", [Arg.Comm, Arg.Created], CommunicatorCalls.RemoteGroup),
                Modelled("Group_incl", [Arg.Group, Arg.Count, Arg.Ranks, Arg.Created], call =>
                    GroupCalls.Choose(call, excludes: false)
                ),
                Modelled("Group_excl", [Arg.Group, Arg.Count, Arg.Ranks, Arg.Created], call =>
                    GroupCalls.Choose(call, excludes: true)
                ),
                Modelled("Group_range_incl", [Arg.Group, Arg.Count, Arg.Ranges, Arg.Created], call =>
                    GroupCalls.ChooseRanges(call, excludes: false)
                ),
                Modelled("Group_range_excl", [Arg.Group, Arg.Count, Arg.Ranges, Arg.Created], call =>
                    GroupCalls.ChooseRanges(call, excludes: true)
                ),
                Modelled("Group_union", [Arg.Group, Arg.OtherGroup, Arg.Created], call =>
                    GroupCalls.Combine(call, Groups.Union)
                ),
                Modelled("Group_intersection", [Arg.Group, Arg.OtherGroup, Arg.Created], call =>
                    GroupCalls.Combine(call, Groups.Intersection)
                ),
                Modelled("Group_difference", [Arg.Group, Arg.OtherGroup, Arg.Created], call =>
                    GroupCalls.Combine(call, Groups.Difference)
                ),
                Modelled("Group_free", [Arg.Handle], call => Parameters.Release(call, ObjectKind.Group)),
                Local("Group_size", [Arg.Group, Arg.Result], GroupCalls.Size),
                Local("Group_rank", [Arg.Group, Arg.Result], GroupCalls.Rank),
                Local("Group_compare", [Arg.Group, Arg.OtherGroup, Arg.Result], GroupCalls.Compare),
                Local(
                    "Group_translate_ranks",
                    [Arg.Group, Arg.Count, Arg.Ranks, Arg.OtherGroup, Arg.Translated],
                    GroupCalls.Translate
                ),
            ]
        );
}
