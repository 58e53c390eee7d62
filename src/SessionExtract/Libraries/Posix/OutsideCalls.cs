using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.Libraries.Posix;

/// <summary>Sleep, files and chance, and the program's own functions that have no body.</summary>
internal static class OutsideCalls
{
    private const int CalendarTimeSize = 56;
    private const int ConfiguredProcessors = 83;
    private const int OnlineProcessors = 84;

    public static void AddTo(PosixTable table)
    {
        table.Add("getrusage strerror ctime asctime ftell", call => Approximate(call, isBuffer: false));
        table.Add("scanf fscanf fgets fread gethostname strftime fseek rewind getchar fgetc getc feof ferror", call =>
            Approximate(call, isBuffer: true)
        );
        table.Add("localtime gmtime", call =>
            call.Result = Addresses.Of(call.Context.Image.NumberOfExternal("the calendar time", CalendarTimeSize))
        );
        table.Add("getenv", Look);
        table.Add("fopen", call =>
        {
            call.Context.Assumptions.Add("files can be opened, and threads do not communicate through them");
            if (call.Context.Setting.IsTrial)
            {
                call.Context.NoteSample("only runs in which every file can be opened were tried");
            }

            call.Result = 1;
        });
        table.Add("sched_yield pthread_yield sched_setaffinity pthread_setaffinity_np sigemptyset", _ => { });
        table.Add("signal sigaction", call => call.Context.Assumptions.Add("no signal arrives"));
        table.Add("srand srandom srand48", Seed);
        table.Add("rand random lrand48", Draw);
        table.AddComputing("drand48", call =>
        {
            call.Result = Word.Unknown;
            if (call.Context.Setting.Invents)
            {
                Draw(call);
                call.Result = Word.OfReal(call.Result.Bits / (int.MaxValue + 1.0));
            }
        });
        table.Add("rand_r", call =>
        {
            Word state = call.Memory.Load(call[0], Scalar.U32);
            call.Result = Drawn(call, state.IsKnown ? state.Bits : -call.Agent.Index - 1);
            call.Memory.Store(call[0], Scalar.U32, call.Result);
        });
        table.Add("sleep", call => Sleep(call, call.Arguments[0], 1000));
        table.Add("usleep", call => Sleep(call, call.Arguments[0], 0.001));
        table.Add("nanosleep", call => Sleep(call, call.Memory.Load(call[0], Scalar.I64), 1000));
        table.Add("get_nprocs", CountProcessors);
        table.Add("sysconf", call =>
        {
            if (call[0] is ConfiguredProcessors or OnlineProcessors)
            {
                CountProcessors(call);
            }
            else
            {
                call.Result = Word.Unknown;
            }
        });
        table.Add("__errno_location", call => call.Result = Errno(call));
        table.Add("va_start", call => call.Memory.Store(call[0], Scalar.I64, Addresses.Of(call.Agent.Frame.Depth)));
        table.Add("va_copy", call => call.Memory.Store(call[0], Scalar.I64, call.Memory.Load(call[1], Scalar.I64)));
        table.Add("va_arg", NextVariadic);
        table.Add("va_end", _ => { });
    }

    public static void CountProcessors(AgentCall call)
    {
        call.Context.Bounds.TryAdd(
            "processors",
            $"the machine was taken to have {InterleavingLimits.TeamSize} processors"
        );
        call.Result = InterleavingLimits.TeamSize;
    }

    /// <summary>A function that the program declares, and no file defines.</summary>
    public static void CallUndefined(AgentCall call)
    {
        if (
            call.Function.IsNoReturn
            || Array.Exists(call.Arguments, value =>
                value.IsKnown && call.Context.Image.FunctionAt(value.Bits) is not null
            )
        )
        {
            throw call.Turn.Hole(
                $"'{call.Name}' has no body, and it is not known what runs next",
                "add the file that defines it"
            );
        }

        call.Context.Assumptions.Add(
            $"'{call.Name}' has no body; it does not communicate, and writes only through its arguments"
        );
        Approximate(call, isBuffer: true);
    }

    /// <summary>
    /// Makes bytes unknown that a call may write. It need not write them all, so no fault in that is certain.
    /// </summary>
    public static void Overwrite(AgentCall call, Word address, long length)
    {
        try
        {
            call.Memory.Fill(address, length, Word.Unknown);
        }
        catch (RunEndException end) when (end.Finding is { Certain: true })
        {
            throw new RunEndException(end.Finding with { Certain = false });
        }
    }

    public static long Errno(AgentCall call)
    {
        int number = Addresses.FirstLocal(call.Agent.Index, InterleavingLimits.MostDepth + 1);
        if (!call.Memory.Exists(number))
        {
            call.Memory.Declare(number, "'errno'", sizeof(int), isZero: true);
        }

        return Addresses.Of(number);
    }

    public static void Approximate(AgentCall call, bool isBuffer)
    {
        foreach ((Argument argument, Word value) in call.Source.Arguments.Zip(call.Arguments))
        {
            if (argument is { Value.Type: Scalar.Pointer, IsReadOnly: false } && call.Memory.IsObject(value))
            {
                long room = call.Memory.Room(value).Bytes;
                Overwrite(call, value, isBuffer ? room : Math.Min(room, argument.Target?.Size ?? room));
            }
        }

        call.Memory.Store(Errno(call), Scalar.I32, Word.Unknown);
        call.Result = Word.Unknown;
    }

    // A second look at a program of MPI would end at the first use of a text that it does not know.
    private static void Look(AgentCall call)
    {
        call.Result = call.Context.Setting is { ProvesOnlyCalls: true } or { IsTrial: true } ? 0 : Word.Unknown;
        if (call.Result.IsKnown)
        {
            call.Context.NoteSample("only an empty environment was tried");
        }
    }

    // Processes with one seed draw the same numbers. A seed that is not known may differ between them.
    private static void Seed(AgentCall call) =>
        call.Keep(
            AgentCall.Key("draws", call.Agent.Index),
            new NumberRecord(call.Arguments[0].IsKnown ? call[0] : -call.Agent.Index - 1)
        );

    private static void Draw(AgentCall call)
    {
        long key = AgentCall.Key("draws", call.Agent.Index);
        int earlier = call.State.Agents.Take(call.Agent.Index).Count(agent => agent.Process == call.Agent.Process);
        call.Result = Drawn(call, call.Find<NumberRecord>(key)?.Value ?? earlier + 1);
        call.Keep(key, new NumberRecord(call.Result.Bits));
    }

    // Unknown draws would steer loops that then have no end. One sequence is a real run, and is named as a bound.
    private static long Drawn(AgentCall call, long state)
    {
        call.Context.NoteSample("only one sequence of random numbers was tried");
        return Mixer.Of(state, 0) & int.MaxValue;
    }

    private static void Sleep(AgentCall call, Word time, double milliseconds)
    {
        if (time.IsKnown && time.Bits * milliseconds >= InterleavingLimits.GenerousMilliseconds)
        {
            call.Milliseconds = (long)(time.Bits * milliseconds);
            call.WaitOrGiveUp(Patience.Generous, new(() => "for its sleep to end"));
        }
    }

    // A list holds the depth of its function's frame, and the index of the next argument.
    private static void NextVariadic(AgentCall call)
    {
        long list = call.Known(call.Memory.Load(call[0], Scalar.I64), "the list");
        AgentFrame? frame = call.Agent.Frame;
        while (frame is not null && frame.Depth != Addresses.NumberOf(list))
        {
            frame = frame.Caller;
        }

        call.Result = frame?.Extra.ElementAtOrDefault((int)Addresses.OffsetOf(list)) ?? Word.Unknown;
        call.Memory.Store(call[0], Scalar.I64, list + 1);
    }
}
