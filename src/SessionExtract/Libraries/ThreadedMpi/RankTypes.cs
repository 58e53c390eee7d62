using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Limits;

namespace SessionExtract.Libraries.ThreadedMpi;

/// <summary>The memory of a message.</summary>
/// <param name="Type">What all its elements are; bytes if they differ.</param>
internal sealed record TypedBuffer(ImmutableList<(long At, long Bytes)> Pieces, BasicType Type)
{
    public long Address => Pieces is [var first, ..] ? first.At : 0;

    public long Bytes => Pieces.Sum(piece => piece.Bytes);
}

/// <summary>Where the bytes of one item of a datatype lie.</summary>
internal sealed record TypeLayout(ImmutableList<(long At, long Bytes)> Pieces, long Extent, BasicType Element)
    : LibraryRecord
{
    public bool IsCommitted { get; init; }

    public int Alignment { get; init; }

    public long Size => Pieces.Sum(piece => piece.Bytes);

    public override void AddTo(StateHasher hasher) =>
        hasher
            .AddAll(Pieces.Select(piece => Mixer.Of(piece.At, piece.Bytes)))
            .Add(Extent, Element.Handle)
            .Add(IsCommitted);
}

/// <summary>Making datatypes.</summary>
internal static class RankTypes
{
    private const long FirstDatatype = 0x4c100000;
    private const long RowMajor = 56;

    private static BasicType Bytes => BasicType.Of(MpiConstants.Byte)!;

    public static void AddTo(ThreadedMpiTable table)
    {
        table.Add("Type_contiguous", call => Make(call, 1, _ => (0, call[0], call.Datatype(call[1]))));
        table.Add("Type_vector", call =>
        {
            TypeLayout old = call.Datatype(call[3]);
            Make(call, call[0], block => (block * call[2] * old.Extent, call[1], old));
        });
        table.Add("Type_indexed", call =>
        {
            TypeLayout old = call.Datatype(call[3]);
            Make(call, call[0], block => (call.Item(2, block) * old.Extent, call.Item(1, block), old));
        });
        table.Add("Type_create_struct Type_struct", call =>
            Make(call, call[0], block =>
                (
                    call.Known(call.Memory.Load(call[2] + (block * sizeof(long)), Scalar.I64), "a displacement"),
                    call.Item(1, block),
                    call.Datatype(call.Item(3, block))
                )
            )
        );
        table.Add("Type_create_hvector", call =>
            Make(call, call[0], block => (block * call[2], call[1], call.Datatype(call[3])))
        );
        table.Add("Type_create_subarray", MakeSubarray);
        table.Add("Type_create_resized", call => Hand(call, call.Datatype(call[0]) with { Extent = call[2] }));
        table.Add("Type_size", call => call.Give(1, call.Datatype(call[0]).Size));
        table.Add("Get_address", call => call.Memory.Store(call[1], Scalar.I64, call.Arguments[0]));
        table.Add("Type_commit", Commit);
    }

    public static TypeLayout Predefined(BasicType basic)
    {
        int size = basic.Halves is var (first, _) ? 2 * Math.Max(sizeof(int), BasicType.Of(first)!.Size) : basic.Size;
        return new([(0, size)], size, basic) { IsCommitted = true, Alignment = Math.Clamp(size, 1, sizeof(long)) };
    }

    /// <summary>Whether what is sent as one cannot be received as the other.</summary>
    public static bool Clash(BasicType sent, BasicType received) =>
        sent != received
        && sent.Group is not (TypeGroup.Byte or TypeGroup.None or TypeGroup.Pair)
        && received.Group is not (TypeGroup.Byte or TypeGroup.None or TypeGroup.Pair);

    /// <summary>The pieces of so many items in a row.</summary>
    public static ImmutableList<(long At, long Bytes)> Repeat(AgentCall call, TypeLayout layout, long start, long count)
    {
        if (layout.Pieces is [var only] && only.Bytes == layout.Extent)
        {
            return count == 0 ? [] : [(start + only.At, count * only.Bytes)];
        }

        RequireFew(call, count * layout.Pieces.Count);
        return
        [
            .. from item in Enumerable.Range(0, layout.Pieces.IsEmpty ? 0 : (int)count)
            from piece in layout.Pieces
            select (start + (item * layout.Extent) + piece.At, piece.Bytes),
        ];
    }

    private static void RequireFew(AgentCall call, long pieces)
    {
        call.Context.Work += pieces is >= 0 and <= InterleavingLimits.MostPieces
            ? pieces
            : throw call.Turn.Hole("this has more separate pieces than are followed where threads call MPI");
    }

    private static void MakeSubarray(AgentCall call)
    {
        TypeLayout layout = call.Datatype(call[5]);
        IEnumerable<int> axes = Enumerable.Range(0, (int)call[0]);
        foreach (int axis in call[4] == RowMajor ? axes.Reverse() : axes)
        {
            TypeLayout row = layout;
            layout = Join(call, 1, _ => (call.Item(3, axis) * row.Extent, call.Item(2, axis), row)) with
            {
                Extent = call.Item(1, axis) * row.Extent,
            };
        }

        Hand(call, layout);
    }

    private static void Make(AgentCall call, long count, Func<long, (long At, long Count, TypeLayout Type)> blockAt) =>
        Hand(call, Join(call, count, blockAt));

    private static TypeLayout Join(
        AgentCall call,
        long count,
        Func<long, (long At, long Count, TypeLayout Type)> blockAt
    )
    {
        RequireFew(call, count);
        List<(long At, long Count, TypeLayout Type)> blocks =
        [
            .. Enumerable.Range(0, (int)count).Select(block => blockAt(block)).Where(block => block.Count > 0),
        ];
        List<(long At, long Bytes)> pieces = [];
        foreach ((long at, long bytes) in blocks.SelectMany(block => Repeat(call, block.Type, block.At, block.Count)))
        {
            if (pieces is [.., var last] && last.At + last.Bytes == at)
            {
                pieces[^1] = (last.At, last.Bytes + bytes);
            }
            else
            {
                pieces.Add((at, bytes));
            }
        }

        int alignment = blocks.Select(block => block.Type.Alignment).Append(1).Max();
        long span = blocks is []
            ? 0
            : blocks.Max(block => block.At + (block.Count * block.Type.Extent)) - blocks.Min(block => block.At);
        BasicType element = blocks.Select(block => block.Type.Element).Distinct().ToArray() is [var one] ? one : Bytes;
        return new([.. pieces], (span + alignment - 1) / alignment * alignment, element) { Alignment = alignment };
    }

    private static void Hand(AgentCall call, TypeLayout layout)
    {
        long made = call.Find<NumberRecord>(call.Own("datatypes", call.Agent.Index))?.Value ?? 0;
        long handle = FirstDatatype + (made * byte.MaxValue) + call.Agent.Index;
        call.Keep(call.Own("datatypes", call.Agent.Index), new NumberRecord(made + 1));
        call.Keep(call.Own("datatype", handle), layout with { IsCommitted = false });
        call.Give(call.Arguments.Length - 1, handle);
    }

    private static void Commit(AgentCall call)
    {
        long handle = call.HandleAt(call[0]);
        TypeLayout type = call.Datatype(handle);
        call.Touch(call.Own("datatype", handle), AccessMode.Write);
        call.Keep(call.Own("datatype", handle), type with { IsCommitted = true });
    }
}
