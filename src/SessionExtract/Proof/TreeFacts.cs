using SessionExtract.Checks;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Proof.Loops;
using SessionExtract.Proof.Sizes;
using SessionExtract.Solver;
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

    private readonly Dictionary<Symbol, Term> _standsFor = [];
    private readonly Dictionary<Term, bool> _opaque = [];
    private readonly Dictionary<Term, Term[]> _known = [];

    private readonly Dictionary<(Term Source, bool IsRanked, bool IsNatural), Symbol> _standIns = [];
    private readonly Dictionary<Symbol, Func<Term[], IEnumerable<Term>>> _definitions = [];
    private readonly Dictionary<Symbol, List<FactTemplate>> _learnt = [];
    private readonly Dictionary<Term, Term[]> _stated = [];
    private readonly RealPowers _powers = new();
    private readonly Replacement _sides;
    private readonly SplitGroups _splits;
    private readonly Reasoner _reasoner;

    public TreeFacts(CommTree tree, Reasoner reasoner)
    {
        (_reasoner, _splits) = (reasoner, new SplitGroups(reasoner));
        Recurrences = new Recurrences(this, reasoner);
        _tree = tree;
        foreach (Node node in tree.Nodes)
        {
            if (node is Posting { Payload.Count: > 0 })
            {
                _senders.Add((Posting)node);
            }

            foreach (Carried each in (node as Iteration)?.Carried ?? [])
            {
                _carried[each.Variable] = each;
            }
        }

        reasoner.Suppose(reasoner.Premise, About);
        _sides = GridSides.Name(tree, this, reasoner);
    }

    public Recurrences Recurrences { get; }

    /// <summary>Bounds on the results of reductions: what a flag says of the ranks that set it.</summary>
    public List<Term> Reductions { get; } = [];

    /// <summary>
    /// The steps whose results were taken to be equal on all ranks, which needs them to meet only themselves.
    /// </summary>
    public HashSet<ProofStep> Shared { get; } = [];

    /// <summary>Spells the sides of a hand-made grid with their own symbols, and real powers in integers.</summary>
    public Term Spelt(Term term) => _powers.Apply(_sides.Apply(term));

    /// <summary>How many passes a loop makes, within the loops that have these counters.</summary>
    public Term Passes(Repeat loop, bool isRanked, Term[] counters)
    {
        if (!_standIns.TryGetValue((loop.Counter, isRanked, true), out Symbol? symbol))
        {
            _standIns[(loop.Counter, isRanked, true)] = symbol = new Symbol(SymbolKind.Approximation, "passes")
            {
                Min = 1,
                Max = loop.Counter.Max,
            };
        }

        return StandIn(symbol, loop.Again, isRanked, counters);
    }

    /// <summary>Any value at all, on each rank and in each pass.</summary>
    public Term Unknown(Term variable, Term[] counters) => StandIn(variable, ranked: true, counters);

    public Term Carry(Carried variable, Term[] counters) =>
        StandIn(variable.Variable, variable.Variable.IsRanked, counters);

    public Term Result(ProofStep step, Output output, bool isNatural = false)
    {
        Term[] counters = [.. step.Any.Passes];
        if (
            output.Kind == OutputKind.Created
            && step.Node is Collective creation
            && Shared.Add(step)
            && (StepTeam.Created(step, creation) ?? _splits.Channel(step, creation)) is { } channel
        )
        {
            return channel;
        }

        Term result = StandIn(
            output.Variable,
            output.Variable.IsRanked || step.Node is not Collective || !step.Team.IsWhole,
            counters,
            isNatural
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
    /// A condition, of which the part that hangs on an unknown count or address is put on <see cref="Credit"/>.
    /// </summary>
    public Term WhereKnown(Term broken, FindingCode code, ProofStep step)
    {
        Term known = Algebra.Certainly(broken, IsOpaque);
        return known == broken ? known : Term.Or(known, new Credit(code, (Leaf)step.Node).For(broken));
    }

    /// <summary>As for a condition. Where inputs only choose among known sizes, nothing is on credit.</summary>
    public Term WhereKnown(Breach breach, FindingCode code, ProofStep step) =>
        Term.Or(WhereKnown(breach.Condition, code, step), breach.AmongKnown);

    public IEnumerable<Term> About(Term term) =>
        _known.TryGetValue(term, out Term[]? facts) ? facts : _known[term] = [.. Find(term)];

    /// <summary>Replaces all that is known of one term.</summary>
    public void Add(Term term, Term[] facts) => _known[term] = _stated[term] = facts;

    /// <summary>Gives the facts about a function, for any arguments.</summary>
    public void Define(Symbol function, Func<Term[], IEnumerable<Term>> facts) => _definitions[function] = facts;

    /// <summary>Adds a fact about a stand-in that holds for each rank and pass, in the current outline.</summary>
    public void Learn(Term standIn, Term fact)
    {
        if (fact != Term.True)
        {
            _learnt.TryAdd(standIn.Symbol, []);
            _learnt[standIn.Symbol].Add(new FactTemplate(standIn.Args, () => [fact]));
            _known.Clear();
        }
    }

    /// <summary>Drops what was learnt under the guesses of an earlier outline. The stand-ins stay the same.</summary>
    public void ForgetOutline()
    {
        _learnt.Clear();
        _known.Clear();
        Reductions.Clear();
    }

    /// <summary>
    /// Whether it holds a stand-in whose value may itself depend on what a receive is guessed to get.
    /// </summary>
    public bool MayDependOnMessages(Term term) =>
        term.Unknowns()
            .Any(each =>
                _standsFor.TryGetValue(each.Symbol, out Term? source) && _tree.BinderOf(source) is not (Collective, _)
            );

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

    // The last power that a doubling loop reaches, and the first that it does not.
    private static Term OfDoubling(Term count)
    {
        (Term first, Term last) = (count.Args[0], count.Args[1]);
        Term reached = first * Term.ShiftLeft(1, count);
        return Term.Or(
            Term.Not(Term.And(Term.Less(0, first), Term.Less(last, 1L << 40))),
            Term.Ite(
                Term.Less(last, first),
                Term.Equal(count, 0),
                Algebra.All([Term.Within(count, 1, 42), Term.Less(last, reached), Term.AtMost(reached, last * 2)])
            )
        );
    }

    private IEnumerable<Term> Find(Term term)
    {
        if (_stated.TryGetValue(term, out Term[]? stated))
        {
            return stated;
        }

        if (term.Op != Op.Apply)
        {
            return
            [
                term.Op == Op.ToInt ? Term.Or(Term.Less(AtLeast(term.Args[0]), 1), Term.AtMost(1, term)) : Term.True,
                OfSquareRoot(term),
            ];
        }

        if (term.Symbol.Meaning is LoopSummary loop && !_definitions.ContainsKey(term.Symbol))
        {
            Define(term.Symbol, SilentLoopFacts.ByInduction(term.Symbol, loop, _reasoner).At);
        }

        return
        [
            .. term.Symbol.Meaning is LoopSummary summary ? SilentLoopFacts.OfTest(term, summary) : [],
            .. _definitions.GetValueOrDefault(term.Symbol)?.Invoke(term.Args) ?? [],
            .. _learnt.GetValueOrDefault(term.Symbol, []).SelectMany(each => each.At(term.Args)),
            .. _splits.FactsAbout(term),
            .. (term.Symbol.Meaning as RunningSum)?.FactsAbout(term) ?? [],
            Topologies.FactAbout(term),
            term.Symbol == Doubling.Count ? OfDoubling(term) : Term.True,
        ];
    }

    // A double holds the root of an int so closely that it never rounds up to the next integer.
    private static Term OfSquareRoot(Term root) =>
        root
            is {
                Op: Op.ToInt,
                Args: [
                    {
                        Op: Op.Apply,
                        Symbol: { Kind: SymbolKind.Function, Name: "sqrt" },
                        Args: [{ Op: Op.ToReal, Args: [{ Op: Op.Size }] }]
                    },
                ]
            }
            ? Term.AtMost(root * root, Term.Size)
            : Term.True;

    // An integer that is positive only if the floating value is at least 1.
    private static Term AtLeast(Term real) =>
        real switch
        {
            { Op: Op.ToReal } => real.Args[0],
            {
                Op: Op.Apply,
                Symbol: { Kind: SymbolKind.Function, Name: "pow" },
                Args: [var root, { Op: Op.Real, RealValue: >= 0 }]
            } => AtLeast(root),
            {
                Op: Op.Apply,
                Symbol:
                {
                    Kind: SymbolKind.Function,
                    Name: "sqrt" or "cbrt" or "floor" or "ceil" or "trunc" or "rint" or "round"
                }
            }
            or { Op: Op.ToSingle } => AtLeast(real.Args[0]),
            { Op: Op.RealAdd, Args: [var left, { Op: Op.Real, RealValue: >= 0 }] } => AtLeast(left),
            _ => Term.Zero,
        };

    private Term StandIn(Term variable, bool ranked, Term[] counters, bool isNatural = false)
    {
        Symbol source = variable.Symbol;
        if (!_standIns.TryGetValue((variable, ranked, isNatural), out Symbol? symbol))
        {
            _standIns[(variable, ranked, isNatural)] = symbol = new Symbol(SymbolKind.Approximation, source.ToString())
            {
                Min = isNatural ? Math.Max(source.Min, 0) : source.Min,
                Max = source.Max,
                IsReal = source.IsReal,
                Alias = source.Alias,
            };
        }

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
