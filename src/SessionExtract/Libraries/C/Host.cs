using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>What a process learns of its machine: clocks, settings and the environment.</summary>
internal static class Host
{
    private const string Environment = "the environment";
    private const string Threads = "omp_set_num_threads";
    private const long LatestTime = 1L << 40;

    // Launchers tell each process who it is through variables with such names.
    private static readonly string[] s_ownVariables =
    [
        "RANK",
        "PROCID",
        "LOCALID",
        "NODEID",
        "NODENAME",
        "HOST",
        "PMI",
        "APP_PE",
        "MY_PE",
        "TASK_PID",
        "TASKID",
        "GTIDS",
        "VISIBLE_DEVICES",
    ];

    public static void AddTo(CLibrary table)
    {
        table.Add(Purity.None, "time", (call, result) =>
        {
            Term now = call.Clock(Scalar.I64, LatestTime);
            call.Store(result, Scalar.I64, now);
            return now;
        });
        table.Add(Purity.None, "clock", call => call.Clock(Scalar.I64, LatestTime));
        table.Add(Purity.None, "omp_get_wtime", call => call.Clock(Scalar.F64));
        table.AddProcedure(Purity.Uniform, "setenv putenv unsetenv", ChangeEnvironment);
        table.AddProcedure(Purity.None, "gettimeofday", (call, time) => StoreTime(call, time, 999_999));
        table.AddProcedure(Purity.None, "clock_gettime", (call, _, time) => StoreTime(call, time, 999_999_999));
        table.Add(Purity.Pure, "difftime", (call, later, earlier) => Term.ToReal(later - earlier));
        table.Add(Purity.Pure, "sleep usleep nanosleep omp_set_dynamic", _ => Term.Zero);
        table.Add(Purity.Pure, "omp_set_num_threads", SetThreads, state: Threads);
        table.Add(Purity.Pure, "omp_get_max_threads", MostThreads);
        table.Add(Purity.None, "getpid", ProcessId);
        table.Add(Purity.Pure, "getpagesize omp_get_num_procs", call => Setting(call, 1));
        table.Add(Purity.Pure, "sysconf", (call, key) => Setting(call, -1, key));
        table.Add(Purity.Pure, "getenv secure_getenv", (call, name) => Variable(call, name));
    }

    public static Term ProcessId(Invocation call) =>
        Term.Apply(
            call.StateOf<HostMemory>().Process ??= new Symbol(SymbolKind.Input, "getpid()")
            {
                Min = 1,
                Max = int.MaxValue,
                Origin = call.Source.Span,
            },
            Term.Rank
        );

    public static bool IsOwnVariable(string name) => Array.Exists(s_ownVariables, name.Contains);

    private static void StoreTime(Invocation call, Term time, long mostFraction)
    {
        Term seconds = call.Clock(Scalar.I64, LatestTime);
        call.Store(time, Scalar.I64, seconds);
        call.Store(time + sizeof(long), Scalar.I64, call.Clock(Scalar.I64, mostFraction, fractionOf: seconds));
    }

    private static Term SetThreads(Invocation call, Term count)
    {
        call.Memory.Store(call.Regions.Hidden(Threads).Address, Scalar.I32, count);
        return Term.Zero;
    }

    private static Term MostThreads(Invocation call)
    {
        Term set = call.Load(call.Regions.Hidden(Threads).Address, Scalar.I32);
        return Content.Choose(Term.Less(0, set), () => set, () => Setting(call, 1));
    }

    private static Term Setting(Invocation call, long least, params Term[] arguments)
    {
        Dictionary<string, Symbol> settings = call.StateOf<HostMemory>().Settings;
        settings.TryAdd(
            call.Name,
            new Symbol(SymbolKind.Approximation, $"{call.Name}()")
            {
                Min = least,
                Max = int.MaxValue,
                Origin = call.Source.Span,
            }
        );
        call.Assume($"'{call.Name}' gives the same on all ranks");
        return Term.Apply(settings[call.Name], arguments);
    }

    private static Term Variable(Invocation call, Term pointer)
    {
        var name = new CString(call, pointer);
        Term changes = call.Load(call.Regions.Hidden(Environment).Address, Scalar.I32);
        Term Any(bool ranked) =>
            Term.Ite(
                Term.Truth(call.Approximations("an environment variable", ranked).Value(Scalar.Bool)),
                OpenText.Allocate(call, "an environment variable", ranked),
                0
            );

        bool ranked = changes.IsRanked || changes.Max > 1;
        return name.Map(
            known => Content.Choose(Term.Truth(changes), () => Any(ranked), () => Variable(call, known)),
            _ => Any(ranked || name.IsRanked)
        );
    }

    // Notes 1 for a change that is alike on all ranks, and 2 for any other.
    private static void ChangeEnvironment(Invocation call)
    {
        Term changes = call.Regions.Hidden(Environment).Address;
        bool ranked = call.Arguments.Any(each =>
            each.Has(Traits.Address) ? new CString(call, each).IsRanked : !each.IsInt
        );
        call.Memory.Store(changes, Scalar.I32, Term.Greatest(call.Load(changes, Scalar.I32), ranked ? 2 : 1));
    }

    private static Term Variable(Invocation call, string name)
    {
        Dictionary<string, Term> variables = call.StateOf<HostMemory>().Variables;
        if (!variables.TryGetValue(name, out Term? pointer))
        {
            bool own = IsOwnVariable(name);
            var text = new OpenText(
                $"getenv(\"{name}\")",
                own ? SymbolKind.Approximation : SymbolKind.Input,
                call.Source.Span
            );
            Term[] key = own ? [Term.Rank] : [];
            Region region = call.Regions.NewRegion(RegionKind.Static, text.Name, null, text.Layer(key), ranked: own);
            variables[name] = pointer = Term.Ite(
                Term.Truth(text.Read(new Reading("{0} != NULL", Scalar.Bool), [.. key, 0])),
                region.Address,
                0
            );
        }

        return pointer;
    }

    private sealed class HostMemory
    {
        public Dictionary<string, Term> Variables { get; } = [];

        public Dictionary<string, Symbol> Settings { get; } = [];

        public Symbol? Process { get; set; }
    }
}
