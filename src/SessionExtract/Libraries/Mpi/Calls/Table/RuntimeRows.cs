using SessionExtract.Libraries.Mpi.Handles;
using static SessionExtract.Libraries.Mpi.Calls.Table.Rows;

namespace SessionExtract.Libraries.Mpi.Calls.Table;

/// <summary>The rows under "Start, end and errors" in the manual.</summary>
internal static class RuntimeRows
{
    public static IEnumerable<MpiFunction> All() =>
        InTopic(
            "Start, end and errors",
            CollectiveFamily.Management,
            [
                Always(Modelled("Init", [], call => RuntimeCalls.Initialise(call, withThreads: false))),
                Always(
                    Modelled("Init_thread", [Arg.Argc, Arg.Argv, Arg.RequiredLevel, Arg.Result], call =>
                        RuntimeCalls.Initialise(call, withThreads: true)
                    )
                ),
                Modelled(MpiCollective.Finalize, [], RuntimeCalls.Finalise),
                Always(
                    Local("Abort", [Arg.Comm.Unchecked, Arg.ErrorCode], call =>
                        call.Invocation.Abort(call[Arg.ErrorCode])
                    )
                ),
                Always(Local("Initialized", [Arg.Flag], call => RuntimeCalls.Phase(call, ProcessField.Running))),
                Always(Local("Finalized", [Arg.Flag], call => RuntimeCalls.Phase(call, ProcessField.Finished))),
                Local("Query_thread", [Arg.Result], call =>
                    call.Store(call[Arg.Result], call[ProcessField.ThreadLevel])
                ),
                Local("Is_thread_main", [Arg.Flag], call => call.Store(call[Arg.Flag], 1)),
                Local("Wtime", [], RuntimeCalls.Clock),
                Local("Wtick", [], RuntimeCalls.Tick),
                Always(Local("Get_version", [Arg.Result, Arg.SecondResult], RuntimeCalls.GetVersion)),
                Always(
                    Local("Get_library_version", [Arg.Text, Arg.Length], call =>
                        Parameters.Text(call, MpiConstants.MaxLibraryVersion, "the library's version")
                    )
                ),
                Local("Get_processor_name", [Arg.Text, Arg.Result], RuntimeCalls.GetProcessorName),
                Always(Local("Pcontrol", [])),
                Local("Alloc_mem", [Arg.Size, Arg.Info, Arg.BaseResult], call => RuntimeCalls.Allocate(call)),
                Local("Free_mem", [Arg.Base], RuntimeCalls.Free),
                Local(
                    "Comm_set_errhandler Errhandler_set",
                    [Arg.Object.As(ArgKind.Communicator), Arg.Handler],
                    ErrorHandlers.Set
                ),
                Local("Win_set_errhandler", [Arg.Object.As(ArgKind.Window), Arg.Handler], ErrorHandlers.Set),
                Local("File_set_errhandler Session_set_errhandler", [Arg.Object, Arg.Handler], ErrorHandlers.Set),
                Local(
                    "Comm_get_errhandler Errhandler_get Win_get_errhandler Session_get_errhandler",
                    [Arg.Object, Arg.Result],
                    call => ErrorHandlers.Get(call, MpiConstants.ErrorsAreFatal)
                ),
                Local("File_get_errhandler", [Arg.Object, Arg.Result], call =>
                    ErrorHandlers.Get(call, MpiConstants.ErrorsReturn)
                ),
                Local("Comm_call_errhandler Win_call_errhandler", [Arg.Object, Arg.ErrorCode], call =>
                    ErrorHandlers.Call(call, MpiConstants.ErrorsAreFatal)
                ),
                Local("File_call_errhandler", [Arg.Object, Arg.ErrorCode], call =>
                    ErrorHandlers.Call(call, MpiConstants.ErrorsReturn)
                ),
                Local(
                    "Comm_create_errhandler Errhandler_create Win_create_errhandler File_create_errhandler",
                    [Arg.Callback, Arg.Created.As(ArgKind.UnknownHandle)],
                    RuntimeCalls.TakeCallbacks
                ),
                Always(
                    Local("Errhandler_free", [Arg.Handle], call =>
                        call.Store(call[Arg.Handle], MpiConstants.ErrhandlerNull)
                    )
                ),
                Always(
                    Local("Error_class", [Arg.ErrorCode, Arg.Result], call =>
                        call.Store(call[Arg.Result], call[Arg.ErrorCode])
                    )
                ),
                Always(
                    Local("Error_string", [Arg.ErrorCode, Arg.Text, Arg.Length], call =>
                        Parameters.Text(call, MpiConstants.MaxErrorString, "an error's text")
                    )
                ),
                Always(Opaque("Add_error_class Add_error_code Add_error_string")),
                Local("Comm_get_parent", [Arg.Result], call => call.Store(call[Arg.Result], MpiConstants.CommNull)),
                Unsupported(
                    "Comm_spawn Comm_spawn_multiple Comm_accept Comm_connect Comm_join Open_port Close_port "
                        + "Publish_name Unpublish_name Lookup_name",
                    "is not supported: it changes the set of processes"
                ),
                Always(Modelled("Session_init", [Arg.Info, Arg.Handler, Arg.Created], Sessions.Open)),
                Modelled("Session_finalize", [Arg.Handle], Sessions.Close),
                Modelled(
                    "Group_from_session_pset",
                    [Arg.Object, Arg.Text.As(ArgKind.Pointer), Arg.Created],
                    Sessions.GroupOfSet
                ),
                Modelled(
                    "Comm_create_from_group",
                    [Arg.Group, Arg.Text.As(ArgKind.Pointer), Arg.Info, Arg.Handler, Arg.Created],
                    Sessions.CreateCommunicator
                ),
                Modelled(
                    "Intercomm_create_from_groups",
                    [
                        Arg.Group,
                        Arg.Leader,
                        Arg.OtherGroup,
                        Arg.RemoteLeader,
                        Arg.Text.As(ArgKind.Pointer),
                        Arg.Info,
                        Arg.Handler,
                        Arg.Created,
                    ],
                    Sessions.CreateInter
                ),
                Local("Session_get_info", [Arg.Object, Arg.Created.As(ArgKind.UnknownHandle)], Sessions.RequireSession),
                Opaque("Session_get_nth_pset Session_get_num_psets Session_get_pset_info"),
                Always(
                    Local(
                        "Session_create_errhandler",
                        [Arg.Callback, Arg.Created.As(ArgKind.UnknownHandle)],
                        RuntimeCalls.TakeCallbacks
                    )
                ),
                Always(
                    Local("Session_call_errhandler", [Arg.Object, Arg.ErrorCode], call =>
                        ErrorHandlers.Call(call, MpiConstants.ErrorsAreFatal)
                    )
                ),
            ]
        );
}
