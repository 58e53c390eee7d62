using SessionExtract.Ir;
using SessionExtract.Mpi;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Traversal.MpiCalls;

/// <summary>Every function of MPI, in one table.</summary>
internal static class MpiFunctions
{
    private static readonly string[] s_fileSuffixes = ["", "_at", "_shared", "_all", "_at_all", "_ordered"];

    private static readonly Dictionary<string, MpiFunction> s_byName = new (
        string Topic,
        IEnumerable<MpiFunction>[] Rows
    )[]
    {
        ("Start, end and errors", Runtime()),
        ("Point-to-point", Messages()),
        ("Requests and statuses", Completion()),
        ("Collectives", CollectiveRows()),
        ("Communicators and groups", CommunicatorRows()),
        ("Topologies", TopologyRows()),
        ("Datatypes", Datatypes()),
        ("One-sided", Windows()),
        ("Files", Files()),
        ("Attributes, info and tools", Bookkeeping()),
    }
        .SelectMany(topic => topic.Rows.SelectMany(rows => rows).Select(row => row with { Topic = topic.Topic }))
        .ToDictionary(row => row.Name);

    public static IEnumerable<MpiFunction> All => s_byName.Values;

    /// <summary>The row of a function in MPI's name space, which is made up and unsupported if the table has none.</summary>
    public static MpiFunction? Find(string name)
    {
        string? bare =
            name.StartsWith("MPI_", StringComparison.Ordinal) ? name[4..]
            : name.StartsWith("PMPI_", StringComparison.Ordinal) || name.StartsWith("MPIX_", StringComparison.Ordinal)
                ? name[5..]
            : null;
        return bare is null
            ? null
            : s_byName.GetValueOrDefault(bare is [.., '_', 'c'] ? bare[..^2] : bare)
                ?? Unsupported(bare, "is not a function of MPI 4.0").First();
    }

    private static IEnumerable<MpiFunction> Rows(
        Support support,
        string names,
        string signature,
        Action<MpiCall>? model
    ) => names.Split(' ').Select(name => new MpiFunction(name, support, signature, model));

    private static IEnumerable<MpiFunction> Modelled(string names, string signature, Action<MpiCall> model) =>
        Rows(Support.Modelled, names, signature, model);

    private static IEnumerable<MpiFunction> Local(string names, string signature, Action<MpiCall>? model = null) =>
        Rows(Support.Local, names, signature, model);

    // A local function whose results, through whatever pointers it is given, are all unknown.
    private static IEnumerable<MpiFunction> Opaque(string names, string signature = "") =>
        Local(names, signature, call =>
            call.Evaluator.SpoilArguments(call.Written, call.Name, call.Invocation.Arguments)
        );

    private static IEnumerable<MpiFunction> Unsupported(string names, string why) =>
        Always(Rows(Support.Unsupported, names, "", call => call.Decline(why)));

    private static IEnumerable<MpiFunction> Always(IEnumerable<MpiFunction> rows) =>
        rows.Select(row => row with { IsAlwaysAllowed = true });

    private static IEnumerable<MpiFunction> Immediate(
        string name,
        string operation,
        string signature,
        Action<MpiCall> model
    ) =>
        [
            new MpiFunction(name, Support.Modelled, $"{signature}p", model)
            {
                Form = Form.Immediate,
                Operation = operation,
            },
        ];

    // The blocking, immediate and persistent forms. They differ in their last parameters.
    private static IEnumerable<MpiFunction> Forms(
        string name,
        string signature,
        Action<MpiCall> model,
        string blocking = "",
        string persistent = ".p"
    ) =>
        [
            new MpiFunction(name, Support.Modelled, signature + blocking, model),
            .. Immediate($"I{name.ToLowerInvariant()}", name, signature, model),
            new MpiFunction($"{name}_init", Support.Modelled, signature + persistent, model)
            {
                Form = Form.Persistent,
                Operation = name,
            },
        ];

    private static IEnumerable<MpiFunction>[] Runtime() =>
        [
            Always(Modelled("Init", "", call => RuntimeCalls.Initialise(call, withThreads: false))),
            Always(Modelled("Init_thread", "...p", call => RuntimeCalls.Initialise(call, withThreads: true))),
            Modelled("Finalize", "", RuntimeCalls.Finalise),
            Always(Local("Abort", "..", call => call.Invocation.Abort(call[1]))),
            Always(Local("Initialized", "p", call => RuntimeCalls.Phase(call, Process.Running))),
            Always(Local("Finalized", "p", call => RuntimeCalls.Phase(call, Process.Finished))),
            Local("Query_thread", "p", call => call.Store(call[0], Process.Get(call.Evaluator, Process.ThreadLevel))),
            Local("Is_thread_main", "p", call => call.Store(call[0], 1)),
            Always(Local("Wtime Wtick", "", RuntimeCalls.Clock)),
            Always(Local("Get_version", "pp", call => Array.ForEach([0, 1], i => call.Store(call[i], i == 0 ? 4 : 0)))),
            Always(Local("Get_library_version", "XI")),
            Local("Get_processor_name", "XI"),
            Always(Local("Pcontrol", "")),
            Local("Alloc_mem", "n.p", call => RuntimeCalls.Allocate(call, 2)),
            Local("Free_mem", ".", call => call.Evaluator.Free(call[0], call.Site.Span)),
            Local("Comm_set_errhandler Errhandler_set", "c.", RuntimeCalls.SetErrorHandler),
            Local("Win_set_errhandler", "w.", RuntimeCalls.SetErrorHandler),
            Local("File_set_errhandler", ".."),
            Local(
                "Comm_get_errhandler Errhandler_get Win_get_errhandler File_get_errhandler",
                ".p",
                RuntimeCalls.GetErrorHandler
            ),
            Local("Comm_call_errhandler Win_call_errhandler", "..", RuntimeCalls.CallErrorHandler),
            Local("File_call_errhandler", ".."),
            Local(
                "Comm_create_errhandler Errhandler_create Win_create_errhandler File_create_errhandler",
                ".H",
                RuntimeCalls.TakeCallbacks
            ),
            Always(Local("Errhandler_free", "I")),
            Always(Local("Error_class", ".p", call => call.Store(call[1], call[0]))),
            Always(Local("Error_string", ".XI")),
            Opaque("Add_error_class Add_error_code Add_error_string"),
            Local("Comm_get_parent", "p", call => call.Store(call[0], MpiConstants.CommNull)),
            Unsupported(
                "Comm_spawn Comm_spawn_multiple Comm_accept Comm_connect Comm_join Open_port Close_port Publish_name Unpublish_name Lookup_name",
                "is not supported: it changes the set of processes"
            ),
            Unsupported(
                "Session_init Session_finalize Session_call_errhandler Session_create_errhandler Session_get_errhandler Session_set_errhandler Session_get_info "
                    + "Session_get_nth_pset Session_get_num_psets Session_get_pset_info Group_from_session_pset Comm_create_from_group Intercomm_create_from_groups",
                "is not supported: it belongs to MPI 4's sessions"
            ),
        ];

    private static IEnumerable<MpiFunction>[] Messages() =>
        [
            Forms("Send", ".nt..c", call => PointToPoint.Transfer(call, PostKind.Send), persistent: "p"),
            Forms("Ssend", ".nt..c", call => PointToPoint.Transfer(call, PostKind.SynchronousSend), persistent: "p"),
            Forms("Bsend", ".nt..c", call => PointToPoint.Transfer(call, PostKind.BufferedSend), persistent: "p"),
            Forms("Rsend", ".nt..c", call => PointToPoint.Transfer(call, PostKind.ReadySend), persistent: "p"),
            Forms(
                "Recv",
                ".nt..c",
                call => PointToPoint.Transfer(call, PostKind.Receive),
                blocking: "p",
                persistent: "p"
            ),
            Modelled("Sendrecv", ".nt...nt..cp", call => PointToPoint.Exchange(call, replaces: false)),
            Modelled("Sendrecv_replace", ".nt....cp", call => PointToPoint.Exchange(call, replaces: true)),
            Modelled("Probe", "..cp", call => PointToPoint.Probe(call, polls: false)),
            Modelled("Iprobe", "..cpp", call => PointToPoint.Probe(call, polls: true)),
            Modelled("Mprobe", "..cpp", call => PointToPoint.Probe(call, polls: false, matches: true)),
            Modelled("Improbe", "..cppp", call => PointToPoint.Probe(call, polls: true, matches: true)),
            Modelled("Mrecv", ".ntpp", PointToPoint.ReceiveMatched),
            Immediate("Imrecv", "Mrecv", ".ntp", PointToPoint.ReceiveMatched),
            Modelled("Buffer_attach", ".n", PointToPoint.Attach),
            Modelled("Buffer_detach", "pp", PointToPoint.Detach),
            Unsupported("Isendrecv Isendrecv_replace", "is not supported: one request stands for two messages"),
            Unsupported(
                "Psend_init Precv_init Pready Pready_list Pready_range Parrived",
                "is not supported: it belongs to MPI 4's partitioned messages"
            ),
        ];

    private static IEnumerable<MpiFunction>[] Completion() =>
        [
            Modelled("Wait", "pp", call => Requests.CompleteOne(call, polls: false)),
            Modelled("Test", "ppp", call => Requests.CompleteOne(call, polls: true)),
            Modelled("Request_get_status", ".pp", call => Requests.CompleteOne(call, polls: true, keeps: true)),
            Modelled("Waitall", "n..", call => Requests.CompleteAll(call, polls: false)),
            Modelled("Testall", "n.p.", call => Requests.CompleteAll(call, polls: true)),
            Modelled("Waitany", "n.pp", call => Requests.CompleteAny(call, polls: false)),
            Modelled("Testany", "n.ppp", call => Requests.CompleteAny(call, polls: true)),
            Modelled("Waitsome", "n.p..", call => Requests.CompleteSome(call, polls: false)),
            Modelled("Testsome", "n.p..", call => Requests.CompleteSome(call, polls: true)),
            Modelled("Start", "p", Requests.Start),
            Modelled("Startall", "n.", Requests.StartAll),
            Modelled("Request_free", "p", Requests.Free),
            Modelled("Cancel", "p", Requests.Cancel),
            Local("Get_count", "pdp", Statuses.GetCount),
            Local("Get_elements Get_elements_x", "pdp", Statuses.GetElements),
            Local("Status_set_elements Status_set_elements_x", "pd.", Statuses.SetElements),
            Local("Test_cancelled", "pp", Statuses.TestCancelled),
            Local("Status_set_cancelled", "p.", Statuses.SetCancelled),
            Unsupported(
                "Grequest_start Grequest_complete",
                "is not supported: the program itself completes such a request"
            ),
        ];

    private static IEnumerable<MpiFunction>[] CollectiveRows() =>
        [
            Forms("Barrier", "c", Collectives.Barrier),
            Forms("Bcast", "....c", Collectives.Broadcast),
            Forms("Reduce", "....o.c", call => Collectives.Reduce(call, Flow.ToRoot)),
            Forms("Allreduce", "..ntoc", call => Collectives.Reduce(call, Flow.AllToAll)),
            Forms("Scan", "..ntoc", call => Collectives.Reduce(call, Flow.Prefix)),
            Forms("Exscan", "..ntoc", call => Collectives.Reduce(call, Flow.Prefix)),
            Forms("Reduce_scatter", "..ptoc", call => Collectives.ReduceScatter(call, even: false)),
            Forms("Reduce_scatter_block", "..ntoc", call => Collectives.ReduceScatter(call, even: true)),
            Forms("Gather", ".......c", call => Collectives.Exchange(call, Flow.ToRoot, Shape.Single, Shape.Blocks)),
            Forms("Gatherv", "........c", call => Collectives.Exchange(call, Flow.ToRoot, Shape.Single, Shape.Vector)),
            Forms("Scatter", ".......c", call => Collectives.Exchange(call, Flow.FromRoot, Shape.Blocks, Shape.Single)),
            Forms("Scatterv", "........c", call =>
                Collectives.Exchange(call, Flow.FromRoot, Shape.Vector, Shape.Single)
            ),
            Forms("Allgather", "......c", call =>
                Collectives.Exchange(call, Flow.AllToAll, Shape.Single, Shape.Blocks)
            ),
            Forms("Allgatherv", ".......c", call =>
                Collectives.Exchange(call, Flow.AllToAll, Shape.Single, Shape.Vector)
            ),
            Forms("Alltoall", "......c", call => Collectives.Exchange(call, Flow.AllToAll, Shape.Blocks, Shape.Blocks)),
            Forms("Alltoallv", "........c", call =>
                Collectives.Exchange(call, Flow.AllToAll, Shape.Vector, Shape.Vector)
            ),
            Forms("Alltoallw", "........c", call =>
                Collectives.Exchange(call, Flow.AllToAll, Shape.General, Shape.General)
            ),
            Forms("Neighbor_allgather", "......c", call =>
                Collectives.WithNeighbours(call, Shape.Single, Shape.Blocks)
            ),
            Forms("Neighbor_allgatherv", ".......c", call =>
                Collectives.WithNeighbours(call, Shape.Single, Shape.Vector)
            ),
            Forms("Neighbor_alltoall", "......c", call => Collectives.WithNeighbours(call, Shape.Blocks, Shape.Blocks)),
            Forms("Neighbor_alltoallv", "........c", call =>
                Collectives.WithNeighbours(call, Shape.Vector, Shape.Vector)
            ),
            Forms("Neighbor_alltoallw", "........c", call =>
                Collectives.WithNeighbours(call, Shape.General, Shape.General)
            ),
            Modelled("Op_create", "p.p", RuntimeCalls.CreateOperator),
            Modelled("Op_free", "p", call => Parameters.Release(call, ObjectKind.Operator)),
            Local("Op_commutative", "op", RuntimeCalls.IsCommutative),
            Local("Reduce_local", "..nto", Collectives.ReduceLocal),
        ];

    private static IEnumerable<MpiFunction>[] CommunicatorRows() =>
        [
            Local("Comm_rank", "cp", CommunicatorCalls.Rank),
            Local("Comm_size", "cp", CommunicatorCalls.Size),
            Local("Comm_remote_size", "cp", CommunicatorCalls.RemoteSize),
            Local("Comm_test_inter", "cp", CommunicatorCalls.TestInter),
            Local("Comm_compare", "ccp", CommunicatorCalls.Compare),
            Modelled("Comm_dup", "cp", call => CommunicatorCalls.Duplicate(call, 1)),
            Immediate("Comm_idup", "Comm_dup", "cp", call => CommunicatorCalls.Duplicate(call, 1)),
            Modelled("Comm_dup_with_info", "c.p", call => CommunicatorCalls.Duplicate(call, 2)),
            Immediate("Comm_idup_with_info", "Comm_dup_with_info", "c.p", call => CommunicatorCalls.Duplicate(call, 2)),
            Modelled("Comm_split", "c..p", CommunicatorCalls.Split),
            Modelled("Comm_split_type", "c...p", CommunicatorCalls.SplitByNode),
            Modelled("Comm_create", "cgp", CommunicatorCalls.Create),
            Modelled("Comm_create_group", "cg.p", CommunicatorCalls.CreateForGroup),
            Modelled("Intercomm_create", "c....p", CommunicatorCalls.CreateInter),
            Modelled("Intercomm_merge", "c.p", CommunicatorCalls.Merge),
            Modelled("Comm_free Comm_disconnect", "p", CommunicatorCalls.Free),
            Modelled("Comm_set_info", "c.", call => Collectives.Meet(call, call[0], Flow.None)),
            Modelled("Comm_group", "cp", CommunicatorCalls.Group),
            Modelled("Comm_remote_group", "cp", CommunicatorCalls.RemoteGroup),
            Modelled("Group_incl", "gn.p", call => GroupCalls.Choose(call, excludes: false)),
            Modelled("Group_excl", "gn.p", call => GroupCalls.Choose(call, excludes: true)),
            Modelled("Group_range_incl", "gn.p", call => GroupCalls.ChooseRanges(call, excludes: false)),
            Modelled("Group_range_excl", "gn.p", call => GroupCalls.ChooseRanges(call, excludes: true)),
            Modelled("Group_union", "ggp", call => GroupCalls.Combine(call, Groups.Union)),
            Modelled("Group_intersection", "ggp", call => GroupCalls.Combine(call, Groups.Intersection)),
            Modelled("Group_difference", "ggp", call => GroupCalls.Combine(call, Groups.Difference)),
            Modelled("Group_free", "p", call => Parameters.Release(call, ObjectKind.Group)),
            Local("Group_size", "gp", GroupCalls.Size),
            Local("Group_rank", "gp", GroupCalls.Rank),
            Local("Group_compare", "ggp", GroupCalls.Compare),
            Local("Group_translate_ranks", "gn.g.", GroupCalls.Translate),
        ];

    private static IEnumerable<MpiFunction>[] TopologyRows() =>
        [
            Modelled("Cart_create", "cn...p", TopologyCalls.CreateGrid),
            Modelled("Cart_sub", "c.p", TopologyCalls.Subgrid),
            Modelled("Graph_create", "cn...p", TopologyCalls.CreateGraph),
            Modelled("Dist_graph_create", "cn......p", call => TopologyCalls.CreateDistributed(call, adjacent: false)),
            Modelled("Dist_graph_create_adjacent", "cn..n....p", call =>
                TopologyCalls.CreateDistributed(call, adjacent: true)
            ),
            Local("Dims_create", ".n.", TopologyCalls.Balance),
            Local("Topo_test", "cp", TopologyCalls.Test),
            Local("Cartdim_get", "cp", TopologyCalls.Dimensions),
            Local("Cart_get", "cn...", TopologyCalls.Describe),
            Local("Cart_coords", "c.n.", TopologyCalls.Coordinates),
            Local("Cart_rank", "c.p", TopologyCalls.RankAt),
            Local("Cart_shift", "c..pp", TopologyCalls.Shift),
            Local("Cart_map", "cn..p", call => TopologyCalls.Map(call, isGrid: true)),
            Local("Graph_map", "cn..p", call => TopologyCalls.Map(call, isGrid: false)),
            Local("Graphdims_get", "cpp", TopologyCalls.GraphSize),
            Local("Graph_get", "cnn..", TopologyCalls.DescribeGraph),
            Local("Graph_neighbors_count", "c.p", call => TopologyCalls.GraphNeighbours(call, onlyCount: true)),
            Local("Graph_neighbors", "c.n.", call => TopologyCalls.GraphNeighbours(call, onlyCount: false)),
            Local("Dist_graph_neighbors_count", "cppp", TopologyCalls.Degrees),
            Local("Dist_graph_neighbors", "cn.Xn.X", TopologyCalls.DistributedNeighbours),
        ];

    private static IEnumerable<MpiFunction>[] Datatypes() =>
        [
            Modelled("Type_contiguous", "ndp", DatatypeCalls.Contiguous),
            Modelled("Type_vector", "nn.dp", call => DatatypeCalls.Vector(call, inBytes: false)),
            Modelled("Type_create_hvector Type_hvector", "nn.dp", call => DatatypeCalls.Vector(call, inBytes: true)),
            Modelled("Type_indexed", "n..dp", call =>
                DatatypeCalls.Blocks(call, oneLength: false, inBytes: false, oneType: true)
            ),
            Modelled("Type_create_hindexed Type_hindexed", "n..dp", call =>
                DatatypeCalls.Blocks(call, oneLength: false, inBytes: true, oneType: true)
            ),
            Modelled("Type_create_indexed_block", "nn.dp", call =>
                DatatypeCalls.Blocks(call, oneLength: true, inBytes: false, oneType: true)
            ),
            Modelled("Type_create_hindexed_block", "nn.dp", call =>
                DatatypeCalls.Blocks(call, oneLength: true, inBytes: true, oneType: true)
            ),
            Modelled("Type_create_struct Type_struct", "n...p", call =>
                DatatypeCalls.Blocks(call, oneLength: false, inBytes: true, oneType: false)
            ),
            Modelled("Type_create_subarray", "n....dp", DatatypeCalls.Subarray),
            Modelled("Type_create_darray", "nnn.....dp", call => DatatypeCalls.Opaque(call, call[8])),
            Modelled("Type_create_resized", "d..p", DatatypeCalls.Resize),
            Modelled("Type_dup", "dp", DatatypeCalls.Duplicate),
            Modelled("Type_commit", "p", DatatypeCalls.Commit),
            Modelled("Type_free", "p", call => Parameters.Release(call, ObjectKind.Datatype)),
            Local("Type_size Type_size_x", "dp", DatatypeCalls.Size),
            Local("Type_get_extent Type_get_extent_x", "dpp", call =>
                DatatypeCalls.Measure(call, Layouts.Lower, Layouts.Extent)
            ),
            Local("Type_get_true_extent Type_get_true_extent_x", "dpp", call =>
                DatatypeCalls.Measure(call, Layouts.TrueLower, type =>
                    Layouts.TrueUpper(type) - Layouts.TrueLower(type)
                )
            ),
            Local("Type_extent", "dp", call => DatatypeCalls.Measure(call, Layouts.Extent)),
            Local("Type_lb", "dp", call => DatatypeCalls.Measure(call, Layouts.Lower)),
            Local("Type_ub", "dp", call =>
                DatatypeCalls.Measure(call, type => Layouts.Lower(type) + Layouts.Extent(type))
            ),
            Local("Type_match_size", "..p", DatatypeCalls.MatchSize),
            Opaque("Type_get_envelope Type_get_contents", "d"),
            Opaque("Type_create_f90_complex Type_create_f90_integer Type_create_f90_real"),
            Local("Get_address Address", ".p", call => call.Store(call[1], call[0], Scalar.I64)),
            Local("Aint_add", "..", call => call.Result = call[0] + call[1]),
            Local("Aint_diff", "..", call => call.Result = call[0] - call[1]),
            Local("Pack", ".nt.npc", call => DatatypeCalls.Pack(call, typed: 0, packed: 3, unpacks: false)),
            Local("Unpack", ".np.ntc", call => DatatypeCalls.Pack(call, typed: 3, packed: 0, unpacks: true)),
            Local("Pack_external", "p.nt.np", call =>
                DatatypeCalls.Pack(call, typed: 1, packed: 4, unpacks: false, external: true)
            ),
            Local("Unpack_external", "p.np.nt", call =>
                DatatypeCalls.Pack(call, typed: 4, packed: 1, unpacks: true, external: true)
            ),
            Local("Pack_size", "ndcp", DatatypeCalls.PackSize),
            Local("Pack_external_size", "pndL"),
        ];

    private static IEnumerable<MpiFunction>[] Windows() =>
        [
            Modelled("Win_create", "....cp", call => WindowCalls.Create(call, Flavour.Created)),
            Modelled("Win_allocate", "...cpp", call => WindowCalls.Create(call, Flavour.Allocated)),
            Modelled("Win_allocate_shared", "...cpp", call => WindowCalls.Create(call, Flavour.Shared)),
            Modelled("Win_create_dynamic", ".cp", call => WindowCalls.Create(call, Flavour.Dynamic)),
            Modelled("Win_free", "p", WindowCalls.Free),
            Modelled("Win_attach", "w.n", WindowCalls.Attach),
            Modelled("Win_set_info", "w.", call => Collectives.Meet(call, call[0], Flow.None)),
            Modelled("Win_get_group", "wp", CommunicatorCalls.Group),
            Modelled("Win_fence", ".w", Epochs.Fence),
            Modelled("Win_lock", "...w", Epochs.Lock),
            Modelled("Win_unlock", ".w", Epochs.Unlock),
            Modelled("Win_lock_all", ".w", Epochs.LockAll),
            Modelled("Win_unlock_all", "w", Epochs.UnlockAll),
            Modelled("Win_flush", ".w", call => Epochs.Flush(call, EpochKind.Flush, all: false)),
            Modelled("Win_flush_all", "w", call => Epochs.Flush(call, EpochKind.Flush, all: true)),
            Modelled("Win_flush_local", ".w", call => Epochs.Flush(call, EpochKind.FlushLocal, all: false)),
            Modelled("Win_flush_local_all", "w", call => Epochs.Flush(call, EpochKind.FlushLocal, all: true)),
            Modelled("Win_sync", "w", _ => { }),
            Modelled("Win_post", "g.w", Epochs.Post),
            Modelled("Win_start", "g.w", Epochs.Start),
            Modelled("Win_complete", "w", Epochs.Complete),
            Modelled("Win_wait", "w", Epochs.Wait),
            Modelled("Win_test", "wp", Epochs.Test),
            Remote("Put", ".....ntw", call =>
                Epochs.Access(call, origin: 0, result: null, target: 3, hasOperator: false)
            ),
            Remote("Get", ".....ntw", call =>
                Epochs.Access(call, origin: null, result: 0, target: 3, hasOperator: false)
            ),
            Remote("Accumulate", ".....ntow", call =>
                Epochs.Access(call, origin: 0, result: null, target: 3, hasOperator: true)
            ),
            Remote("Get_accumulate", "........ntow", call =>
                Epochs.Access(call, origin: 0, result: 3, target: 6, hasOperator: true)
            ),
            Modelled("Fetch_and_op", "..t..ow", call => Epochs.AccessOne(call, swaps: false)),
            Modelled("Compare_and_swap", "...t..w", call => Epochs.AccessOne(call, swaps: true)),
            Local("Win_detach", "w."),
            Local("Win_shared_query", "w.ppp", WindowCalls.QueryShared),
        ];

    private static IEnumerable<MpiFunction> Remote(string name, string signature, Action<MpiCall> model) =>
        [.. Modelled(name, signature, model), .. Immediate($"R{name.ToLowerInvariant()}", name, signature, model)];

    private static IEnumerable<MpiFunction>[] Files() =>
        [
            Modelled("File_open", "cp..p", FileCalls.Open),
            Modelled("File_close", "p", FileCalls.Close),
            Modelled("File_set_size File_preallocate File_set_atomicity", "f.", call =>
                FileCalls.Configure(call, agreed: true)
            ),
            Modelled("File_set_info File_seek_shared File_sync", "f", call => FileCalls.Configure(call, agreed: false)),
            Modelled("File_set_view", "f.ttp.", call => FileCalls.Configure(call, agreed: false)),
            Modelled("File_get_group", "fp", CommunicatorCalls.Group),
            FileAccesses("read"),
            FileAccesses("write"),
            Local("File_get_size", "fp", FileCalls.Size),
            Local("File_get_info", "fH"),
            Local("File_seek", "f.."),
            Local("File_delete", "p."),
            Opaque(
                "File_get_amode File_get_atomicity File_get_byte_offset File_get_position File_get_position_shared File_get_type_extent File_get_view",
                "f"
            ),
            Local("Register_datarep", "p", RuntimeCalls.TakeCallbacks),
        ];

    private static IEnumerable<MpiFunction> FileAccesses(string verb) =>
        s_fileSuffixes.SelectMany(suffix =>
        {
            (string name, string signature) = (
                $"File_{verb}{suffix}",
                suffix.StartsWith("_at", StringComparison.Ordinal) ? "f..nt" : "f.nt"
            );
            bool together = suffix.EndsWith("all", StringComparison.Ordinal) || suffix == "_ordered";
            Action<MpiCall> Access(bool hasStatus) =>
                call => FileCalls.Access(call, signature.Length - 3, verb == "read", together, hasStatus);
            return Modelled(name, $"{signature}p", Access(hasStatus: true))
                .Concat(
                    suffix == "_ordered"
                        ? []
                        : Immediate($"File_i{verb}{suffix}", name, signature, Access(hasStatus: false))
                )
                .Concat(together ? Modelled($"{name}_begin", signature, Access(hasStatus: false)) : [])
                .Concat(
                    together ? Modelled($"{name}_end", "f.X", call => FileCalls.Configure(call, agreed: false)) : []
                );
        });

    private static IEnumerable<MpiFunction>[] Bookkeeping() =>
        [
            Local(
                "Comm_create_keyval Type_create_keyval Win_create_keyval Keyval_create",
                "..p.",
                RuntimeCalls.CreateKey
            ),
            Local("Comm_free_keyval Type_free_keyval Win_free_keyval Keyval_free", "p", call =>
                call.Store(call[0], MpiConstants.InvalidKey)
            ),
            Local("Comm_set_attr Type_set_attr Win_set_attr Attr_put", "...", call =>
                RuntimeCalls.SetAttribute(call, deletes: false)
            ),
            Local("Comm_delete_attr Type_delete_attr Win_delete_attr Attr_delete", "..", call =>
                RuntimeCalls.SetAttribute(call, deletes: true)
            ),
            Local("Comm_get_attr Type_get_attr Attr_get", "..pp", RuntimeCalls.GetAttribute),
            Local("Win_get_attr", "w.pp", WindowCalls.GetAttribute),
            Local("DUP_FN", "....pp", call =>
                Array.ForEach([4, 5], i =>
                    call.Store(call[i], i == 4 ? call[3] : Term.True, i == 4 ? Scalar.Pointer : Scalar.I32)
                )
            ),
            Local("Comm_set_name Type_set_name Win_set_name", ".p"),
            Local("Comm_get_name Type_get_name Win_get_name", ".XI"),
            Local("Comm_get_info Win_get_info", ".H"),
            Always(Local("Info_create", "H")),
            Always(Local("Info_dup", ".H")),
            Always(Local("Info_create_env", "..H")),
            Always(Local("Info_free", "p", call => call.Store(call[0], MpiConstants.InfoNull))),
            Always(Local("Info_set Info_delete", ".p")),
            Always(Opaque("Info_get Info_get_nkeys Info_get_nthkey Info_get_string Info_get_valuelen")),
            Always(
                "Comm Errhandler File Group Info Message Op Request Session Type Win"
                    .Split(' ')
                    .SelectMany(kind => Local($"{kind}_c2f {kind}_f2c", ".", call => call.Result = call[0]))
            ),
            Opaque("Status_c2f Status_c2f08 Status_f082c Status_f082f Status_f2c Status_f2f08"),
            Always(
                Opaque(
                    "T_category_changed T_category_get_categories T_category_get_cvars T_category_get_events T_category_get_index T_category_get_info "
                        + "T_category_get_num T_category_get_num_events T_category_get_pvars T_cvar_get_index T_cvar_get_info T_cvar_get_num "
                        + "T_cvar_handle_alloc T_cvar_handle_free T_cvar_read T_cvar_write T_enum_get_info T_enum_get_item T_event_callback_get_info "
                        + "T_event_callback_set_info T_event_copy T_event_get_index T_event_get_info T_event_get_num T_event_get_source T_event_get_timestamp "
                        + "T_event_handle_alloc T_event_handle_free T_event_handle_get_info T_event_handle_set_info T_event_read T_finalize T_init_thread "
                        + "T_pvar_get_index T_pvar_get_info T_pvar_get_num T_pvar_handle_alloc T_pvar_handle_free T_pvar_read T_pvar_readreset T_pvar_reset "
                        + "T_pvar_session_create T_pvar_session_free T_pvar_start T_pvar_stop T_pvar_write T_source_get_info T_source_get_num "
                        + "T_source_get_timestamp"
                )
            ),
            Always(Local("T_event_register_callback T_event_set_dropped_handler", "", RuntimeCalls.TakeCallbacks)),
        ];
}
