using SessionExtract.Checks;
using SessionExtract.Checks.Rules;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Terms;

namespace SessionExtract.Engine.Running;

/// <summary>
/// The room that buffered messages take. One may stay in the buffer until it is received, so its room is sure to be
/// free only once the sender has heard from the receiver since.
/// </summary>
internal sealed class AttachedBuffers(CurrentRun run, FaultLog faults, DoubtLog doubts, SizeJudge sizes)
{
    public void Add(RankState sender, Operation send, (Term Bytes, Term Room) staging)
    {
        if (run.Sampling is not null)
        {
            return;
        }

        // Room is given back in the order in which it was taken.
        sender.Staged =
        [
            .. sender.Staged.SkipWhile(each => HasLeft(sender, each)),
            new StagedMessage(send.Other, send.Posted, run.Value(staging.Bytes, sender)),
        ];
        Term room = run.Value(staging.Room, sender);
        Term needed = run.World.Facts.Settle(sender.Staged.Aggregate(Term.Zero, (sum, each) => sum + each.Bytes));
        Fault? Overflow(Predicate<Breach> breaks) =>
            sender.Staged.Count > 1 && breaks(BufferOverflowRule.AttachedBufferIsFull(needed, room))
                ? BufferOverflowRule.OfBufferedMessages(
                    send.Node,
                    sender.Rank,
                    sender.Staged.Count,
                    run.World.Facts.Settle(needed),
                    run.World.Facts.Settle(room)
                )
                : null;
        if (Overflow(sizes.Breaks) is { } fault)
        {
            faults.Report(fault);
            sender.Staged = [];
        }
        else
        {
            doubts.Weigh(FindingCode.BufferOverflow, send.Node, Overflow);
        }
    }

    public static void NoteReceipt(World world, Operation send, Operation receive)
    {
        if (world[send.Rank].Staged.Find(each => each.Posted == send.Posted) is { } message)
        {
            RankState sender = world.Edit(send.Rank);
            sender.Staged = sender.Staged.Replace(message, message with { ReceivedAt = receive.Posted });
        }
    }

    private bool HasLeft(RankState sender, StagedMessage message) =>
        message.ReceivedAt is { } time
        && (
            message.Receiver == sender.Rank
            || time < run.World[message.Receiver].OneSided.Settled
            || sender.OneSided.Knowledge.Includes(message.Receiver, time + 1)
        );
}
