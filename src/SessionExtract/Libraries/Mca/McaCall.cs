using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.Libraries.Mca;

/// <summary>One call of MCAPI or MRAPI, with the conventions that the two share.</summary>
internal sealed class McaCall(AgentCall call, McaHeader header, McaHandles handles)
{
    /// <summary>A status that the header does not have. No header's codes come near it.</summary>
    private const long OtherStatus = 9999;

    public AgentCall Plain => call;

    public McaHeader Header => header;

    public McaHandles Handles => handles;

    public AgentMemory Memory => call.Memory;

    public string Who => call.Agent.Name;

    public int Count => call.Arguments.Length;

    /// <summary>Which argument points at the status.</summary>
    public int StatusAt { get; set; } = call.Arguments.Length - 1;

    /// <summary>The caller's node, in a call that needs one.</summary>
    public NodeName Node { get; set; }

    public McaError? Error { get; set; }

    /// <summary>The spellings of the status of a call that does not fail.</summary>
    public string Outcome { get; set; } = "SUCCESS";

    public long this[int index] => call[index];

    /// <summary>An identifier, which headers declare as signed or unsigned.</summary>
    public uint Id(int index) => (uint)call[index];

    public bool IsPointer(int index) => call.Source.Arguments[index].Value.Type == Scalar.Pointer;

    /// <summary>A handle. Some headers make it a struct, which is passed as the address of a copy.</summary>
    public long Handle(int index) => Addresses.NumberOf(call[index]) > 0 ? HandleAt(call[index]) : Id(index);

    public long HandleAt(long address) => call.Known(Memory.Load(address, Scalar.U32), "a handle");

    /// <summary>Writes a handle or a size through an argument, whatever type the header gives it.</summary>
    public void Put(int index, long value)
    {
        if (call[index] != 0)
        {
            Put(call[index], call.Source.Arguments[index].Target?.Size ?? sizeof(int), value);
        }
    }

    public void Put(long address, long size, long value)
    {
        Memory.Fill(address, size, 0);
        Memory.Store(address, size == sizeof(long) ? Scalar.U64 : Scalar.U32, value);
    }

    public void MakeUnknown(int index, long? size = null)
    {
        if (call[index] != 0)
        {
            Memory.Fill(call[index], size ?? call.Source.Arguments[index].Target?.Size ?? 0, Word.Unknown);
        }
    }

    /// <summary>What a timeout asks for. Its unit is not specified, and is taken to be a millisecond.</summary>
    public Patience PatienceOf(int index)
    {
        string? name = (call.Source.Arguments[index].Value as IntLiteral)?.Name;
        return name?.EndsWith("INFINITE", StringComparison.Ordinal) == true ? Patience.Forever : PatienceFor(Id(index));
    }

    public Patience PatienceFor(uint timeout)
    {
        call.Milliseconds = timeout;
        return timeout == uint.MaxValue ? Patience.Forever
            : timeout >= InterleavingLimits.GenerousMilliseconds ? Patience.Generous
            : Patience.Brief;
    }

    public void Fail(string status, string message, FailureKind kind = FailureKind.Misuse) =>
        Error = new(status, message, kind);

    /// <summary>
    /// The call has given up waiting. If nobody else could move, what it waited for would never have come.
    /// </summary>
    public void TimeOut(string what) =>
        Error = new(
            "TIMEOUT EREQ_TIMEOUT",
            $"{Who} waits in vain {what}",
            call.Turn.IsWoken ? FailureKind.Answer : FailureKind.EarlyTimeout
        )
        {
            Code = FindingCode.Deadlock,
        };

    /// <summary>Gives the program the status, once the call is over.</summary>
    public void Finish(bool isCleanUp)
    {
        Word status;
        if (Error is { } error)
        {
            (string name, long value) = header.Find(error.Status)
                ?? (header.Prefix + error.Status.Split(' ')[0], OtherStatus);
            Involved? other = error.Other
                ?? (error.Site is null ? null : new(call.Agent.Site, "the error is returned here"));
            status = call.Fail(value, error.Kind, error.Code, $"{error.Message} ({name})", other, error.Site);
        }
        else
        {
            status = header.Find(Outcome)?.Value ?? (Outcome == "SUCCESS" ? throw NoSuccess() : OtherStatus);
            if (!isCleanUp)
            {
                call.Failures.Succeed();
            }
        }

        if (call[StatusAt] != 0)
        {
            Memory.Store(call[StatusAt], Scalar.I32, status);
        }
    }

    private RunEndException NoSuccess() =>
        call.Turn.Hole(
            $"the value of {header.Prefix}SUCCESS is not known",
            "include the header that declares this call"
        );
}

/// <summary>Numbers the things that have handles, in the same way in every run.</summary>
internal sealed class McaHandles
{
    private readonly Dictionary<object, long> _numbers = [];
    private readonly List<object> _things = [];

    public long Of(object thing)
    {
        if (_numbers.TryAdd(thing, _things.Count + 1))
        {
            _things.Add(thing);
        }

        return _numbers[thing];
    }

    public T? Find<T>(long handle)
        where T : class => handle >= 1 && handle <= _things.Count ? _things[(int)handle - 1] as T : null;
}
