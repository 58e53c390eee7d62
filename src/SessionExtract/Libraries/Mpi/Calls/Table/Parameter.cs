using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls.Table;

/// <summary>How an argument is checked before the model runs.</summary>
internal enum ArgKind
{
    /// <summary>Not at all, or by the model, where it matters on some ranks only.</summary>
    Unchecked,
    Communicator,
    Group,
    Datatype,
    CommittedDatatype,
    Operator,
    Window,
    File,
    Info,
    Count,
    Pointer,

    /// <summary>This and the following point at a result that is not followed.</summary>
    UnknownInt,
    UnknownLong,
    UnknownHandle,
    UnknownData,
}

/// <summary>A parameter of an MPI function. Its name finds it in any row, however that row checks it.</summary>
internal sealed record Parameter(string Name, ArgKind Kind = ArgKind.Unchecked)
{
    public Parameter Unchecked => As(ArgKind.Unchecked);

    public Parameter As(ArgKind kind) => this with { Kind = kind };

    public override string ToString() => Name;
}

/// <summary>
/// The parameters that describe one buffer. In a vector collective, the count is an array, as the places are.
/// </summary>
internal sealed record BufferParameters(Parameter Buffer, Parameter Count, Parameter Datatype, Parameter? Places = null)
{
    public static BufferParameters Only { get; } = new(Arg.Buffer, Arg.Count, Arg.Datatype);

    public static BufferParameters Send { get; } = new(Arg.SendBuffer, Arg.SendCount, Arg.SendType, Arg.SendPlaces);

    public static BufferParameters Receive { get; } =
        new(Arg.ReceiveBuffer, Arg.ReceiveCount, Arg.ReceiveType, Arg.ReceivePlaces);

    public Message In(MpiCall call) => new(call[Buffer], call[Count], call[Datatype]);
}
