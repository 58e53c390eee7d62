using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Trees;
using static SessionExtract.Libraries.Mpi.Calls.Table.Rows;

namespace SessionExtract.Libraries.Mpi.Calls.Table;

/// <summary>The rows under "One-sided" in the manual.</summary>
internal static class WindowRows
{
    public static IEnumerable<MpiFunction> All() =>
        InTopic(
            "One-sided",
            CollectiveFamily.Window,
            [
                Modelled(
                    "Win_create",
                    [Arg.Base, Arg.Size.Unchecked, Arg.Unit, Arg.Info, Arg.Comm, Arg.Created],
                    call => WindowCalls.Create(call, Flavour.Created)
                ),
                Modelled(
                    "Win_allocate",
                    [Arg.Size.Unchecked, Arg.Unit, Arg.Info, Arg.Comm, Arg.BaseResult, Arg.Created],
                    call => WindowCalls.Create(call, Flavour.Allocated)
                ),
                Modelled(
                    "Win_allocate_shared",
                    [Arg.Size.Unchecked, Arg.Unit, Arg.Info, Arg.Comm, Arg.BaseResult, Arg.Created],
                    call => WindowCalls.Create(call, Flavour.Shared)
                ),
                Modelled("Win_create_dynamic", [Arg.Info, Arg.Comm, Arg.Created], call =>
                    WindowCalls.Create(call, Flavour.Dynamic)
                ),
                Modelled("Win_free", [Arg.Handle], WindowCalls.Free),
                Modelled("Win_attach", [Arg.Window, Arg.Base, Arg.Size], WindowCalls.Attach),
                Modelled("Win_set_info", [Arg.Window, Arg.Info], call =>
                    Collectives.Meet(call, call[Arg.Window], Flow.None)
                ),
                Modelled("Win_get_group", [Arg.Object.As(ArgKind.Window), Arg.Created], CommunicatorCalls.Group),
                Modelled(MpiCollective.WinFence, [Arg.Assertions, Arg.Window], Epochs.Fence),
                Modelled("Win_lock", [Arg.LockType, Arg.Target, Arg.Assertions, Arg.Window], Epochs.Lock),
                Modelled("Win_unlock", [Arg.Target, Arg.Window], Epochs.Unlock),
                Modelled("Win_lock_all", [Arg.Assertions, Arg.Window], Epochs.LockAll),
                Modelled("Win_unlock_all", [Arg.Window], Epochs.UnlockAll),
                Modelled("Win_flush", [Arg.Target, Arg.Window], call =>
                    Epochs.Flush(call, EpochKind.Flush, all: false)
                ),
                Modelled("Win_flush_all", [Arg.Window], call => Epochs.Flush(call, EpochKind.Flush, all: true)),
                Modelled("Win_flush_local", [Arg.Target, Arg.Window], call =>
                    Epochs.Flush(call, EpochKind.FlushLocal, all: false)
                ),
                Modelled("Win_flush_local_all", [Arg.Window], call =>
                    Epochs.Flush(call, EpochKind.FlushLocal, all: true)
                ),
                Modelled("Win_sync", [Arg.Window], Epochs.Sync),
                Modelled("Win_post", [Arg.Group, Arg.Assertions, Arg.Window], Epochs.Post),
                Modelled("Win_start", [Arg.Group, Arg.Assertions, Arg.Window], Epochs.Start),
                Modelled("Win_complete", [Arg.Window], Epochs.Complete),
                Modelled("Win_wait", [Arg.Window], Epochs.Wait),
                Modelled("Win_test", [Arg.Window, Arg.Flag], Epochs.Test),
                Remote(
                    "Put",
                    [
                        Arg.SendBuffer,
                        Arg.SendCount,
                        Arg.SendType,
                        Arg.Target,
                        Arg.Offset,
                        Arg.TargetCount,
                        Arg.TargetType,
                        Arg.Window,
                    ],
                    call => Epochs.Access(call, sends: true, receives: false, hasOperator: false)
                ),
                Remote(
                    "Get",
                    [
                        Arg.ReceiveBuffer,
                        Arg.ReceiveCount,
                        Arg.ReceiveType,
                        Arg.Target,
                        Arg.Offset,
                        Arg.TargetCount,
                        Arg.TargetType,
                        Arg.Window,
                    ],
                    call => Epochs.Access(call, sends: false, receives: true, hasOperator: false)
                ),
                Remote(
                    "Accumulate",
                    [
                        Arg.SendBuffer,
                        Arg.SendCount,
                        Arg.SendType,
                        Arg.Target,
                        Arg.Offset,
                        Arg.TargetCount,
                        Arg.TargetType,
                        Arg.Operator,
                        Arg.Window,
                    ],
                    call => Epochs.Access(call, sends: true, receives: false, hasOperator: true)
                ),
                Remote(
                    "Get_accumulate",
                    [
                        Arg.SendBuffer,
                        Arg.SendCount,
                        Arg.SendType,
                        Arg.ReceiveBuffer,
                        Arg.ReceiveCount,
                        Arg.ReceiveType,
                        Arg.Target,
                        Arg.Offset,
                        Arg.TargetCount,
                        Arg.TargetType,
                        Arg.Operator,
                        Arg.Window,
                    ],
                    call => Epochs.Access(call, sends: true, receives: true, hasOperator: true)
                ),
                Modelled(
                    "Fetch_and_op",
                    [Arg.SendBuffer, Arg.ReceiveBuffer, Arg.Datatype, Arg.Target, Arg.Offset, Arg.Operator, Arg.Window],
                    call => Epochs.AccessOne(call, swaps: false)
                ),
                Modelled(
                    "Compare_and_swap",
                    [Arg.SendBuffer, Arg.Compared, Arg.ReceiveBuffer, Arg.Datatype, Arg.Target, Arg.Offset, Arg.Window],
                    call => Epochs.AccessOne(call, swaps: true)
                ),
                Local("Win_detach", [Arg.Window, Arg.Base], WindowCalls.RequireDynamic),
                Local(
                    "Win_shared_query",
                    [Arg.Window, Arg.Target, Arg.SizeResult, Arg.Result, Arg.BaseResult],
                    WindowCalls.QueryShared
                ),
            ]
        );

    private static IEnumerable<MpiFunction> Remote(string name, Parameter[] parameters, Action<MpiCall> model) =>
        [
            .. Modelled(name, parameters, model),
            .. Immediate(
                $"R{name.ToLowerInvariant()}",
                new MpiCollective(name, CollectiveFamily.Data),
                parameters,
                model
            ),
        ];
}
