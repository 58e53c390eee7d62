using SessionExtract.Checks;
using SessionExtract.Checks.Rules;
using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Running;

/// <summary>Collectives, which meet in the order in which each member posts them on a communicator.</summary>
internal sealed class CollectiveSteps(
    CurrentRun run,
    FaultLog faults,
    DoubtLog doubts,
    UnknownResults unknowns,
    SizeJudge sizes,
    AccessOrder order,
    OperationStarter starter
)
{
    private readonly bool _hasChoices = run.Script.Lines.Any(line =>
        line.Node
            is Trees.Probe
                or Trees.Cancel
                or Wait { IsPoll: true }
                or Wait { Mode: not WaitMode.All }
                or Post { IsSend: false, Peer.Min: <= Reserved.AnySource }
    );

    public bool BrokeSameSite { get; private set; }

    /// <summary>The open collective that an operation is part of.</summary>
    public static Gathering? GatheringOf(World world, Operation operation) =>
        world.Gatherings.Find(each =>
            each.Communicator.Context.Equals(operation.Communicator.Context)
            && each.Members[each.PlaceOf(operation.Rank)]?.Posted == operation.Posted
        );

    // Only the data that a member needs makes it wait.
    public static bool IsEmpty(Operation member) => member.Received?.Count == Term.Zero;

    public static bool MayReturnEarly(Gathering gathering, Operation member)
    {
        var node = (Collective)member.Node;
        int place = gathering.PlaceOf(member.Rank);
        int? root = node.Flow is Flow.FromRoot or Flow.ToRoot
            ? member.Communicator.RootOf(gathering.Parts[place]!)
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

    public bool RunCollective(RankState process, Line line, Collective node)
    {
        Term? root = null;
        if (
            run.Choose(node.Communicator, process) is not { } handle
            || (node.Root is not null && (root = RootOf(node, process)) is null)
            || run.Choose(node.Request, process) is not { } request
            || faults.CommunicatorOf(handle, process, node) is not { } communicator
        )
        {
            return false;
        }

        // What a new communicator is made from must be known.
        var arguments = new Term[node.Arguments.Length];
        bool creates = node.Outputs.Any(output => output.Kind == OutputKind.Created);
        for (int i = 0; i < arguments.Length; i++)
        {
            if (
                (creates ? run.Choose(node.Arguments[i], process) : run.Value(node.Arguments[i], process))
                is not { } argument
            )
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
            Operator = node.Operator is null ? null : run.Value(node.Operator, process),
            Arguments = [.. arguments],
        };
        Arrive(starter.Register(process, operation, owns: true));
        return true;
    }

    public Result ResultOf(Gathering gathering, MemberCall?[] parts, int place)
    {
        Operation member = gathering.Members[place]!;
        bool alike =
            ((Collective)member.Node).Kind.GivesAllTheSame && gathering.Members.Length == gathering.Communicator.Count;
        Term Datum(Output output) =>
            run.Rules.ResultOf(parts, member.Communicator, place, output) is { } value
            && value.IsReal == output.Variable.IsReal
                ? value
            : alike || !output.Variable.IsRanked ? unknowns.Unknown(gathering.Members[0] ?? gathering.First, output)
            : unknowns.Unknown(member, output);
        Result plain = run.TracksOrder ? run.Plain with { Knowledge = order.KnowledgeOf(gathering, place) } : run.Plain;
        if (member.Node is Collective { HasStatus: true })
        {
            plain = plain with { Bytes = member.Arguments[0] };
        }

        return member.Placeholders.IsEmpty ? plain : plain with { Values = [.. member.Node.Outputs.Select(Datum)] };
    }

    // Who the root is shows only in who may return early, which matters only to a wildcard or a poll.
    private Term? RootOf(Collective node, RankState process) =>
        node is { Kind.RootMayStayOpen: true, AssumesSameSite: true, Root.IsRanked: false }
        && run.Sampling is null
        && !_hasChoices
            ? run.Choose(node.Root, process)
            : run.Number(node.Root!, process);

    // Every request must be complete before the last collective.
    private bool Finish(RankState process, Collective node)
    {
        List<Request> pending = process.RequestsInOrder();
        if (pending.Exists(request => request is { Operation.WillBeCancelled: true, Result: null }))
        {
            process.Status = RankStatus.Blocked;
            return false;
        }

        foreach (Request request in pending.DistinctBy(request => request.Operation.Line))
        {
            faults.Report(RequestLeakRule.AtEnd(request.Operation.Node, process.Rank, node));
        }

        return true;
    }

    private void Arrive(Operation member)
    {
        int index = run.World.Gatherings.FindIndex(each =>
            each.Communicator.Context.Equals(member.Communicator.Context)
            && each.Members[each.PlaceOf(member.Rank)] is null
        );
        if (index < 0)
        {
            index = run.World.Gatherings.Count;
            run.World.Gatherings.Add(new Gathering(member, run.World));
        }

        Gathering gathering = run.World.EditGathering(index);
        (int place, int prefix, Operation first) = (gathering.PlaceOf(member.Rank), gathering.Prefix, gathering.First);
        gathering.Set(place, member);
        if (
            gathering.Arrived > 1
            && run.Rules.CheckPair(
                gathering.Parts[gathering.PlaceOf(first.Rank)]!,
                gathering.Parts[place]!,
                member.Communicator,
                sizes.Breaks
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
            && !run.IsLookingAhead
            && (first.Line != member.Line || (!run.World.IsWidened && !first.Counters.SequenceEqual(member.Counters)))
        )
        {
            (BrokeSameSite, run.World.Cut) = (true, "a collective met another call site");
        }

        if (gathering.Arrived == gathering.Members.Length)
        {
            run.World.Gatherings.RemoveAt(index);
            Conclude(gathering);
        }
        else if (run.World.IsBuffered)
        {
            // This arrival may be what others needed to return early.
            Flow flow = ((Collective)member.Node).Flow;
            bool isRoot = flow == Flow.FromRoot && member.Communicator.RootOf(gathering.Parts[place]!) == member.Rank;
            foreach (
                Operation? other in isRoot ? gathering.Members
                : flow == Flow.Prefix ? gathering.Members[prefix..gathering.Prefix]
                : []
            )
            {
                if (other is not null && run.World[other.Rank].Status == RankStatus.Blocked)
                {
                    run.World.Wake(other.Rank);
                }
            }
        }
    }

    private static Fault FaultOf(Violation violation, Operation first, Operation second) =>
        new(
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
            ]
        );

    private bool Mismatch(Violation violation, Operation first, Operation second) =>
        faults.Report(FaultOf(violation, first, second), run.World.Edit(first.Rank), run.World.Edit(second.Rank));

    private void WeighSizes(Gathering gathering)
    {
        Operation[] members = gathering.Members!;
        static bool IsOpen(Operation member) =>
            member.Sent?.IsSizeOpen == true
            || member.Received?.IsSizeOpen == true
            || member.Operator?.Has(Traits.Unknown) == true
            || member.Arguments.Any(argument => argument.Has(Traits.Unknown));
        if (Array.Exists(members, IsOpen))
        {
            doubts.Weigh(FindingCode.CollectiveMismatch, gathering.First.Node, breaks =>
                run.Rules.CheckMembers(gathering.Parts!, gathering.Communicator, breaks) is { } violation
                    ? FaultOf(violation, members[violation.First], members[violation.Second])
                    : null
            );
        }
    }

    private void Conclude(Gathering gathering)
    {
        Operation[] members = gathering.Members!;
        if (run.Rules.CheckMembers(gathering.Parts!, gathering.Communicator, sizes.Breaks) is { } violation)
        {
            violation = run.Rules.CheckMembers(
                [.. members.Select(each => each.Map(run.World.Facts.Settle).AsPart())],
                gathering.Communicator,
                Breach.IsCertain
            ) ?? violation;
            if (!Mismatch(violation, members[violation.First], members[violation.Second]))
            {
                return;
            }
        }
        else
        {
            WeighSizes(gathering);
        }

        order.Settle(gathering);
        if (run.Sampling is not null)
        {
            run.World.Meetings = run.World.Meetings.Push(members);
        }

        for (int place = 0; place < members.Length; place++)
        {
            run.Complete(members[place], ResultOf(gathering, gathering.Parts, place));
        }

        if (members[0].Node is Collective { IsFinalize: true })
        {
            FindLeftovers();
        }
    }

    // Once all ranks have finalised, nothing that is still open can meet.
    private void FindLeftovers()
    {
        if (run.World.Faults.Exists(fault => fault.Code != FindingCode.ResourceLeak))
        {
            return;
        }

        foreach (Gathering gathering in run.World.Gatherings.Take(1))
        {
            Finding finding = Deadlocks.Unattended(gathering, run.Size);
            faults.Report(new Fault(finding.Code, finding.Message, finding.Calls));
        }

        foreach (
            IGrouping<Line, Operation> sends in run
                .World.Processes.SelectMany(process => process.Inbox.Values())
                .GroupBy(send => send.Line)
        )
        {
            Operation send = sends.First();
            faults.Report(
                UnreceivedMessageRule.LeftOver(
                    send.Node,
                    send.Rank,
                    send.Other,
                    send.Tag!,
                    send.Communicator.Name,
                    sends.Count()
                )
            );
        }
    }
}
