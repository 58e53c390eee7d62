using SessionExtract.Checks.Rules;
using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Running;

/// <summary>Posting messages, probing for them, and giving them up.</summary>
internal sealed class MessageSteps(
    CurrentRun run,
    FaultLog faults,
    DoubtLog doubts,
    UnknownResults unknowns,
    LockSteps locks,
    AccessOrder order,
    OperationStarter starter,
    MessagePairing pairing,
    WaitSteps waits,
    AttachedBuffers attached
)
{
    public bool Post(RankState process, Line line, Post post)
    {
        if (starter.Address(process, line, post.Request, post.Communicator, post.Peer, post.Tag) is not { } operation)
        {
            return false;
        }

        bool isNull = operation.Peer!.Value == Reserved.NoPeer;
        if (!isNull && process.Decision == Decision.None && run.Script.MayBeCancelled(post))
        {
            process.Status = RankStatus.Choosing;
            return false;
        }

        bool indifferent = operation.IsWildcard && !isNull && process.IndifferentReceives > 0;
        if (indifferent)
        {
            process.IndifferentReceives--;
        }

        operation = starter.Register(
            process,
            operation with
            {
                WillBeCancelled = process.Decision == Decision.Fails,
                IsIndifferent = indifferent,
            },
            owns: !isNull
        );
        process.Decision = Decision.None;
        if (isNull)
        {
            run.Complete(operation, run.Plain with { Source = Reserved.NoPeer, Values = unknowns.Unknowns(operation) });
        }
        else if (post.IsSend)
        {
            RankState receiver = run.World.Edit(operation.Other);
            if (
                post.Kind == PostKind.ReadySend
                && !receiver.Open.Values().Exists(receive => IsReadyFor(process, operation, receive))
            )
            {
                faults.Report(CallOrderRule.NotReady(post, process.Rank, operation.Other), process);
                return false;
            }

            if (run.Script.EmptiesBuffer && post is { Kind: PostKind.BufferedSend, IsSignal: false })
            {
                (operation, process.BufferedFor) = (
                    operation with
                    {
                        IsHeld = true,
                    },
                    process.BufferedFor.Add(operation.Other)
                );
            }

            if (post.Staging is { } staging)
            {
                attached.Add(process, operation, staging);
            }

            receiver.Inbox = receiver.Inbox.With(operation.Key, operation);
            if (post.Kind == PostKind.BufferedSend && !operation.WillBeCancelled)
            {
                run.Complete(operation, run.Plain);
            }

            pairing.Pair(operation.Other, process.Rank);
        }
        else
        {
            pairing.Listen(process, operation);
        }

        return true;
    }

    public bool Probe(RankState process, Line line, Probe probe)
    {
        locks.NoteWaiting(process);
        if (probe.IsPoll && !waits.Polls(process, probe))
        {
            return process.Status == RankStatus.Ready;
        }

        if (process.Requests[waits.Probing.Id] is null)
        {
            if (
                starter.Address(process, line, waits.Probing, probe.Communicator, probe.Peer, probe.Tag)
                is not { } operation
            )
            {
                return false;
            }

            bool isNull = operation.Peer!.Value == Reserved.NoPeer;
            process.Requests = process.Requests.With(
                waits.Probing.Id,
                new Request(operation, isNull ? run.Plain with { Source = Reserved.NoPeer } : null)
            );
            process.Clock++;
            if (!isNull)
            {
                pairing.Listen(process, operation);
            }
        }

        if (process.Requests[waits.Probing.Id]!.Result is not { } result)
        {
            process.Status = RankStatus.Blocked;
            return false;
        }

        order.Learn(process, process.Requests[waits.Probing.Id]!.Operation, result);
        process.Requests = process.Requests.With(waits.Probing.Id, null);
        waits.Answer(process, probe, succeeded: true, _ => result, Reserved.NoIndex);
        return true;
    }

    public bool Abandon(RankState process, Abandon abandon)
    {
        if (waits.HandleOf(process, abandon, abandon.Request) is not { } handle)
        {
            return false;
        }

        if (process.Requests[handle.Id] is { Operation.Node: Collective collective })
        {
            return faults.Report(InvalidArgumentRule.FreesCollective(abandon, process.Rank, collective), process);
        }

        if (process.Requests[handle.Id] is { } request)
        {
            if (request.Operation.WillBeCancelled && request.Result is null)
            {
                process.Status = RankStatus.Blocked;
            }

            if (process.Status != RankStatus.Blocked)
            {
                process.Requests = process.Requests.With(handle.Id, null);
            }

            if (
                (request.Operation.Sent ?? request.Operation.Received) is { Count.Max: > 0 }
                && !request.Operation.WillBeCancelled
                && request.Operation.Node is not Post { Kind: PostKind.BufferedSend }
            )
            {
                doubts.LeaveOpen(
                    FindingCode.BufferRace,
                    request.Operation.Node,
                    $"its request is freed on line {abandon.Site.Span.Line}, so nothing tells when its buffer "
                        + "may be used again"
                );
            }

            process.Buffers = process.Buffers.Without(request.Operation);
        }

        return process.Status == RankStatus.Ready;
    }

    // Whether it succeeds was settled when the operation was posted.
    public bool Cancel(RankState process, Cancel cancel)
    {
        if (waits.HandleOf(process, cancel, cancel.Request) is not { } handle)
        {
            return false;
        }

        if (process.Requests[handle.Id] is { Operation.Node: Collective { Flow: not Flow.None } })
        {
            return faults.Report(
                InvalidArgumentRule.Given(
                    cancel,
                    process.Rank,
                    "the request of a collective, which cannot be cancelled"
                ),
                process
            );
        }

        if (process.Requests[handle.Id] is { Result: null, Operation: { WillBeCancelled: true } operation })
        {
            RankState receiver = operation.IsSend ? run.World.Edit(operation.Other) : process;
            if (operation.IsSend)
            {
                receiver.Inbox = receiver.Inbox.With(operation.Key, null);
            }

            if (!operation.IsSend)
            {
                receiver.Open = receiver.Open.With(operation.Key, null);
            }

            run.Complete(operation, run.Plain with { IsCancelled = true, Values = unknowns.Unknowns(operation) });
            pairing.PairAll(run.World, receiver.Rank);
        }
        else if (process.Requests[handle.Id] is { Result: null })
        {
            (process.Status, process.Decision, process.Awaited) = (RankStatus.Blocked, Decision.Promised, [handle]);
            return false;
        }

        (process.Decision, process.Awaited) = (Decision.None, null);
        return true;
    }

    // A ready send needs a receive that is posted in every schedule, not just in this one.
    private bool IsReadyFor(RankState sender, Operation send, Operation receive) =>
        (receive.IsWildcard || receive.Other == sender.Rank)
        && MessagePairing.Accepts(receive, send) != Term.False
        && (
            receive.Rank == sender.Rank
            || receive.Posted < run.World[receive.Rank].OneSided.Settled
            || sender.OneSided.Knowledge.Includes(receive.Rank, receive.Posted)
        );
}
