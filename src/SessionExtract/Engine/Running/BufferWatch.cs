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
internal sealed class BufferWatch(CurrentRun run, FaultLog faults, SizeJudge sizes, AccessOrder order)
{
    private (Message?, Facts?) _lastBlocks;

    public void CheckBuffers(RankState process, Operation operation)
    {
        // The two halves of an exchange are pending together, although each is blocking.
        if (
            operation is { Received: { } into, Line.Index: > 0 and var index }
            && run.Script.Lines[index - 1].Node is Post { IsBlocking: true, IsSend: true } half
            && process.Requests[half.Request.Id]?.Operation is { Other: not Operation.Anyone, Sent: { } from }
            && sizes.Overlaps(from, into)
        )
        {
            faults.Report(BufferRaceRule.WithinExchange(half, process.Rank));
        }

        if (operation is { Node: Collective node, Received: { } taken } && Aliasing(operation, node, taken) is { } what)
        {
            faults.Report(InvalidArgumentRule.Given(node, process.Rank, what));
        }

        if (!operation.Loans.IsEmpty && Aliasing(operation.Loans) is { } clash)
        {
            faults.Report(InvalidArgumentRule.Given(operation.Node, process.Rank, clash));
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
            if (
                message is not null
                && process
                    .Buffers.Near(message.Address)
                    .Find(each => each.Owns(owned => sizes.Overlaps(owned, message), writes))
                    is { } owner
            )
            {
                Race(process, operation.Node, writes ? "receives into" : "sends from", message.Address, owner);
            }
        }
    }

    public bool Touch(RankState process, Touch touch)
    {
        if (run.TracksOrder)
        {
            order.Use(process, touch, order.BytesOf(process, touch), touch.Kind);
        }

        if (OwnerOf(process, touch) is not { } owner)
        {
            return true;
        }

        // A request that is lost outlives its buffer too, but that is one mistake.
        if (
            touch.Kind == TouchKind.End
            && run.World.Faults.Exists(fault =>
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
        return Race(process, touch, verb, run.Value(touch.Address, process), owner);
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

    private string? Aliasing(ImmutableArray<Loan> loans) =>
        loans
            .SelectMany(
                (later, i) =>
                    loans
                        .Take(i)
                        .Where(earlier =>
                            (earlier.Writes || later.Writes) && sizes.Overlaps(earlier.Memory, later.Memory)
                        )
                        .Select(earlier =>
                            earlier.Writes && later.Writes
                                ? "blocks to receive into that overlap"
                                : "a send buffer and a receive buffer that overlap"
                        )
            )
            .FirstOrDefault();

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

    private bool Race(RankState process, Leaf leaf, string verb, Term address, Operation owner) =>
        faults.Report(BufferRaceRule.WhilePending(leaf, process.Rank, verb, Causes.Memory(address), owner.Node));
}
