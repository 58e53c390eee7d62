using SessionExtract.Checks;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof;

/// <summary>
/// The unknowns that stand for a tree's variables, and what is true of them and of the tree's functions.
/// </summary>
internal sealed class TreeFacts
{
    private readonly CommTree _tree;
    private readonly Dictionary<Term, Carried> _carried = [];
    private readonly List<Posting> _senders = [];
    private readonly HashSet<Term> _tested = [];
    private readonly Dictionary<Symbol, Term> _standsFor = [];
    private readonly Dictionary<Term, bool> _opaque = [];
    private readonly Dictionary<Term, Term[]> _known = [];

    public TreeFacts(CommTree tree)
    {
        _tree = tree;
        foreach (Node node in tree.Nodes)
        {
            if (node is Posting { Payload.Count: > 0 })
            {
                _senders.Add((Posting)node);
            }
            else if (node is When guard)
            {
                _tested.UnionWith(Algebra.Decisions(guard.Condition).Select(test => test.Args[0]));
            }

            foreach (Carried each in (node as Iteration)?.Carried ?? [])
            {
                _carried[each.Variable] = each;
            }
        }
    }

    /// <summary>Bounds on the results of reductions: what a flag says of the ranks that set it.</summary>
    public List<Term> Reductions { get; } = [];

    /// <summary>
    /// The steps whose results were taken to be equal on all ranks, which needs them to meet only themselves.
    /// </summary>
    public HashSet<ProofStep> Shared { get; } = [];

    /// <summary>How many passes a loop makes, within the loops that have these counters.</summary>
    public Term Passes(Repeat loop, Term[] counters) =>
        StandIn(
            new Symbol(SymbolKind.Approximation, "passes") { Min = 1, Max = loop.Counter.Max },
            loop.Again,
            loop.Again.IsRanked,
            counters
        );

    public Term Carry(Carried variable, Term[] counters) =>
        StandIn(variable.Variable, variable.Variable.IsRanked, counters);

    public Term Result(ProofStep step, Output output)
    {
        Term[] counters = [.. step.Any.Passes];
        if (
            output.Kind == OutputKind.Created
            && step.Node is Collective creation
            && Shared.Add(step)
            && StepTeam.Created(step, creation) is { } channel
        )
        {
            return channel;
        }

        Term result = StandIn(
            output.Variable,
            output.Variable.IsRanked || step.Node is not Collective || !step.Team.IsWhole,
            counters
        );
        if (
            step.Node is Collective { Operator: { } op } node
            && node.Kind == MpiCollective.Allreduce
            && output.Cell is { Type.IsFloat: false } cell
            && node.Payload.GetValueOrDefault(cell) is { } own
            && !step.Guard.IsRanked
            && !result.IsRanked
            && step.Team.IsWhole
        )
        {
            Reductions.AddRange(
                ((Term[])[0, Term.Size - 1]).Select(rank =>
                    Term.Or(
                        Term.Not(step.Guard),
                        Bound(Operators.Predefined(op), result, step.Close(own).Replace(Term.Rank, rank))
                    )
                )
            );
        }

        if (!result.IsRanked)
        {
            Shared.Add(step);
        }

        return result;
    }

    /// <summary>
    /// Whether simulation would not know the value either, because it comes from an input or from skipped code.
    /// </summary>
    public bool IsOpaque(Term term) =>
        term.Subterms(each => each.Has(Traits.Unknown | Traits.Variable))
            .Exists(part =>
                part.Op switch
                {
                    Op.Variable => IsOpaqueVariable(part),
                    Op.Apply => _standsFor.TryGetValue(part.Symbol, out Term? source)
                        ? IsOpaque(source)
                        : part.Symbol.Kind != SymbolKind.Function,
                    _ => false,
                }
            );

    /// <summary>Whether it depends on something that a rank has received, or carried round a loop.</summary>
    public bool IsReceived(Term term) => term.Unknowns().Any(each => _standsFor.ContainsKey(each.Symbol));

    /// <summary>
    /// The part of a condition that does not hang on an unknown count or address: those are assumed to be valid.
    /// </summary>
    public Term WhereKnown(Term broken) => Algebra.Certainly(broken, form => !_tested.Contains(form) && IsOpaque(form));

    /// <summary>As for a condition, and also where inputs only choose among known sizes.</summary>
    public Term WhereKnown(Breach breach) => Term.Or(WhereKnown(breach.Condition), breach.AmongKnown);

    public IEnumerable<Term> About(Term term) =>
        _known.TryGetValue(term, out Term[]? facts) ? facts : _known[term] = [.. Find(term)];

    public void Add(Term term, Term[] facts) => _known[term] = facts;

    private static Term Bound(Reduction? reduction, Term result, Term operand) =>
        reduction switch
        {
            Reduction.Max => Term.AtMost(operand, result),
            Reduction.Sum when operand.Min >= 0 && operand.Max <= 1 && !operand.Has(Traits.Unknown) => Term.AtMost(
                operand,
                result
            ),
            Reduction.Min => Term.AtMost(result, operand),
            Reduction.Lor => Term.Or(Term.Equal(operand, 0), Term.Truth(result)),
            Reduction.Land => Term.Or(Term.Truth(operand), Term.Equal(result, 0)),
            _ => Term.True,
        };

    private static IEnumerable<Term> Find(Term term)
    {
        if (term is { Op: Op.Apply, Symbol.Meaning: LoopSummary { Variables: [var variable] } loop })
        {
            // The loop's test fails for the last value. A counter has passed the test at the value before, and wherever
            // else it has been: of those, the value that makes a divisor 1 shows that a search for a factor has stopped
            // by then.
            Dictionary<Term, Term> values = loop.Parameters.Zip(term.Args).ToDictionary();
            Term Again(Term value) => new Replacement(new(values) { [variable] = value }).Apply(loop.Again);
            Term first = new Replacement(values).Apply(loop.Initial[0]);
            yield return Term.Not(Again(term));
            IEnumerable<Term> units = Again(variable)
                .Subterms(_ => true)
                .Where(part => part.Op == Op.Remainder)
                .Select(part => Algebra.Root(part.Args[1] - 1, variable))
                .OfType<Term>();
            if (loop.Next[0] == variable + 1)
            {
                foreach (Term passed in units.Prepend(term - 1))
                {
                    yield return Term.Or(Term.Not(Term.Within(passed, first, term)), Again(passed));
                }
            }
        }

        if (
            term is
            {
                Op: Op.ToInt,
                Args: [{ Op: Op.Apply, Symbol: { Kind: SymbolKind.Function, Name: "sqrt" }, Args: [var square] }]
            }
        )
        {
            yield return Term.Or(Term.Less(AtLeast(square), 1), Term.AtMost(1, term));
        }

        yield return Topologies.FactAbout(term);
    }

    // An integer that is positive only if the floating value is at least 1.
    private static Term AtLeast(Term real) =>
        real switch
        {
            { Op: Op.ToReal } => real.Args[0],
            { Op: Op.ToSingle } => AtLeast(real.Args[0]),
            { Op: Op.RealAdd, Args: [var left, { Op: Op.Real, RealValue: >= 0 }] } => AtLeast(left),
            _ => Term.Zero,
        };

    private Term StandIn(Term variable, bool ranked, Term[] counters)
    {
        Symbol source = variable.Symbol;
        var symbol = new Symbol(SymbolKind.Approximation, source.ToString())
        {
            Min = source.Min,
            Max = source.Max,
            IsReal = source.IsReal,
            Alias = source.Alias,
        };
        return StandIn(symbol, variable, ranked, counters);
    }

    private Term StandIn(Symbol symbol, Term source, bool ranked, Term[] counters)
    {
        _standsFor[symbol] = source;
        return Term.Apply(symbol, ranked ? [Term.Rank, .. counters] : counters);
    }

    private bool IsOpaqueVariable(Term variable)
    {
        if (!_opaque.TryAdd(variable, false))
        {
            return _opaque[variable];
        }

        if (_carried.TryGetValue(variable, out Carried? carried))
        {
            return _opaque[variable] = IsOpaque(carried.Initial) || IsOpaque(carried.Next);
        }

        return _opaque[variable] =
            _tree.BinderOf(variable) is (Posting receiver, { Kind: OutputKind.Data } output)
            && _senders
                .Where(sender =>
                    (sender as Collective)?.Kind == (receiver as Collective)?.Kind
                    && (receiver is not Collective { AssumesSameSite: true } || sender == receiver)
                )
                .All(sender =>
                    sender.Payload.GetValueOrDefault((output.From ?? output.Cell)!) is not { } sent || IsOpaque(sent)
                );
    }
}
