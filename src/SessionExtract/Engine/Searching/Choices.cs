using SessionExtract.Engine.Running;
using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Searching;

/// <summary>
/// What the library may do in more than one way. One choice is taken at a time, with each answer that it has now and,
/// unless none can come, with the promise of a later one. A run that cannot keep such a promise shows nothing, since
/// others cover it.
/// </summary>
internal sealed class Choices(Machine machine)
{
    private readonly Lookahead _lookahead = new(machine);
    private readonly Symmetry _symmetry = new(machine.Run.Script, machine.Run.Size);

    /// <summary>Whether to leave out the answers that have yet to come, as samples do.</summary>
    public bool OnlyPresentAnswers { get; init; }

    public static bool HasPromises(World world) =>
        world.Processes.Any(process =>
            process.Decision == Decision.Promised
            || !process.ExcludedRequests.IsEmpty
            || process.Open.Find(0, long.MaxValue, each => each.WillBeCancelled || !each.ExcludedSenders.IsEmpty)
                is not null
            || process.Inbox.Find(0, long.MaxValue, each => each.WillBeCancelled) is not null
        );

    /// <summary>
    /// The next choice; with <paramref name="onlyClosed"/>, only one that no later message can add to.
    /// </summary>
    public Move? Next(World world, bool onlyClosed)
    {
        (Operation Receive, List<Operation> Sends)? open = null;
        foreach (RankState process in world.Processes)
        {
            List<Operation> sends = [];
            if (
                process.Inbox.IsEmpty
                || process.Open.Find(0, Operation.KeyOf(0), each =>
                    (sends = machine.Pairing.Candidates(world, each)).Count > 0
                )
                    is not { } receive
            )
            {
                continue;
            }

            if (Gather(world, receive) is { } gather)
            {
                return gather;
            }

            if (OnlyPresentAnswers || !_lookahead.MayGetOthers(world, receive, sends))
            {
                return Match(world, receive, sends, defers: false);
            }

            open ??= (receive, sends);
        }

        return world.Processes.FirstOrDefault(process => process.Status == RankStatus.Choosing) is { } chooser
                ? Answer(world, chooser)
            : onlyClosed ? null
            : open is var (first, candidates) ? Match(world, first, candidates, defers: true)
            : Grant(world);
    }

    /// <summary>The requests that ranks wait for and that the library could complete by itself.</summary>
    public IEnumerable<Request> Bufferable(World world) =>
        world
            .Processes.Where(process => process.Status == RankStatus.Blocked)
            .SelectMany(machine.Waits.Outstanding)
            .Where(request => WaitSteps.MayBuffer(world, request));

    /// <summary>
    /// For a stuck run with promises, buffers one operation or rules that out; no ways if nothing can help.
    /// </summary>
    public Move Buffer(World world)
    {
        List<Request> requests = machine.Run.Options.Buffering == Buffering.Zero ? [] : [.. Bufferable(world)];
        World? ahead = requests.Count == 0 ? null : _lookahead.Run(world);
        bool Promised(RankState process) => process.Decision == Decision.Promised || !process.ExcludedRequests.IsEmpty;
        bool Helps(RankState process) =>
            ahead![process.Rank] is var later
            && (
                later.Status is not (RankStatus.Blocked or RankStatus.Ended)
                || (Promised(process) && later.Clock != process.Clock)
                || later.Open.Find(0, Operation.KeyOf(0), each => machine.Pairing.Candidates(ahead, each).Count > 0)
                    is not null
                || process.Requests.Find(0, long.MaxValue, each =>
                    each is { Result: null, Operation.WillBeCancelled: true }
                    && later.RequestOf(each.Operation) is not { Result: null }
                )
                    is not null
            );

        // After the wait that it is in, a rank that only finalises ticks twice.
        bool Matters(RankState process) =>
            Promised(process)
            || ahead![process.Rank].Clock > process.Clock + 2
            || Helps(process)
            || !machine
                .Waits.Outstanding(ahead[process.Rank])
                .Any(each => each.Operation.Node is Collective { IsFinalize: true });
        if (
            ahead is null
            || !world.Processes.Any(Helps)
            || requests
                .Where(each => Matters(world[each.Operation.Rank]))
                .MaxBy(each => Promised(world[each.Operation.Rank]))
                is not { Operation: var operation } request
        )
        {
            return new Move(MoveKind.Onward, []);
        }

        return new Move(
            MoveKind.Choice,
            [
                Buffered(world, operation),
                Move.From(world, next =>
                    next.Edit(operation.Rank).Requests = next[operation.Rank]
                        .Requests.With(operation.Handle.Id, request with { IsNeverBuffered = true })
                ),
            ]
        );
    }

    private static void Replace(World world, Operation receive) =>
        world.Edit(receive.Rank).Open = world[receive.Rank].Open.With(receive.Key, receive);

    private Func<World> Buffered(World world, Operation operation) => Move.From(world, next =>
        {
            next.Note(operation.Node.Site.Span, () =>
                operation.IsSend
                    ? $"the send from rank {operation.Rank} to rank {operation.Other} is buffered"
                    : $"rank {operation.Rank} returns early from '{operation.Node.Function}'"
            );
            machine.Waits.Buffer(next, operation);
        });

    // Any rank may be the first to get a free lock, and so may one that only buffering lets ask for it.
    private Move? Grant(World world)
    {
        RankState[] askers =
        [
            .. world.Processes.Where(process => process.Asks is not null && !LockSteps.Holders(world, process).Any()),
        ];
        bool harmless = askers.Length > 0 && machine.Locks.IsHarmless(world, askers[0]);
        List<Func<World>> ways =
        [
            .. askers
                .Take(harmless ? 1 : askers.Length)
                .Select(process => Move.From(world, next =>
                    {
                        next.Note(machine.Run.Script.Lines[process.Line].Leaf.Site.Span, () =>
                            $"rank {process.Rank} gets the lock"
                        );
                        next.Wake(process.Rank);
                        next.Edit(process.Rank).Decision = Decision.Succeeds;
                    })),
        ];
        IEnumerable<Request> buffered =
            OnlyPresentAnswers || harmless || machine.Run.Options.Buffering == Buffering.Zero ? [] : Bufferable(world);
        return ways.Count == 0
            ? null
            : new Move(MoveKind.Choice, [.. ways, .. buffered.Select(request => Buffered(world, request.Operation))]);
    }

    private Move Match(World world, Operation receive, List<Operation> sends, bool defers)
    {
        List<Func<World>> ways =
        [
            .. (OnlyPresentAnswers ? sends : _symmetry.Representatives(world, sends)).Select(send =>
                Move.From(world, next =>
                {
                    string Place() => $"{Path.GetFileName(send.Node.Site.Span.File)}:{send.Node.Site.Span.Line}";
                    next.Note(
                        receive.Node.Site.Span,
                        () =>
                            $"the wildcard of rank {receive.Rank} matches the message from rank "
                            + $"{send.Rank} ({Place()})",
                        receive.Rank
                    );
                    machine.Pairing.Match(next, receive, send);
                })
            ),
        ];
        if (defers)
        {
            ways.Add(
                Move.From(world, next =>
                    Replace(
                        next,
                        receive with
                        {
                            ExcludedSenders = receive.ExcludedSenders.Union(sends.Select(send => send.Rank)),
                        }
                    )
                )
            );
        }

        return new Move(ways.Count > 1 ? MoveKind.Choice : MoveKind.Onward, ways) { Line = receive.Line };
    }

    // Receives that ignore whom they hear from, and are enough for every message that can come, end alike in any order.
    private Move? Gather(World world, Operation receive)
    {
        RankState process = world[receive.Rank];
        Script script = machine.Run.Script;
        if (
            receive.Node is not Post post
            || (script.TracksOrder && receive.Line.Loop?.Node.Descendants().Any(node => node is Touch) == true)
            || !receive.ExcludedSenders.IsEmpty
            || process.Status != RankStatus.Blocked
            || script.Lines[process.Line].Node is not Wait { Mode: WaitMode.All, IsPoll: false } wait
            || post.Outputs.Concat(wait.Outputs).Any(output => script.Steers(output.Variable))
            || Array.Exists([post.Communicator, post.Tag, post.Received!.Count, post.Received.Datatype], term =>
                receive.Line.Loop is { } loop
                && term.Variables().Any(each => script.Lifetimes.BinderOf(each) >= loop.Start)
            )
        )
        {
            return null;
        }

        List<Operation> posted = process.Open.Values();
        long remaining = Remaining(process, post.IsBlocking ? post : null, wait);
        bool together =
            post.IsBlocking
            || posted.TrueForAll(each => process.Awaited!.Contains(each.Handle))
            || (wait.Requests.Length == 1 && remaining >= posted.Count - 1);
        long count = posted.Count + (post.IsBlocking ? remaining : 0);
        if (
            count < 2
            || !together
            || !posted.TrueForAll(each =>
                each.Line == receive.Line && each.IsWildcard && !each.WillBeCancelled && each.Tag == receive.Tag
            )
            || !_lookahead.GetsAtMost(world, receive, count)
        )
        {
            return null;
        }

        return new Move(MoveKind.Onward, [Move.From(world, next =>
                {
                    posted.ForEach(each => Replace(next, each with { IsIndifferent = true }));
                    next.Edit(process.Rank).IndifferentReceives = count - posted.Count;
                    machine.Pairing.PairAll(next, process.Rank);
                })]);
    }

    // The passes after this one of a counted loop that does nothing but this receive and this wait.
    private long Remaining(RankState process, Post? post, Wait wait)
    {
        Line line = machine.Run.Script.Lines[process.Line];
        return
            line.Loop is { Node: Foreach counted } loop
            && line.Guard == machine.Run.Script.Lines[loop.Start].Guard
            && counted
                .Body.Descendants()
                .All(node => node is not (Communication or Iteration or Exit) || node == post || node == wait)
            && machine.Run.Evaluate(counted.Trips - counted.Counter, process) is { IsInt: true } rest
            ? rest.Value - 1
            : 0;
    }

    private Move Answer(World world, RankState process)
    {
        Line line = machine.Run.Script.Lines[process.Line];
        Func<World> Settle(Decision resolve, string? what = null) => Move.From(world, next =>
            {
                next.Wake(process.Rank);
                next.Edit(process.Rank).Decision = resolve;
                if (what is not null)
                {
                    next.Note(line.Leaf.Site.Span, () => $"on rank {process.Rank}, '{line.Leaf.Function}' {what}");
                }
            });

        return line.Node is Post
                ? new Move(MoveKind.Choice, [Settle(Decision.Succeeds), Settle(Decision.Fails, "is cancelled in time")])
                {
                    Line = line,
                }
            : process.Decision == Decision.None
                ? new Move(MoveKind.Choice, [Settle(Decision.Promised), Settle(Decision.Fails, "finds nothing yet")])
                {
                    Line = line,
                }
            : Pick(world, process, line);
    }

    // A loop that only waits for any of its requests, until none is left, is a wait for all.
    // Not so if it touches a buffer: whether that is still owned depends on the order.
    private bool DrainsAll(RankState process, Line line)
    {
        Script script = machine.Run.Script;
        if (
            line is not { Node: Wait { Mode: WaitMode.Any, IsPoll: false } wait, Loop: { } loop }
            || Remaining(process, null, wait) + 1
                < process.Awaited!.Count(handle => process.Requests[handle.Id] is not null)
        )
        {
            return false;
        }

        HashSet<Term> handles = [.. wait.Requests.SelectMany(request => request.Variables())];
        return loop.Node.Carried.All(each => handles.Contains(each.Variable) || !script.Steers(each.Variable))
            && !wait.Outputs.Any(output => script.Lifetimes.IsLive(output.Variable.Id, loop.End + 1))
            && !loop.Node.Body.Descendants().Any(node => node is Touch)
            && !loop
                .Node.Body.Descendants()
                .Any(node =>
                    node is Check { OnlyIfKnown: false } check
                    && wait.Outputs.Any(output => check.Broken.Mentions(output.Variable))
                );
    }

    private Move Pick(World world, RankState process, Line line)
    {
        Term[] awaited = process.Awaited!;
        int[] complete =
        [
            .. Enumerable.Range(0, awaited.Length).Where(i => process.Requests[awaited[i].Id]?.Result is not null),
        ];
        if (process.ExcludedRequests.IsEmpty && DrainsAll(process, line))
        {
            return new Move(
                MoveKind.Onward,
                [Move.From(world, next => machine.Waits.Pick(next, process.Rank, [complete[0]]))]
            );
        }

        bool some = line.Node is Wait { Mode: WaitMode.Some };
        IEnumerable<int[]> sets =
            !some ? complete.Select(i => new[] { i })
            : complete.Length > EngineLimits.MostSubsetMembers ? complete.Select(i => new[] { i }).Prepend(complete)
            : Enumerable
                .Range(1, (1 << complete.Length) - 1)
                .Reverse()
                .Select(mask => complete.Where((_, bit) => (mask >> bit & 1) == 1).ToArray());
        List<Func<World>> ways =
        [
            .. sets.Where(set => !Array.TrueForAll(set, process.ExcludedRequests.Contains))
                .Select(set => Move.From(world, next =>
                    {
                        next.Note(line.Leaf.Site.Span, () =>
                            $"on rank {process.Rank}, '{line.Leaf.Function}' completes request {string.Join(", ", set)}"
                        );
                        machine.Waits.Pick(next, process.Rank, set);
                    })),
        ];
        if (!OnlyPresentAnswers && machine.Waits.Outstanding(process).Any())
        {
            ways.Add(
                Move.From(world, next =>
                    (next.Edit(process.Rank).ExcludedRequests, next.Edit(process.Rank).Status) = (
                        [.. complete],
                        RankStatus.Blocked
                    )
                )
            );
        }

        return new Move(MoveKind.Choice, ways)
        {
            Line = line,
            Bound =
                some && complete.Length > EngineLimits.MostSubsetMembers
                    ? $"'{line.Leaf.Function}' at {line.Leaf.Site.Span} was taken to complete one request or all"
                    : null,
        };
    }
}
