using SessionExtract.Ir;
using SessionExtract.Mpi;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Traversal.MpiCalls;

/// <summary>How a collective's arguments describe one of its buffers.</summary>
internal enum Shape
{
    /// <summary>A buffer, a count and a datatype, for one message.</summary>
    Single,

    /// <summary>The same, for one block to or from each member.</summary>
    Blocks,

    /// <summary>A buffer, an array of counts, an array of displacements and a datatype.</summary>
    Vector,

    /// <summary>As a vector, with displacements in bytes and an array of datatypes.</summary>
    General,
}

/// <summary>One buffer of a collective. <paramref name="Index"/> is its first argument.</summary>
internal sealed record Side(int Index, Shape Shape, Term Base, Term Count, Term Datatype, Term Displacement)
{
    public static Side Read(MpiCall call, int index, Shape shape, bool neighbours = false)
    {
        if (shape <= Shape.Blocks)
        {
            return new Side(index, shape, call[index], call[index + 1], call[index + 2], 0);
        }

        Term type = shape == Shape.General ? call.Element(call[index + 3], Term.Peer) : call[index + 3];
        Term step = call.Element(
            call[index + 2],
            Term.Peer,
            neighbours && shape == Shape.General ? Scalar.I64 : call.CountType
        );
        return new Side(
            index,
            shape,
            call[index],
            call.Element(call[index + 1], Term.Peer, call.CountType),
            type,
            shape == Shape.General ? step : step * Layouts.Extent(type)
        );
    }

    public Side Map(Func<Term, Term> map) =>
        this with
        {
            Base = map(Base),
            Count = map(Count),
            Datatype = map(Datatype),
            Displacement = map(Displacement),
        };

    public Side For(Term peer) => Map(term => term.Replace(Term.Peer, peer));

    /// <summary>Where the block of a member starts.</summary>
    public Term Start(Term peer) =>
        Shape == Shape.Blocks ? peer * Count * Layouts.Extent(Datatype) : Displacement.Replace(Term.Peer, peer);

    public Message Message(Term owned) => new(Term.Ite(owned, Base + Displacement, 0), Count, Datatype);
}

/// <summary>The collectives that move data.</summary>
internal static class Collectives
{
    private const int MostCheckedBlocks = 16;
    private const int MostSummedCounts = 256;

    /// <summary>A collective without data, such as a barrier or the creation of an object.</summary>
    public static Collective Meet(MpiCall call, Term comm, Flow flow, bool sameSite = false, params Term[] arguments)
    {
        var node = new Collective
        {
            Site = call.Site,
            Function = call.Name,
            Name = call.Function.Operation,
            Flow = flow,
            Communicator = comm,
            Request = Requests.New(call),
            IsBlocking = call.Function.Form == Form.Blocking,
            Arguments = [.. arguments],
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
            !call.Evaluator.Options.AssumesSameSite
            || call.Evaluator.Context is not { } context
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
        if (!Requests.Defer(call))
        {
            Meet(call, call[0], Flow.AllToAll);
        }
    }

    public static void Broadcast(MpiCall call)
    {
        var party = new Party(call, call[4], call[3]);
        Side side = Side.Read(call, 0, Shape.Single);
        Check(party, side, Term.Or(party.IsRoot, party.IsLeaf), writes: false);
        Buffers.RequireWritable(
            call,
            side.Base,
            Term.And(Term.And(party.IsLeaf, Term.Not(party.IsRoot)), Term.Less(0, side.Count))
        );
        if (!Requests.Defer(call))
        {
            Term receives = Term.And(party.IsLeaf, Term.Not(party.IsRoot));
            Filling source = call.Evaluator.Snapshot(side.Base);
            Collective node = Post(party, Flow.FromRoot, side.Message(party.IsRoot), side.Message(receives), side.Base);
            var delivery = new CollectiveData(party, node, 0, source);
            Filling data = delivery.Broadcast(side);
            node.Shared = delivery.OnlyInteger(side);
            if (
                node.Shared is { Op: not Op.Size } shared
                && call.Spelling(0) is { } buffer
                && Control.Syntax.NameOf(buffer.Value) is { Length: > 0 } name
            )
            {
                call.Evaluator.Names.TryAdd(shared, name);
            }

            // Writing the root's own values back makes the cells equal on all ranks.
            call.If(node.AssumesSameSite ? Term.True : receives, () =>
                Deliveries.FillText(call, side.Message(Term.True), data, source, receives)
            );
        }
    }

    /// <summary>Reductions and scans, whose two buffers share a count and a datatype.</summary>
    public static void Reduce(MpiCall call, Flow flow)
    {
        bool rooted = flow == Flow.ToRoot;
        var party = new Party(call, call[rooted ? 6 : 5], rooted ? call[5] : null);
        (var send, var receive) = (
            new Side(0, Shape.Single, call[0], call[2], call[3], 0),
            new Side(1, Shape.Single, call[1], call[2], call[3], 0)
        );
        Term inPlace = party.InPlace(send, party.IsRoot);
        Term receives = call.Function.Operation == "Exscan" ? Term.Less(0, party.Rank) : party.IsRoot;
        CheckOperator(call, call[4], call[3]);
        call.Reject(flow == Flow.Prefix ? party.IsInter : Term.False, "an inter-communicator");
        CheckBoth(party, send, Term.And(party.IsLeaf, Term.Not(inPlace)), receive, receives);
        if (!Requests.Defer(call))
        {
            Term from = Term.Ite(inPlace, receive.Base, send.Base);
            Filling source = call.Evaluator.Snapshot(from);
            Collective node = Post(
                party,
                flow,
                send.Message(Term.And(party.IsLeaf, Term.Not(inPlace))),
                receive.Message(receives),
                from,
                call[4]
            );
            Filling data = new CollectiveData(party, node, 1, source).Reduce(call[4], call[3]);
            call.If(receives, () => Deliveries.Fill(call, 1, receive.Message(Term.True), data));
        }
    }

    public static void ReduceScatter(MpiCall call, bool even)
    {
        var party = new Party(call, call[5], null);
        Term each = even ? call[2] : party.Within(call.Element(call[2], Term.Peer, call.CountType));
        Term own = even ? each : call.Element(call[2], party.Rank, call.CountType);
        Term[]? counts =
            even || party.Size.Max > MostSummedCounts ? null : call.Items(call[2], party.Size, call.CountType);
        Term total = even ? each * party.Size : counts?.Aggregate(Term.Zero, (sum, count) => sum + count) ?? own;
        (var send, var receive) = (
            new Side(0, Shape.Single, call[0], total, call[3], 0),
            new Side(1, Shape.Single, call[1], own, call[3], 0)
        );
        Term sends = Term.Not(party.InPlace(send, Term.True));
        CheckOperator(call, call[4], call[3]);
        CheckBoth(party, send, sends, receive, Term.True);
        if (!Requests.Defer(call))
        {
            Term from = Term.Ite(sends, send.Base, receive.Base);
            Filling source = call.Evaluator.Snapshot(from);
            Collective node = Post(
                party,
                Flow.AllToAll,
                (send with { Count = each }).Message(sends),
                receive.Message(Term.True),
                from,
                call[4]
            );
            Term before = !each.Mentions(Term.Peer)
                ? each * party.Rank
                : counts
                    ?.Select((count, i) => Term.Ite(Term.Less(i, party.Rank), count, 0))
                    .Aggregate((sum, count) => sum + count)
                    ?? call.Unknown(party.Size).Value(Scalar.I32);
            var data = new CollectiveData(party, node, 1, source);
            Deliveries.Fill(
                call,
                1,
                receive.Message(Term.True),
                data.Share(data.Reduce(call[4], call[3]), before * Layouts.Extent(call[3]))
            );
        }
    }

    /// <summary>Gathers, scatters and all-to-all exchanges, with or without a root.</summary>
    public static void Exchange(MpiCall call, Flow flow, Shape sends, Shape receives)
    {
        int second = sends <= Shape.Blocks ? 3 : 4;
        int rest = second + (receives <= Shape.Blocks ? 3 : 4);
        Party party =
            flow == Flow.AllToAll ? new Party(call, call[rest], null) : new Party(call, call[rest + 1], call[rest]);
        (Side send, Side receive) = (
            Side.Read(call, 0, sends).Map(party.Within),
            Side.Read(call, second, receives).Map(party.Within)
        );
        bool scatters = flow == Flow.FromRoot;
        Term inPlace = party.InPlace(scatters ? receive : send, party.IsRoot);
        (Term sending, Term receiving) = scatters
            ? (party.IsRoot, Term.And(party.IsLeaf, Term.Not(inPlace)))
            : (Term.And(party.IsLeaf, Term.Not(inPlace)), party.IsRoot);
        CheckBoth(party, send, sending, receive, receiving);
        if (Requests.Defer(call))
        {
            return;
        }

        // In place, a member's own block stands for the buffer that it leaves out.
        Side Standing(Side absent, Side present)
        {
            Side own =
                absent.Shape == Shape.Single
                    ? present.For(party.Rank) with
                    {
                        Base = present.Base + present.Start(party.Rank),
                        Displacement = 0,
                    }
                    : present;
            Term Pick(Func<Side, Term> field) => Term.Ite(inPlace, field(own), field(absent));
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
        Filling source = call.Evaluator.Snapshot(send.Base);
        Collective node = Post(party, flow, send.Message(sending), receive.Message(receiving), send.Base);
        call.If(receiving, () => new CollectiveData(party, node, second, source).Deliver(send, receive.Map(call.Here)));
    }

    /// <summary>The neighbourhood collectives.</summary>
    public static void WithNeighbours(MpiCall call, Shape sends, Shape receives)
    {
        int second = sends <= Shape.Blocks ? 3 : 4;
        var party = new Party(call, call[second + (receives <= Shape.Blocks ? 3 : 4)], null);
        Term topology = Topologies.Of(party.Comm);
        call.Reject(
            Term.Equal(Topologies.Kind(topology), MpiConstants.Undefined),
            "a communicator that has no topology"
        );
        (Side send, Side receive) = (
            Side.Read(call, 0, sends, neighbours: true),
            Side.Read(call, second, receives, neighbours: true)
        );
        foreach (
            (Side side, bool writes) in new[] { (send, false), (receive, true) }.Where(each =>
                each.Item1.Shape <= Shape.Blocks
            )
        )
        {
            // Nothing is moved for a neighbour that is MPI_PROC_NULL, but it has its block.
            Term degree = Topologies.Degree(topology, party.Rank, writes);
            Parameters.Count(call, side.Count);
            Term blocks = side.Shape == Shape.Blocks ? degree : Term.Less(0, degree);
            Buffers.Check(call, side.Index, side.Count * blocks, Parameters.Datatype(call, side.Datatype), writes);
        }

        if (!Requests.Defer(call))
        {
            Post(party, Flow.None, send.Message(Term.False), receive.Message(Term.False), 0, null, topology);
            Term type = receives == Shape.General ? MpiConstants.Byte : receive.Datatype;
            Deliveries.Fill(
                call,
                second,
                new Message(receive.Base, Deliveries.Endless >> 8, type),
                Deliveries.Unknown(call)
            );
        }
    }

    public static void ReduceLocal(MpiCall call)
    {
        CheckOperator(call, call[4], call[3]);
        Buffers.Check(call, 0, call[2], call[3], writes: false);
        Buffers.Check(call, 1, call[2], call[3], writes: true);
        Deliveries.Fill(call, 1, new Message(call[1], call[2], call[3]), Deliveries.Unknown(call));
    }

    /// <summary>Checks that an operator applies to a datatype. Only one-sided calls may replace, or use a predefined operator on a derived datatype.</summary>
    public static void CheckOperator(MpiCall call, Term op, Term datatype, bool oneSided = false)
    {
        foreach ((Term guard, Term handle) in op.Alternatives() ?? [])
        {
            if (Operators.Predefined(handle) is not { } reduction)
            {
                call.Reject(
                    oneSided && handle.Op == Op.Handle ? guard : Term.False,
                    "an operator that is not predefined"
                );
                continue;
            }

            call.Reject(
                reduction >= Reduction.Replace && !oneSided ? guard : Term.False,
                $"{Operators.Name(handle)}, which is only for one-sided calls"
            );
            foreach ((Term when, Term type) in datatype.Alternatives() ?? [])
            {
                Term element =
                    type.IsInt ? type
                    : reduction is Reduction.Minloc or Reduction.Maxloc ? 0
                    : Layouts.Element(type);
                bool misfit =
                    element.IsInt
                    && (
                        BasicType.Of(element.Value) is { } basic
                            ? !Operators.AppliesTo(reduction, basic)
                            : element.Value == Layouts.Mixed && !oneSided
                    );
                call.Reject(
                    misfit ? Term.And(guard, when) : Term.False,
                    $"{Operators.Name(handle)}, which does not apply to {Layouts.Name(type)}"
                );
            }
        }
    }

    private static void CheckBoth(Party party, Side send, Term sends, Side receive, Term receives)
    {
        Check(party, send, sends, writes: false);
        Check(party, receive, receives, writes: true);
        if (
            send.Base.Has(Traits.Address)
            && send.Shape <= Shape.Blocks
            && receive.Shape <= Shape.Blocks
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

    private static void Check(Party party, Side side, Term significant, bool writes) => party.Call.If(significant, () =>
        {
            MpiCall call = party.Call;
            side = side.Map(call.Here);
            if (side.Shape <= Shape.Blocks)
            {
                Parameters.Count(call, side.Count);
                Buffers.Check(
                    call,
                    side.Index,
                    side.Shape == Shape.Blocks ? side.Count * party.Peers : side.Count,
                    Parameters.Datatype(call, side.Datatype),
                    writes
                );
                return;
            }

            Parameters.Array(call, side.Index + 1, party.Peers, call.CountType.Size);
            Parameters.Array(call, side.Index + 2, party.Peers, call.CountType.Size);
            if (side.Shape == Shape.Vector)
            {
                Parameters.Datatype(call, side.Datatype);
            }

            // Blocks mostly lie in order, so the two ends stand for many.
            IEnumerable<Term> peers = party.Peers is { IsInt: true, Value: <= MostCheckedBlocks } few
                ? Enumerable.Range(0, (int)few.Value).Select(i => Term.Int(i))
                : [0, party.Peers - 1];
            foreach (Side block in peers.Select(side.For))
            {
                Parameters.Count(call, block.Count);
                Buffers.Check(call, side.Index, block.Count, block.Datatype, writes, block.Displacement);
            }
        });

    private static Collective Post(
        Party party,
        Flow flow,
        Message sent,
        Message received,
        Term source,
        Term? op = null,
        params Term[] arguments
    )
    {
        MpiCall call = party.Call;
        var node = new Collective
        {
            Site = call.Site,
            Function = call.Name,
            Name = call.Function.Operation,
            Flow = flow,
            Communicator = party.Comm,
            Root = party.Root,
            Operator = op,
            Sent = Buffers.ForTree(sent),
            Received = Buffers.ForTree(received),
            Arguments = [.. arguments],
            Reader = Deliveries.Reader(call, source),
            Request = Requests.New(call),
            IsBlocking = call.Function.Form == Form.Blocking,
            AssumesSameSite = source != Term.Zero && IsSameSite(call, party.Comm),
        };
        Requests.Launch(call, node);
        return node;
    }
}
