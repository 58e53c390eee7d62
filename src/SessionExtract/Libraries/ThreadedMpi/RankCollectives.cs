using System.Numerics;
using System.Runtime.InteropServices;
using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Handles;

namespace SessionExtract.Libraries.ThreadedMpi;

/// <summary>Collective calls. Each waits for all ranks, as the standard allows.</summary>
internal static class RankCollectives
{
    private const long FirstCopy = 0x44100000;
    private const long Maximum = 0x58000001;
    private const long Minimum = 0x58000002;
    private const long Sum = 0x58000003;

    public static void AddTo(ThreadedMpiTable table)
    {
        Add(table, "Barrier", 0, _ => new());
        Add(table, "Bcast", 4, call =>
            call.Rank == call[3]
                ? new() { Root = call[3], In = call.Buffer(0, 1, 2) }
                : new() { Root = call[3], Out = call.Buffer(0, 1, 2) }
        );
        Add(table, "Reduce", 6, call => Reduction(call, call[5]));
        Add(table, "Allreduce", 5, call => Reduction(call, null));
        table.Add("Comm_dup", call =>
            RankRequests.Block(call, 0, () => Join(call, call[0], new() { CopyAt = call[1] }))
        );
    }

    private static void Add(ThreadedMpiTable table, string name, int communicator, Func<AgentCall, Share> share)
    {
        table.Add(name, call => RankRequests.Block(call, 0, () => Join(call, call[communicator], share(call))));
        table.Add("I" + name.ToLowerInvariant(), call =>
            RankRequests.Hand(call, Join(call, call[communicator], share(call)))
        );
    }

    private static Share Reduction(AgentCall call, long? root) =>
        new()
        {
            Root = root,
            Operator = call[4],
            In = call.Buffer(call[0] == MpiConstants.InPlace ? 1 : 0, 2, 3),
            Out = root is null || root == call.Rank ? call.Buffer(1, 2, 3) : null,
        };

    private static Joining Join(AgentCall call, long communicator, Share share)
    {
        call.TakeTurn(call.Own("last collective", call.Communicator(communicator)), last =>
            call.Turn.Fatal(
                FindingCode.CollectiveMismatch,
                $"{call.Agent.Name} calls '{call.Name}' while {last.Caller} may be in a collective on the "
                    + "same communicator",
                "give each thread a communicator of its own with 'MPI_Comm_dup', or order the calls",
                new Involved(last.Site, $"{last.Caller} makes this call, and nothing orders the two")
            )
        );
        if (share.Root < 0 || share.Root >= call.Ranks)
        {
            throw call.Broken(
                FindingCode.InvalidRank,
                $"names rank {share.Root} as the root, but there are {call.Ranks}"
            );
        }

        long number = call.Find<NumberRecord>(call.Own("collectives", communicator))?.Value ?? 0;
        call.Keep(call.Own("collectives", communicator), new NumberRecord(number + 1));
        long key = AgentCall.Key("meeting", communicator, number);
        ByteRun data = share.In is { } input ? call.Pack(input) : ByteRun.Empty;
        RankRequests.Announce(call);
        var own = new Attendance(call.Rank, call.Name, share, data, call.Release(), call.Agent.Site);
        CollectiveRound meeting = call.Find<CollectiveRound>(key) ?? new([], 0);
        if (meeting.Present.Find(other => other.Terms != own.Terms) is { } differing)
        {
            throw call.Broken(
                FindingCode.CollectiveMismatch,
                differing.Name == own.Name
                    ? $"and rank {differing.Rank} call '{own.Name}' with different roots, sizes or operators"
                    : $"calls '{own.Name}' where rank {differing.Rank} calls '{differing.Name}'",
                new Involved(differing.Site, $"rank {differing.Rank} makes this call")
            );
        }

        if (
            own.Type is not null
            && meeting.Present.Find(other => other.Type is not null && other.Type != own.Type) is { } unlike
        )
        {
            throw call.Broken(
                FindingCode.TypeMismatch,
                $"calls '{own.Name}' with {own.Type}, and rank {unlike.Rank} with {unlike.Type}",
                new Involved(unlike.Site, $"rank {unlike.Rank} makes this call")
            );
        }

        call.Keep(
            key,
            meeting with
            {
                Present = meeting.Present.Insert(meeting.Present.Count(other => other.Rank < own.Rank), own),
            }
        );
        var joining = new Joining(RankRequests.NewId(call), communicator, own.Site, key, share, call.Name);
        joining.Save(call);
        return joining;
    }

    // The order of a sum of reals is not specified, so only those of integers are known.
    private static ByteRun Reduce(Share share, List<ByteRun> parts) =>
        (parts.Exists(part => part.Marks.Contains((byte)0)) ? null : share.In!.Value.Type.Scalar, share.Operator) switch
        {
            (Scalar.I32, Sum or Maximum or Minimum) => Fold<int>(share.Operator, parts),
            (Scalar.I64, Sum or Maximum or Minimum) => Fold<long>(share.Operator, parts),
            _ => ByteRun.Unknown(parts[0].Length),
        };

    private static ByteRun Fold<T>(long operation, List<ByteRun> parts)
        where T : struct, INumber<T>
    {
        byte[] bytes = parts[0].Bytes.ToArray();
        Span<T> all = MemoryMarshal.Cast<byte, T>(bytes.AsSpan());
        foreach (ByteRun part in parts.Skip(1))
        {
            ReadOnlySpan<T> next = MemoryMarshal.Cast<byte, T>(part.Bytes);
            for (int i = 0; i < all.Length; i++)
            {
                all[i] =
                    operation == Sum ? all[i] + next[i]
                    : operation == Maximum ? T.Max(all[i], next[i])
                    : T.Min(all[i], next[i]);
            }
        }

        return ByteRun.Known(bytes);
    }

    /// <summary>What one rank brings to a collective, and takes from it.</summary>
    private sealed record Share
    {
        public long? Root { get; init; }

        public long Operator { get; init; }

        public TypedBuffer? In { get; init; }

        public TypedBuffer? Out { get; init; }

        /// <summary>Where the handle of a copy of the communicator goes.</summary>
        public long CopyAt { get; init; }
    }

    private sealed record Attendance(int Rank, string Name, Share Share, ByteRun Data, AgentClock Past, CallSite Site)
        : LibraryRecord
    {
        /// <summary>Null if it fits any other.</summary>
        public BasicType? Type =>
            (Share.In ?? Share.Out) is { Count: > 0, Type: { Group: not (TypeGroup.Byte or TypeGroup.None) } type }
                ? type
                : null;

        public (string, long?, long, long?) Terms => (Name, Share.Root, Share.Operator, (Share.In ?? Share.Out)?.Bytes);

        public override void AddTo(StateHasher hasher) =>
            hasher.Add(Rank, Mixer.Of(Name), Share.Root ?? -1, Share.Operator, Data.Hash, Type?.Handle ?? 0).Add(Past);
    }

    /// <param name="Gone">How many ranks have their results.</param>
    private sealed record CollectiveRound(ImmutableList<Attendance> Present, int Gone) : LibraryRecord
    {
        public override void AddTo(StateHasher hasher) => hasher.AddAll(Present).Add(Gone);
    }

    private sealed record Joining(long Id, long Communicator, CallSite Site, long Key, Share Share, string Name)
        : RankRequest(Id, Communicator, Site)
    {
        public override IEnumerable<(TypedBuffer, AccessMode)> Loans =>
            [
                .. Share.In is { } input && input != Share.Out
                    ? [(input, AccessMode.Read)]
                    : Array.Empty<(TypedBuffer, AccessMode)>(),
                .. Share.Out is { } output ? [(output, AccessMode.Write)] : Array.Empty<(TypedBuffer, AccessMode)>(),
            ];

        public override void AddTo(StateHasher hasher) => hasher.Add(Key, Share.Out?.Address ?? 0);

        public override AgentWait? Advance(AgentCall call)
        {
            ImmutableList<Attendance> present = call.Find<CollectiveRound>(Key)!.Present;
            int absent = present.TakeWhile((each, index) => each.Rank == index).Count();
            return absent == call.Ranks ? null : new(() => $"for rank {absent} to call '{Name}'");
        }

        public override void Finish(AgentCall call, long status)
        {
            CollectiveRound meeting = call.Find<CollectiveRound>(Key)!;
            call.Keep(Key, meeting.Gone + 1 == call.Ranks ? null : meeting with { Gone = meeting.Gone + 1 });
            call.Turn.HasDelivered = true;
            meeting.Present.ForEach(each => call.Acquire(each.Past));
            if (Share.Out is { } output)
            {
                call.Unpack(
                    output.Address,
                    Share.Operator == 0
                        ? meeting.Present[(int)Share.Root!].Data
                        : Reduce(Share, [.. meeting.Present.Select(each => each.Data)])
                );
            }

            if (Share.CopyAt != 0)
            {
                long handle = FirstCopy + call.Context.NumberOf(Key);
                call.Keep(call.Own("communicator", handle), new NumberRecord(1));
                call.Memory.Store(Share.CopyAt, Scalar.I32, handle);
            }

            if (call.Name == Name)
            {
                call.NoteTurn(call.Own("last collective", Communicator));
            }
        }
    }
}
