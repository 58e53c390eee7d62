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
    private void CheckBuffers(Participant process, Operation operation)
    {
        // The two halves of MPI_Sendrecv are pending together, although each is blocking.
        if (operation is { Received: { } into, Line.Index: > 0 and var index } && script.Lines[index - 1].Node is Post { IsBlocking: true, IsSend: true } half
            && process.Requests[half.Request.Id]?.Operation is { Other: not Operation.Anyone, Sent: { } from } && Overlaps(from, into))
        {
            string message = $"rank {process.Rank} gives '{half.Function}' a send buffer and a receive buffer that overlap";
            Fault(FindingCode.BufferRace, message, [new Involved(half.Site, "")]);
        }

        if (operation is { Node: Collective node, Sent: { } given, Received: { } taken } && Footprints.ShareObject(given.Address, taken.Address)
            && !given.Address.Mentions(Term.Peer) && !taken.Address.Mentions(Term.Peer)
            && CollectiveRules.Blocks(node.Name, given, receives: false, operation.Communicator.PeerCount).Take(1)
                .Any(block => operation.Owns(each => Overlaps(each, block), orReads: false)))
        {
            string message = $"rank {process.Rank} gives '{node.Function}' a send buffer and a receive buffer that overlap, instead of MPI_IN_PLACE";
            Fault(FindingCode.InvalidArgument, message, [new Involved(node.Site, "")]);
        }

        ReadOnlySpan<(Message?, bool)> uses = process.Buffers.IsEmpty ? [] : [(operation.Sent, false), (operation.Received, true)];
        foreach ((Message? message, bool writes) in uses)
        {
            if (message is not null && process.Buffers.Near(message.Address).Find(each => each.Owns(owned => Overlaps(owned, message), writes)) is { } owner)
            {
                Race(process, operation.Node, writes ? "receives into" : "sends from", message.Address, owner);
            }
        }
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
        if (touch.Kind == TouchKind.End && _world.Faults.Exists(fault => fault.Code == FindingCode.RequestLeak && fault.Calls[0].Site == owner.Node.Site))
        {
            return true;
        }

        string verb = touch.Kind switch { TouchKind.Read => "reads", TouchKind.Write => "writes to", _ => "releases" };
        return Race(process, touch, verb, Value(touch.Address, process), owner);
    }

    private Operation? OwnerOf(Participant process, Touch touch)
    {
        if (process.Buffers.IsEmpty)
        {
            return null;
        }

        (Term address, Term bytes) = (Value(touch.Address, process), Value(touch.Bytes, process));
        Repetition[] repetitions = [.. touch.Repetitions.Select(each => new Repetition(Value(each.Stride, process), Value(each.Count, process)))];
        bool Hits(Message owned) => Overlaps(owned, touch.Kind, address, bytes, repetitions);
        return process.Buffers.Near(address).Find(each => each.Owns(Hits, orReads: touch.Kind != TouchKind.Read));
    }

    // A guard round nothing but accesses is worth a fork only if one of them would race.
    private bool HidesRace(Participant process, Line guard, Term condition) =>
        Allows is not null && !IsLookingAhead && (_tracksOrder || !process.Buffers.IsEmpty)
        && condition.Unknowns().All(atom => Widening.Made(atom) || atom.Symbol.Kind == SymbolKind.Input)
        && script.Lines.Take((guard.Index + 1)..guard.Target).Select(line => line.Node).OfType<Touch>()
            .Any(touch => OwnerOf(process, touch) is not null || IsContested(process, touch));

    private bool Race(Participant process, Leaf leaf, string verb, Term address, Operation owner) => Fault(
        FindingCode.BufferRace,
        $"rank {process.Rank} {verb} {Causes.Memory(address)} while a pending '{owner.Node.Function}' owns it",
        [new Involved(leaf.Site, ""), new Involved(owner.Node.Site, "the operation starts here, and has not been waited for")]);
}
