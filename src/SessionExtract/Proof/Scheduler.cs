using SessionExtract.Graphs;
using SessionExtract.Limits;
using SessionExtract.Proof.Matching;
using SessionExtract.Solver;
using SessionExtract.Synthesis.Parametric;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof;

/// <summary>
/// Puts all meetings in an order in which no rank has to wait for a later one before it can post an earlier one.
/// Then no cycle of waiting exists, even if nothing is buffered. The order is a nest of sequences and clocks.
/// </summary>
internal sealed class Scheduler
{
    private readonly RequestWaits _requests;
    private readonly Reasoner _reasoner;
    private readonly Twins _twins = new();
    private readonly List<Meetings> _all = [];
    private readonly Dictionary<(Transfer, Transfer), Term> _waits = new(
        EqualityComparer<(Transfer, Transfer)>.Create(
            (a, b) => ReferenceEquals(a.Item1, b.Item1) && ReferenceEquals(a.Item2, b.Item2),
            pair => (pair.Item1.Guard.Hash * 31) + pair.Item2.Guard.Hash
        )
    );

    private Term _sizes = Term.True;

    /// <summary>
    /// With <paramref name="mergesCases"/>, all messages of one send must have one place in the order.
    /// </summary>
    public Scheduler(Pairing pairing, RequestWaits requests, Reasoner reasoner, bool mergesCases = false)
    {
        (_requests, _reasoner) = (requests, reasoner);
        Term member = Term.Variable(new Symbol(SymbolKind.Counter, "member") { Min = 0, Max = Term.Rank.Max });
        foreach (
            List<Link> links in pairing
                .Messages.Index()
                .GroupBy(each => mergesCases ? each.Item.From.Step.Place : each.Index, each => each.Item)
                .Select(each => each.ToList())
        )
        {
            Transfer transfer = Transfers.Messages(
                links,
                inAnyOrder: pairing.Wildcards.GatherOf(links[0].To.Step)?.Opener == links[0].To.Step
            );
            _all.Add(
                new Meetings(
                    transfer,
                    [(links[0].Own, transfer.Guard), .. links.Select(link => (link.Partner, link.Guard))]
                )
            );
        }

        foreach (ProofStep step in pairing.Together.Select(link => link.From.Step))
        {
            // The teams that meet at one call are ordered as if they all met together, which only asks for more.
            Visit part = step.Any with { Rank = member };
            _all.Add(new Meetings(Transfers.CollectiveAt(step), [(part, part.Happens)]));
        }

        foreach (IGrouping<PairingSide, Link> parts in pairing.Parts.GroupBy(link => link.To))
        {
            var leading = new Replacement(new() { [Term.Rank] = 0, [parts.Key.Member!] = member });
            _all.Add(
                new Meetings(
                    Transfers.CollectiveAt(parts.Key.Step),
                    [.. parts.Select(link => (link.Back!.Partner.Map(leading.Apply), leading.Apply(link.Back.Guard)))]
                )
            );
        }
    }

    /// <summary>Whether N is a power of two, so that there is a formula for the height of a tree.</summary>
    public bool HasHeight { get; init; }

    /// <summary>What the last order rests on, besides the order of the text.</summary>
    public List<Obligation> Obligations { get; } = [];

    /// <summary>The steps of the last cycle for which no clock was found.</summary>
    public List<ProofStep> Cycle { get; private set; } = [];

    /// <summary>An order that works at all the given process counts; null if none was found.</summary>
    public ImmutableArray<Phase>? Find(Term sizes)
    {
        _sizes = sizes;
        Obligations.Clear();
        return Order(_all, 0) is { } phases ? [.. phases] : null;
    }

    // A tree that is walked from its top counts its rounds by their strides, since it has no formula for its height.
    private Term? FallingPower(Meetings meetings) =>
        !HasHeight
        && meetings.Transfer is { Node: Post, Ranks: [var from, var to] }
        && Array.Find((to - from).Parts, BitLemmas.IsPower)?.Args[1] is { } exponent
        && exponent.Has(Traits.Function)
        && exponent.Has(Traits.Variable)
        && ProtocolLimits.MostDoublings - exponent is var round
        && !meetings.Clock.Contains(round)
        && _reasoner.Implies(meetings.Transfer.Guard, Term.AtMost(0, round))
            ? round
            : null;

    // The clocks to try on a cycle: a counter of either end, then the ranks, upwards and downwards.
    private IEnumerable<Func<Meetings, (Term Clock, ProofLoop? Loop)?>> Clocks(List<Meetings> cycle)
    {
        static (Term, ProofLoop?)? Counter(Meetings each, IEnumerable<(Visit Visit, Term)> ends) =>
            ends.SelectMany(end =>
                    end.Visit.Passes.Zip(end.Visit.Step.Loops, (pass, loop) => ((Term, ProofLoop?)?)(pass, loop))
                )
                .FirstOrDefault(pass =>
                    !each.Clock.Contains(pass!.Value.Item1)
                    && pass.Value.Item1.Variables().All(each.Transfer.Variables.Contains)
                );
        static Func<Meetings, (Term, ProofLoop?)?> OfRanks(Func<Term, Term, Term> clock) =>
            each => each.Transfer is { Node: Post, Ranks: [var from, var to] } ? (clock(from, to), null) : null;

        yield return each => FallingPower(each) is { } round ? (round, null) : null;

        // A counter that is a formula of several at the other end numbers them all.
        bool isFlattened = cycle.TrueForAll(each =>
            each.Ends is [_, var (partner, _)]
            && partner.Passes.Any(pass =>
                pass.Op == Op.Sum && pass.Variables().Any() && pass.Mentions(Term.Rank) && pass.Parts.Length > 2
            )
        );
        yield return each => Counter(each, isFlattened ? each.Ends.Reverse() : each.Ends);
        yield return each => Counter(each, isFlattened ? each.Ends : each.Ends.Reverse());

        // A hub's loop over its partners is at the sending end of some meetings, and at the receiving end of others.
        foreach (ProofLoop loop in cycle[0].Ends.SelectMany(end => end.Visit.Step.Loops).Distinct())
        {
            yield return each =>
                each
                    .Ends.Select(end =>
                        end.Visit.Step.Loops.IndexOf(loop) is >= 0 and var at ? end.Visit.Passes[at] : null
                    )
                    .FirstOrDefault(pass => pass is not null && !each.Clock.Contains(pass))
                    is { } pass
                    ? (pass, loop)
                    : null;
        }

        yield return OfRanks((from, _) => from);
        yield return OfRanks((from, _) => Term.Size - 1 - from);
        yield return OfRanks((_, to) => to);
        yield return OfRanks((_, to) => Term.Size - 1 - to);
        yield return OfRanks((from, to) => from + to);
        yield return OfRanks((from, to) => (Term.Size * 2) - 2 - from - to);

        // A token may start its round at any rank that a guard names.
        foreach (
            Term start in cycle
                .SelectMany(each => Algebra.Equations(each.Transfer.Guard))
                .Select(each => Algebra.Root(each, Term.Rank))
                .OfType<Term>()
                .Distinct()
                .Take(ProofLimits.MostTokenStarts)
        )
        {
            yield return OfRanks((from, _) => Term.Ite(Term.Less(from, start), from + Term.Size, from));
            yield return OfRanks(
                (from, _) => Term.Ite(Term.Less(start, from), (Term.Size * 2) - from, Term.Size - from)
            );
        }
    }

    private List<Phase>? Order(List<Meetings> group, int depth) =>
        Join(Stretches.Of(group, each => each.Ends.Select(end => end.Visit), depth), stretch =>
            Stretch(stretch, depth)
        );

    private static List<Phase>? Join(IEnumerable<List<Meetings>> parts, Func<List<Meetings>, List<Phase>?> order)
    {
        List<Phase> phases = [];
        foreach (List<Meetings> part in parts)
        {
            if (order(part) is not { } own)
            {
                return null;
            }

            phases.AddRange(own);
        }

        return phases;
    }

    private List<Phase>? Stretch(List<Meetings> group, int depth)
    {
        // Where partners are always in the same pass of one loop, its counter is a clock.
        if (Stretches.CommonLoop(group.SelectMany(each => each.Ends).Select(end => end.Visit), depth) is { } loop)
        {
            if (
                group.Select(FallingPower).Distinct().ToArray() is [{ IsRanked: false } round]
                && round.CoefficientOf(loop.Counter) == 1
            )
            {
                return
                    Order(group.ConvertAll(each => each with { Clock = each.Clock.Add(round) }), depth + 1) is { } inner
                    ? [new Rounds([.. inner])]
                    : null;
            }

            return
                Order(group.ConvertAll(each => each with { Clock = each.Clock.Add(loop.Counter) }), depth + 1)
                    is { } body
                ?
                [
                    new Rounds([.. body])
                    {
                        Loop = loop.Node,
                        Trips = loop.Trips,
                        Again = loop.Again,
                        IsTheLoop = true,
                    },
                ]
                : null;
        }

        return Join(Components([.. group.OrderBy(each => each.Ends[0].Visit.Step.Place)]), component =>
            Clocked(component, depth, component.Count < group.Count)
        );
    }

    // The strongly connected components of "must wait for", in an order that respects it and otherwise follows the
    // text.
    private IEnumerable<List<Meetings>> Components(List<Meetings> left)
    {
        while (left.Count > 0)
        {
            IEnumerable<Meetings> Awaited(Meetings each) =>
                left.Where(other => other != each && Holds(Edge(other, each), $"{each} does not wait for {other}"));

            // Each edge is a question to the solver, so the whole graph is made only if there is a cycle.
            List<Meetings> component = left.Find(each => !Awaited(each).Any()) is { } free
                ? [free]
                : StrongComponents
                    .InOrder(left, Awaited)
                    .Where(cycle => cycle.SelectMany(Awaited).All(cycle.Contains))
                    .MinBy(cycle => (cycle.Count, left.IndexOf(cycle[0])))!;
            yield return component;
            left = left.FindAll(each => !component.Contains(each));
        }
    }

    private List<Phase>? Clocked(List<Meetings> component, int depth, bool isPart)
    {
        if (isPart && component[0].Ends[0].Visit.Step.Loops.Length > depth)
        {
            return Order(component, depth);
        }

        if (component is [var only] && !Holds(Edge(only, only), $"{only} does not wait for itself"))
        {
            return [only.Transfer with { Clock = only.Clock }];
        }

        foreach (
            Func<Meetings, (Term Clock, ProofLoop? Loop)?> choose in Clocks(component)
                .TakeWhile(_ => component[0].Clock.Length < ProofLimits.MostClocks)
        )
        {
            Dictionary<Meetings, Term?> clock = component.ToDictionary(each => each, each => choose(each)?.Clock);
            IEnumerable<(Meetings First, Meetings Second)> edges = component.SelectMany(first =>
                component.Select(second => (first, second))
            );
            Term Gain((Meetings First, Meetings Second) edge) => _twins.Apply(clock[edge.Second]!) - clock[edge.First]!;
            if (
                !clock.ContainsValue(null)
                && !edges.Any(edge =>
                    Holds(
                        Term.And(Edge(edge.First, edge.Second), Term.Less(Gain(edge), 0)),
                        $"the clock does not fall from {edge.First} to {edge.Second}"
                    )
                )
                && edges.Any(edge =>
                    _reasoner.IsPossible(Algebra.All([Edge(edge.First, edge.Second), Term.Less(0, Gain(edge)), _sizes]))
                )
            )
            {
                ProofLoop? loop = choose(component[0])!.Value.Loop;
                bool isCommon = component.TrueForAll(each => choose(each)!.Value.Loop?.Trips == loop?.Trips);
                return
                    Order(component.ConvertAll(each => each with { Clock = each.Clock.Add(clock[each]!) }), depth)
                        is { } body
                    ? [new Rounds([.. body]) { Loop = loop?.Node, Trips = isCommon ? loop?.Trips : null }]
                    : null;
            }
        }

        Cycle = [.. component.Select(each => each.Ends[0].Visit.Step).Distinct()];
        return null;
    }

    private bool Holds(Term edge, string claimIfNot)
    {
        bool possible = _reasoner.IsPossible(Term.And(edge, _sizes));
        if (!possible)
        {
            Obligations.Add(new Obligation(claimIfNot, edge));
        }

        return possible;
    }

    // Some rank finishes its part in the first before it posts its part in the second, at the same reading of all outer
    // clocks.
    private Term Edge(Meetings first, Meetings second)
    {
        if (!_waits.TryGetValue((first.Transfer, second.Transfer), out Term? waits))
        {
            _waits[(first.Transfer, second.Transfer)] = waits = Algebra.Any(
                first.Ends.SelectMany(done =>
                    second.Ends.Select(next =>
                    {
                        Visit later = next.Visit.Map(_twins.Apply);
                        Term before = _requests.MayBeDone(done.Visit, later);
                        return before == Term.False
                            ? before
                            : Algebra.All([
                                before,
                                Term.Equal(done.Visit.Rank, later.Rank),
                                done.Guard,
                                _twins.Apply(next.Guard),
                                _twins.InRange,
                            ]);
                    })
                )
            );
        }

        return Term.And(Algebra.All(first.Clock.Zip(second.Clock, (a, b) => Term.Equal(a, _twins.Apply(b)))), waits);
    }

    /// <summary>
    /// The meetings of a transfer, with the visits that take part in each, and the clocks chosen so far.
    /// </summary>
    private sealed record Meetings(Transfer Transfer, ImmutableArray<(Visit Visit, Term Guard)> Ends)
    {
        public ImmutableArray<Term> Clock { get; init; } = [];

        public bool Equals(Meetings? other) => ReferenceEquals(this, other);

        public override int GetHashCode() => Transfer.Guard.Hash;

        public override string ToString() => string.Join(" with ", Ends.Select(end => end.Visit.Step).Distinct());
    }
}
