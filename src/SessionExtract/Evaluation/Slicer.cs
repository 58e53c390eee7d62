using SessionExtract.Checks.Rules;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation;

/// <summary>
/// Drops from a tree what nothing depends on, and fetches the data that receivers do depend on from the senders.
/// </summary>
internal sealed class Slicer(OperationDrafts drafts)
{
    private readonly Dictionary<Term, Carried> _carried = [];
    private readonly List<Posting> _senders = [];
    private readonly List<Posting> _postings = [];
    private readonly Dictionary<SourceSpan, Post> _wildcards = [];
    private readonly HashSet<Demand> _demands = [];
    private readonly HashSet<Term> _live = [];
    private readonly HashSet<Symbol> _steering = [];
    private readonly HashSet<Symbol> _families = [];
    private readonly Dictionary<Term, Term> _certain = [];

    // The counters of loops whose length was approximated: how high they really get is not known.
    private readonly HashSet<Term> _unbounded = [];
    private readonly Term _beyond = Maybe("how long a loop goes on");
    private readonly Term _entangled = Maybe("a condition that is too large to follow");
    private HashSet<Term> _used = [];

    /// <summary>The live terms that decide who meets whom.</summary>
    public List<Term> Steering { get; } = [];

    public Sequence Slice(Sequence root)
    {
        root = Rebuild(
            root,
            node =>
                node is Touch touch && CarriedAllocation.In(touch.Address) is { } pointer
                    ? new Sequence([.. CarriedAllocation.Locate(touch, pointer)])
                    : node,
            each => each
        );
        Node[] nodes = [.. root.Descendants()];
        _postings.AddRange(nodes.OfType<Posting>());
        foreach (Node node in nodes)
        {
            if (node is Posting sender && drafts[sender].Sent is not null)
            {
                _senders.Add(sender);
            }

            if (node is Post { IsSend: false, Peer: { IsInt: true, Value: Reserved.AnySource } } wildcard)
            {
                _wildcards[wildcard.Site.Span] = wildcard;
            }

            if (node is Iteration loop && loop.Steering.Any(term => term.Has(Traits.Approximate)))
            {
                _unbounded.Add(loop.Counter);
            }

            foreach (Carried each in (node as Iteration)?.Carried ?? [])
            {
                _carried[each.Variable] = each;
            }
        }

        Mark(
            nodes
                .Where(node => !IsPassive(node))
                .SelectMany(node => node is Unsupported hole ? hole.Causes : node.Steering),
            Steering
        );
        _steering.UnionWith(_live.Where(each => each.Op == Op.Apply).Select(each => each.Symbol));
        HashSet<Term> steers = [.. _live];
        ForgetHeavyData(root, []);
        KeepRefusals(nodes);
        _used = Used(nodes);
        Sequence pruned = Prune(root);
        Mark(
            pruned
                .Descendants()
                .Where(node => node is not Iteration)
                .SelectMany(node => node.Steering.Concat(DetailsOf(node))),
            []
        );
        return Rebuild(
            pruned,
            node => node is Communication operation ? Finish(operation, steers) : node,
            each => _live.Contains(each.Variable) ? _carried[each.Variable] : null
        );
    }

    // Nodes under which no rank waits for another, and whose guard therefore need not fork a run.
    private static bool IsPassive(Node node) =>
        node switch
        {
            When guard => guard.Body.Items.All(IsPassive),
            _ => node is Touch or Exit { Kind: ExitKind.Abort } or Check { OnlyIfKnown: true },
        };

    private static bool GuardsAccess(When guard) =>
        guard.Body.Items.Any(node => node is Touch { Kind: not TouchKind.End }) && IsPassive(guard);

    private Communication Finish(Communication node, HashSet<Term> steers)
    {
        IEnumerable<Output> read = drafts[node].Outputs.Where(output => _live.Contains(output.Variable));
        return WithPayload(node)
            .Binding([.. read.Select(output => output with { IsDetail = !steers.Contains(output.Variable) })]);
    }

    private Communication WithPayload(Communication node) =>
        node is Posting sender && drafts[node] is { Sent: not null } draft
            ? sender.Carrying(draft.Payload.AsReadOnly(), draft.Shared)
            : node;

    private IEnumerable<Term> DetailsOf(Node node) =>
        node is Communication operation ? WithPayload(operation).Details : node.Details;

    private bool MayMeet(Posting sender, Demand demand) =>
        drafts[sender].Sent!.MayCarry(demand.Cell)
        && (sender, demand.Collective) switch
        {
            (Post post, null) => !(
                post.Tag.IsInt && demand.Tag is { IsInt: true, Value: >= 0 } && post.Tag != demand.Tag
            ),
            (Collective collective, _) => collective.Kind == demand.Collective,
            _ => false,
        };

    // A loop's variable that steers nothing is not worth a large formula, which each rank would work out in each pass.
    private void ForgetHeavyData(Node node, Term[] counters)
    {
        if (node is Iteration loop)
        {
            counters = [.. counters, loop.Counter];
            foreach (
                Carried each in loop.Carried.Where(each =>
                    each.Next.Weight > EvaluationLimits.MostIdleCarriedWeight && !_live.Contains(each.Variable)
                )
            )
            {
                Symbol variable = each.Variable.Symbol;
                var unknowns = new Unknowns(
                    new Scope(counters, []),
                    SymbolKind.Approximation,
                    $"'{variable}' in a loop",
                    variable.IsRanked,
                    variable.Origin
                )
                {
                    Min = Math.Max(each.Next.Min, variable.Min),
                    Max = Math.Min(each.Next.Max, variable.Max),
                };
                _carried[each.Variable] = each with
                {
                    Next = unknowns.Value(variable.IsReal ? Scalar.F64 : Scalar.I64),
                };
            }
        }

        foreach (Node child in node.Children)
        {
            ForgetHeavyData(child, counters);
        }
    }

    // A fault may be shown for an input that steers, gives a size or guards an access. The tests which refuse such an
    // input must then stay whole.
    private void KeepRefusals(Node[] nodes)
    {
        static IEnumerable<Symbol> Inputs(IEnumerable<Term> terms, HashSet<Term>? seen = null) =>
            terms
                .SelectMany(term => term.Subterms(each => each.Has(Traits.Input), seen))
                .Where(each => each is { Op: Op.Apply, Symbol.Kind: SymbolKind.Input })
                .Select(each => each.Symbol);
        IEnumerable<Term> sizes = nodes.SelectMany(node =>
            node is Posting or Check { Subject: null } ? DetailsOf(node)
            : node is When guard && GuardsAccess(guard) ? node.Steering
            : []
        );
        _steering.UnionWith(Inputs(sizes.Where(term => !term.Has(Traits.Approximate)), []));
        _families.UnionWith(_steering.Select(symbol => symbol.Family));

        // A test that bounds a computed count is what proves it.
        _families.UnionWith(
            _postings
                .SelectMany(node => new[] { node.Sent?.Count, node.Received?.Count })
                .OfType<Term>()
                .SelectMany(count => count.Unknowns())
                .Select(atom => atom.Symbol.Family)
        );
        _families.UnionWith([
            .. nodes
                .OfType<When>()
                .Where(guard => guard.Condition.IsRanked && guard.Body.Items is [.., Exit { Kind: ExitKind.Abort }])
                .Select(guard => Inputs([guard.Condition]).Select(symbol => symbol.Family).ToArray())
                .Where(_families.Overlaps)
                .SelectMany(tested => tested),
        ]);
    }

    private void Mark(IEnumerable<Term> roots, List<Term> marked)
    {
        int next = marked.Count;
        marked.AddRange(roots.Where(root => !root.IsGround).Distinct());
        for (; next < marked.Count; next++)
        {
            foreach (
                Term variable in marked[next]
                    .Subterms(each => each.Has(Traits.Variable | Traits.Unknown), _live)
                    .Where(each => each.Op == Op.Variable)
            )
            {
                if (_carried.TryGetValue(variable, out Carried? carried))
                {
                    marked.AddRange([carried.Initial, carried.Next]);
                }
                else if (drafts.BinderOf(variable) is Posting node)
                {
                    Fetch(node, drafts[node].Outputs.Find(each => each.Variable == variable)!, marked);
                }
            }
        }
    }

    private void Fetch(Posting receiver, Output output, List<Term> marked)
    {
        if (output.Kind == OutputKind.Created)
        {
            marked.AddRange((receiver as Collective)?.Arguments ?? []);
        }

        if (
            (output.From ?? output.Cell) is not { } cell
            || new Demand(cell, (receiver as Collective)?.Kind, (receiver as Post)?.Tag) is var demand
                && !_demands.Add(demand)
        )
        {
            return;
        }

        // A collective at one call site meets only itself.
        if (receiver is Collective { AssumesSameSite: true })
        {
            _demands.Remove(demand);
        }

        foreach (
            Posting sender in receiver is Collective { AssumesSameSite: true }
                ? [receiver]
                : _senders.Where(each => MayMeet(each, demand))
        )
        {
            OperationDraft draft = drafts[sender];
            if (!draft.Payload.ContainsKey(cell) && draft.Sent?.Read(cell) is { } value)
            {
                marked.Add(draft.Payload[cell] = value);
            }
        }
    }

    // A guard on an unknown that steers nothing else must fork no run. It is kept where it is certain, and beyond that
    // the accesses and the checks under it take it along as a condition of their own.
    private Sequence Prune(Sequence root) =>
        Rebuild(
            root,
            node =>
                node switch
                {
                    When guard when IsPassive(guard) => Split(guard),
                    Check { Subject: { } subject } when !_used.Contains(subject) => null,
                    Check { Subject: { } subject, User: null } check
                        when !check.Broken.Variables().Any(_unbounded.Contains) && UserOf(subject) is { } user =>
                        check.Under(Term.True, term => term, user.Site),
                    Check { OnlyIfKnown: true } check when check.Broken.Variables().Any(_unbounded.Contains) =>
                        check.Under(_beyond, term => term),
                    _ => node,
                },
            each => each
        );

    private Posting? UserOf(Term value) =>
        _postings.Find(node =>
            node.Steering.Concat(DetailsOf(node)).Any(term => term.Subterms(part => !part.IsGround).Contains(value))
        );

    private Sequence Split(When guard)
    {
        bool isLarge = IsIdleAndLarge(guard.Condition);
        Term certain = isLarge ? Term.False : Certain(guard.Condition);
        Term otherwise = isLarge ? _entangled : Algebra.Unless(guard.Condition, certain);
        IEnumerable<Node> Lifted(Node node, Term condition) =>
            node switch
            {
                When inner => inner.Body.Items.SelectMany(item =>
                    Lifted(
                        item,
                        inner.Condition.Weight + condition.Weight > EvaluationLimits.MostIdleGuardWeight
                            ? _entangled
                            : Term.And(condition, inner.Condition)
                    )
                ),
                Touch touch => [touch.Under(condition, term => term)],
                Check check when check.Subject is null || _used.Contains(check.Subject) =>
                [
                    check.Under(condition, term => term),
                ],
                Exit exit when WildcardBehind(condition) is { } wildcard =>
                [
                    MessageRaceRule.NotFollowed(wildcard, exit),
                ],
                _ => [],
            };
        IEnumerable<Node> kept = certain == Term.False ? [] : [new When(certain, Prune(guard.Body))];
        return new Sequence([
            .. otherwise == Term.False ? [] : guard.Body.Items.SelectMany(item => Lifted(item, otherwise)),
            .. kept,
        ]);
    }

    // The wildcard that has filled an array on which a condition depends.
    private Post? WildcardBehind(Term condition) =>
        _wildcards.Count == 0
            ? null
            : condition
                .Unknowns()
                .Where(atom => atom.Symbol.Kind == SymbolKind.Approximation)
                .Select(atom => _wildcards.GetValueOrDefault(atom.Symbol.Origin))
                .FirstOrDefault(post => post is not null);

    private static Term Maybe(string what) =>
        Term.Truth(Term.Apply(new Symbol(SymbolKind.Approximation, what) { Min = 0, Max = 1 }));

    // Every value that steers or sizes communication, if some check asks.
    private HashSet<Term> Used(Node[] nodes)
    {
        HashSet<Term> used = [];
        IEnumerable<Term> sizes = _postings.SelectMany(DetailsOf);
        foreach (
            Term term in Array.Exists(nodes, node => node is Check { Subject: not null }) ? Steering.Concat(sizes) : []
        )
        {
            term.Subterms(part => !part.IsGround, used);
        }

        return used;
    }

    // Knowing that an unrelated option was spelled well is not worth what its diagram costs the solver.
    private bool IsIdleAndLarge(Term condition) =>
        condition.Weight > EvaluationLimits.MostIdleGuardWeight
        && !condition.Has(Traits.Size | Traits.Ranked | Traits.Variable)
        && !condition.Unknowns().Any(each => _steering.Contains(each.Symbol));

    private Term Certain(Term condition)
    {
        if (condition.Op != Op.Decision || !condition.Has(Traits.Unknown))
        {
            return condition;
        }

        if (!_certain.TryGetValue(condition, out Term? result))
        {
            (Term form, Term high, Term low) = (
                condition.Args[0],
                Certain(condition.Args[1]),
                Certain(condition.Args[2])
            );
            bool idle = form.Unknowns()
                .Any(each =>
                    !_families.Contains(each.Symbol.Family)
                    && (each.IsRanked || each.Symbol.Kind == SymbolKind.Approximation)
                );
            _certain[condition] = result = idle
                ? Term.And(high, low)
                : Term.Ite(Term.AtMost(form, condition.Value), high, low);
        }

        return result;
    }

    private static Sequence Rebuild(Sequence sequence, Func<Node, Node?> filter, Func<Carried, Carried?> keeps)
    {
        var items = new List<Node>();
        foreach (Node item in sequence.Items)
        {
            Node? node = filter(item);
            Sequence? body = node switch
            {
                When guard => Rebuild(guard.Body, filter, keeps),
                Iteration loop => Rebuild(loop.Body, filter, keeps),
                _ => null,
            };
            ImmutableArray<Carried> carried = [.. (node as Iteration)?.Carried.Select(keeps).OfType<Carried>() ?? []];
            items.AddRange(
                node switch
                {
                    null => [],
                    Sequence several => several.Items,
                    When when body!.Items.IsEmpty => [],
                    When guard when guard.Condition == Term.True => body!.Items,
                    When guard => [new When(guard.Condition, body!)],
                    Foreach loop =>
                    [
                        new Foreach
                        {
                            Site = loop.Site,
                            Counter = loop.Counter,
                            Index = loop.Index,
                            Carried = carried,
                            Body = body!,
                            Trips = loop.Trips,
                        },
                    ],
                    Repeat loop =>
                    [
                        new Repeat
                        {
                            Site = loop.Site,
                            Counter = loop.Counter,
                            Index = loop.Index,
                            Carried = carried,
                            Body = body!,
                            Again = loop.Again,
                            Limit = loop.Limit,
                        },
                    ],
                    _ => [node],
                }
            );
        }

        return new Sequence([.. items]);
    }

    private sealed record Demand(Cell Cell, CollectiveKind? Collective, Term? Tag);
}
