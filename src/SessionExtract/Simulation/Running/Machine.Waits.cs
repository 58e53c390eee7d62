using SessionExtract.Findings;
using SessionExtract.Mpi;
using SessionExtract.Simulation.States;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Simulation.Running;

// Waiting, polling and buffering.
internal sealed partial class Machine
{
    private const int LongestSpin = 400;

    private readonly Term _leaving = Term.Handle("buffered message", -2);

    /// <summary>The requests that a blocked rank waits for and that are not complete.</summary>
    public IEnumerable<Request> Outstanding(Participant process) =>
        (
            process.Line < script.Lines.Length && script.Lines[process.Line].Node is Probe
                ? [_probing]
                : process.Awaited ?? []
        )
            .Select(handle => process.Requests[handle.Id])
            .OfType<Request>()
            .Where(request => request.Result is null);

    /// <summary>Whether the library may complete a request now, without its other end.</summary>
    public static bool MayBuffer(World world, Request request) =>
        request is { Result: null, IsRigid: false, Operation.IsDoomed: false }
        && request.Operation.Node switch
        {
            Post post => post.Kind is PostKind.Send or PostKind.ReadySend or PostKind.BufferedSend,
            Collective node when node.Flow != Flow.AllToAll || IsEmpty(request.Operation) => GatheringOf(
                world,
                request.Operation
            )
                is { } gathering
                && MayReturnEarly(gathering, request.Operation),
            _ => false,
        };

    /// <summary>Completes a send, or a part in a collective, without its other end.</summary>
    public void Buffer(World world, Operation operation)
    {
        _world = world;
        Gathering? gathering =
            operation.IsSend || (operation.Placeholders.IsEmpty && !_tracksOrder)
                ? null
                : GatheringOf(world, operation);
        Complete(
            operation,
            gathering is null ? _plain : ResultOf(gathering, [.. gathering.Parts], gathering.PlaceOf(operation.Rank))
        );
    }

    /// <summary>Ends a wait for any or for some, with these of its requests.</summary>
    public void Pick(World world, int rank, IReadOnlyList<int> picked)
    {
        _world = world;
        world.Wake(rank);
        Participant process = world.Edit(rank);
        Return(process, (Wait)script.Lines[process.Line].Node, picked);
        process.Line++;
    }

    /// <summary>Makes sure that a rank in a wait knows its handles, which widening forgets.</summary>
    public void Recall(World world)
    {
        world.WakeAll(Stance.Blocked);
        world.WakeAll(Stance.Choosing);
        world.WakeAll(Stance.Undecided);
        foreach (
            Participant process in world.Processes.Where(each => !each.Open.IsEmpty && !each.Inbox.IsEmpty).ToArray()
        )
        {
            PairAll(world, process.Rank);
        }
    }

    private bool Wait(Participant process, Wait wait)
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
            NoteWaiting(process, handles);
        }

        Term[] awaited = process.Awaited;
        bool active = !wait.IsPoll || Array.Exists(awaited, handle => process.Requests[handle.Id] is not null);
        if (wait.IsPoll && active && !Polls(process, wait))
        {
            return process.Stance == Stance.Ready;
        }

        if (wait.Mode == WaitMode.All)
        {
            while (process.Seen < awaited.Length && IsComplete(process, awaited[process.Seen]) != false)
            {
                process.Seen++;
            }

            process.Stance = process.Seen < awaited.Length ? Stance.Blocked : process.Stance;
            return process.Seen == awaited.Length && Return(process, wait, null);
        }

        int[] open = [.. Enumerable.Range(0, awaited.Length).Where(i => IsComplete(process, awaited[i]) is not null)];
        bool ready = Array.Exists(open, i => !process.Shunned.Contains(i) && IsComplete(process, awaited[i]) == true);
        if (open.Length == 0 || (open.Length == 1 && ready))
        {
            return Return(process, wait, open);
        }

        process.Stance = ready ? Stance.Choosing : Stance.Blocked;
        return false;
    }

    // Waits for each message in the attached buffer in turn, as for a standard send.
    private bool EmptyBuffer(Participant process)
    {
        NoteWaiting(process);
        while (Sampling is null && IsComplete(process, _leaving) != false)
        {
            (process.Requests, process.Awaited) = (process.Requests.With(_leaving.Id, null), null);
            if (process.BufferedFor.IsEmpty)
            {
                return true;
            }

            Participant receiver = _world.Edit(process.BufferedFor.Min);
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

        (process.Stance, process.Awaited) = Sampling is null
            ? (Stance.Blocked, (Term[]?)[_leaving])
            : (Stance.Ready, null);
        return Sampling is not null;
    }

    // Null for a null request.
    private bool? IsComplete(Participant process, Term handle)
    {
        if (process.Requests[handle.Id] is { Result: null } request && _world.IsBuffered && MayBuffer(_world, request))
        {
            Buffer(_world, request.Operation);
        }

        return process.Requests[handle.Id] is { } now ? now.Result is not null : null;
    }

    private static bool IsPersistent(Term handle) => Origin.Of(handle)?.Kind == ObjectKind.PersistentRequest;

    // What has been learnt of a loop's pass since an operation began must not give its handle another name.
    private Term? HandleOf(Participant process, Leaf leaf, Term request)
    {
        Term? handle = Choose(request, process);
        if (handle is { Op: Op.Handle } && _world.IsWidened && process.Requests[handle.Id] is null)
        {
            handle = process
                .Requests.Find(0, long.MaxValue, each => _world.Facts.Settle(each.Operation.Handle) == handle)
                ?.Operation.Handle
                ?? handle;
        }

        return handle is not null && IsRequest(process, leaf, handle) ? handle : null;
    }

    private bool IsRequest(Participant process, Leaf leaf, Term handle)
    {
        if (
            process.Requests[handle.Id] is not null
            || handle is { IsInt: true, Value: MpiConstants.RequestNull }
            || IsPersistent(handle)
        )
        {
            return true;
        }

        bool unset = handle.Op == Op.Apply && handle.Symbol.Definition == Symbol.Uninitialised;
        if (!handle.IsGround && !unset)
        {
            Decline(process, leaf, $"it is not known which request this '{leaf.Function}' is given", [handle]);
            process.Stance = Stance.Halted;
            return false;
        }

        string what =
            unset ? "was never set"
            : handle.Op == Op.Handle ? "is no longer pending"
            : "is not valid";
        return Fault(
            FindingCode.InvalidArgument,
            $"rank {process.Rank} gives '{leaf.Function}' a request that {what}",
            [new Involved(leaf.Site, "")],
            process
        );
    }

    // Whether a poll is to succeed. If not, it has either failed or been left for the search to settle.
    private bool Polls(Participant process, Communication poll)
    {
        if (process.Resolve == Resolve.Yields)
        {
            Answer(process, poll, succeeded: false, _ => null, MpiConstants.Undefined);
            return false;
        }

        process.Resolve = process.Resolve == Resolve.None && Spins(process, poll) ? Resolve.Stays : process.Resolve;
        process.Stance = process.Resolve == Resolve.None ? Stance.Choosing : process.Stance;
        return process.Resolve != Resolve.None;
    }

    // Whether failing leads straight back to the same poll in the same state, which makes it a wait.
    private bool Spins(Participant process, Communication poll)
    {
        if (script.Lines[process.Line].Loop is null)
        {
            return false;
        }

        Participant trial = process.CopyFor(_world);
        Answer(trial, poll, succeeded: false, _ => null, MpiConstants.Undefined);
        trial.Line++;
        for (int step = 0; step < LongestSpin && trial.Line != process.Line && trial.Line < script.Lines.Length; step++)
        {
            Scripts.Line line = script.Lines[trial.Line];
            Term condition = line.Node is Check check
                ? Term.Not(Value(check.Broken, trial))
                : Value(line.Condition, trial);
            if (line.Kind is Scripts.LineKind.Next or Scripts.LineKind.Enter)
            {
                Turn(trial, line.Loop!, first: line.Kind == Scripts.LineKind.Enter);
            }
            else if (
                line.Node is Communication or Trees.Exit or Unsupported
                || !condition.IsInt
                || (line.Node is Check && condition != Term.True)
                || (line.Node is Touch touch && process.Buffers.Near(Value(touch.Address, trial)).Count > 0)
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
                .Exists(key => script.Lifetimes.IsLive(key, process.Line));
    }

    private bool Return(Participant process, Wait wait, IReadOnlyList<int>? picked)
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
            single ? picked![0] : MpiConstants.Undefined,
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

    private void Deliver(Participant process, Operation operation, Result result, bool keeps)
    {
        process.Requests = keeps ? process.Requests : process.Requests.With(operation.Handle.Id, null);
        process.Buffers = process.Buffers.Without(operation);
        Learn(process, operation, result);
        _world.Completions = Sampling is null
            ? _world.Completions
            : _world.Completions.Push((process.Rank, operation.Posted, process.Clock));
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

    // Binds what a wait or a probe returns, and ends the call.
    private void Answer(
        Participant process,
        Communication node,
        bool succeeded,
        Func<int, Result?> status,
        long which,
        Func<int, Result?>? done = null
    )
    {
        foreach (Output output in node.Outputs)
        {
            Result result = status(output.Request) ?? _plain;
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

        (process.Resolve, process.Awaited, process.Shunned) = (Resolve.None, null, []);
    }
}
