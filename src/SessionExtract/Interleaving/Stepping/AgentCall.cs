using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.Interleaving.Stepping;

/// <summary>How long a call is prepared to wait.</summary>
internal enum Patience
{
    Forever,

    /// <summary>So long that the programmer expects it never to end.</summary>
    Generous,

    /// <summary>A poll, or a timeout that may well end.</summary>
    Brief,
}

/// <summary>
/// One call of a modelled function, and what its model may do. A model that waits must not have changed anything,
/// unless it has moved to another <see cref="Phase"/>.
/// </summary>
internal sealed class AgentCall(AgentInterpreter interpreter, Call source, Function function, Word[] arguments)
{
    public AgentTurn Turn => interpreter.Turn;

    public Agent Agent => Turn.Agent;

    public SystemState State => Turn.State;

    public SearchContext Context => Turn.Context;

    public AgentMemory Memory => interpreter.Memory;

    public FailureWatch Failures => interpreter.Failures;

    public Lifecycle Lives => interpreter.Lives;

    public Call Source => source;

    public Function Function => function;

    public string Name => function.Name;

    public Word[] Arguments => arguments;

    public Word Result { get; set; } = 0;

    /// <summary>How long it waits, if its patience is generous.</summary>
    public long Milliseconds { get; set; } = InterleavingLimits.GenerousMilliseconds;

    /// <summary>How far this call has come; 0 at first.</summary>
    public long Phase
    {
        get => Agent.Phase;
        set => (Agent.Phase, Turn.HasChanged) = (value, true);
    }

    /// <summary>An argument that has to be known.</summary>
    public long this[int index] =>
        Known(index < arguments.Length ? arguments[index] : Word.Unknown, $"argument {index + 1}");

    /// <summary>The key of something that a library keeps.</summary>
    public static long Key(string kind, long first = 0, long second = 0) => Mixer.Of(Mixer.Of(kind), first, second);

    public long Known(Word value, string what) =>
        value.IsKnown ? value.Bits
        : value == Word.Unwritten
            ? throw Turn.Fatal(
                FindingCode.InvalidArgument,
                $"{what} of '{Name}' is a private copy that has no value",
                "make the variable 'firstprivate' or 'shared'"
            )
        : throw Turn.Hole($"the value of {what} of '{Name}' is not known");

    public T? Find<T>(long key)
        where T : LibraryRecord => State.Records.GetValueOrDefault(key) as T;

    public void Keep(long key, LibraryRecord? record) =>
        State.Records = record is null ? State.Records.Remove(key) : State.Records.SetItem(key, record);

    /// <summary>
    /// Declares that the call depends on something, or changes it. Calls whose order matters must touch one key in
    /// modes that conflict, and must do so before they <see cref="Acquire"/> what would order them.
    /// </summary>
    public void Touch(long key, AccessMode mode) => interpreter.Races.Touch(key, mode);

    /// <summary>All that the agent has done so far, for another to acquire.</summary>
    public AgentClock Release()
    {
        AgentClock past = Agent.Clock;
        Agent.Clock = past.Tick(Agent.Index);
        return past;
    }

    public void Acquire(AgentClock past) => Agent.Clock = Agent.Clock.Join(past);

    /// <summary>Whether all that a clock stands for has happened before this call, in every schedule.</summary>
    public bool Knows(AgentClock past) =>
        Enumerable.Range(0, past.Length).All(agent => past[agent] <= Agent.Clock[agent]);

    /// <summary>Blocks the agent. The model is run again when something has changed.</summary>
    public void Wait(AgentWait wait) => (Agent.Status, Agent.Wait) = (AgentStatus.Blocked, wait);

    public void Wait(Func<string> what) => Wait(new AgentWait(what));

    /// <summary>
    /// Notes that the agent has to wait for another process, and so keeps its thread for a long time.
    /// </summary>
    public void NoteBlocking()
    {
        if (Agent.Parent >= 0)
        {
            Context.Discoveries.Learn(Key("blocks", Agent.Index));
        }
    }

    public bool MayBlock => Context.Discoveries.Knows(Key("blocks", Agent.Index));

    /// <summary>Whether a wait may end at any moment without its event. It then depends on when that comes.</summary>
    public bool MayGiveUp(Patience patience)
    {
        Context.MetTiming |= patience == Patience.Generous;
        return patience == Patience.Brief || (patience == Patience.Generous && !Context.Setting.TrustsTiming);
    }

    /// <summary>Waits for an event that has not come. Returns true instead if the time is up.</summary>
    public bool WaitOrGiveUp(Patience patience, AgentWait wait)
    {
        if (MayGiveUp(patience) || Turn.IsWoken)
        {
            State.IsHasty |= patience == Patience.Generous && !Turn.IsWoken;
            return true;
        }

        Wait(wait with { TimeLeft = patience == Patience.Generous ? Milliseconds - Agent.Waited : null });
        return false;
    }

    /// <summary>Notes that the call fails, and gives its status as the program is to see it.</summary>
    public Word Fail(
        long status,
        FailureKind kind,
        FindingCode code,
        string message,
        Involved? other = null,
        CallSite? site = null
    )
    {
        byte mark = Context.MarkOf(Mixer.Of(Agent.Frame.Point, status));
        Failures.Add(new(mark, kind, code, message, site ?? Agent.Site) { Other = other });
        return new(status, mark);
    }

    /// <summary>Checks that a buffer has as many bytes as the call is told.</summary>
    public void RequireRoom(Word buffer, long bytes)
    {
        if (bytes != 0 && Memory.Room(buffer) is var (name, room) && (bytes < 0 || bytes > room))
        {
            throw Turn.Fatal(
                FindingCode.BufferOverflow,
                $"'{Name}' uses {(ulong)bytes} bytes of {name}, which has room for {room}",
                "enlarge the buffer, or lower the size"
            );
        }
    }

    /// <summary>Runs a function of the program, and then this call again.</summary>
    public void CallBack(Word target, params Word[] values) =>
        interpreter.Enter(Lives.FunctionAt(target), values, isCallback: true);
}
