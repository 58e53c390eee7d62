using SessionExtract.Findings;
using SessionExtract.Interleaving.Skipping;
using SessionExtract.Interleaving.States;
using SessionExtract.Ir;

namespace SessionExtract.Interleaving.Stepping;

/// <summary>What a library function does. It may be run again, until it no longer asks to wait.</summary>
internal delegate void AgentModel(AgentCall call);

/// <summary>What the search is asked, and with which libraries.</summary>
/// <param name="Launches">The programs, each with the number of its processes.</param>
/// <param name="Find">The model of a function without a body. Without one, the call is a hole.</param>
internal sealed record InterleavingSetting(ImmutableArray<Launch> Launches, Func<Function, AgentModel?> Find)
{
    /// <summary>What keeps any search of these programs from being a proof.</summary>
    public ImmutableArray<string> Bounds { get; init; } = [];

    public Buffering Buffering { get; init; }

    public ImmutableHashSet<FindingCode> Ignored { get; init; } = [];

    /// <summary>Whether long sleeps and generous timeouts outlast all else, and polls see what has been sent.</summary>
    public bool TrustsTiming { get; init; }

    /// <summary>Whether a call of a function without a body does no more than give a value, or print.</summary>
    public Func<Call, Function, bool> OnlyComputes { get; init; } = (_, _) => false;

    /// <summary>Whether computation is skipped wherever it is long, or branches on what is not known.</summary>
    public bool IsCoarse { get; init; }

    /// <summary>Whether an undecided race needs a mention only if a library's call has a part in it.</summary>
    public bool ProvesOnlyCalls { get; init; }

    /// <summary>Whether the search gives up at the first run that it cannot follow on exact values.</summary>
    public bool IsTrial { get; init; }

    /// <summary>Whether clocks, and functions whose last digits vary, give one of the values that they might.</summary>
    public bool Invents { get; init; }

    /// <summary>The search gets one part in this many of the usual budget.</summary>
    public int Share { get; init; } = 1;

    /// <summary>The thread that runs the first pass of a loop whose schedule leaves that open.</summary>
    public int FirstTaker { get; init; }

    /// <summary>Whether little more is tried once one run has ended well.</summary>
    public bool IsBrief { get; init; }

    public CancellationToken Cancellation { get; init; }
}

/// <summary>What all runs of one search share.</summary>
internal sealed class SearchContext(InterleavingSetting setting)
{
    private readonly Dictionary<Function, AgentModel?> _models = [];
    private readonly Dictionary<long, int> _numbers = [];
    private readonly Dictionary<long, byte> _marks = [];

    public InterleavingSetting Setting => setting;

    public ProgramImage Image { get; } = new();

    public Discoveries Discoveries { get; } = new();

    public StretchFinder Stretches { get; } = new(setting.OnlyComputes);

    /// <summary>Whether a run has met something that <see cref="InterleavingSetting.IsCoarse"/> decides.</summary>
    public bool MetComputation { get; set; }

    public long Work { get; set; }

    /// <summary>Whether a run has met something that <see cref="InterleavingSetting.TrustsTiming"/> decides.</summary>
    public bool MetTiming { get; set; }

    public SortedSet<string> Assumptions { get; } = new(StringComparer.Ordinal);

    /// <summary>What keeps a search without a fault from being a proof, one sentence for each subject.</summary>
    public SortedDictionary<string, string> Bounds { get; } = new(StringComparer.Ordinal);

    /// <summary>Findings that end no run and change no verdict, one for each place.</summary>
    public Dictionary<SourceSpan, Finding> Warnings { get; } = [];

    /// <summary>The greatest value that a library has seen of something, with the assumption that it makes.</summary>
    public SortedDictionary<string, (long Value, string Assumption)> Peaks { get; } = new(StringComparer.Ordinal);

    /// <summary>The bounds that also matter to a fault, since it may not show with other values.</summary>
    public SortedSet<string> Samples { get; } = new(StringComparer.Ordinal);

    public void NoteSample(string remark)
    {
        Samples.Add(remark);
        Bounds.TryAdd(remark, remark);
    }

    /// <summary>Whether a model may give one possible value in place of an unknown one.</summary>
    public bool MayInvent()
    {
        if (setting.Invents)
        {
            NoteSample("only one set of readings of clocks, and of roundings in 'math.h', was tried");
        }

        return setting.Invents;
    }

    /// <summary>A small number for a key, the same in every run.</summary>
    public int NumberOf(long key) =>
        _numbers.TryGetValue(key, out int number) ? number : _numbers[key] = _numbers.Count;

    public AgentModel? ModelOf(Function function) =>
        _models.TryGetValue(function, out AgentModel? model) ? model : _models[function] = setting.Find(function);

    /// <summary>
    /// The mark of the statuses that one call returns when it fails. Marks are reused if they run out.
    /// </summary>
    public byte MarkOf(long point) =>
        _marks.TryGetValue(point, out byte mark)
            ? mark
            : _marks[point] = (byte)(Word.Plain + 1 + (_marks.Count % (byte.MaxValue - Word.Plain)));
}
