using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>
/// What a collective delivers. Where all members are at the same call, another's value is this one's formula on that
/// rank; where they are not, or the formula does not travel, the simulation supplies it.
/// </summary>
/// <param name="party">This member.</param>
/// <param name="node">The collective.</param>
/// <param name="buffer">The argument that receives.</param>
/// <param name="source">The send buffer, before the call.</param>
internal sealed class CollectiveData(Membership party, Collective node, Parameter buffer, Filling source)
{
    private static readonly Symbol s_offset = new(SymbolKind.Variable, "offset") { Min = 0, Max = Deliveries.Endless };

    private readonly MpiCall _call = party.Call;
    private readonly Term _rank = party.Call.Setting.Rank;
    private readonly Unknowns _foreign = new(
        party.Call.Paths.Scope,
        SymbolKind.Approximation,
        "a pointer of another rank",
        ranked: true,
        party.Call.Site.Span
    )
    {
        Meaning = SymbolMark.Foreign,
    };
    private readonly bool _together = node.AssumesSameSite;

    // Whether the results may differ between ranks, if all members of one communicator get the same.
    private bool IsRanked => !_together || party.Group.IsRanked;

    public Filling Broadcast(CollectiveBuffer side)
    {
        Filling bound = Deliveries.Bound(_call, buffer, node, IsRanked);
        Term root = Groups.Member(party.Group, party.Root!);
        return !_together || side.Datatype.IsRanked
            ? bound
            : new Filling(
                (at, type) => AsSeenHere(From(root, at, type), root, at, type) ?? bound.Value(at, type),
                IsRanked || root.IsRanked
            );
    }

    /// <summary>The root's value, if a broadcast carries one integer that is a formula of the inputs.</summary>
    public Term? OnlyInteger(CollectiveBuffer side) =>
        _together
        && side.Count == Term.One
        && side.Datatype.IsInt
        && BasicType.Of(side.Datatype.Value)?.Scalar is { IsFloat: false } type
        && From(Groups.Member(party.Group, party.Root!), 0, type) is { IsInt: false } value
        && !value.Has(Traits.Variable | Traits.Approximate)
            ? value
            : null;

    public Filling Reduce(Term op, Term datatype)
    {
        bool shared = node.Flow == Flow.AllToAll && _together;
        Filling bound = Deliveries.Bound(_call, buffer, node, IsRanked || !shared);
        Filling unknown = Deliveries.Unknown(_call, ranked: !shared);
        Term leader = Groups.Member(party.Group, 0);
        Unknowns winners = new(
            _call.Paths.Scope,
            SymbolKind.Approximation,
            $"the rank that wins '{_call.Name}'",
            ranked: false,
            _call.Site.Span
        )
        {
            Min = 0,
        };
        Term? Value(Term at, Scalar type)
        {
            Term own = source.Value(at, type)!;
            if (_together && node.Flow != Flow.Prefix && Located(op, datatype, at, type, winners) is { } located)
            {
                return located;
            }

            Reduction? reduction = Operators.WorksOn(datatype, type) ? Operators.Predefined(op) : null;
            Term? known =
                !_together || reduction is null ? null
                : node.Flow == Flow.Prefix
                    ? (
                        own.IsRanked
                            ? null
                            : Operators.OfEqual(
                                reduction.Value,
                                own,
                                party.Rank + (node.Kind == MpiCollective.Scan ? 1 : 0),
                                type
                            )
                    )
                : Closed(reduction.Value, own, type);

            // The simulation can do no better with data that is approximated, unless that is little more than an input.
            bool lost =
                own.Has(Traits.Approximate) && (!own.Has(Traits.Input) || own.Weight > LibraryLimits.MostReducedWeight);
            bool hopeless = _together && (reduction is null || type.IsFloat || lost || !at.IsInt);
            return known
                ?? (
                    hopeless
                        ? unknown.Value(shared && party.Group.IsRanked ? at + (leader * Deliveries.Endless) : at, type)
                        : bound.Value(at, type)
                );
        }

        return new Filling(Value, IsRanked || !shared);
    }

    /// <summary>
    /// The part of some data that starts at a distance which differs between ranks. Each rank's is worked out apart.
    /// </summary>
    public Filling Share(Filling whole, Term start)
    {
        Filling unknown = Deliveries.Unknown(_call, ranked: true, start);
        Case[]? starts =
            party.Size.Max <= LibraryLimits.MostBlocksFollowed
            && start.Alternatives() is { } cases
            && Array.TrueForAll(cases, each => each.Value.IsInt)
                ? cases
                : null;
        return new Filling(
            (at, type) =>
                starts is not null && at.IsInt
                    ? Case.Join(starts, each => whole.Value(at + each, type)!)
                    : unknown.Value(at, type),
            IsRanked: true
        );
    }

    /// <summary>Fills the receive buffer of a gather, a scatter or an all-to-all exchange.</summary>
    public void Deliver(CollectiveBuffer send, CollectiveBuffer receive)
    {
        bool plain =
            Layouts.IsDense(receive.Datatype)
            && Layouts.TrueLower(receive.Datatype) == Term.Zero
            && MpiDatatypes.Instance.KeepsOffsets(send.Message(Term.True).Map(_call.Here), receive.Message(Term.True));
        bool shared =
            send.Shape == BufferShape.Single
            && node.Flow == Flow.AllToAll
            && !IsRanked
            && !receive.Count.IsRanked
            && !receive.Displacement.IsRanked;
        Filling unknown = Deliveries.Unknown(_call, !shared, receive.Shape >= BufferShape.Vector ? [party.Peers] : []);
        Term block = receive.Count * Layouts.Extent(receive.Datatype);

        // The value that a member sends, at a distance into its block for this one.
        Term? Sent(Term member, Term at, Scalar type)
        {
            Term world = Groups.Member(party.Group, member);
            Term? start =
                !plain || !_together ? null
                : send.Shape == BufferShape.Single ? 0
                : send.Shape == BufferShape.Blocks ? party.Rank * block
                : send.Displacement.OnRank(world)?.Replace(Term.Peer, party.Rank);
            return start is null ? null : From(world, start + at, type);
        }

        if (receive.Shape == BufferShape.Single)
        {
            Filling own =
                send.Shape == BufferShape.Blocks
                    ? Share(Deliveries.Bound(_call, buffer, node), party.Rank * block)
                    : unknown;
            Deliveries.Fill(
                _call,
                buffer,
                receive.Message(Term.True),
                new Filling((at, type) => Sent(party.Root!, at, type) ?? own.Value(at, type), IsRanked: true)
            );
        }
        else if (receive.Shape == BufferShape.Blocks)
        {
            Filling bound =
                send.Shape == BufferShape.Single && block is { IsInt: true, Value: > 0 }
                    ? Deliveries.Bound(_call, buffer, node, !shared, at => at % block.Value)
                    : unknown;
            Term? Value(Term at, Scalar type) =>
                (block.Min > 0 || !at.IsInt ? Sent(at / block, at % block, type) : null) ?? bound.Value(at, type);
            Deliveries.Fill(
                _call,
                buffer,
                new Message(receive.Base, receive.Count * party.Peers, receive.Datatype),
                new Filling(Value, !shared)
            );
        }
        else
        {
            DeliverVector(receive, unknown, Sent);
        }
    }

    private void DeliverVector(CollectiveBuffer receive, Filling unknown, Func<Term, Term, Scalar, Term?> sent)
    {
        (Term Start, Term Bytes)[]? blocks =
            party.Peers is { IsInt: true, Value: <= LibraryLimits.MostBlocksFollowed } peers
            && Layouts.IsDense(receive.Datatype)
                ?
                [
                    .. Enumerable
                        .Range(0, (int)peers.Value)
                        .Select(peer => receive.For(peer))
                        .Select(each => (each.Displacement, each.Count * Layouts.Size(each.Datatype))),
                ]
                : null;
        bool known = blocks is not null && Array.TrueForAll(blocks, each => each.Start.IsInt && each.Bytes.IsInt);
        Term? Value(Term at, Scalar type)
        {
            if (!Deliveries.Reaches(receive.Datatype, type))
            {
                return null;
            }

            int member =
                known && at.IsInt
                    ? Array.FindIndex(blocks!, each =>
                        at.Value >= each.Start.Value && at.Value < each.Start.Value + each.Bytes.Value
                    )
                    : -1;
            return member >= 0 ? sent(member, at - blocks![member].Start, type) ?? unknown.Value(at, type)
                : known && at.IsInt ? null
                : unknown.Value(at, type);
        }

        long end = known
            ? blocks!.Select(each => each.Start.Value + each.Bytes.Value).DefaultIfEmpty().Max()
            : Buffers.FieldSize(_call.Spelling(buffer)) ?? Deliveries.Endless;
        _call.Memory.Fill(receive.Base, end, new Filling(Value, unknown.IsRanked));
    }

    // An address means nothing on another rank.
    private Term? AsSeenHere(Term? value, Term sender, Term at, Scalar type) =>
        type == Scalar.Pointer && value?.Has(Traits.Address) == true
            ? Term.Ite(Term.Equal(_rank, sender), value, _foreign.Value(type, at))
            : value;

    // Both the sender and the offset are as this rank sees them. Null if the value holds something that only the sender
    // knows.
    private Term? From(Term sender, Term offset, Scalar type)
    {
        if (!offset.IsRanked)
        {
            return source.Value(offset, type)!.OnRank(sender);
        }

        if (
            offset.Op == Op.Table
            && sender.Op is Op.Table or Op.Int
            && offset.Args.Length <= LibraryLimits.MostBlocksFollowed
        )
        {
            Term?[] values = [.. offset.Args.Select((at, rank) => source.Value(at, type)!.OnRank(sender.Entry(rank)))];
            return values.Contains(null) ? null : Term.PerRank(values!);
        }

        Term open = Term.Variable(s_offset);
        return source.Value(open * type.Size, type)!.OnRank(sender)?.Replace(open, offset / type.Size);
    }

    // MPI_MINLOC and MPI_MAXLOC give the pair of one member: the best if the values are known, and else any.
    private Term? Located(Term op, Term datatype, Term at, Scalar type, Unknowns winners)
    {
        if (
            Operators.Predefined(op) is not { } reduction
            || reduction is not (Reduction.Minloc or Reduction.Maxloc)
            || !at.IsInt
            || Layouts.Pieces(datatype, 1)
                is not [{ Type.Scalar: { } first }, { Type.Scalar: { IsFloat: false } second } index]
        )
        {
            return null;
        }

        Term pair = at - (at % Layouts.Extent(datatype));
        (Term value, Term place) = (source.Value(pair, first)!, source.Value(pair + index.Offset, second)!);
        if (
            Groups.Members(party.Group) is { } members
            && Array.TrueForAll([value, place], each => each.IsGround || each.Op == Op.Table)
        )
        {
            double Merit(int rank) =>
                (first.IsFloat ? value.Entry(rank).RealValue : value.Entry(rank).Value)
                * (reduction == Reduction.Minloc ? 1 : -1);
            return From(members.MinBy(rank => (Merit(rank), place.Entry(rank).Value)), at, type);
        }

        Term winner = winners.Value(Scalar.I32, pair, Groups.Member(party.Group, 0)) % party.Size;
        return at == pair + index.Offset ? From(Groups.Member(party.Group, winner), at, type) : null;
    }

    private Term? Closed(Reduction reduction, Term own, Scalar type)
    {
        if (!own.IsRanked)
        {
            return Operators.OfEqual(reduction, own, party.Size, type);
        }

        if (own.Op == Op.Table && party.Group.Op is Op.Table or Op.Handle)
        {
            var results = new Dictionary<Term, Term?>();
            Term? Of(Term group) =>
                results.TryGetValue(group, out Term? known)
                    ? known
                    : results[group] = Groups.Members(group) is { Count: > 0 } members
                        ? CollectiveResults.Reduce(
                            (long)reduction,
                            node.Received!.Datatype,
                            [.. members.Select(own.Entry)],
                            type
                        )
                        : null;
            Term?[] all = [.. own.Args.Select((_, rank) => Of(party.Group.Entry(rank)))];
            return Array.TrueForAll(all, each => each is { IsGround: true }) ? Term.Table(all!) : null;
        }

        // An error flag that only the first rank can raise.
        Term others = own.Given(Term.Less(0, party.Rank));
        return
            !party.Group.IsRanked
            && !others.IsRanked
            && own.OnRank(Groups.Member(party.Group, 0)) is { } first
            && Operators.OfEqual(reduction, others, party.Size - 1, type) is { } rest
            && Operators.Combine(reduction, first, rest, type) is { } result
            ? Term.Ite(Term.Equal(party.Size, 1), first, result)
            : null;
    }
}
