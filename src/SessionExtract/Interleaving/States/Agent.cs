using SessionExtract.Findings;
using SessionExtract.Ir;

namespace SessionExtract.Interleaving.States;

internal enum AgentStatus
{
    /// <summary>Its next step commutes with all that the others can do.</summary>
    Running,

    /// <summary>It may matter who goes first, so the search decides.</summary>
    AtChoice,
    Blocked,
    Ended,
}

/// <summary>What a blocked agent waits for.</summary>
/// <param name="What">The words after "waits", made only if they are shown.</param>
internal sealed record AgentWait(Func<string> What)
{
    /// <summary>The milliseconds until it ends by itself, if it does. Time passes only while nobody can move.</summary>
    public long? TimeLeft { get; init; }

    /// <summary>Other calls that help to explain it, made only if they are shown.</summary>
    public Func<IEnumerable<Involved>> Related { get; init; } = () => [];

    /// <summary>Whether a longer queue would end it.</summary>
    public bool IsForRoom { get; init; }

    /// <summary>Whether it waits for another agent to end, which is seldom the cause of a deadlock.</summary>
    public bool IsForEnd { get; init; }
}

/// <summary>A thread of control.</summary>
/// <param name="parent">The agent that started it; -1 for the first of a launched program.</param>
internal sealed class Agent(int index, int process, int parent, string name, AgentFrame frame)
{
    public int Index => index;

    public int Process => process;

    public int Parent => parent;

    public string Name { get; set; } = name;

    public AgentFrame Frame { get; set; } = frame;

    public AgentStatus Status { get; set; }

    public bool HasEnded => Status == AgentStatus.Ended;

    public AgentWait? Wait { get; set; }

    public AgentClock Clock { get; set; }

    /// <summary>How far a library call of several steps has come; 0 at its start.</summary>
    public long Phase { get; set; }

    /// <summary>The milliseconds that its current call has waited.</summary>
    public long Waited { get; set; }

    /// <summary>What its function returned.</summary>
    public Word Result { get; set; }

    public ImmutableList<CallFailure> Failures { get; set; } = [];

    /// <summary>Whether its last branch was on a value that is not known.</summary>
    public bool HasGuessed { get; set; }

    public Story Story { get; set; } = Story.Empty;

    public SourceSpan LastReturn { get; set; } = SourceSpan.None;

    /// <summary>Where it stands. In the start-up code, that is where <c>main</c> has returned.</summary>
    public CallSite Site => Frame.Span.Line > 0 ? Frame.Site : new(LastReturn, "main", null);

    public Agent Copy() => (Agent)MemberwiseClone();

    public void AddTo(StateHasher hasher)
    {
        hasher.Add(HasEnded ? 0 : Frame.Hash, process, Phase, Waited).Add(Result).Add(Clock).Add(HasGuessed);
        hasher.AddAll(Failures);
    }
}
