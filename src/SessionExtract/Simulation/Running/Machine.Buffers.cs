using SessionExtract.Findings;
using SessionExtract.Mpi;
using SessionExtract.Simulation.Scripts;
using SessionExtract.Simulation.States;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Simulation.Running;

// Races between a pending operation and other uses of its buffer.
internal sealed partial class Machine
{
    private const int MostBlocksCompared = 16;

    private (Message?, Facts?) _lastBlocks;

    private void CheckBuffers(Participant process, Operation operation)
    {
        // The two halves of MPI_Sendrecv are pending together, although each is blocking.
        if (
            operation is { Received: { } into, Line.Index: > 0 and var index }
            && script.Lines[index - 1].Node is Post { IsBlocking: true, IsSend: true } half
            && process.Requests[half.Request.Id]?.Operation is { Other: not Operation.Anyone, Sent: { } from }
            && Overlaps(from, into)
        )
        {
            string message =
                $"rank {process.Rank} gives '{half.Function}' a send buffer and a receive buffer that overlap";
            Fault(FindingCode.BufferRace, message, [new Involved(half.Site, "")]);
        }

        if (operation is { Node: Collective node, Received: { } taken } && Aliasing(operation, node, taken) is { } what)
        {
            Fault(
                FindingCode.InvalidArgument,
                $"rank {process.Rank} gives '{node.Function}' {what}",
                [new Involved(node.Site, "")]
            );
        }

        ReadOnlySpan<(Message?, bool)> uses = process.Buffers.IsEmpty
            ? []
            : [(operation.Sent, false), (operation.Received, true)];
        foreach ((Message? message, bool writes) in uses)
        {
            if (
                message is not null
                && process
                    .Buffers.Near(message.Address)
                    .Find(each => each.Owns(owned => Overlaps(owned, message), writes))
                    is { } owner
            )
            {
                Race(process, operation.Node, writes ? "receives into" : "sends from", message.Address, owner);
            }
        }
    }

    // A collective must not receive into what it sends, nor into one place twice.
    private string? Aliasing(Operation operation, Collective node, Message taken)
    {
        IEnumerable<Message> Blocks(Message side, bool receives) =>
            CollectiveRules.Blocks(node.Name, side, receives, operation.Communicator.PeerCount);
        if (
            operation.Sent is { } given
            && Footprints.ShareObject(given.Address, taken.Address)
            && Blocks(given, receives: false)
                .Take(MostBlocksCompared)
                .Any(block => operation.Owns(each => Overlaps(each, block), orReads: false))
        )
        {
            return "a send buffer and a receive buffer that overlap, instead of MPI_IN_PLACE";
        }

        // Members mostly give the same blocks, and neighbours in memory are enough to compare.
        if (!taken.Address.Mentions(Term.Peer) || _lastBlocks == (taken, _world.Facts))
        {
            return null;
        }

        (int Peer, Message Block)[] blocks =
        [
            .. Blocks(taken, receives: true).Index().Where(each => each.Item.Count != Term.Zero),
        ];
        blocks = Array.Exists(blocks, each => each.Block.Address.Has(Traits.Unknown))
            ? blocks
            : [.. blocks.OrderBy(each => each.Block.Address.Constant)];
        string? clash = blocks
            .Zip(blocks.Skip(1))
            .Where(pair => Overlaps(pair.First.Block, pair.Second.Block))
            .Select(pair => $"blocks for ranks {pair.First.Peer} and {pair.Second.Peer} that overlap")
            .FirstOrDefault();
        _lastBlocks = clash is null && !IsLookingAhead ? (taken, _world.Facts) : default;
        return clash;
    }

    private bool Touch(Participant process, Touch touch)
    {
        if (_tracksOrder)
        {
            Use(process, touch, BytesOf(process, touch), touch.Kind);
        }

        if (OwnerOf(process, touch) is not { } owner)
        {
            return true;
        }

        // A request that is lost outlives its buffer too, but that is one mistake.
        if (
            touch.Kind == TouchKind.End
            && _world.Faults.Exists(fault =>
                fault.Code == FindingCode.RequestLeak && fault.Calls[0].Site == owner.Node.Site
            )
        )
        {
            return true;
        }

        string verb = touch.Kind switch
        {
            TouchKind.Read => "reads",
            TouchKind.Write => "writes to",
            _ => "releases",
        };
        return Race(process, touch, verb, Value(touch.Address, process), owner);
    }

    private Operation? OwnerOf(Participant process, Touch touch)
    {
        if (process.Buffers.IsEmpty)
        {
            return null;
        }

        (Term address, Term bytes) = (Value(touch.Address, process), Value(touch.Bytes, process));
        Repetition[] repetitions =
        [
            .. touch.Repetitions.Select(each => new Repetition(
                Value(each.Stride, process),
                Value(each.Count, process)
            )),
        ];
        bool Hits(Message owned) => Overlaps(owned, touch.Kind, address, bytes, repetitions);
        return process.Buffers.Near(address).Find(each => each.Owns(Hits, orReads: touch.Kind != TouchKind.Read));
    }

    // A guard round nothing but accesses is worth a fork only if one of them would race.
    private bool HidesRace(Participant process, Line guard, Term condition) =>
        Allows is not null
        && !IsLookingAhead
        && (_tracksOrder || !process.Buffers.IsEmpty)
        && condition.Unknowns().All(atom => Widening.Made(atom) || atom.Symbol.Kind == SymbolKind.Input)
        && script
            .Lines.Take((guard.Index + 1)..guard.Target)
            .Select(line => line.Node)
            .OfType<Touch>()
            .Any(touch => OwnerOf(process, touch) is not null || IsContested(process, touch));

    private bool Race(Participant process, Leaf leaf, string verb, Term address, Operation owner) =>
        Fault(
            FindingCode.BufferRace,
            $"rank {process.Rank} {verb} {Causes.Memory(address)} while a pending '{owner.Node.Function}' owns it",
            [
                new Involved(leaf.Site, ""),
                new Involved(owner.Node.Site, "the operation starts here, and has not been waited for"),
            ]
        );
}
