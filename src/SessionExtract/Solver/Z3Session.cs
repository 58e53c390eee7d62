using System.Globalization;
using System.Runtime.InteropServices;
using Microsoft.Z3;
using SessionExtract.Findings;
using SessionExtract.Limits;

namespace SessionExtract.Solver;

/// <summary>A conversation with Z3 in SMT-LIB, for one thread. Z3 is loaded by the first query.</summary>
internal sealed class Z3Session(CancellationToken cancellation = default) : IDisposable
{
    private const string Cancelled = "(error \"canceled\")";

    private static readonly Lazy<bool> s_library = new(LoadLibrary);

    private nint _context;
    private int _rlimit;
    private long _stepsOfContext;

    /// <summary>
    /// The steps that Z3 has taken for all queries so far. Unlike time, they are the same in every run.
    /// </summary>
    public long Steps { get; private set; }

    /// <summary>
    /// Runs commands and returns what Z3 prints. Z3 repeats an error for ever, so after one the answer holds
    /// <c>(error "…")</c> and the session starts afresh, without its earlier declarations.
    /// </summary>
    public string Run(string smtLib)
    {
        if (cancellation.IsCancellationRequested)
        {
            return Cancelled;
        }

        nint context = _context == 0 ? _context = NewContext() : _context;
        using var watch = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        watch.CancelAfter(SolverLimits.LongestQuery);
        string answer;
        try
        {
            using CancellationTokenRegistration stop = watch.Token.Register(() => Native.Z3_interrupt(context));
            answer = Native.Z3_eval_smtlib2_string(_context, smtLib);
        }
        catch (Z3Exception error)
        {
            Dispose();
            answer = IsError(error.Message) ? error.Message : $"(error \"{error.Message}\")";
        }

        // After an interrupt, Z3 may say anything, and may have dropped assertions or its model.
        if (watch.IsCancellationRequested)
        {
            Dispose();
            return Cancelled;
        }

        if (IsError(answer) && answer.Contains("out of memory", StringComparison.Ordinal))
        {
            throw new InsufficientMemoryException();
        }

        return answer;
    }

    /// <summary>Decides a query within <paramref name="rlimit"/> of Z3's steps, and forgets it again.</summary>
    /// <param name="declarationsAndAssertions">SMT-LIB commands that print nothing.</param>
    /// <param name="wanted">The terms whose values the answer should hold, under these same spellings.</param>
    /// <param name="rlimit">The budget.</param>
    public Z3Answer Check(string declarationsAndAssertions, IReadOnlyList<string> wanted, int rlimit)
    {
        // Unlike :rlimit, this option belongs to the session and not to the whole process. Setting it takes longer than
        // most queries.
        string option = rlimit == _rlimit ? "" : $"(set-option :reproducible-resource-limit {_rlimit = rlimit})";
        string verdict = Run($"{option}(push){declarationsAndAssertions}\n(check-sat)").Trim();
        string model = verdict == "sat" && wanted.Count > 0 ? Run($"(get-value ({string.Join(' ', wanted)}))") : "";
        string count = IsError(verdict + model) ? "" : Run("(pop)(get-info :rlimit)");
        if (IsError(verdict + model + count))
        {
            Dispose();
            Steps += rlimit;
            return IsOutOfBudget(verdict + model + count)
                ? new Z3Answer(Satisfiable.Unknown, [])
                : throw new InvalidOperationException($"Z3 refused a query: {verdict} {model} {count}");
        }

        long steps = long.Parse(string.Concat(count.Where(char.IsAsciiDigit)), CultureInfo.InvariantCulture);
        (Steps, _stepsOfContext) = (Steps + steps - _stepsOfContext, steps);
        return verdict switch
        {
            "sat" => new Z3Answer(Satisfiable.Yes, ModelReader.Read(model, wanted)),
            "unsat" => new Z3Answer(Satisfiable.No, []),
            _ => new Z3Answer(Satisfiable.Unknown, []),
        };
    }

    public void Dispose()
    {
        if (_context != 0)
        {
            Native.Z3_del_context(_context);
            (_context, _rlimit, _stepsOfContext) = (0, 0, 0);
        }
    }

    private static bool IsError(string answer) => answer.Contains("(error ", StringComparison.Ordinal);

    private static bool IsOutOfBudget(string error) =>
        error.Contains("canceled", StringComparison.Ordinal)
        || error.Contains("resource limit", StringComparison.Ordinal);

    private static nint NewContext()
    {
        _ = s_library.Value;
        nint config = Native.Z3_mk_config();
        nint context = Native.LIB.Z3_mk_context(config);
        Native.Z3_del_config(config);
        if (context == 0)
        {
            throw new InsufficientMemoryException();
        }

        // The default handler ends the process.
        Native.LIB.Z3_set_error_handler(context, null);
        return context;
    }

    private static bool LoadLibrary()
    {
        string name =
            OperatingSystem.IsWindows() ? "libz3.dll"
            : OperatingSystem.IsMacOS() ? "libz3.dylib"
            : "libz3.so";
        string[] candidates = [name, name + ".4"];
        foreach (string candidate in candidates)
        {
            if (
                NativeLibrary.TryLoad(
                    candidate,
                    typeof(Z3Session).Assembly,
                    DllImportSearchPath.AssemblyDirectory,
                    out nint library
                )
            )
            {
                NativeLibrary.SetDllImportResolver(typeof(Native).Assembly, (_, _, _) => library);
                return true;
            }
        }

        throw new InputException(
            $"cannot load Z3: put {name} beside the program, or install it (on Debian and Ubuntu, libz3-4)"
        );
    }
}
