using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using static SessionExtract.Libraries.Mpi.Calls.Table.Rows;

namespace SessionExtract.Libraries.Mpi.Calls.Table;

/// <summary>The rows under "Attributes, info and tools" in the manual.</summary>
internal static class BookkeepingRows
{
    public static IEnumerable<MpiFunction> All() =>
        InTopic(
            "Attributes, info and tools",
            CollectiveFamily.Data,
            [
                Local(
                    "Comm_create_keyval Type_create_keyval Win_create_keyval Keyval_create",
                    [Arg.Callback, Arg.OtherCallback, Arg.Created, Arg.Value],
                    RuntimeCalls.CreateKey
                ),
                Local("Comm_free_keyval Type_free_keyval Win_free_keyval Keyval_free", [Arg.Handle], call =>
                    call.Store(call[Arg.Handle], MpiConstants.InvalidKey)
                ),
                Local("Comm_set_attr Type_set_attr Win_set_attr Attr_put", [Arg.Object, Arg.Key, Arg.Value], call =>
                    RuntimeCalls.SetAttribute(call, deletes: false)
                ),
                Local("Comm_delete_attr Type_delete_attr Win_delete_attr Attr_delete", [Arg.Object, Arg.Key], call =>
                    RuntimeCalls.SetAttribute(call, deletes: true)
                ),
                Local(
                    "Comm_get_attr Type_get_attr Attr_get",
                    [Arg.Object, Arg.Key, Arg.Result, Arg.Flag],
                    RuntimeCalls.GetAttribute
                ),
                Local(
                    "Win_get_attr",
                    [Arg.Object.As(ArgKind.Window), Arg.Key, Arg.Result, Arg.Flag],
                    WindowCalls.GetAttribute
                ),
                Local(
                    "DUP_FN",
                    [Arg.Object, Arg.Key, Arg.Extra, Arg.Value, Arg.Result, Arg.Flag],
                    RuntimeCalls.CopyAttribute
                ),
                Local("Comm_set_name Type_set_name Win_set_name", [Arg.Object, Arg.Text.As(ArgKind.Pointer)]),
                Local("Comm_get_name Type_get_name Win_get_name", [Arg.Object, Arg.Text, Arg.Length], call =>
                    Parameters.Text(call, MpiConstants.MaxObjectName, "an object's name")
                ),
                Local("Comm_get_info Win_get_info", [Arg.Object, Arg.Created.As(ArgKind.UnknownHandle)]),
                Always(Local("Info_create", [Arg.Created.As(ArgKind.UnknownHandle)])),
                Always(Local("Info_dup", [Arg.Info, Arg.Created.As(ArgKind.UnknownHandle)])),
                Always(Local("Info_create_env", [Arg.Argc, Arg.Argv, Arg.Created.As(ArgKind.UnknownHandle)])),
                Always(Local("Info_free", [Arg.Handle], RuntimeCalls.FreeInfo)),
                Always(
                    Local("Info_delete", [Arg.Info, Arg.Text.As(ArgKind.Pointer)], call =>
                        RuntimeCalls.RequireInfo(call, call[Arg.Info])
                    )
                ),
                Always(Local("Info_set", [Arg.Info, Arg.Text.As(ArgKind.Pointer)], RuntimeCalls.SetInfo)),
                Always(
                    Local("Info_get", [Arg.Info, Arg.Key, Arg.Room, Arg.Text, Arg.Flag.As(ArgKind.UnknownInt)], call =>
                        RuntimeCalls.GetInfo(call, call[Arg.Room] + 1)
                    )
                ),
                Always(
                    Local(
                        "Info_get_string",
                        [Arg.Info, Arg.Key, Arg.Result, Arg.Text, Arg.Flag.As(ArgKind.UnknownInt)],
                        call =>
                        {
                            RuntimeCalls.GetInfo(call, call.Load(call[Arg.Result]));
                            call.Store(call[Arg.Result], call.Unknown().Value(Scalar.I32));
                        }
                    )
                ),
                Always(Opaque("Info_get_nkeys Info_get_nthkey Info_get_valuelen")),
                Always(
                    "Comm Errhandler File Group Info Message Op Request Session Type Win"
                        .Split(' ')
                        .SelectMany(kind =>
                            Local($"{kind}_c2f {kind}_f2c", [Arg.Object], call => call.Result = call[Arg.Object])
                        )
                ),
                Opaque("Status_c2f Status_c2f08 Status_f082c Status_f082f Status_f2c Status_f2f08"),
                Always(
                    Opaque(
                        "T_category_changed T_category_get_categories T_category_get_cvars T_category_get_events "
                            + "T_category_get_index T_category_get_info T_category_get_num T_category_get_num_events "
                            + "T_category_get_pvars T_cvar_get_index T_cvar_get_info T_cvar_get_num "
                            + "T_cvar_handle_alloc T_cvar_handle_free T_cvar_read T_cvar_write T_enum_get_info "
                            + "T_enum_get_item T_event_callback_get_info T_event_callback_set_info T_event_copy "
                            + "T_event_get_index T_event_get_info T_event_get_num T_event_get_source "
                            + "T_event_get_timestamp T_event_handle_alloc T_event_handle_free T_event_handle_get_info "
                            + "T_event_handle_set_info T_event_read T_finalize T_init_thread T_pvar_get_index "
                            + "T_pvar_get_info T_pvar_get_num T_pvar_handle_alloc T_pvar_handle_free T_pvar_read "
                            + "T_pvar_readreset T_pvar_reset T_pvar_session_create T_pvar_session_free T_pvar_start "
                            + "T_pvar_stop T_pvar_write T_source_get_info T_source_get_num T_source_get_timestamp"
                    )
                ),
                Always(Local("T_event_register_callback T_event_set_dropped_handler", [], RuntimeCalls.TakeCallbacks)),
            ]
        );
}
