using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Control;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>The collectives that move data.</summary>
internal static class Collectives
{
    /// <summary>A collective without data, such as a barrier or the creation of an object.</summary>
    public static Collective Meet(MpiCall call, Term comm, Flow flow, bool sameSite = false, params Term[] arguments) =>
        Meet(call, comm, flow, sameSite, loans: [], arguments);

    public static Collective Meet(
        MpiCall call,
        Term comm,
        Flow flow,
        bool sameSite,
        IEnumerable<Loan> loans,
        Term[] arguments
    )
    {
        var node = new Collective
        {
            Site = call.Site,
            Function = call.Name,
            Kind = call.Function.Operation,
            Flow = flow,
            Communicator = comm,
            Request = Requests.New(call),
            IsBlocking = call.Function.Form == CallForm.Blocking,
            Arguments = [.. arguments],
            Loans = [.. loans],
            AssumesSameSite = sameSite,
        };
        Requests.Launch(call, node);
        return node;
    }

    /// <summary>Whether all members are taken to be at this call together. The simulation confirms it.</summary>
    public static bool IsSameSite(MpiCall call, Term comm)
    {
        Term channel = call.Channel(comm);
        if (
            !call.Setting.Options.AssumesSameSite
            || call.Paths.Context is not { } context
            || Communicators.IsInter(channel) != Term.False
        )
        {
            return false;
        }

        // A guard that keeps out only those who have no such communicator does not part its members.
        return !context.IsRanked
            || (
                Origin.Of(comm.Entry(0)) is { } origin
                && !Term.Restrict(context, call.Objects.Existence(origin)).IsRanked
            );
    }

    public static void Barrier(MpiCall call)
    {
        if (!Defer(call))
        {
            Meet(call, call[Arg.Comm], Flow.AllToAll);
        }
    }

    public static void Broadcast(MpiCall call)
    {
        var party = new Membership(call, call[Arg.Comm], call[Arg.Root]);
        CollectiveBuffer side = CollectiveBuffer.Read(call, BufferParameters.Only, BufferShape.Single);
        Check(party, side, Term.Or(party.IsRoot, party.IsLeaf), writes: false);
        Buffers.RequireWritable(
            call,
            side.Base,
            Term.And(Term.And(party.IsLeaf, Term.Not(party.IsRoot)), Term.Less(0, side.Count))
        );
        if (!Defer(call))
        {
            Term receives = Term.And(party.IsLeaf, Term.Not(party.IsRoot));
            Filling source = call.Memory.Snapshot(side.Base);
            Collective node = Post(party, Flow.FromRoot, side.Message(party.IsRoot), side.Message(receives), side.Base);
            var delivery = new CollectiveData(party, node, Arg.Buffer, source);
            Filling data = delivery.Broadcast(side);
            Term? only = call.Context.Drafts[node].Shared = delivery.OnlyInteger(side);
            if (
                only is { Op: not Op.Size } shared
                && call.Spelling(Arg.Buffer) is { } buffer
                && Syntax.NameOf(buffer.Value) is { Length: > 0 } name
            )
            {
                call.Context.Notes.Names.TryAdd(shared, name);
            }

            // Writing the root's own values back makes the cells equal on all ranks.
            call.If(node.AssumesSameSite ? Term.True : receives, () =>
                Deliveries.FillText(call, side.Message(Term.True), data, source, receives)
            );
            call.If(receives, () => Packing.Receive(call, node, side.Base));
        }
    }

    /// <summary>Reductions and scans, whose two buffers share a count and a datatype.</summary>
    public static void Reduce(MpiCall call, Flow flow)
    {
        bool rooted = flow == Flow.ToRoot;
        var party = new Membership(call, call[Arg.Comm], rooted ? call[Arg.Root] : null);
        (var send, var receive) = (
            new CollectiveBuffer(
                BufferParameters.Send,
                BufferShape.Single,
                call[Arg.SendBuffer],
                call[Arg.Count],
                call[Arg.Datatype],
                0
            ),
            new CollectiveBuffer(
                BufferParameters.Receive,
                BufferShape.Single,
                call[Arg.ReceiveBuffer],
                call[Arg.Count],
                call[Arg.Datatype],
                0
            )
        );
        Term inPlace = party.InPlace(send, party.IsRoot);
        Term receives = call.Function.Operation == MpiCollective.Exscan ? Term.Less(0, party.Rank) : party.IsRoot;
        OperatorUse.CheckReduction(call, call[Arg.Count]);
        call.Reject(flow == Flow.Prefix ? party.IsInter : Term.False, "an inter-communicator");
        CheckBoth(party, send, Term.And(party.IsLeaf, Term.Not(inPlace)), receive, receives);
        if (!Defer(call))
        {
            Term from = Term.Ite(inPlace, receive.Base, send.Base);
            Filling source = call.Memory.Snapshot(from);
            Collective node = Post(
                party,
                flow,
                send.Message(Term.And(party.IsLeaf, Term.Not(inPlace))),
                receive.Message(receives),
                from,
                call[Arg.Operator],
                argument: AgreedInPlace(call, inPlace)
            );
            Filling data = new CollectiveData(party, node, Arg.ReceiveBuffer, source).Reduce(
                call[Arg.Operator],
                call[Arg.Datatype]
            );
            if (flow == Flow.AllToAll && node.AssumesSameSite)
            {
                data = OperatorUse.AsOneOfTheValues(party, source, data);
            }

            call.If(receives, () => Deliveries.Fill(call, Arg.ReceiveBuffer, receive.Message(Term.True), data));
        }
    }

    public static void ReduceScatter(MpiCall call, bool even)
    {
        var party = new Membership(call, call[Arg.Comm], null);
        Term each = even
            ? call[Arg.ReceiveCount]
            : party.Within(call.Element(call[Arg.ReceiveCount], Term.Peer, call.CountType));
        Term own = even ? each : call.Element(call[Arg.ReceiveCount], party.Rank, call.CountType);
        Term[]? counts =
            even || party.Size.Max > LibraryLimits.MostSummedCounts
                ? null
                : call.Items(call[Arg.ReceiveCount], party.Size, call.CountType);
        Term total = even
            ? each * party.Size
            : counts?.Aggregate(Term.Zero, (sum, count) => sum + count) ?? own + OtherShares(call);
        (var send, var receive) = (
            new CollectiveBuffer(
                BufferParameters.Send,
                BufferShape.Single,
                call[Arg.SendBuffer],
                total,
                call[Arg.Datatype],
                0
            ),
            new CollectiveBuffer(
                BufferParameters.Receive,
                BufferShape.Single,
                call[Arg.ReceiveBuffer],
                own,
                call[Arg.Datatype],
                0
            )
        );
        Term sends = Term.Not(party.InPlace(send, Term.True));
        OperatorUse.CheckReduction(call, own);
        CheckBoth(party, send, sends, receive, Term.True);

        // In place, the receive buffer holds the whole input.
        Check(party, receive with { Count = total }, Term.Not(sends), writes: true);
        if (!Defer(call))
        {
            Term from = Term.Ite(sends, send.Base, receive.Base);
            Filling source = call.Memory.Snapshot(from);
            Collective node = Post(
                party,
                Flow.AllToAll,
                (send with { Count = each }).Message(sends),
                receive.Message(Term.True),
                from,
                call[Arg.Operator],
                even ? [] : CollectiveBuffer.Lend(call, Arg.ReceiveCount, party.Size * call.CountType.Size)
            );
            Term before = !each.Mentions(Term.Peer)
                ? each * party.Rank
                : counts
                    ?.Select((count, i) => Term.Ite(Term.Less(i, party.Rank), count, 0))
                    .Aggregate((sum, count) => sum + count)
                    ?? call.Unknown(party.Size).Value(Scalar.I32);
            var data = new CollectiveData(party, node, Arg.ReceiveBuffer, source);
            Deliveries.Fill(
                call,
                Arg.ReceiveBuffer,
                receive.Message(Term.True),
                data.Share(
                    data.Reduce(call[Arg.Operator], call[Arg.Datatype]),
                    before * Layouts.Extent(call[Arg.Datatype])
                )
            );
        }
    }

    /// <summary>Gathers, scatters and all-to-all exchanges, with or without a root.</summary>
    public static void Exchange(MpiCall call, Flow flow, BufferShape sends, BufferShape receives)
    {
        var party = new Membership(call, call[Arg.Comm], flow == Flow.AllToAll ? null : call[Arg.Root]);
        (CollectiveBuffer send, CollectiveBuffer receive) = (
            CollectiveBuffer.Read(call, BufferParameters.Send, sends).Map(party.Within),
            CollectiveBuffer.Read(call, BufferParameters.Receive, receives).Map(party.Within)
        );
        bool scatters = flow == Flow.FromRoot;
        Term inPlace = party.InPlace(scatters ? receive : send, party.IsRoot);
        (Term sending, Term receiving) = scatters
            ? (party.IsRoot, Term.And(party.IsLeaf, Term.Not(inPlace)))
            : (Term.And(party.IsLeaf, Term.Not(inPlace)), party.IsRoot);
        CheckBoth(party, send, sending, receive, receiving);
        bool isDeferred = Defer(call);
        call.StateOf<PersistentArrays>().Keep(call, party.Peers, (send, sending), (receive, receiving));
        if (isDeferred)
        {
            return;
        }

        // In place, a member's own block stands for the buffer that it leaves out.
        CollectiveBuffer Standing(CollectiveBuffer absent, CollectiveBuffer present)
        {
            CollectiveBuffer own =
                absent.Shape == BufferShape.Single
                    ? present.For(party.Rank) with
                    {
                        Base = present.Base + present.Start(party.Rank),
                        Displacement = 0,
                    }
                    : present;
            Term Pick(Func<CollectiveBuffer, Term> field) => Term.Ite(inPlace, field(own), field(absent));
            return inPlace == Term.False
                ? absent
                : absent with
                {
                    Base = Pick(x => x.Base),
                    Count = Pick(x => x.Count),
                    Datatype = Pick(x => x.Datatype),
                    Displacement = Pick(x => x.Displacement),
                };
        }

        (send, receive) = scatters ? (send, Standing(receive, send)) : (Standing(send, receive), receive);
        Filling source = call.Memory.Snapshot(send.Base);
        Collective node = Post(
            party,
            flow,
            send.Message(sending),
            receive.Message(receiving),
            send.Base,
            loans: [.. send.Arrays(call, sending, party.Peers), .. receive.Arrays(call, receiving, party.Peers)],
            argument: AgreedInPlace(call, inPlace)
        );
        call.If(receiving, () =>
            new CollectiveData(party, node, Arg.ReceiveBuffer, source).Deliver(send, receive.Map(call.Here))
        );
        Packing.Forget(call, receive.Base);
    }

    /// <summary>
    /// As <see cref="Requests.Defer"/>. Persistent collectives are matched as they are made, and may then start in any
    /// order, so each gets a channel of its own.
    /// </summary>
    public static bool Defer(MpiCall call)
    {
        if (call.Function.Form != CallForm.Persistent || call.Started is not null)
        {
            return false;
        }

        MpiFunction making = call.Function with
        {
            Form = CallForm.Blocking,
            Operation = new MpiCollective(call.Function.Name, CollectiveFamily.Management),
        };
        Term token = call.Objects.NewToken(call, ObjectKind.PersistentRequest);
        Term channel = CommunicatorCalls.NewChannel(new MpiCall(call.Invocation, making), call[Arg.Comm], token);
        Term[] arguments = [.. call.Invocation.Arguments];
        arguments[call.Function.IndexOf(Arg.Comm)] = Term.Handle(
            new Origin(ObjectKind.Communicator, call.Name, call.Site),
            0,
            ObjectRecords.SerialOf(token),
            channel,
            Topologies.Of(call[Arg.Comm])
        );
        call.Store(call[Arg.Request], call.Objects.Create(call, token, Term.True, arguments));
        return true;
    }

    public static void ReduceLocal(MpiCall call)
    {
        OperatorUse.CheckReduction(call, call[Arg.Count]);
        Buffers.Check(call, Arg.SendBuffer, call[Arg.Count], call[Arg.Datatype], writes: false);
        Buffers.Check(call, Arg.ReceiveBuffer, call[Arg.Count], call[Arg.Datatype], writes: true);
        Deliveries.Fill(
            call,
            Arg.ReceiveBuffer,
            new Message(call[Arg.ReceiveBuffer], call[Arg.Count], call[Arg.Datatype]),
            Deliveries.Unknown(call)
        );
    }

    private static Term? AgreedInPlace(MpiCall call, Term inPlace) =>
        inPlace == Term.False || call.Function.Operation.AgreedArgument is null ? null : inPlace;

    private static void CheckBoth(
        Membership party,
        CollectiveBuffer send,
        Term sends,
        CollectiveBuffer receive,
        Term receives
    )
    {
        Check(party, send, sends, writes: false);
        Check(party, receive, receives, writes: true);
        if (
            send.Base.Has(Traits.Address)
            && send.Shape <= BufferShape.Blocks
            && receive.Shape <= BufferShape.Blocks
            && Layouts.TrueLower(send.Datatype) == Layouts.TrueLower(receive.Datatype)
        )
        {
            Term used = Term.And(
                Term.And(sends, receives),
                Term.And(Term.Less(0, send.Count), Term.Less(0, receive.Count))
            );
            party.Call.Reject(
                Term.And(used, Term.Equal(send.Base, receive.Base)),
                "the same buffer for sending and receiving, instead of MPI_IN_PLACE"
            );
        }
    }

    private static void Check(Membership party, CollectiveBuffer side, Term significant, bool writes) =>
        party.Call.If(significant, () =>
        {
            MpiCall call = party.Call;
            side = side.Map(call.Here);
            if (side.Shape <= BufferShape.Blocks)
            {
                Parameters.Count(call, side.Count);
                Buffers.Check(
                    call,
                    side.Names.Buffer,
                    side.Shape == BufferShape.Blocks ? side.Count * party.Peers : side.Count,
                    Parameters.Datatype(call, side.Datatype),
                    writes
                );
                return;
            }

            Parameters.Array(call, side.Names.Count, party.Peers, call.CountType.Size);
            Parameters.Array(call, side.Names.Places!, party.Peers, call.CountType.Size);
            if (side.Shape == BufferShape.Vector)
            {
                Parameters.Datatype(call, side.Datatype);
            }

            void CheckBlock(CollectiveBuffer block)
            {
                Parameters.Count(call, block.Count);
                Buffers.Check(call, side.Names.Buffer, block.Count, block.Datatype, writes, block.Displacement);
            }

            if (party.Peers is { IsInt: true, Value: <= LibraryLimits.MostCheckedBlocks } few)
            {
                Array.ForEach([.. Enumerable.Range(0, (int)few.Value).Select(peer => side.For(peer))], CheckBlock);
            }
            else
            {
                call.ForAnyPeer(party.Peers, () => CheckBlock(side));
            }
        });

    /// <summary>Starts this member's part. <paramref name="source"/> is where the data that it gives lies.</summary>
    public static Collective Post(
        Membership party,
        Flow flow,
        Message sent,
        Message received,
        Term source,
        Term? op = null,
        IEnumerable<Loan>? loans = null,
        Term? argument = null
    )
    {
        MpiCall call = party.Call;
        var node = new Collective
        {
            Site = call.Site,
            Function = call.Name,
            Kind = call.Function.Operation,
            Flow = flow,
            Communicator = party.Comm,
            Root = party.Root,
            Operator = op,
            Sent = Buffers.ForTree(sent),
            Received = Buffers.ForTree(received),
            Loans = [.. (loans ?? []).Select(loan => loan with { Memory = Buffers.ForTree(loan.Memory) })],
            Arguments = argument is null ? [] : [argument],
            Request = Requests.New(call),
            IsBlocking = call.Function.Form == CallForm.Blocking,
            AssumesSameSite = source != Term.Zero && IsSameSite(call, party.Comm),
        };
        Deliveries.Offer(call, node, source);
        Packing.Offer(call, node, source);
        Requests.Launch(call, node);
        return node;
    }

    // What the other members get of a reduction has no formula, until N is fixed and the counts can be summed.
    private static Term OtherShares(MpiCall call) =>
        new Unknowns(
            call.Paths.Scope,
            SymbolKind.Approximation,
            "the counts of the other ranks",
            ranked: true,
            call.Site.Span
        )
        {
            Min = 0,
            Max = int.MaxValue,
            Imprecision = Imprecision.None with { NeedsSize = true },
        }.Value(Scalar.I32);
}
