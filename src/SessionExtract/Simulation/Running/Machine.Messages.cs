using SessionExtract.Findings;
using SessionExtract.Mpi;
using SessionExtract.Simulation.Scripts;
using SessionExtract.Simulation.States;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Simulation.Running;

// Posting and pairing messages.
internal sealed partial class Machine
{
    private readonly Result _plain = new(MpiConstants.AnySource, MpiConstants.AnyTag, Term.Zero, []);
    private readonly Term _probing = Term.Handle("probe", -1);
    private Term? _undecided;

    /// <summary>Whether a receive's communicator and tag let it take a message, as a condition.</summary>
    public static Term Accepts(Operation receive, Operation send) =>
        receive.CommunicatorHandle != send.CommunicatorHandle
        && !receive.Communicator.Context.Equals(send.Communicator.Context)
            ? Term.False
        : receive.Tag is { IsInt: true, Value: MpiConstants.AnyTag } ? Term.True
        : Term.Equal(receive.Tag!, send.Tag!);

    /// <summary>The messages that a wildcard can take now, one at most from each sender.</summary>
    public List<Operation> Candidates(World world, Operation receive)
    {
        _world = world;
        Participant process = world[receive.Rank];
        return receive.IsDoomed
            ? []
            :
            [
                .. process
                    .Inbox.Values()
                    .Where(send => !receive.Shunned.Contains(send.Rank) && Takes(receive, send))
                    .DistinctBy(send => send.Rank)
                    .Where(send => Earliest(process, send)?.Posted == receive.Posted),
            ];
    }

    /// <summary>Lets a wildcard take a message, and pairs what waited behind it.</summary>
    public void Match(World world, Operation receive, Operation send)
    {
        _world = world;
        Meet(send, receive);
        PairAll(world, receive.Rank);
    }

    public void PairAll(World world, int receiver)
    {
        _world = world;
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

    private bool Post(Participant process, Line line, Post post)
    {
        if (Address(process, line, post.Request, post.Communicator, post.Peer, post.Tag) is not { } operation)
        {
            return false;
        }

        bool isNull = operation.Peer!.Value == MpiConstants.ProcNull;
        if (!isNull && process.Resolve == Resolve.None && script.MayBeCancelled(post))
        {
            process.Stance = Stance.Choosing;
            return false;
        }

        bool indifferent = operation.IsWildcard && !isNull && process.Quota > 0;
        process.Quota -= indifferent ? 1 : 0;
        operation = Register(
            process,
            operation with
            {
                IsDoomed = process.Resolve == Resolve.Yields,
                IsIndifferent = indifferent,
            },
            owns: !isNull
        );
        process.Resolve = Resolve.None;
        if (isNull)
        {
            Complete(operation, _plain with { Source = MpiConstants.ProcNull, Values = Unknowns(operation) });
        }
        else if (post.IsSend)
        {
            Participant receiver = _world.Edit(operation.Other);
            if (
                post.Kind == PostKind.ReadySend
                && !receiver.Open.Values().Exists(receive => IsReadyFor(process, operation, receive))
            )
            {
                string message =
                    $"rank {process.Rank} may make a ready send before rank {operation.Other} has posted its receive";
                Fault(FindingCode.CallOrder, message, [new Involved(post.Site, "")], process);
                return false;
            }

            if (script.EmptiesBuffer && post is { Kind: PostKind.BufferedSend, IsSignal: false })
            {
                (operation, process.BufferedFor) = (
                    operation with
                    {
                        IsHeld = true,
                    },
                    process.BufferedFor.Add(operation.Other)
                );
            }

            receiver.Inbox = receiver.Inbox.With(operation.Key, operation);
            if (post.Kind == PostKind.BufferedSend && !operation.IsDoomed)
            {
                Complete(operation, _plain);
            }

            Pair(operation.Other, process.Rank);
        }
        else
        {
            Listen(process, operation);
        }

        return true;
    }

    // Works out whom an operation names.
    private Operation? Address(Participant process, Line line, Term request, Term handle, Term peer, Term tag)
    {
        if (
            Choose(handle, process) is not { } chosen
            || Number(peer, process) is not { } number
            || Choose(tag, process) is not { } label
            || Choose(request, process) is not { } name
            || CommunicatorOf(chosen, process, line.Leaf) is not { } communicator
        )
        {
            return null;
        }

        bool special =
            number.Value == MpiConstants.ProcNull
            || (number.Value == MpiConstants.AnySource && line.Node is not Trees.Post { IsSend: true });
        if (!special && (number.Value < 0 || number.Value >= communicator.PeerCount))
        {
            string message = $"rank {process.Rank} names rank {number}, which is not in {communicator.Name}";
            Fault(FindingCode.InvalidRank, message, [new Involved(line.Leaf.Site, "")], process);
            return null;
        }

        return new Operation(line, process.Rank, process.Clock, name, chosen, communicator)
        {
            Other = special ? Operation.Anyone : communicator.PeerToWorld((int)number.Value),
            Peer = number,
            Tag = label,
        };
    }

    // Gives an operation its data and its request.
    private Operation Register(Participant process, Operation operation, bool owns)
    {
        var node = (Posting)operation.Node;
        bool counts = Sampling is not null || node.Outputs.Count > 0 || node is Collective { AssumesSameSite: true };
        operation = operation with
        {
            Knowledge = KnowledgeOf(process),
            Sent = Value(node.Sent, process),
            Received = Value(node.Received, process),
            Payload = node.Payload.Count == 0 ? [] : [.. node.Payload.Values.Select(value => Value(value, process))],
            Counters =
                counts && operation.Line.Loop is { } loop
                    ? [.. loop.Nest.Select(each => process.Variables[each.Counter.Id]!)]
                    : [],
        };
        if (node.Outputs.Count > 0)
        {
            operation = operation with
            {
                Placeholders =
                [
                    .. node.Outputs.Select(output => Term.Apply(SymbolOf(operation, output), operation.Handle)),
                ],
            };
            foreach ((Output output, Term placeholder) in node.Outputs.Zip(operation.Placeholders))
            {
                process.Variables = process.Variables.With(output.Variable.Id, placeholder);
            }
        }

        if (process.Requests[operation.Handle.Id] is { } lost)
        {
            string message = $"rank {process.Rank} starts this again before it has completed the earlier request";
            FindingCode code = IsPersistent(operation.Handle) ? FindingCode.CallOrder : FindingCode.RequestLeak;
            Fault(code, message, [new Involved(lost.Operation.Node.Site, "")], process);
        }

        if (owns)
        {
            CheckBuffers(process, operation);
            Use(process, node, operation.Sent, TouchKind.Read);
            Use(process, node, operation.Received, TouchKind.Write);
            process.Buffers = node.IsBlocking ? process.Buffers : process.Buffers.With(operation);
        }

        process.Requests = process.Requests.With(operation.Handle.Id, new Request(operation));
        process.Clock++;
        return operation;
    }

    private void Listen(Participant process, Operation receive)
    {
        process.Open = process.Open.With(receive.Key, receive);
        if (!receive.IsWildcard)
        {
            Pair(process.Rank, receive.Other);
        }
        else if (
            receive.IsIndifferent
            || !receive.Tag!.IsInt
            || _world.Facts.All.Count > 0
            || process.Inbox.Find(0, long.MaxValue, send => !send.Tag!.IsInt) is not null
        )
        {
            PairAll(_world, process.Rank);
        }
    }

    private bool Takes(Operation receive, Operation send)
    {
        Term accepts = _world.Facts.Settle(Accepts(receive, send));
        _undecided ??= accepts.IsInt ? null : accepts;
        return accepts == Term.True;
    }

    // The first open receive that could take a message.
    private Operation? Earliest(Participant process, Operation send)
    {
        Operation? named = process.Open.Find(Operation.KeyOf(send.Rank), Operation.KeyOf(send.Rank + 1), receive =>
            Takes(receive, send)
        );
        return process.Open.Find(0, named?.Posted ?? Operation.KeyOf(0), receive => Takes(receive, send)) ?? named;
    }

    // A send and a receive pair if neither has an earlier candidate.
    private void Pair(int receiver, int sender)
    {
        (long first, long end) = (Operation.KeyOf(sender), Operation.KeyOf(sender + 1));
        _undecided = null;
        for (long from = first; ; )
        {
            Participant process = _world[receiver];
            if (
                (process.Open.Find(first, end) ?? process.Open.Find(0, Operation.KeyOf(0))) is null
                || process.Inbox.Find(from, end) is not { } send
            )
            {
                return;
            }

            Operation? receive = Earliest(process, send);
            bool pairs =
                receive is { IsDoomed: false }
                && !send.IsDoomed
                && (!receive.IsWildcard || receive.IsIndifferent)
                && process.Inbox.Find(first, send.Key, earlier => Takes(receive, earlier)) is null;
            if (_undecided is not null)
            {
                _world.Unpaired = _world.Unpaired.Add((receiver, _undecided));
                return;
            }

            if (pairs)
            {
                Meet(send, receive!);
            }

            from = pairs && receive!.Node is Probe ? send.Key : send.Key + 1;
        }
    }

    private void Meet(Operation send, Operation receive)
    {
        Participant process = _world.Edit(receive.Rank);
        process.Open = process.Open.With(receive.Key, null);
        Message sent = send.Sent!;
        Term source = receive.IsWildcard ? receive.Communicator.PeerRankOf(send.Rank) : receive.Peer!;
        var result = new Result(source, send.Tag!, PairRules.Bytes(sent), []) { Knowledge = send.Knowledge };
        if (receive.Received is not { } received)
        {
            Complete(receive, result);
            return;
        }

        process.Inbox = process.Inbox.With(send.Key, null);
        if (PairRules.Check(sent, received, send.Rank, receive.Rank, Breaks) is { } violation)
        {
            violation = PairRules.Check(
                sent.Map(_world.Facts.Settle),
                received.Map(_world.Facts.Settle),
                send.Rank,
                receive.Rank,
                Breach.IsCertain
            ) ?? violation;
            Involved[] ends =
            [
                new(send.Node.Site, $"rank {send.Rank} sends here"),
                new(receive.Node.Site, $"rank {receive.Rank} receives here"),
            ];
            Fault(violation.Code, violation.Message, [ends[violation.First], ends[1 - violation.First]]);
        }

        Term Datum(Output output) =>
            (output.From ?? output.Cell) is { } cell
            && (output.From is not null || PairRules.KeepsOffsets(sent, received))
            && send.CellOf(cell) is { } value
            && value.IsReal == output.Variable.IsReal
            && !(output.IsDetail && IsLost(value))
            && PairRules.Covers(sent, cell) is { } covers
                ? (covers == Term.True ? value : Term.Ite(covers, value, Unknown(receive, output)))
                : Unknown(receive, output);

        _world.Meetings = Sampling is null ? _world.Meetings : _world.Meetings.Push([send, receive]);
        Complete(
            send,
            _tracksOrder && send.Node is Post { Kind: PostKind.SynchronousSend }
                ? _plain with
                {
                    Knowledge = receive.Knowledge,
                }
                : _plain
        );
        Complete(
            receive,
            receive.Placeholders.IsEmpty ? result : result with { Values = [.. receive.Node.Outputs.Select(Datum)] }
        );
    }

    private static bool IsLost(Term value) =>
        value.Has(Traits.Approximate)
        && value.Unknowns().Any(atom => atom.Symbol.Kind == SymbolKind.Approximation && !Widening.Made(atom));

    private void Complete(Operation operation, Result result)
    {
        if (_world[operation.Rank].RequestOf(operation) is { Result: null } request)
        {
            Participant process = _world.Edit(operation.Rank);
            process.Requests = process.Requests.With(operation.Handle.Id, request with { Result = result });
            process.Progress++;
            if (process.Stance is Stance.Blocked or Stance.Choosing)
            {
                _world.Wake(operation.Rank);
            }
        }
    }

    private bool Probe(Participant process, Line line, Probe probe)
    {
        NoteWaiting(process);
        if (probe.IsPoll && !Polls(process, probe))
        {
            return process.Stance == Stance.Ready;
        }

        if (process.Requests[_probing.Id] is null)
        {
            if (Address(process, line, _probing, probe.Communicator, probe.Peer, probe.Tag) is not { } operation)
            {
                return false;
            }

            bool isNull = operation.Peer!.Value == MpiConstants.ProcNull;
            process.Requests = process.Requests.With(
                _probing.Id,
                new Request(operation, isNull ? _plain with { Source = MpiConstants.ProcNull } : null)
            );
            process.Clock++;
            if (!isNull)
            {
                Listen(process, operation);
            }
        }

        if (process.Requests[_probing.Id]!.Result is not { } result)
        {
            process.Stance = Stance.Blocked;
            return false;
        }

        Learn(process, process.Requests[_probing.Id]!.Operation, result);
        process.Requests = process.Requests.With(_probing.Id, null);
        Answer(process, probe, succeeded: true, _ => result, MpiConstants.Undefined);
        return true;
    }

    private bool Abandon(Participant process, Abandon abandon)
    {
        if (HandleOf(process, abandon, abandon.Request) is not { } handle)
        {
            return false;
        }

        if (process.Requests[handle.Id] is { Operation.Node: Collective collective })
        {
            string message =
                $"rank {process.Rank} frees the request of a pending '{collective.Function}', which must be completed instead";
            return Fault(
                FindingCode.InvalidArgument,
                message,
                [new Involved(abandon.Site, ""), new Involved(collective.Site, "it starts here")],
                process
            );
        }

        if (process.Requests[handle.Id] is { } request)
        {
            process.Stance = request.Operation.IsDoomed && request.Result is null ? Stance.Blocked : process.Stance;
            process.Requests =
                process.Stance == Stance.Blocked ? process.Requests : process.Requests.With(handle.Id, null);
            process.Buffers = process.Buffers.Without(request.Operation);
        }

        return process.Stance == Stance.Ready;
    }

    // Whether it succeeds was settled when the operation was posted.
    private bool Cancel(Participant process, Cancel cancel)
    {
        if (HandleOf(process, cancel, cancel.Request) is not { } handle)
        {
            return false;
        }

        if (process.Requests[handle.Id] is { Result: null, Operation: { IsDoomed: true } operation })
        {
            Participant receiver = operation.IsSend ? _world.Edit(operation.Other) : process;
            receiver.Inbox = operation.IsSend ? receiver.Inbox.With(operation.Key, null) : receiver.Inbox;
            receiver.Open = operation.IsSend ? receiver.Open : receiver.Open.With(operation.Key, null);
            Complete(operation, _plain with { IsCancelled = true, Values = Unknowns(operation) });
            PairAll(_world, receiver.Rank);
        }
        else if (process.Requests[handle.Id] is { Result: null })
        {
            (process.Stance, process.Resolve, process.Awaited) = (Stance.Blocked, Resolve.Insists, [handle]);
            return false;
        }

        (process.Resolve, process.Awaited) = (Resolve.None, null);
        return true;
    }
}
