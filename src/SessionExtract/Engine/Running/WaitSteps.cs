using SessionExtract.Checks.Rules;
using SessionExtract.Engine.States;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Running;

/// <summary>Waiting, polling and buffering.</summary>
internal sealed class WaitSteps(
    CurrentRun run,
    FaultLog faults,
    LockSteps locks,
    AccessOrder order,
    MessagePairing pairing,
    ControlSteps control,
    CollectiveSteps collectives
)
{
    private readonly Term _leaving = Term.Handle("buffered message", -2);

    public Term Probing { get; } = Term.Handle("probe", -1);

    /// <summary>The requests that a blocked rank waits for and that are not complete.</summary>
    public IEnumerable<Request> Outstanding(RankState process) =>
        (
            process.Line < run.Script.Lines.Length && run.Script.Lines[process.Line].Node is Probe
                ? [Probing]
                : process.Awaited ?? []
        )
            .Select(handle => process.Requests[handle.Id])
            .OfType<Request>()
            .Where(request => request.Result is null);

    /// <summary>Whether the library may complete a request now, without its other end.</summary>
    public static bool MayBuffer(World world, Request request) =>
        request is { Result: null, IsNeverBuffered: false, Operation.WillBeCancelled: false }
        && request.Operation.Node switch
        {
            Post post => post.Kind is PostKind.Send or PostKind.ReadySend or PostKind.BufferedSend,
            Collective node when node.Flow != Flow.AllToAll || CollectiveSteps.IsEmpty(request.Operation) =>
                CollectiveSteps.GatheringOf(world, request.Operation) is { } gathering
                    && CollectiveSteps.MayReturnEarly(gathering, request.Operation),
            _ => false,
        };

    /// <summary>Completes a send, or a part in a collective, without its other end.</summary>
    public void Buffer(World world, Operation operation)
    {
        run.World = world;
        Gathering? gathering =
            operation.IsSend
            || (
                operation.Placeholders.IsEmpty
                && !run.TracksOrder
                && operation.Node is not Collective { HasStatus: true }
            )
                ? null
                : CollectiveSteps.GatheringOf(world, operation);
        run.Complete(
            operation,
            gathering is null
                ? run.Plain
                : collectives.ResultOf(gathering, [.. gathering.Parts], gathering.PlaceOf(operation.Rank))
        );
    }

    /// <summary>Ends a wait for any or for some, with these of its requests.</summary>
    public void Pick(World world, int rank, IReadOnlyList<int> picked)
    {
        run.World = world;
        world.Wake(rank);
        RankState process = world.Edit(rank);
        Return(process, (Wait)run.Script.Lines[process.Line].Node, picked);
        process.Line++;
    }

    /// <summary>Makes sure that a rank in a wait knows its handles, which widening forgets.</summary>
    public void Recall(World world)
    {
        world.WakeAll(RankStatus.Blocked);
        world.WakeAll(RankStatus.Choosing);
        world.WakeAll(RankStatus.Undecided);
        foreach (
            RankState process in world.Processes.Where(each => !each.Open.IsEmpty && !each.Inbox.IsEmpty).ToArray()
        )
        {
            pairing.PairAll(world, process.Rank);
        }
    }

    public bool Wait(RankState process, Wait wait)
    {
        if (process.Awaited is null)
        {
            var handles = new Term[wait.Requests.Length];
            for (int i = 0; i < handles.Length; i++)
            {
                if (HandleOf(process, wait, wait.Requests[i]) is not { } handle)
                {
                    return false;
                }

                handles[i] = handle;
            }

            (process.Awaited, process.Seen) = (handles, 0);
            locks.NoteWaiting(process, handles);
        }

        Term[] awaited = process.Awaited;
        bool active = !wait.IsPoll || Array.Exists(awaited, handle => process.Requests[handle.Id] is not null);
        if (wait.IsPoll && active && !Polls(process, wait))
        {
            return process.Status == RankStatus.Ready;
        }

        if (wait.Mode == WaitMode.All)
        {
            while (process.Seen < awaited.Length && IsComplete(process, awaited[process.Seen]) != false)
            {
                process.Seen++;
            }

            if (process.Seen < awaited.Length)
            {
                process.Status = RankStatus.Blocked;
            }

            return process.Seen == awaited.Length && Return(process, wait, null);
        }

        int[] open = [.. Enumerable.Range(0, awaited.Length).Where(i => IsComplete(process, awaited[i]) is not null)];
        bool ready = Array.Exists(open, i =>
            !process.ExcludedRequests.Contains(i) && IsComplete(process, awaited[i]) == true
        );
        if (open.Length == 0 || (open.Length == 1 && ready))
        {
            return Return(process, wait, open);
        }

        process.Status = ready ? RankStatus.Choosing : RankStatus.Blocked;
        return false;
    }

    // Waits for each message in the attached buffer in turn, as for a standard send.
    public bool EmptyBuffer(RankState process)
    {
        process.Staged = [];
        locks.NoteWaiting(process);
        while (run.Sampling is null && IsComplete(process, _leaving) != false)
        {
            (process.Requests, process.Awaited) = (process.Requests.With(_leaving.Id, null), null);
            if (process.BufferedFor.IsEmpty)
            {
                return true;
            }

            RankState receiver = run.World.Edit(process.BufferedFor.Min);
            if (
                receiver.Inbox.Find(Operation.KeyOf(process.Rank), Operation.KeyOf(process.Rank + 1), each =>
                    each.IsHeld
                ) is
                { } held
            )
            {
                Operation send = held with { Handle = _leaving, IsHeld = false };
                (receiver.Inbox, process.Requests) = (
                    receiver.Inbox.With(send.Key, send),
                    process.Requests.With(_leaving.Id, new Request(send))
                );
            }
            else
            {
                process.BufferedFor = process.BufferedFor.Remove(receiver.Rank);
            }
        }

        (process.Status, process.Awaited) = run.Sampling is null
            ? (RankStatus.Blocked, (Term[]?)[_leaving])
            : (RankStatus.Ready, null);
        return run.Sampling is not null;
    }

    // What has been learnt of a loop's pass since an operation began must not give its handle another name.
    public Term? HandleOf(RankState process, Leaf leaf, Term request)
    {
        Term? handle = run.Choose(request, process);
        if (handle is { Op: Op.Handle } && run.World.IsWidened && process.Requests[handle.Id] is null)
        {
            handle = process
                .Requests.Find(0, long.MaxValue, each => run.World.Facts.Settle(each.Operation.Handle) == handle)
                ?.Operation.Handle
                ?? handle;
        }

        return handle is not null && IsRequest(process, leaf, handle) ? handle : null;
    }

    // Whether a poll is to succeed. If not, it has either failed or been left for the search to settle.
    public bool Polls(RankState process, Communication poll)
    {
        if (process.Decision == Decision.Fails)
        {
            Answer(process, poll, succeeded: false, _ => null, Reserved.NoIndex);
            return false;
        }

        if (process.Decision == Decision.None && Spins(process, poll))
        {
            process.Decision = Decision.Succeeds;
        }

        if (process.Decision == Decision.None)
        {
            process.Status = RankStatus.Choosing;
        }

        return process.Decision != Decision.None;
    }

    // Binds what a wait or a probe returns, and ends the call.
    public void Answer(
        RankState process,
        Communication node,
        bool succeeded,
        Func<int, Result?> status,
        long which,
        Func<int, Result?>? done = null
    )
    {
        foreach (Output output in node.Outputs)
        {
            Result result = status(output.Request) ?? run.Plain;
            process.Variables = process.Variables.With(
                output.Variable.Id,
                output.Kind switch
                {
                    OutputKind.Source => result.Source,
                    OutputKind.Tag => result.Tag,
                    OutputKind.Bytes => result.Bytes,
                    OutputKind.Cancelled => Term.Bool(result.IsCancelled),
                    OutputKind.Flag => Term.Bool(succeeded),
                    OutputKind.Which => which,
                    OutputKind.Done => Term.Bool(done?.Invoke(output.Request) is not null),
                    _ => throw new UnreachableException($"a wait has no {output.Kind}"),
                }
            );
        }

        (process.Decision, process.Awaited, process.ExcludedRequests) = (Decision.None, null, []);
    }

    // Null for a null request.
    private bool? IsComplete(RankState process, Term handle)
    {
        if (
            process.Requests[handle.Id] is { Result: null } request
            && run.World.IsBuffered
            && MayBuffer(run.World, request)
        )
        {
            Buffer(run.World, request.Operation);
        }

        return process.Requests[handle.Id] is { } now ? now.Result is not null : null;
    }

    private bool IsRequest(RankState process, Leaf leaf, Term handle)
    {
        if (
            process.Requests[handle.Id] is not null
            || handle is { IsInt: true, Value: Reserved.NoRequest }
            || run.Rules.IsPersistent(handle)
        )
        {
            return true;
        }

        bool unset = handle.Op == Op.Apply && handle.Symbol.Meaning == SymbolMark.Uninitialised;
        if (!handle.IsGround && !unset)
        {
            faults.ReachHole(process, leaf, $"it is not known which request this '{leaf.Function}' is given", [handle]);
            process.Status = RankStatus.Halted;
            return false;
        }

        string what =
            unset ? "was never set"
            : handle.Op == Op.Handle ? "is no longer pending"
            : "is not valid";
        return faults.Report(InvalidArgumentRule.Given(leaf, process.Rank, $"a request that {what}"), process);
    }

    // Whether failing leads straight back to the same poll in the same state, which makes it a wait.
    private bool Spins(RankState process, Communication poll)
    {
        if (run.Script.Lines[process.Line].Loop is null)
        {
            return false;
        }

        RankState trial = process.CopyFor(run.World);
        Answer(trial, poll, succeeded: false, _ => null, Reserved.NoIndex);
        trial.Line++;
        for (
            int step = 0;
            step < EngineLimits.LongestSpin && trial.Line != process.Line && trial.Line < run.Script.Lines.Length;
            step++
        )
        {
            Scripts.Line line = run.Script.Lines[trial.Line];
            Term condition = line.Node is Check check
                ? Term.Not(run.Value(check.Broken, trial))
                : run.Value(line.Condition, trial);
            if (line.Kind is Scripts.LineKind.Next or Scripts.LineKind.Enter)
            {
                control.StartPass(trial, line.Loop!, first: line.Kind == Scripts.LineKind.Enter);
            }
            else if (
                line.Node is Communication or Trees.Exit or Unsupported
                || !condition.IsInt
                || (line.Node is Check && condition != Term.True)
                || (line.Node is Touch touch && process.Buffers.Near(run.Value(touch.Address, trial)).Count > 0)
            )
            {
                return false;
            }
            else
            {
                trial.Line = condition == Term.True ? trial.Line + 1 : line.Target;
            }
        }

        return trial.Line == process.Line
            && !trial
                .Variables.Differences(process.Variables)
                .Exists(key => run.Script.Lifetimes.IsLive(key, process.Line));
    }

    private bool Return(RankState process, Wait wait, IReadOnlyList<int>? picked)
    {
        Term[] awaited = process.Awaited!;
        Result? ResultAt(int i) =>
            i < awaited.Length && (picked is null || picked.Contains(i))
                ? process.Requests[awaited[i].Id]?.Result
                : null;
        bool single = wait.Mode == WaitMode.Any && picked!.Count > 0;
        Answer(
            process,
            wait,
            succeeded: true,
            i => ResultAt(single ? picked![0] : i),
            single ? picked![0] : Reserved.NoIndex,
            ResultAt
        );
        for (int i = 0; i < awaited.Length; i++)
        {
            if (ResultAt(i) is { } result)
            {
                Deliver(process, process.Requests[awaited[i].Id]!.Operation, result, wait.Keeps);
            }
        }

        process.Clock++;
        return true;
    }

    private void Deliver(RankState process, Operation operation, Result result, bool keeps)
    {
        if (!keeps)
        {
            process.Requests = process.Requests.With(operation.Handle.Id, null);
        }

        process.Buffers = process.Buffers.Without(operation);
        order.Learn(process, operation, result);
        if (run.Sampling is not null)
        {
            run.World.Completions = run.World.Completions.Push((process.Rank, operation.Posted, process.Clock));
        }

        if (result.Values.IsEmpty)
        {
            return;
        }

        // Loops may have carried a placeholder into other variables.
        var delivery = new Replacement(
            operation.Placeholders.Zip(result.Values).DistinctBy(each => each.First).ToDictionary()
        );
        IEnumerable<long> keys = ((Posting)operation.Node).IsBlocking
            ? operation.Node.Outputs.Select(output => (long)output.Variable.Id)
            : process.Variables.Keys();
        foreach (long key in keys)
        {
            if (process.Variables[key] is { } value && value.Has(Traits.Approximate))
            {
                process.Variables = process.Variables.With(key, delivery.Apply(value));
            }
        }
    }
}
