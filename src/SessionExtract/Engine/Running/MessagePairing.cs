using SessionExtract.Checks;
using SessionExtract.Checks.Rules;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Running;

/// <summary>Pairs sends with receives, in the order in which each was posted.</summary>
internal sealed class MessagePairing(
    CurrentRun run,
    FaultLog faults,
    DoubtLog doubts,
    UnknownResults unknowns,
    SizeJudge sizes
)
{
    private Term? _undecided;

    /// <summary>Whether a receive's communicator and tag let it take a message, as a condition.</summary>
    public static Term Accepts(Operation receive, Operation send) =>
        receive.CommunicatorHandle != send.CommunicatorHandle
        && !receive.Communicator.Context.Equals(send.Communicator.Context)
            ? Term.False
        : receive.Tag is { IsInt: true, Value: Reserved.AnyTag } ? Term.True
        : Term.Equal(receive.Tag!, send.Tag!);

    /// <summary>The messages that a wildcard can take now, one at most from each sender.</summary>
    public List<Operation> Candidates(World world, Operation receive)
    {
        run.World = world;
        RankState process = world[receive.Rank];
        return receive.WillBeCancelled
            ? []
            :
            [
                .. process
                    .Inbox.Values()
                    .Where(send => !receive.ExcludedSenders.Contains(send.Rank) && Takes(receive, send))
                    .DistinctBy(send => send.Rank)
                    .Where(send => Earliest(process, send)?.Posted == receive.Posted),
            ];
    }

    /// <summary>Lets a wildcard take a message, and pairs what waited behind it.</summary>
    public void Match(World world, Operation receive, Operation send)
    {
        run.World = world;
        Meet(send, receive);
        PairAll(world, receive.Rank);
    }

    public void PairAll(World world, int receiver)
    {
        run.World = world;
        world.Unpaired = world.Unpaired.RemoveAll(each => each.Receiver == receiver);
        for (
            long from = 0;
            !world[receiver].Open.IsEmpty && world[receiver].Inbox.Find(from, long.MaxValue) is { } next;
            from = Operation.KeyOf(next.Rank + 1)
        )
        {
            Pair(receiver, next.Rank);
        }
    }

    public void Listen(RankState process, Operation receive)
    {
        process.Open = process.Open.With(receive.Key, receive);
        if (!receive.IsWildcard)
        {
            Pair(process.Rank, receive.Other);
        }
        else if (
            receive.IsIndifferent
            || !receive.Tag!.IsInt
            || run.World.Facts.All.Count > 0
            || process.Inbox.Find(0, long.MaxValue, send => !send.Tag!.IsInt) is not null
        )
        {
            PairAll(run.World, process.Rank);
        }
    }

    // A send and a receive pair if neither has an earlier candidate.
    public void Pair(int receiver, int sender)
    {
        (long first, long end) = (Operation.KeyOf(sender), Operation.KeyOf(sender + 1));
        _undecided = null;
        for (long from = first; ; )
        {
            RankState process = run.World[receiver];
            if (
                (process.Open.Find(first, end) ?? process.Open.Find(0, Operation.KeyOf(0))) is null
                || process.Inbox.Find(from, end) is not { } send
            )
            {
                return;
            }

            Operation? receive = Earliest(process, send);
            bool pairs =
                receive is { WillBeCancelled: false }
                && !send.WillBeCancelled
                && (!receive.IsWildcard || receive.IsIndifferent)
                && process.Inbox.Find(first, send.Key, earlier => Takes(receive, earlier)) is null;
            if (_undecided is not null)
            {
                run.World.Unpaired = run.World.Unpaired.Add((receiver, _undecided));
                return;
            }

            if (pairs)
            {
                Meet(send, receive!);
            }

            from = pairs && receive!.Node is Probe ? send.Key : send.Key + 1;
        }
    }

    private bool Takes(Operation receive, Operation send)
    {
        Term accepts = run.World.Facts.Settle(Accepts(receive, send));
        _undecided ??= accepts.IsInt ? null : accepts;
        return accepts == Term.True;
    }

    // The first open receive that could take a message.
    private Operation? Earliest(RankState process, Operation send)
    {
        Operation? named = process.Open.Find(Operation.KeyOf(send.Rank), Operation.KeyOf(send.Rank + 1), receive =>
            Takes(receive, send)
        );
        return process.Open.Find(0, named?.Posted ?? Operation.KeyOf(0), receive => Takes(receive, send)) ?? named;
    }

    private void Meet(Operation send, Operation receive)
    {
        RankState process = run.World.Edit(receive.Rank);
        process.Open = process.Open.With(receive.Key, null);
        Message sent = send.Sent!;
        Term source = receive.IsWildcard ? receive.Communicator.PeerRankOf(send.Rank) : receive.Peer!;
        var result = new Result(source, send.Tag!, run.Datatypes.Bytes(sent), []) { Knowledge = send.Knowledge };
        if (receive.Received is not { } received)
        {
            run.Complete(receive, result);
            return;
        }

        process.Inbox = process.Inbox.With(send.Key, null);
        if (send.Node is Post { Staging: not null })
        {
            AttachedBuffers.NoteReceipt(run.World, send, receive);
        }

        if (Check(sent, received, send, receive, sizes.Breaks) is { } violation)
        {
            violation = Check(
                sent.Map(run.World.Facts.Settle),
                received.Map(run.World.Facts.Settle),
                send,
                receive,
                Breach.IsCertain
            ) ?? violation;
            faults.Report(FaultOf(violation, send, receive));
        }
        else if (sent.Count != received.Count || sent.Datatype != received.Datatype)
        {
            WeighSizes(send, receive);
        }

        Term Datum(Output output) =>
            (output.From ?? output.Cell) is { } cell
            && (output.From is not null || run.Datatypes.KeepsOffsets(sent, received))
            && send.CellOf(cell) is { } value
            && value.IsReal == output.Variable.IsReal
            && !(cell.Type == Scalar.Pointer && value.Has(Traits.Address) && send.Rank != receive.Rank)
            && run.Datatypes.Covers(sent, cell) is { } covers
                ? (covers == Term.True ? value : Term.Ite(covers, value, unknowns.Unknown(receive, output)))
                : unknowns.Unknown(receive, output);

        if (run.Sampling is not null)
        {
            run.World.Meetings = run.World.Meetings.Push([send, receive]);
        }

        run.Complete(
            send,
            run.TracksOrder && send.Node is Post { Kind: PostKind.SynchronousSend }
                ? run.Plain with
                {
                    Knowledge = receive.Knowledge,
                }
                : run.Plain
        );
        run.Complete(
            receive,
            receive.Placeholders.IsEmpty ? result : result with { Values = [.. receive.Node.Outputs.Select(Datum)] }
        );
    }

    private static Fault FaultOf(Violation violation, Operation send, Operation receive)
    {
        Involved[] ends =
        [
            new(send.Node.Site, $"rank {send.Rank} sends here"),
            new(receive.Node.Site, $"rank {receive.Rank} receives here"),
        ];
        return new Fault(violation.Code, violation.Message, [ends[violation.First], ends[1 - violation.First]]);
    }

    private void WeighSizes(Operation send, Operation receive)
    {
        (Message sent, Message received) = (send.Sent!, receive.Received!);
        if (!sent.IsSizeOpen && !received.IsSizeOpen)
        {
            return;
        }

        doubts.Weigh(FindingCode.Truncation, send.Node, breaks =>
            Check(sent, received, send, receive, breaks) is { } violation ? FaultOf(violation, send, receive) : null
        );
    }

    private Violation? Check(
        Message sent,
        Message received,
        Operation send,
        Operation receive,
        Predicate<Breach> breaks
    ) =>
        sent.Datatype == received.Datatype && sent.Count == received.Count
            ? null
            : TypeMismatchRule.Between(sent, received, send.Rank, receive.Rank, run.Datatypes, breaks)
                ?? TruncationRule.Between(sent, received, send.Rank, receive.Rank, run.Datatypes, breaks)
                ?? (
                    receive.Node is Post { NeedsAll: true }
                        ? TruncationRule.OfShortMessage(sent, received, receive.Rank, run.Datatypes, breaks)
                        : null
                );
}
