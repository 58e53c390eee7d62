using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Handles;

namespace SessionExtract.Libraries.ThreadedMpi;

/// <summary>What one rank brings to a collective, and takes from it.</summary>
internal sealed record CollectiveShare
{
    private const long FirstOperator = 0x58000001;

    // In the order of their handles.
    private static readonly ReductionOp[] s_operators =
    [
        ReductionOp.Greatest,
        ReductionOp.Least,
        ReductionOp.Sum,
        ReductionOp.Product,
        ReductionOp.All,
        ReductionOp.And,
        ReductionOp.Any,
        ReductionOp.Or,
    ];

    public long? Root { get; init; }

    public long Operator { get; init; }

    /// <summary>How many of the first ranks a reduction is over.</summary>
    public int Reach { get; init; } = int.MaxValue;

    /// <summary>Nothing, one buffer for all, or one for each rank.</summary>
    public ImmutableList<TypedBuffer> In { get; init; } = [];

    /// <summary>Nothing, one buffer for a reduction or for the root's data, or one for each rank.</summary>
    public ImmutableList<TypedBuffer> Out { get; init; } = [];

    public Regrouping? Regrouping { get; init; }

    public static CollectiveShare Broadcast(AgentCall call) =>
        call.RankIn(call[4]) == call[3]
            ? new() { Root = call[3], In = [call.Buffer(0, 1, 2)] }
            : new() { Root = call[3], Out = [call.Buffer(0, 1, 2)] };

    public static CollectiveShare Reduction(AgentCall call, long? root) =>
        new()
        {
            Root = root,
            Operator = call[4],
            In = [call.Buffer(call[0] == MpiConstants.InPlace ? 1 : 0, 2, 3)],
            Out = root is null || root == call.RankIn(call[6]) ? [call.Buffer(1, 2, 3)] : [],
        };

    public static CollectiveShare Prefix(AgentCall call, bool includesOwn)
    {
        (CollectiveShare share, int reach) = (Reduction(call, null), call.RankIn(call[5]) + (includesOwn ? 1 : 0));
        return share with { Reach = reach, Out = reach == 0 ? [] : share.Out };
    }

    public static CollectiveShare ScatteredReduction(AgentCall call, bool varies)
    {
        long[] counts = [.. call.Group(call[5]).Members.Select((_, rank) => varies ? call.Item(2, rank) : call[2])];
        long source = call[call[0] == MpiConstants.InPlace ? 1 : 0];
        ImmutableList<TypedBuffer> parts =
        [
            .. counts.Select((count, rank) => call.BufferAt(source, counts[..rank].Sum(), count, call[3])),
        ];
        return new()
        {
            Operator = call[4],
            In = parts,
            Out = [call.BufferAt(call[1], 0, counts[call.RankIn(call[5])], call[3])],
        };
    }

    /// <param name="varies">Whether each rank's part has a count and a place of its own.</param>
    public static CollectiveShare Gathering(AgentCall call, int communicator, bool varies, bool isRooted)
    {
        (long? root, int rank) = (isRooted ? call[communicator - 1] : null, call.RankIn(call[communicator]));
        ImmutableList<TypedBuffer> parts = (root ?? rank) == rank ? Parts(call, 3, communicator, varies) : [];
        bool isInPlace = call[0] == MpiConstants.InPlace && !parts.IsEmpty;
        return new()
        {
            Root = root,
            In = [isInPlace ? parts[rank] : call.Buffer(0, 1, 2)],
            Out = parts,
        };
    }

    public static CollectiveShare Scattering(AgentCall call, int communicator, bool varies)
    {
        (long root, int own) = (call[communicator - 1], communicator - 4);
        return new()
        {
            Root = root,
            In = root == call.RankIn(call[communicator]) ? Parts(call, 0, communicator, varies) : [],
            Out = call[own] == MpiConstants.InPlace ? [] : [call.Buffer(own, own + 1, own + 2)],
        };
    }

    public static CollectiveShare Exchange(AgentCall call, int communicator, bool varies)
    {
        ImmutableList<TypedBuffer> parts = Parts(call, communicator / 2, communicator, varies);
        return new()
        {
            In = call[0] == MpiConstants.InPlace ? parts : Parts(call, 0, communicator, varies),
            Out = parts,
        };
    }

    /// <summary>The parts are combined in the order of their ranks.</summary>
    public ByteRun Reduce(List<ByteRun> parts)
    {
        long index = Operator - FirstOperator;
        if (
            In[0].Type.Scalar is not { } type
            || index < 0
            || index >= s_operators.Length
            || parts.Exists(part => part.IsBlank)
        )
        {
            return ByteRun.Unknown(parts[0].Length);
        }

        (byte[] bytes, byte[] marks) = (new byte[parts[0].Length], new byte[parts[0].Length]);
        for (int at = 0; at < bytes.Length; at += type.Size)
        {
            Word all = parts
                .Select(part =>
                    WordBytes.Decode(part.Bytes.Slice(at, type.Size), part.Marks.Slice(at, type.Size), type)
                )
                .Aggregate((left, right) => Reducing.Combine(s_operators[index], type, left, right));
            WordBytes.Encode(all, type, bytes.AsSpan(at, type.Size), marks.AsSpan(at, type.Size));
        }

        return new(bytes, marks);
    }

    // A buffer, a count and a datatype; or a buffer, counts, places and a datatype.
    private static ImmutableList<TypedBuffer> Parts(AgentCall call, int first, int communicator, bool varies) =>
        [
            .. Enumerable
                .Range(0, call.Group(call[communicator]).Members.Count)
                .Select(rank =>
                    varies
                        ? call.BufferAt(
                            call[first],
                            call.Item(first + 2, rank),
                            call.Item(first + 1, rank),
                            call[first + 3]
                        )
                        : call.BufferAt(call[first], rank * call[first + 1], call[first + 1], call[first + 2])
                ),
        ];
}
