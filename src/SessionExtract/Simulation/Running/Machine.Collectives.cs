using SessionExtract.Findings;
using SessionExtract.Mpi;
using SessionExtract.Simulation.Scripts;
using SessionExtract.Simulation.States;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Simulation.Running;

// Collectives, which meet in the order in which each member posts them on a communicator.
internal sealed partial class Machine
{
    private readonly bool _hasChoices = script.Lines.Any(line =>
        line.Node
            is Trees.Probe
                or Trees.Cancel
                or Wait { IsPoll: true }
                or Wait { Mode: not WaitMode.All }
                or Post { IsSend: false, Peer.Min: <= MpiConstants.AnySource }
    );

    /// <summary>The open collective that an operation is part of.</summary>
    public static Gathering? GatheringOf(World world, Operation operation) =>
        world.Gatherings.Find(each =>
            each.Communicator.Context.Equals(operation.Communicator.Context)
            && each.Members[each.PlaceOf(operation.Rank)]?.Posted == operation.Posted
        );

    // Only the data that a member needs makes it wait.
    private static bool IsEmpty(Operation member) => member.Received?.Count == Term.Zero;

    private static bool MayReturnEarly(Gathering gathering, Operation member)
    {
        var node = (Collective)member.Node;
        int place = gathering.PlaceOf(member.Rank);
        int? root = node.Flow is Flow.FromRoot or Flow.ToRoot
            ? CollectiveRules.RootOf(gathering.Parts[place]!, member.Communicator)
            : null;
        return !node.IsFinalize
            && node.Flow switch
            {
                _ when IsEmpty(member) => true,
                Flow.None => true,
                Flow.Prefix => gathering.Prefix > place,
                Flow.FromRoot => root is not null && gathering.Members[gathering.PlaceOf(root.Value)] is not null,
                Flow.ToRoot => root != member.Rank,
                _ => false,
            };
    }

    // Who the root is shows only in who may return early, which matters only to a wildcard or a poll.
    private Term? RootOf(Collective node, Participant process) =>
        node is { Name: "Bcast" or "Reduce", AssumesSameSite: true, Root.IsRanked: false }
        && Sampling is null
        && !_hasChoices
            ? Choose(node.Root, process)
            : Number(node.Root!, process);

    private bool Join(Participant process, Line line, Collective node)
    {
        Term? root = null;
        if (
            Choose(node.Communicator, process) is not { } handle
            || (node.Root is not null && (root = RootOf(node, process)) is null)
            || Choose(node.Request, process) is not { } request
            || CommunicatorOf(handle, process, node) is not { } communicator
        )
        {
            return false;
        }

        // What a new communicator is made from must be known.
        var arguments = new Term[node.Arguments.Length];
        bool creates = node.Outputs.Exists(output => output.Kind == OutputKind.Created);
        for (int i = 0; i < arguments.Length; i++)
        {
            if ((creates ? Choose(node.Arguments[i], process) : Value(node.Arguments[i], process)) is not { } argument)
            {
                return false;
            }

            arguments[i] = argument;
        }

        if (node.IsFinalize && !Finish(process, node))
        {
            return false;
        }

        var operation = new Operation(line, process.Rank, process.Clock, request, handle, communicator)
        {
            Peer = root,
            Operator = node.Operator is null ? null : Value(node.Operator, process),
            Arguments = [.. arguments],
        };
        Arrive(Register(process, operation, owns: true));
        return true;
    }

    // Every request must be complete before MPI_Finalize.
    private bool Finish(Participant process, Collective node)
    {
        List<Request> pending = process.RequestsInOrder();
        if (pending.Exists(request => request is { Operation.IsDoomed: true, Result: null }))
        {
            process.Stance = Stance.Blocked;
            return false;
        }

        foreach (Request request in pending.DistinctBy(request => request.Operation.Line))
        {
            Fault(
                FindingCode.RequestLeak,
                $"rank {process.Rank} never completes the request of this '{request.Operation.Node.Function}'",
                [new Involved(request.Operation.Node.Site, ""), new Involved(node.Site, "it is still pending here")]
            );
        }

        return true;
    }

    private void Arrive(Operation member)
    {
        int index = _world.Gatherings.FindIndex(each =>
            each.Communicator.Context.Equals(member.Communicator.Context)
            && each.Members[each.PlaceOf(member.Rank)] is null
        );
        if (index < 0)
        {
            index = _world.Gatherings.Count;
            _world.Gatherings.Add(new Gathering(member, _world));
        }

        Gathering gathering = _world.EditGathering(index);
        (int place, int prefix, Operation first) = (gathering.PlaceOf(member.Rank), gathering.Prefix, gathering.First);
        gathering.Set(place, member);
        if (
            gathering.Arrived > 1
            && CollectiveRules.CheckPair(
                gathering.Parts[gathering.PlaceOf(first.Rank)]!,
                gathering.Parts[place]!,
                member.Communicator,
                Breaks
            )
                is { } clash
            && !Mismatch(clash, first, member)
        )
        {
            return;
        }

        bool assumes =
            first.Node is Collective { AssumesSameSite: true } || member.Node is Collective { AssumesSameSite: true };
        if (
            assumes
            && !IsLookingAhead
            && (first.Line != member.Line || (!_world.IsWidened && !first.Counters.SequenceEqual(member.Counters)))
        )
        {
            (BrokeSameSite, _world.Cut) = (true, "a collective met another call site");
        }

        if (gathering.Arrived == gathering.Members.Length)
        {
            _world.Gatherings.RemoveAt(index);
            Conclude(gathering);
        }
        else if (_world.IsBuffered)
        {
            // This arrival may be what others needed to return early.
            Flow flow = ((Collective)member.Node).Flow;
            bool isRoot =
                flow == Flow.FromRoot
                && CollectiveRules.RootOf(gathering.Parts[place]!, member.Communicator) == member.Rank;
            foreach (
                Operation? other in isRoot ? gathering.Members
                : flow == Flow.Prefix ? gathering.Members[prefix..gathering.Prefix]
                : []
            )
            {
                if (other is not null && _world[other.Rank].Stance == Stance.Blocked)
                {
                    _world.Wake(other.Rank);
                }
            }
        }
    }

    private bool Mismatch(Violation violation, Operation first, Operation second) =>
        Fault(
            violation.Code,
            violation.Message,
            [
                .. new[] { first, second }
                    .OrderBy(each => each.Node is Collective { IsFinalize: true })
                    .DistinctBy(each => each.Node.Site)
                    .Select(each => new Involved(
                        each.Node.Site,
                        first.Node.Site == second.Node.Site ? "" : $"rank {each.Rank} calls '{each.Node.Function}' here"
                    )),
            ],
            _world.Edit(first.Rank),
            _world.Edit(second.Rank)
        );

    private void Conclude(Gathering gathering)
    {
        Operation[] members = gathering.Members!;
        if (CollectiveRules.Check(gathering.Parts!, gathering.Communicator, Breaks) is { } violation)
        {
            violation = CollectiveRules.Check(
                [.. members.Select(each => each.Map(_world.Facts.Settle).AsPart())],
                gathering.Communicator,
                Breach.IsCertain
            ) ?? violation;
            if (!Mismatch(violation, members[violation.First], members[violation.Second]))
            {
                return;
            }
        }

        Settle(gathering);
        _world.Meetings = Sampling is null ? _world.Meetings : _world.Meetings.Push(members);
        for (int place = 0; place < members.Length; place++)
        {
            Complete(members[place], ResultOf(gathering, gathering.Parts, place));
        }

        if (members[0].Node is Collective { IsFinalize: true })
        {
            FindLeftovers();
        }
    }

    private Result ResultOf(Gathering gathering, Part?[] parts, int place)
    {
        Operation member = gathering.Members[place]!;
        bool alike =
            ((Collective)member.Node).Name is "Allreduce" or "Allgather" or "Bcast"
            && gathering.Members.Length == gathering.Communicator.Count;
        Term Datum(Output output) =>
            CollectiveResults.Value(parts, member.Communicator, place, output) is { } value
            && value.IsReal == output.Variable.IsReal
                ? value
            : alike || !output.Variable.IsRanked ? Unknown(gathering.Members[0] ?? gathering.First, output)
            : Unknown(member, output);
        Result plain = _tracksOrder ? _plain with { Knowledge = KnowledgeOf(gathering, place) } : _plain;
        return member.Placeholders.IsEmpty ? plain : plain with { Values = [.. member.Node.Outputs.Select(Datum)] };
    }

    // Once all ranks have finalised, nothing that is still open can meet.
    private void FindLeftovers()
    {
        if (_world.Faults.Exists(fault => fault.Code != FindingCode.ResourceLeak))
        {
            return;
        }

        foreach (Gathering gathering in _world.Gatherings.Take(1))
        {
            Finding finding = Deadlocks.Unattended(gathering, size);
            Fault(finding.Code, finding.Message, finding.Calls);
        }

        foreach (
            IGrouping<Line, Operation> sends in _world
                .Processes.SelectMany(process => process.Inbox.Values())
                .GroupBy(send => send.Line)
        )
        {
            Operation send = sends.First();
            string more = sends.Count() > 1 ? $" (1 of {sends.Count()} such from here)" : "";
            Fault(
                FindingCode.UnreceivedMessage,
                $"the message from rank {send.Rank} to rank {send.Other} (tag {send.Tag}, {send.Communicator.Name}) is never received{more}",
                [new Involved(send.Node.Site, "")]
            );
        }
    }
}
