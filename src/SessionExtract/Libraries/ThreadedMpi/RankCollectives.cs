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

    public static void AddTo(ThreadedMpiTable table)
    {
        Add(table, "Barrier", 0, _ => new());
        Add(table, "Bcast", 4, CollectiveShare.Broadcast);
        Add(table, "Reduce", 6, call => CollectiveShare.Reduction(call, call[5]));
        Add(table, "Allreduce", 5, call => CollectiveShare.Reduction(call, null));
        Add(table, "Scan", 5, call => CollectiveShare.Prefix(call, includesOwn: true));
        Add(table, "Exscan", 5, call => CollectiveShare.Prefix(call, includesOwn: false));
        Add(table, "Reduce_scatter", 5, call => CollectiveShare.ScatteredReduction(call, varies: true));
        Add(table, "Reduce_scatter_block", 5, call => CollectiveShare.ScatteredReduction(call, varies: false));
        Add(table, "Gather", 7, call => CollectiveShare.Gathering(call, 7, varies: false, isRooted: true));
        Add(table, "Gatherv", 8, call => CollectiveShare.Gathering(call, 8, varies: true, isRooted: true));
        Add(table, "Allgather", 6, call => CollectiveShare.Gathering(call, 6, varies: false, isRooted: false));
        Add(table, "Allgatherv", 7, call => CollectiveShare.Gathering(call, 7, varies: true, isRooted: false));
        Add(table, "Scatter", 7, call => CollectiveShare.Scattering(call, 7, varies: false));
        Add(table, "Scatterv", 8, call => CollectiveShare.Scattering(call, 8, varies: true));
        Add(table, "Alltoall", 6, call => CollectiveShare.Exchange(call, 6, varies: false));
        Add(table, "Alltoallv", 8, call => CollectiveShare.Exchange(call, 8, varies: true));
    }

    /// <summary>Adds a call that makes communicators from its first argument.</summary>
    public static void AddRegrouping(ThreadedMpiTable table, string name, Func<AgentCall, Regrouping> wish) =>
        table.Add(name, call =>
            RankRequests.Block(call, 0, () => Join(call, call[0], new() { Regrouping = wish(call) }))
        );

    private static void Add(
        ThreadedMpiTable table,
        string name,
        int communicator,
        Func<AgentCall, CollectiveShare> share
    )
    {
        table.Add(name, call => RankRequests.Block(call, 0, () => Join(call, call[communicator], share(call))));
        table.Add("I" + name.ToLowerInvariant(), call =>
            RankRequests.Hand(call, Join(call, call[communicator], share(call)))
        );
    }

    private static Joining Join(AgentCall call, long communicator, CollectiveShare share)
    {
        RankGroup group = call.Group(communicator);
        call.TakeTurn(call.Own("last collective", communicator), last =>
            call.Turn.Fatal(
                FindingCode.CollectiveMismatch,
                $"{call.Agent.Name} calls '{call.Name}' while {last.Caller} may be in a collective on the "
                    + "same communicator",
                "give each thread a communicator of its own with 'MPI_Comm_dup', or order the calls",
                new Involved(last.Site, $"{last.Caller} makes this call, and nothing orders the two")
            )
        );
        if (share.Root < 0 || share.Root >= group.Members.Count)
        {
            throw call.Broken(
                FindingCode.InvalidRank,
                $"names rank {share.Root} as the root, but there are {group.Members.Count}"
            );
        }

        long number = call.Find<NumberRecord>(call.Own("collectives", communicator))?.Value ?? 0;
        call.Keep(call.Own("collectives", communicator), new NumberRecord(number + 1));
        long key = AgentCall.Key("meeting", Mixer.Of(communicator, group.Members[0]), number);
        ImmutableList<ByteRun> data = share.In.ConvertAll(call.Pack);
        RankRequests.Announce(call);
        var own = new Attendance(call.RankIn(communicator), call.Name, share, data, call.Release(), call.Agent.Site);
        CollectiveRound meeting = call.Find<CollectiveRound>(key) ?? new([], 0);
        if (meeting.Present.Find(other => other.Terms != own.Terms) is { } differing)
        {
            throw call.Broken(
                FindingCode.CollectiveMismatch,
                differing.Name == own.Name
                    ? $"and rank {differing.Rank} call '{own.Name}' with different roots, sizes or operators"
                    : $"calls '{own.Name}' where rank {differing.Rank} calls '{differing.Name}'",
                differing.Mention
            );
        }

        call.Keep(
            key,
            meeting with
            {
                Present = meeting.Present.Insert(meeting.Present.Count(other => other.Rank < own.Rank), own),
            }
        );
        var joining = new Joining(RankRequests.NewId(call), communicator, key, group, own);
        joining.Save(call);
        return joining;
    }

    private sealed record Attendance(
        int Rank,
        string Name,
        CollectiveShare Share,
        ImmutableList<ByteRun> Data,
        AgentClock Past,
        CallSite Site
    ) : LibraryRecord
    {
        public (string, long?, long, long) Terms =>
            (Name, Share.Root, Share.Operator, Share.Operator == 0 ? 0 : Data[0].Length);

        public Involved Mention => new(Site, $"rank {Rank} makes this call");

        public override void AddTo(StateHasher hasher) =>
            hasher
                .Add(Rank, Mixer.Of(Name), Share.Root ?? -1, Share.Operator)
                .Add(Share.Regrouping?.Colour ?? 0, Share.Regrouping?.Key ?? 0)
                .AddAll(Data.Select(part => part.Hash))
                .AddAll(Share.In.Select(part => part.Type.Handle))
                .Add(Past);
    }

    /// <param name="Gone">How many ranks have their results.</param>
    private sealed record CollectiveRound(ImmutableList<Attendance> Present, int Gone) : LibraryRecord
    {
        public override void AddTo(StateHasher hasher) => hasher.AddAll(Present).Add(Gone);
    }

    private sealed record Joining(long Id, long Communicator, long Key, RankGroup Group, Attendance Own)
        : RankRequest(Id, Communicator, Own.Site)
    {
        public override IEnumerable<(TypedBuffer, AccessMode)> Loans =>
            [
                .. Own
                    .Share.In.Where(input => !Own.Share.Out.Exists(output => output.Address == input.Address))
                    .Select(input => (input, AccessMode.Read)),
                .. Own.Share.Out.Select(output => (output, AccessMode.Write)),
            ];

        public override void AddTo(StateHasher hasher) =>
            hasher.Add(Key).AddAll(Own.Share.Out.Select(output => Mixer.Of(output.Address, output.Bytes)));

        public override AgentWait? Advance(AgentCall call)
        {
            ImmutableList<Attendance> present = call.Find<CollectiveRound>(Key)!.Present;
            int absent = present.TakeWhile((each, index) => each.Rank == index).Count();
            return absent == Group.Members.Count
                ? null
                : new(() => $"for rank {Group.Members[absent]} to call '{Own.Name}'");
        }

        public override void Finish(AgentCall call, long status)
        {
            CollectiveRound meeting = call.Find<CollectiveRound>(Key)!;
            call.Keep(Key, meeting.Gone + 1 == Group.Members.Count ? null : meeting with { Gone = meeting.Gone + 1 });
            call.Turn.HasDelivered = true;
            meeting.Present.ForEach(each => call.Acquire(each.Past));
            foreach ((int index, TypedBuffer output) in Own.Share.Out.Index())
            {
                ByteRun From(Attendance sender) => Take(call, sender, output);
                call.Unpack(
                    output,
                    Own.Share.Operator != 0
                        ? Own.Share.Reduce([.. meeting.Present.Take(Own.Share.Reach).Select(From)])
                        : From(meeting.Present[Own.Share.Out.Count > 1 ? index : (int)(Own.Share.Root ?? 0)])
                );
            }

            if (Own.Share.Regrouping is { } wish)
            {
                Regroup(call, wish, meeting.Present);
            }

            if (call.Name == Own.Name)
            {
                call.NoteTurn(call.Own("last collective", Communicator));
            }
        }

        private ByteRun Take(AgentCall call, Attendance sender, TypedBuffer output)
        {
            int part = sender.Data.Count > 1 ? Own.Rank : 0;
            (ByteRun data, BasicType type) = (sender.Data[part], sender.Share.In[part].Type);
            if (data.Length > 0 && RankTypes.Clash(type, output.Type))
            {
                throw call.Broken(
                    FindingCode.TypeMismatch,
                    $"calls '{Own.Name}' with {output.Type}, and rank {sender.Rank} with {type}",
                    sender.Mention
                );
            }

            return data.Length == output.Bytes
                ? data
                : throw call.Broken(
                    FindingCode.CollectiveMismatch,
                    $"expects {output.Bytes} bytes in '{Own.Name}', but rank {sender.Rank} gives {data.Length}",
                    sender.Mention
                );
        }

        // Communicators that are made together have no rank in common, so one handle serves them all.
        private void Regroup(AgentCall call, Regrouping wish, ImmutableList<Attendance> present)
        {
            long handle =
                wish.Colour == MpiConstants.Undefined ? MpiConstants.CommNull : FirstCopy + call.Context.NumberOf(Key);
            IEnumerable<long> members = present
                .Where(each => each.Share.Regrouping!.Colour == wish.Colour)
                .OrderBy(each => each.Share.Regrouping!.Key)
                .Select(each => Group.Members[each.Rank]);
            if (handle != MpiConstants.CommNull)
            {
                call.Keep(call.Own("communicator", handle), new RankGroup([.. members]) { Axes = wish.Axes });
            }

            call.Memory.Store(wish.HandleAt, Scalar.I32, handle);
        }
    }
}
