using SessionExtract.Findings;
using SessionExtract.Ir;

namespace SessionExtract.Interleaving.States;

/// <summary>One running function. Only the step whose stamp it has may change it.</summary>
/// <param name="context">A hash of the function and the calls that lead to it.</param>
/// <param name="firstLocal">The number of its first local in memory.</param>
internal sealed class AgentFrame(Function function, AgentFrame? caller, long context, int firstLocal, int stamp)
{
    private long? _hash;

    public Function Function => function;

    public AgentFrame? Caller { get; private set; } = caller;

    public int Depth { get; } = (caller?.Depth ?? -1) + 1;

    public int FirstLocal { get; private set; } = firstLocal;

    /// <summary>
    /// If its agent has split off from others in mid-function: their first locals, the nearest first.
    /// </summary>
    public ImmutableList<int> SharesWith { get; private set; } = [];

    public int Stamp { get; private set; } = stamp;

    public BasicBlock Block { get; set; } = function.Body!.Blocks[0];

    /// <summary>The index of the next instruction; past the last for the terminator.</summary>
    public int Position { get; set; }

    public Word[] Registers { get; private set; } = new Word[function.Body!.Registers.Length];

    /// <summary>The arguments of a variadic function that have no parameter.</summary>
    public Word[] Extra { get; init; } = [];

    /// <summary>Whether a library called it, and wants its own call made again afterwards.</summary>
    public bool IsCallback { get; init; }

    /// <summary>The next instruction, with the calls that lead to it.</summary>
    public long Point => Mixer.Of(context, ((long)Block.Index << 32) | (uint)Position);

    public SourceSpan Span =>
        Position < Block.Instructions.Count ? Block.Instructions[Position].Span : Block.Terminator.Span;

    /// <summary>Where the program itself stands, if this is the inside of a library.</summary>
    public SourceSpan ShownSpan => function.IsSystem && Caller is not null ? Caller.ShownSpan : Span;

    /// <summary>The start-up code, which has no source, is left out, and so are the insides of libraries.</summary>
    public CallSite Site => ShownSite ?? new(Span, function.Name, null);

    private CallSite? ShownSite =>
        function.IsSystem || function.Span.Line == 0 ? Caller?.ShownSite : new(Span, function.Name, Caller?.ShownSite);

    public long Hash =>
        _hash ??= Registers
            .Concat(Extra)
            .Aggregate(Mixer.Of(Point, Caller?.Hash ?? 0), (hash, word) => Mixer.Of(hash, word.Bits, word.Mark));

    public AgentFrame For(int step) => Stamp == step ? this : Copy(step, Caller);

    /// <summary>For a second agent that goes on from the same place.</summary>
    public AgentFrame DeepCopy() => Copy(Stamp, Caller?.DeepCopy());

    /// <summary>For a second agent of the same process, which never returns from this function.</summary>
    public AgentFrame Split(int ownFirstLocal)
    {
        AgentFrame copy = Copy(Stamp, Caller);
        (copy.FirstLocal, copy.SharesWith) = (ownFirstLocal, SharesWith.Insert(0, FirstLocal));
        return copy;
    }

    private AgentFrame Copy(int step, AgentFrame? below)
    {
        var copy = (AgentFrame)MemberwiseClone();
        (copy.Stamp, copy.Caller, copy.Registers, copy._hash) = (step, below, [.. Registers], null);
        return copy;
    }
}
