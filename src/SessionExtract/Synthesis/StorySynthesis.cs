using SessionExtract.Interleaving.States;
using SessionExtract.Limits;
using SessionExtract.Pabble;

namespace SessionExtract.Synthesis;

/// <summary>The protocol of nodes that send and receive the same messages, in the same order, in every run.</summary>
internal static class StorySynthesis
{
    /// <summary>Null if the messages do not pair up between different nodes, or have no short description.</summary>
    public static Protocol? Run(string program, ImmutableArray<AgentStory> stories)
    {
        RoleReference[] roles = [.. stories.Select(story => new RoleReference(RoleName(story.Name), []))];
        if (
            roles.Length < 2
            || roles.DistinctBy(role => role.Name).Count() < roles.Length
            || Pair(stories) is not { } orders
        )
        {
            return null;
        }

        List<Round> rounds = [];
        while (Array.Exists(orders, order => order.Count > 0))
        {
            if (NextRound(orders) is not { } round)
            {
                return null;
            }

            rounds.Add(round);
        }

        string name = Spelling.Identifier(program);
        var protocol = new Protocol(name, [], name, [.. roles], [], Roll(rounds, roles, depth: 0));
        return
            protocol.Body.Descendants().Count() <= InterleavingLimits.MostStatements
            && WellFormedness.Check(protocol).IsEmpty
            ? protocol
            : null;
    }

    private static string RoleName(string agent) =>
        Spelling.Identifier(
            string.Concat(agent.Split(' ').Take(2).Select(word => char.ToUpperInvariant(word[0]) + word[1..]))
        );

    /// <summary>Each node's messages in its own order. The two ends of a message share one object.</summary>
    private static Queue<Exchange>[]? Pair(ImmutableArray<AgentStory> stories)
    {
        Dictionary<(long Route, int Number), Exchange> exchanges = [];
        var orders = new Queue<Exchange>[stories.Length];
        foreach ((int role, AgentStory story) in stories.Index())
        {
            orders[role] = [];
            Dictionary<(long, bool), int> counts = [];
            foreach (StoryEvent step in story.Events)
            {
                int number = counts[(step.Route, step.Sends)] = counts.GetValueOrDefault((step.Route, step.Sends)) + 1;
                exchanges.TryAdd((step.Route, number), new(step with { Sends = true }));
                Exchange exchange = exchanges[(step.Route, number)];
                if ((step.Sends ? exchange.From : exchange.To) >= 0 || exchange.Message != step with { Sends = true })
                {
                    return null;
                }

                (exchange.From, exchange.To) = step.Sends ? (role, exchange.To) : (exchange.From, role);
                orders[role].Enqueue(exchange);
            }
        }

        return exchanges.Values.All(each => each is { From: >= 0, To: >= 0 } && each.From != each.To) ? orders : null;
    }

    /// <summary>
    /// Takes the fewest messages that come first for all their nodes. Those of several cross each other.
    /// </summary>
    private static Round? NextRound(Queue<Exchange>[] orders)
    {
        List<Exchange>? best = orders
            .Where(order => order.Count > 0)
            .Select(order => Closure(orders, order.Peek()))
            .OfType<List<Exchange>>()
            .MinBy(group => group.Count);
        foreach (Queue<Exchange> order in best is null ? [] : orders)
        {
            while (order.TryPeek(out Exchange? first) && best!.Contains(first))
            {
                order.Dequeue();
            }
        }

        return best is null ? null : new([.. best.OrderBy(each => (each.From, each.To))]);
    }

    private static List<Exchange>? Closure(Queue<Exchange>[] orders, Exchange start)
    {
        List<Exchange> group = [start];
        for (int at = 0; at < group.Count && group.Count <= InterleavingLimits.MostCrossing; at++)
        {
            Exchange next = group[at];
            foreach (int role in (int[])[next.From, next.To])
            {
                group.AddRange([
                    .. orders[role].TakeWhile(each => each != next).Take(InterleavingLimits.MostCrossing).Except(group),
                ]);
            }
        }

        return group.Count <= InterleavingLimits.MostCrossing ? group : null;
    }

    private static Block Roll(List<Round> rounds, RoleReference[] roles, int depth)
    {
        List<Statement> statements = [];
        for (int at = 0; at < rounds.Count && statements.Count <= InterleavingLimits.MostStatements; )
        {
            (int period, int times) = Enumerable
                .Range(1, Math.Min(InterleavingLimits.MostStatements, rounds.Count - at))
                .Select(length => (Period: length, Times: Repeats(rounds, at, length)))
                .MaxBy(each => each.Period * (each.Times - 1));
            statements.Add(
                times == 1
                    ? StatementOf(rounds[at], roles)
                    : new ForeachStatement(
                        depth == 0 ? "i" : $"i{depth + 1}",
                        1,
                        times,
                        Roll(rounds.GetRange(at, period), roles, depth + 1)
                    )
            );
            at += period * times;
        }

        return new([.. statements]);
    }

    private static int Repeats(List<Round> rounds, int start, int period)
    {
        int end = start + period;
        while (end < rounds.Count && rounds[end].IsLike(rounds[end - period]))
        {
            end++;
        }

        return (end - start) / period;
    }

    private static Statement StatementOf(Round round, RoleReference[] roles)
    {
        Statement[] messages =
        [
            .. round.Exchanges.Select(each => new MessageStatement(
                each.Message.Label,
                Spelling.Identifier(each.Message.Payload),
                roles[each.From],
                roles[each.To]
            )
            {
                Remark = $"{Path.GetFileName(each.Message.SentAt.File)}:{each.Message.SentAt.Line}",
            }),
        ];
        return messages is [var only] ? only : new ParStatement([.. messages.Select(message => new Block([message]))]);
    }

    private sealed class Exchange(StoryEvent message)
    {
        public StoryEvent Message => message;

        public int From { get; set; } = -1;

        public int To { get; set; } = -1;
    }

    private sealed record Round(Exchange[] Exchanges)
    {
        public bool IsLike(Round other) => Exchanges.Select(Key).SequenceEqual(other.Exchanges.Select(Key));

        private static (int, int, StoryEvent) Key(Exchange exchange) => (exchange.From, exchange.To, exchange.Message);
    }
}
