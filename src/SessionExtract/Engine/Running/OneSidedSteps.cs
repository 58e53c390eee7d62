using SessionExtract.Checks;
using SessionExtract.Checks.Rules;
using SessionExtract.Engine.Rma;
using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Running;

/// <summary>Epochs of windows, and the puts, gets and accumulations within them.</summary>
internal sealed class OneSidedSteps(
    CurrentRun run,
    FaultLog faults,
    DoubtLog doubts,
    SizeJudge sizes,
    LockSteps locks,
    AccessOrder order
)
{
    public bool RunEpoch(RankState process, Line line, Epoch epoch)
    {
        if (
            run.Choose(epoch.Window, process) is not { } handle
            || faults.CommunicatorOf(handle, process, epoch) is not { } communicator
            || Target(process, epoch, communicator) is not { } target
        )
        {
            return false;
        }

        WindowState own = process.OneSided;
        if (epoch.Kind is EpochKind.Create or EpochKind.CreateDynamic)
        {
            var made = new Window(communicator.Context, epoch, run.Value(epoch.Memory, process)!);
            process.OneSided = own with { Windows = own.Windows.Add(made), Askers = [] };
            own.Askers.ForEach(run.World.Wake);
            return true;
        }

        if (own.WindowOf(communicator.Context) is { } window)
        {
            bool takesLock = epoch.Kind is EpochKind.SharedLock or EpochKind.ExclusiveLock;
            if (
                target != Window.Everyone
                && takesLock == (own.LockOn(window, target) != LockMode.None)
                && !run.World.IsWidened
            )
            {
                return faults.Report(RmaEpochRule.WrongLock(epoch, process.Rank, target, holds: takesLock), process);
            }

            if (takesLock)
            {
                return locks.Acquire(process, new LockClaim(line, window.Context, target));
            }

            process.OneSided = epoch.Kind switch
            {
                EpochKind.Free => own with { Windows = own.Windows.Remove(window) },
                EpochKind.Unlock => own with
                {
                    Claims = own.Claims.RemoveAll(claim =>
                        claim.Context.Equals(window.Context) && claim.Target == target
                    ),
                },
                _ => own,
            };
        }

        if (epoch.Kind >= EpochKind.Unlock)
        {
            order.Finish(process, access =>
                access.Route is var (context, named)
                && context.Equals(communicator.Context)
                && (target == Window.Everyone || target == named)
                && (epoch.Kind != EpochKind.FlushLocal || access.EndsLocally)
            );
        }

        return true;
    }

    public bool RunAccess(RankState process, RemoteAccess node)
    {
        if (
            run.Choose(node.Window, process) is not { } handle
            || faults.CommunicatorOf(handle, process, node) is not { } communicator
            || Target(process, node, communicator) is not { } target
        )
        {
            return false;
        }

        // The target has left the collective that makes the window, or is about to.
        Window? remote = run.World[target].OneSided.WindowOf(communicator.Context);
        if (
            remote is null
            && run.Script.Lines.Skip(run.World[target].Line)
                .Take(2)
                .Any(line => line.Node is Epoch { Kind: EpochKind.Create or EpochKind.CreateDynamic })
        )
        {
            RankState other = run.World.Edit(target);
            (other.OneSided, process.Status) = (
                other.OneSided with
                {
                    Askers = other.OneSided.Askers.Add(process.Rank),
                },
                RankStatus.Blocked
            );
            return false;
        }

        Window? own = process.OneSided.WindowOf(communicator.Context);
        LockMode LockOn(int owner) => own is null ? LockMode.None : process.OneSided.LockOn(own, owner);
        if (
            process.OneSided.Claims.Exists(claim => claim.Context.Equals(communicator.Context))
            && LockOn(target) == LockMode.None
            && !run.World.IsWidened
        )
        {
            return faults.Report(RmaEpochRule.WrongLock(node, process.Rank, target, holds: false), process);
        }

        Access End(int owner, Message data, bool writes) =>
            new(node, process.Line, process.Rank, owner, data, writes)
            {
                Route = (communicator.Context, target),
                Lock = LockOn(owner),
                Request = node.Request is null ? null : run.Value(node.Request, process),
            };

        Array.ForEach([(node.Sent, false), (node.Received, true)], ((Message? Data, bool Writes) side) =>
        {
            if (run.Value(side.Data, process) is { } data)
            {
                order.Record(process, End(process.Rank, data, side.Writes));
            }
        });
        if (remote is not null && Locate(process, node, remote, target) is { } place)
        {
            order.Record(
                process,
                End(target, place, node.Sent is not null) with
                {
                    IsRemote = true,
                    Operator = node.Operator is null ? null : run.Value(node.Operator, process),
                }
            );
        }

        return true;
    }

    private int? Target(RankState process, OneSided node, ICommunicator communicator) =>
        node.Target is null ? Window.Everyone
        : run.Number(node.Target, process) is { } number
            ? communicator.PeerToWorld((int)Math.Clamp(number.Value, 0, communicator.Count - 1))
        : null;

    private Message? Locate(RankState process, RemoteAccess node, Window window, int target)
    {
        Message data = run.Value(node.Remote, process)!;
        (Term start, Term bytes, Term unit) = window.Memory;
        (Term low, Term high) = run.Datatypes.Span(data);
        (low, high) = (low + (data.Address * unit), high + (data.Address * unit));
        Term outside = BufferOverflowRule.OutsideWindow(run.Datatypes.Bytes(data), low, high, bytes);
        Fault Overflow() =>
            BufferOverflowRule.OfWindow(
                node,
                process.Rank,
                target,
                run.World.Facts.Settle(low),
                run.World.Facts.Settle(high),
                run.World.Facts.Settle(bytes),
                window.Node
            );
        var breach = new Breach(run.World.Facts.Settle(outside), high, bytes) { Room = bytes };
        if (window.Node.Kind != EpochKind.Create)
        {
            doubts.LeaveOpen(
                FindingCode.BufferOverflow,
                node,
                $"what '{node.Function}' reaches in a dynamic window is not held against what is attached"
            );
        }
        else if (sizes.Breaks(breach))
        {
            faults.Report(Overflow());
            return null;
        }
        else if (breach.Condition != Term.False)
        {
            doubts.Weigh(FindingCode.BufferOverflow, node, breaks => breaks(breach) ? Overflow() : null);
        }

        if (
            window.Node.Within is var (type, offset)
            && run.Datatypes.Misfit(
                type,
                data with
                {
                    Address = offset + (data.Address * unit),
                },
                $"rank {target}'s window"
            )
                is { } misfit
        )
        {
            faults.Report(BufferTypeRule.OfWindow(node, process.Rank, misfit, window.Node));
        }

        return data with
        {
            Address = start + (data.Address * unit),
        };
    }
}
