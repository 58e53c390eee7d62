using SessionExtract.Engine.Running;
using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Searching;

/// <summary>Over-estimates which messages can still reach a wildcard while it stays unmatched.</summary>
internal sealed class Lookahead(Machine machine)
{
    private readonly Term _later = Term.Variable(
        new Symbol(SymbolKind.Counter, "later") { Min = 0, Max = int.MaxValue }
    );

    /// <summary>Whether a sender other than those of <paramref name="sends"/> may become a candidate.</summary>
    public bool MayGetOthers(World world, Operation receive, List<Operation> sends)
    {
        HashSet<int> known = [.. sends.Select(send => send.Rank), .. receive.ExcludedSenders];
        bool May(World state) =>
            Waiting(state, receive).Any(send => !known.Contains(send.Rank))
            || MayBeSent(state, receive, known, releasesSenders: false);
        return known.Count < world.Size
            && May(world)
            && (Waiting(world, receive).Any(send => !known.Contains(send.Rank)) || May(Run(world)));
    }

    /// <summary>Whether no more than so many messages can come for a wildcard, even once their senders go on.</summary>
    public bool GetsAtMost(World world, Operation receive, long count)
    {
        bool Fits(World state) =>
            Waiting(state, receive).Count() <= count && !MayBeSent(state, receive, [], releasesSenders: true);
        return Waiting(world, receive).Count() <= count && (Fits(world) || Fits(Run(world)));
    }

    /// <summary>Runs a copy a little further, with all the buffering that is allowed.</summary>
    public World Run(World world)
    {
        World ahead = world.Fork();
        ahead.IsBuffered |= machine.Run.Options.Buffering != Buffering.Zero;
        ahead.WakeAll(RankStatus.Blocked);
        Func<Loop, RankState, bool> parks = machine.Run.Parks;
        (machine.Run.Parks, machine.Run.IsLookingAhead) = (
            (loop, process) =>
                process.Clock > world[process.Rank].Clock + EngineLimits.MostLookaheadTicks || parks(loop, process),
            true
        );
        machine.Drain(ahead, machine.Run.Steps + 2000 + (200L * world.Size));
        (machine.Run.Parks, machine.Run.IsLookingAhead) = (parks, false);
        return ahead;
    }

    private static IEnumerable<Operation> Waiting(World world, Operation receive) =>
        world[receive.Rank]
            .Inbox.Values()
            .Where(send => world.Facts.Settle(MessagePairing.Accepts(receive, send)) != Term.False);

    private bool MayBeSent(World world, Operation receive, HashSet<int> excepted, bool releasesSenders)
    {
        bool[] moves = Movable(world, receive, releasesSenders);
        return world.Processes.Any(process =>
            moves[process.Rank] && !excepted.Contains(process.Rank) && MaySend(world, process, receive)
        );
    }

    // The least set of ranks that can get further without the wildcard.
    private bool[] Movable(World world, Operation frozen, bool releasesSenders)
    {
        bool[] moves =
        [
            .. world.Processes.Select(process =>
                process.Status is not (RankStatus.Blocked or RankStatus.Ended or RankStatus.Halted)
            ),
        ];
        bool IsFrozen(Operation receive) =>
            receive.Rank == frozen.Rank
            && (receive.Posted == frozen.Posted || (releasesSenders && receive.Line == frozen.Line));
        bool Chooses(int rank) =>
            !world[rank].Inbox.IsEmpty
            && (
                !world.Unpaired.IsEmpty
                || world[rank].Open.Find(0, Operation.KeyOf(0), each => !IsFrozen(each)) is not null
            );
        for (int round = 0; round < EngineLimits.MostLookaheadRounds; round++)
        {
            bool any = moves.Contains(true);
            var attended = new Dictionary<Gathering, bool>();
            bool Attends(Gathering open) =>
                attended.TryGetValue(open, out bool known)
                    ? known
                    : attended[open] = Enumerable
                        .Range(0, open.Members.Length)
                        .All(place => open.Members[place] is not null || moves[open.Communicator.All[place]]);
            bool MayComplete(Request request) =>
                request.Operation is var operation
                && !IsFrozen(operation)
                && (
                    (machine.Run.Options.Buffering != Buffering.Zero && WaitSteps.MayBuffer(world, request))
                    || operation.Node switch
                    {
                        Collective node => (any && node.Flow != Flow.AllToAll && !node.IsFinalize)
                            || (CollectiveSteps.GatheringOf(world, operation) is { } open && Attends(open)),
                        _ when operation.IsSend => moves[operation.Other]
                            || Chooses(operation.Other)
                            || (releasesSenders && operation.Other == frozen.Rank),
                        _ => (operation.IsWildcard ? any : moves[operation.Other]) || Chooses(operation.Rank),
                    }
                );

            bool changed = false;
            foreach (
                RankState process in world.Processes.Where(each =>
                    each.Status == RankStatus.Blocked && !moves[each.Rank]
                )
            )
            {
                bool needsAll = machine.Run.Script.Lines[process.Line].Node is not Wait { Mode: not WaitMode.All };
                changed |= moves[process.Rank] = needsAll
                    ? machine.Waits.Outstanding(process).All(MayComplete)
                    : machine.Waits.Outstanding(process).Any(MayComplete);
            }

            machine.Run.Steps += world.Size;
            if (!changed)
            {
                return moves;
            }
        }

        return [.. world.Processes.Select(process => process.Status is not (RankStatus.Ended or RankStatus.Halted))];
    }

    // Whether the rest of a rank's script holds a send that the wildcard could take.
    private bool MaySend(World world, RankState process, Operation receive)
    {
        Script script = machine.Run.Script;
        Loop? loop =
            script.Lines[process.Line].Loop?.Outermost is { } outermost && outermost.Contains(process.Line)
                ? outermost
                : null;
        int from = loop?.Start ?? process.Line;
        foreach (Line line in script.Sends.Where(line => line.Index >= from))
        {
            // Only the outermost counter is sure not to start again.
            bool nextPass =
                line.Index < process.Line && !line.Loop!.Nest.Any(each => each != loop && each.Contains(process.Line));
            var future = new Valuation(world.Size)
            {
                Override = variable =>
                    variable == loop?.Counter ? process.Variables[variable.Id]! + _later + (nextPass ? 1 : 0)
                    : script.Lifetimes.BinderOf(variable) >= from
                    || process.Variables[variable.Id] is not { } value
                    || value.Has(Traits.Approximate)
                        ? variable
                    : null,
            };
            Term Value(Term term) => future.Of(term, process.Rank, process.Variables);
            bool May(Term condition) => world.Facts.Settle(condition) != Term.False;
            bool Reaches(Line? guard) => guard is null || (May(Value(guard.Condition)) && Reaches(guard.Guard));
            var post = (Post)line.Node;
            machine.Run.Steps += 4;
            if (
                Reaches(line.Guard)
                && (
                    receive.Tag is { IsInt: true, Value: Reserved.AnyTag }
                    || May(Term.Equal(Value(post.Tag), receive.Tag!))
                )
                && (line.Loop is not { Node: Foreach } own || May(Value(own.Test)))
                && (
                    Value(post.Communicator) is not { IsGround: true } handle
                    || machine.Run.Rules.CommunicatorOf(handle, world.Size, process.Rank) is not { } communicator
                    || (
                        communicator.Context.Equals(receive.Communicator.Context)
                        && May(Term.Equal(Value(post.Peer), communicator.PeerRankOf(receive.Rank)))
                    )
                )
            )
            {
                return true;
            }
        }

        return false;
    }
}
