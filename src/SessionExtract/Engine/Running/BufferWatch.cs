using SessionExtract.Checks;
using SessionExtract.Checks.Rules;
using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Running;

/// <summary>Looks for races between a pending operation and other uses of its buffer.</summary>
internal sealed class BufferWatch(CurrentRun run, FaultLog faults, DoubtLog doubts, SizeJudge sizes, AccessOrder order)
{
    private readonly Term _irregular = Term.Truth(
        Term.Apply(new Symbol(SymbolKind.Approximation, "where the entries of a datatype lie") { Min = 0, Max = 1 })
    );
    private (Message?, Facts?) _lastBlocks;
    private (Message?, Facts?) _lastOrdered;

    public void CheckBuffers(RankState process, Operation operation)
    {
        // The two halves of an exchange are pending together, although each is blocking.
        if (
            operation is { Received: { } into, Line.Index: > 0 and var index }
            && run.Script.Lines[index - 1].Node is Post { IsBlocking: true, IsSend: true } half
            && process.Requests[half.Request.Id]?.Operation is { Other: not Operation.Anyone, Sent: { } from }
        )
        {
            KeepApart(half, from, into, () => BufferRaceRule.WithinExchange(half, process.Rank));
        }

        if (operation is { Node: Collective node, Received: { } taken } && Aliasing(operation, node, taken) is { } what)
        {
            faults.Report(InvalidArgumentRule.Given(node, process.Rank, what));
        }
        else if (operation is { Node: Collective open, Received: not null })
        {
            WeighAliasing(operation, open);
        }

        if (!operation.Loans.IsEmpty)
        {
            KeepLoansApart(operation);
        }

        ReadOnlySpan<(Message?, bool)> uses = process.Buffers.IsEmpty
            ? []
            :
            [
                (operation.Sent, false),
                (operation.Received, true),
                .. operation.Loans.Select(loan => (loan.Memory, loan.Writes)),
            ];
        foreach ((Message? message, bool writes) in uses)
        {
            Fault RaceWith(Operation other) =>
                BufferRaceRule.WhilePending(
                    operation.Node,
                    process.Rank,
                    writes ? "receives into" : "sends from",
                    Causes.Memory(message!.Address),
                    other.Node
                );
            if (
                message is not null
                && process
                    .Buffers.Near(message.Address)
                    .Find(each => each.Owns(owned => sizes.Overlaps(owned, message), writes))
                    is { } owner
            )
            {
                faults.Report(RaceWith(owner));
            }
            else if (message is not null)
            {
                bool isKnown = !message.IsOpen && !message.Address.Mentions(Term.Peer);
                IEnumerable<Message> blocks = operation.Node is Collective { Kind: var kind }
                    ? kind.Blocks(message, writes, operation.Communicator.PeerCount)
                    : [message];
                Compare(process, operation.Node, message.Address, isKnown, writes, RaceWith, owned =>
                    Algebra.Any(blocks.Select(block => Possibly(run.Footprints.Overlap(owned, block))))
                );
            }
        }
    }

    /// <summary>Makes an access, where <paramref name="reached"/> holds.</summary>
    public bool Touch(RankState process, Touch touch, Term reached)
    {
        if (process.Buffers.IsEmpty && !run.TracksOrder)
        {
            return true;
        }

        Term condition = Term.And(reached, run.Value(touch.Condition, process));
        if (condition == Term.False)
        {
            return true;
        }

        if (run.TracksOrder)
        {
            (Message data, Term exists) = order.BytesOf(process, touch);
            order.Use(process, touch, data, touch.Kind, Term.And(condition, exists));
        }

        if (process.Buffers.IsEmpty)
        {
            return true;
        }

        Term address = run.Value(touch.Address, process);
        string verb = touch.Kind switch
        {
            TouchKind.Read => "reads",
            TouchKind.Write => "writes to",
            _ => "releases",
        };
        Fault? RaceWith(Operation owner) =>
            IsLost(touch, owner)
                ? null
                : BufferRaceRule.WhilePending(touch, process.Rank, verb, Causes.Memory(address), owner.Node);
        if (condition == Term.True && OwnerOf(process, touch) is { } certain)
        {
            return RaceWith(certain) is not { } race || faults.Report(race);
        }

        Touch known = touch.Under(reached, term => run.Value(term, process));
        bool isKnown = known.Details.All(term => !term.Has(Traits.Unknown));
        Compare(process, touch, address, isKnown, touch.Kind != TouchKind.Read, RaceWith, owned =>
            Term.And(condition, Possibly(run.Footprints.Overlap(owned, address, known.Bytes, known.Repetitions)))
        );
        return true;
    }

    // A guard round nothing but accesses is worth a fork only if one of them would race.
    public bool HidesRace(RankState process, Line guard, Term condition) =>
        run.Allows is not null
        && !run.IsLookingAhead
        && (run.TracksOrder || !process.Buffers.IsEmpty)
        && condition.Unknowns().All(atom => Widening.Made(atom) || atom.Symbol.Kind == SymbolKind.Input)
        && run.Script.Lines.Take((guard.Index + 1)..guard.Target)
            .Select(line => line.Node)
            .OfType<Touch>()
            .Where(touch => touch.Condition == Term.True)
            .Any(touch => OwnerOf(process, touch) is not null || order.IsContested(process, touch));

    // A collective must not receive into what it sends, nor into one place twice.
    private string? Aliasing(Operation operation, Collective node, Message taken)
    {
        IEnumerable<Message> Blocks(Message side, bool receives) =>
            node.Kind.Blocks(side, receives, operation.Communicator.PeerCount);
        if (
            operation.Sent is { } given
            && Footprints.ShareObject(given.Address, taken.Address)
            && Blocks(given, receives: false)
                .Take(EngineLimits.MostBlocksCompared)
                .Any(block => operation.Owns(each => sizes.Overlaps(each, block), orReads: false))
        )
        {
            return InvalidArgumentRule.AliasedBuffers;
        }

        // Members mostly give the same blocks, and neighbours in memory are enough to compare.
        if (!taken.Address.Mentions(Term.Peer) || _lastBlocks == (taken, run.World.Facts))
        {
            return null;
        }

        (int Peer, Message Block)[] blocks =
        [
            .. Blocks(taken, receives: true).Index().Where(each => each.Item.Count != Term.Zero),
        ];
        if (!Array.Exists(blocks, each => each.Block.Address.Has(Traits.Unknown)))
        {
            blocks = [.. blocks.OrderBy(each => each.Block.Address.Constant)];
        }

        string? clash = blocks
            .Zip(blocks.Skip(1))
            .Where(pair => sizes.Overlaps(pair.First.Block, pair.Second.Block))
            .Select(pair => $"blocks for ranks {pair.First.Peer} and {pair.Second.Peer} that overlap")
            .FirstOrDefault();
        _lastBlocks = clash is null && !run.IsLookingAhead ? (taken, run.World.Facts) : default;
        return clash;
    }

    private void KeepLoansApart(Operation operation)
    {
        foreach ((int i, Loan later) in operation.Loans.Index())
        {
            foreach (Loan earlier in operation.Loans.Take(i).Where(earlier => earlier.Writes || later.Writes))
            {
                string what =
                    earlier.Writes && later.Writes
                        ? "blocks that overlap"
                        : "a send buffer and a receive buffer that overlap";
                KeepApart(operation.Node, earlier.Memory, later.Memory, () =>
                    InvalidArgumentRule.Given(operation.Node, operation.Rank, what)
                );
            }
        }
    }

    private Operation? OwnerOf(RankState process, Touch touch)
    {
        if (process.Buffers.IsEmpty)
        {
            return null;
        }

        (Term address, Term bytes) = (run.Value(touch.Address, process), run.Value(touch.Bytes, process));
        Repetition[] repetitions =
        [
            .. touch.Repetitions.Select(each => new Repetition(
                run.Value(each.Stride, process),
                run.Value(each.Count, process)
            )),
        ];
        bool Hits(Message owned) => sizes.Overlaps(owned, touch.Kind, address, bytes, repetitions);
        return process.Buffers.Near(address).Find(each => each.Owns(Hits, orReads: touch.Kind != TouchKind.Read));
    }

    // A request that is lost outlives its buffer too, but that is one mistake.
    private bool IsLost(Touch touch, Operation owner) =>
        touch.Kind == TouchKind.End
        && run.World.Faults.Exists(fault =>
            fault.Code == FindingCode.RequestLeak && fault.Calls[0].Site == owner.Node.Site
        );

    private Term Possibly(Term? overlap) => overlap ?? _irregular;

    private void KeepApart(Leaf call, Message one, Message other, Func<Fault> fault)
    {
        if (sizes.Overlaps(one, other))
        {
            faults.Report(fault());
        }
        else if (
            (one.IsOpen || other.IsOpen)
            && doubts.IsKept
            && Possibly(run.Footprints.Overlap(one, other)) is var overlap
            && overlap != Term.False
        )
        {
            doubts.Weigh(FindingCode.BufferRace, call, breaks =>
                breaks(new Breach(overlap) { Room = Term.One }) ? fault() : null
            );
        }
    }

    // What has been found to overlap no buffer for certain may still do so: in some pass, for some input, or as far as
    // is known.
    private void Compare(
        RankState process,
        Leaf leaf,
        Term address,
        bool isKnown,
        bool writes,
        Func<Operation, Fault?> raceWith,
        Func<Message, Term> overlap
    )
    {
        if (!doubts.IsKept || (isKnown && !process.Buffers.HasOpen))
        {
            return;
        }

        List<Operation> owners = process.Buffers.InObjectsOf(address);
        Fault? First(Predicate<Term> happens) =>
            owners.Find(each => each.Owns(owned => (!isKnown || owned.IsOpen) && happens(overlap(owned)), writes))
                is { } owner
                ? raceWith(owner)
                : null;
        run.Steps += owners.Count;
        if (First(sizes.Happens) is { } race)
        {
            faults.Report(race);
        }
        else
        {
            doubts.Weigh(FindingCode.BufferRace, leaf, breaks =>
                First(condition => breaks(new Breach(condition) { Room = Term.One }))
            );
        }
    }

    // Blocks that ascend do not overlap. Blocks that may not are not known to be wrong.
    private void WeighAliasing(Operation operation, Collective node)
    {
        Message taken = operation.Received!;
        if (!doubts.IsKept || (!taken.IsOpen && operation.Sent?.IsOpen != true))
        {
            return;
        }

        IEnumerable<Message> Blocks(Message side, bool receives) =>
            node.Kind.Blocks(side, receives, operation.Communicator.PeerCount);
        Fault FaultOf(string what) => InvalidArgumentRule.Given(node, operation.Rank, what);
        if (operation.Sent is { } given && Footprints.ShareObject(given.Address, taken.Address))
        {
            IEnumerable<Term> overlaps = Blocks(given, receives: false)
                .SelectMany(block =>
                    Blocks(taken, receives: true).Select(into => Possibly(run.Footprints.Overlap(into, block)))
                );
            doubts.Weigh(FindingCode.InvalidArgument, node, breaks =>
                overlaps.Any(overlap => breaks(new Breach(overlap) { Room = Term.One }))
                    ? FaultOf(InvalidArgumentRule.AliasedBuffers)
                    : null
            );
        }

        if (taken.IsOpen && taken.Address.Mentions(Term.Peer) && _lastOrdered != (taken, run.World.Facts))
        {
            _lastOrdered = (taken, run.World.Facts);
            Message[] blocks = [.. Blocks(taken, receives: true).Where(block => block.Count != Term.Zero)];
            IEnumerable<Term> descents = blocks.Zip(blocks.Skip(1), (first, next) =>
                Term.Less(next.Address, first.Address + (first.Count * run.Datatypes.Extent(first.Datatype)))
            );
            doubts.Weigh(FindingCode.InvalidArgument, node, breaks =>
                descents.Any(descent => breaks(new Breach(descent))) ? FaultOf("blocks that overlap") : null
            );
        }
    }
}
