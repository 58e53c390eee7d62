using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Libraries.Posix;

namespace SessionExtract.Libraries.ThreadedMpi;

/// <summary>The part of MPI that the search over schedules knows, with the rules about threads.</summary>
internal sealed class ThreadedMpiTable
{
    private const long Serialized = 2;
    private const long Finalised = -1;

    private static readonly string[] s_levels = ["SINGLE", "FUNNELED", "SERIALIZED", "MULTIPLE"];

    private readonly Dictionary<string, AgentModel> _rows = new(StringComparer.Ordinal);

    private ThreadedMpiTable()
    {
        _rows["MPI_Init"] = call => Initialise(call, 0);
        _rows["MPI_Init_thread"] = call =>
        {
            Initialise(call, call[2]);
            call.Context.Assumptions.Add("MPI provides the thread level that is asked for");
            call.Keep(call.Own("asked"), new NumberRecord(1));
            call.Give(3, call[2]);
        };
        _rows["MPI_Abort"] = call => throw call.Lives.GiveUp("aborts the job", isAssertion: false);
        _rows["MPI_Wtime"] = ClockCalls.GiveSeconds;
        _rows["MPI_Wtick"] = call => call.Result = Word.Unknown;
        _rows["MPI_Get_version"] =
            _rows["MPI_Get_library_version"] =
            _rows["MPI_Error_string"] =
                call =>
                {
                    OutsideCalls.Approximate(call, isBuffer: true);
                    call.Result = 0;
                };

        // Libraries answer these on any thread, and programs rely on it.
        _rows["MPI_Comm_rank"] = call => call.Give(1, call.RankIn(call[0]));
        _rows["MPI_Comm_size"] = call => call.Give(1, call.Group(call[0]).Members.Count);
        _rows["MPI_Initialized"] = call => call.Give(0, Word.Of(Stage(call) is not null));
        _rows["MPI_Finalized"] = call => call.Give(0, Word.Of(Stage(call) == Finalised));
        _rows["MPI_Query_thread"] = call => call.Give(0, Level(call));
        _rows["MPI_Is_thread_main"] = call => call.Give(0, Word.Of(IsMain(call)));
        _rows["MPI_Get_processor_name"] = call =>
        {
            ByteCalls.WriteText(call, call[0], $"{ByteRun.Blot}");
            call.Give(1, Word.Unknown);
        };
        Add("Finalize", Finalise);
        Add("Comm_set_errhandler Errhandler_set Comm_set_name Pcontrol", _ => { });
        Add("Buffer_attach", call => call.Keep(call.Own("attached"), new NumberRecord(call[0])));
        Add("Buffer_detach", call =>
        {
            call.Memory.Store(call[0], Scalar.Pointer, call.Find<NumberRecord>(call.Own("attached"))?.Value ?? 0);
            call.Give(1, Word.Unknown);
        });
        Add("Alloc_mem", call =>
            call.Memory.Store(
                call[2],
                Scalar.Pointer,
                call.Memory.Allocate("the memory from 'MPI_Alloc_mem'", call[0], isZero: false)
            )
        );
        Add("Free_mem", call => call.Memory.Free(call[0], "freed"));
        Add("Op_create", call => call.Give(2, MpiConstants.SomeHandle));
        Add("Op_free", call => call.Give(0, MpiConstants.OpNull));
        Add("Info_create", call => call.Give(0, MpiConstants.SomeHandle));
        Add("Info_set", call =>
            call.Result =
                call[0] == MpiConstants.InfoNull
                    ? throw call.Broken(FindingCode.InvalidArgument, "uses an info object that has been freed")
                    : 0
        );
        Add("Info_free", call => call.Give(0, MpiConstants.InfoNull));
        Add("Comm_free", call =>
            Free(call, "communicator", call.Communicator(call.HandleAt(call[0])), MpiConstants.CommNull)
        );
        Add("Type_free", call => Free(call, "datatype", call.HandleAt(call[0]), MpiConstants.DatatypeNull));
        RankTypes.AddTo(this);
        RankGroups.AddTo(this);
        RankMessages.AddTo(this);
        RankCollectives.AddTo(this);
        RankRequests.AddTo(this);
    }

    public static ThreadedMpiTable Rows { get; } = new();

    public AgentModel? Find(string name) => _rows.GetValueOrDefault(name);

    /// <summary>Adds rows for calls that the thread level governs. The names lack their prefix.</summary>
    public void Add(string names, AgentModel model)
    {
        foreach (string name in names.Split(' '))
        {
            _rows[$"MPI_{name}"] = call =>
            {
                long level = Level(call);
                if (call.Phase == 0)
                {
                    RequireLevel(call, level);
                }

                model(call);
                if (call.Agent.Status == AgentStatus.Blocked)
                {
                    call.NoteBlocking();
                }

                if (level == Serialized && call.Agent.Status != AgentStatus.Blocked)
                {
                    call.NoteTurn(call.Own("last call"));
                }
            };
        }
    }

    private static bool IsMain(AgentCall call) =>
        call.Find<NumberRecord>(call.Own("main thread"))?.Value == call.Agent.Index;

    private static void Initialise(AgentCall call, long level)
    {
        call.Touch(call.Own("level"), AccessMode.Write);
        if (call.Find<NumberRecord>(call.Own("level")) is not null)
        {
            throw call.Broken(FindingCode.CallOrder, "initialises MPI a second time");
        }

        call.Keep(
            call.Own("level"),
            new NumberRecord(level is >= 0 and <= 3 ? level : throw call.Turn.Hole("this thread level is not known"))
        );
        call.Keep(call.Own("main thread"), new NumberRecord(call.Agent.Index));
        call.Agent.Name = $"rank {call.Rank}";
    }

    private static long? Stage(AgentCall call)
    {
        call.Touch(call.Own("level"), AccessMode.Read);
        return call.Find<NumberRecord>(call.Own("level"))?.Value;
    }

    private static long Level(AgentCall call) =>
        Stage(call) switch
        {
            null => throw call.Broken(FindingCode.CallOrder, $"calls '{call.Name}' before MPI is initialised"),
            Finalised => throw call.Broken(FindingCode.CallOrder, $"calls '{call.Name}' after 'MPI_Finalize'"),
            long level => level,
        };

    private static void RequireLevel(AgentCall call, long level)
    {
        RunEndException TooLow(string when, params Involved[] others) =>
            call.Turn.Fatal(
                FindingCode.CallOrder,
                $"{call.Agent.Name} calls '{call.Name}'{when}, which MPI_THREAD_{s_levels[level]} does not allow",
                "ask 'MPI_Init_thread' for MPI_THREAD_MULTIPLE, or leave MPI to the main thread",
                others
            );
        if (level < Serialized && !IsMain(call))
        {
            throw TooLow("");
        }

        // Many programs call plain 'MPI_Init' and leave MPI to their main thread, so only a level that was asked for
        // makes a fault.
        List<Agent> others =
            level > 0 ? [] : call.State.Agents.FindAll(other => other.Process == call.Rank && other != call.Agent);
        if (others.Count > 0 && call.Find<NumberRecord>(call.Own("asked")) is not null)
        {
            throw TooLow(" in a process with several threads");
        }

        if (others.Exists(other => !other.HasEnded && !call.Knows(other.Clock)))
        {
            call.Context.Bounds.TryAdd(
                "thread level",
                $"'{call.Name}' is called beside other threads at {call.Agent.Site.Span}, for which 'MPI_Init_thread' "
                    + "has to be asked for MPI_THREAD_FUNNELED"
            );
        }

        if (level == Serialized)
        {
            call.TakeTurn(call.Own("last call"), last =>
                TooLow(" while another thread may be in MPI", new Involved(last.Site, $"{last.Caller} makes this call"))
            );
        }
    }

    private static void Finalise(AgentCall call)
    {
        if (!IsMain(call))
        {
            throw call.Broken(
                FindingCode.CallOrder,
                "calls 'MPI_Finalize', which is for the thread that has initialised MPI"
            );
        }

        call.Touch(call.Own("level"), AccessMode.Write);
        call.Keep(call.Own("level"), new NumberRecord(Finalised));
        if (
            Enumerable
                .Range(0, call.Ranks)
                .All(rank => call.Find<NumberRecord>(AgentCall.Key("level", rank))?.Value == Finalised)
        )
        {
            Inboxes.RequireAllReceived(call);
        }
    }

    private static void Free(AgentCall call, string kind, long handle, long nothing)
    {
        call.Touch(call.Own(kind, handle), AccessMode.Write);
        if (call.Find<LibraryRecord>(call.Own(kind, handle)) is null)
        {
            throw call.Broken(
                FindingCode.InvalidArgument,
                $"frees a {kind} that it has not made, or has freed already"
            );
        }

        call.Keep(call.Own(kind, handle), null);
        call.Give(0, nothing);
    }
}
