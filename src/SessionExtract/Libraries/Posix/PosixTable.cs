using SessionExtract.Interleaving.Stepping;

namespace SessionExtract.Libraries.Posix;

/// <summary>
/// The C library and POSIX threads, for the search over schedules. A function without a row is a hole.
/// </summary>
internal sealed class PosixTable
{
    private readonly Dictionary<string, AgentModel> _rows = new(StringComparer.Ordinal);
    private readonly HashSet<string> _computing = [];

    private PosixTable()
    {
        ByteCalls.AddTo(this);
        ClockCalls.AddTo(this);
        CxxCalls.AddTo(this);
        MathCalls.AddTo(this);
        OutputCalls.AddTo(this);
        ParsingCalls.AddTo(this);
        OutsideCalls.AddTo(this);
        ProcessCalls.AddTo(this);
        ThreadCalls.AddTo(this);
        MutexCalls.AddTo(this);
        SignallingCalls.AddTo(this);
    }

    public static PosixTable Rows { get; } = new();

    public AgentModel? Find(string name) => _rows.GetValueOrDefault(name) ?? AtomicCalls.Find(name);

    public bool OnlyComputes(string name) => _computing.Contains(name);

    /// <summary>Adds rows for functions that do no more than give a value, or print.</summary>
    public void AddComputing(string names, AgentModel model)
    {
        Add(names, model);
        _computing.UnionWith(names.Split(' '));
    }

    /// <summary>Adds a row for each of the names, which are separated by spaces.</summary>
    public void Add(string names, AgentModel model)
    {
        foreach (string name in names.Split(' '))
        {
            _rows.Add(name, model);
        }
    }
}
