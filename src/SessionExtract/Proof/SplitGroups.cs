using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Solver;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof;

/// <summary>The first member of a split group, as a formula of a rank that belongs to it.</summary>
internal sealed record FirstMember(Term Rank) : ISymbolMeaning;

/// <summary>
/// The groups that MPI_Comm_split makes, where their members form no progression. Each is an unknown function of the
/// colour: who belongs to it is known, and of the order only that there is one.
/// </summary>
internal sealed class SplitGroups(Reasoner reasoner)
{
    private readonly Dictionary<(Collective Split, Term Colour), Symbol> _symbols = [];
    private readonly Dictionary<Symbol, (ProofStep Step, Term Colour)> _splits = [];

    // The splits in which the group of rank 0 is the first so many ranks, in their order.
    private readonly HashSet<Symbol> _prefixes = [];

    /// <summary>The channel that the step gives to the rank that is there; null if it is no such split.</summary>
    public Term? Channel(ProofStep step, Collective node)
    {
        if (!MpiCollective.Of(node).IsAnyOf(MpiCollective.CommSplit, MpiCollective.CartSub) || !step.Team.IsKnown)
        {
            return null;
        }

        Term colour = step.Close(node.Arguments[1]);
        if (!_symbols.TryGetValue((node, colour), out Symbol? symbol))
        {
            _symbols[(node, colour)] = symbol = new Symbol(SymbolKind.Approximation, "group")
            {
                Meaning = First(step, colour, step.Close(node.Arguments[2])),
            };
            if (IsPrefix(step, colour, step.Close(node.Arguments[2])))
            {
                _prefixes.Add(symbol);
            }
        }

        _splits[symbol] = (step, colour);
        Term context = Term.Handle(node.Kind.Name, node.Request.Value, [step.Team.Context, colour, .. step.Any.Passes]);
        return Communicators.Channel(context, Term.Apply(symbol, [step.Team.Group, colour, .. step.Any.Passes]));
    }

    private static bool KeepsOrder(ProofStep step, Term key) =>
        step.Team.IsWhole && (!key.IsRanked || !(key - Term.Rank).IsRanked);

    private bool IsPrefix(ProofStep step, Term colour, Term key) =>
        KeepsOrder(step, key)
        && reasoner.Implies(
            Algebra.All([step.Guard, Term.Less(0, Term.Rank), Term.Equal(colour, colour.Replace(Term.Rank, 0))]),
            Term.Equal(colour, colour.Replace(Term.Rank, Term.Rank - 1))
        );

    // Where the keys keep the order of the ranks, a few formulas are tried for the least rank of a colour.
    private FirstMember? First(ProofStep step, Term colour, Term key)
    {
        if (!KeepsOrder(step, key))
        {
            return null;
        }

        Term other = new Twins().Apply(Term.Rank);
        Term IsMember(Term rank) =>
            Term.And(Term.Within(rank, 0, Term.Size), Term.Equal(colour.Replace(Term.Rank, rank), colour));

        IEnumerable<Term> widths = colour
            .Subterms(each => each.IsRanked)
            .Where(part => part.Op is Op.Quotient or Op.Remainder && part.Args[0] == Term.Rank)
            .Select(part => part.Args[1]);
        Term isGiven = Algebra.Unless(step.Guard, Term.Equal(colour, MpiConstants.Undefined));
        return
            ((Term[])[0, 1])
                .Concat(widths.SelectMany(width => (Term[])[Term.Rank % width, Term.Rank / width * width]))
                .FirstOrDefault(first =>
                    reasoner.Implies(
                        isGiven,
                        Term.And(IsMember(first), Term.Or(Term.Not(IsMember(other)), Term.AtMost(first, other)))
                    )
                )
                is { } found
            ? new FirstMember(found)
            : null;
    }

    /// <summary>What is true of a question about such a group.</summary>
    public IEnumerable<Term> FactsAbout(Term query)
    {
        if (
            query.Args is not [{ Op: Op.Apply } group, ..]
            || !_splits.TryGetValue(group.Symbol, out (ProofStep Step, Term Colour) split)
        )
        {
            return [];
        }

        Term IsMember(Term rank) =>
            Algebra.All([
                Term.Within(rank, 0, Term.Size),
                Groups.Contains(group.Args[0], rank),
                Term.Equal(new Visit(split.Step, rank, [.. group.Args[2..]]).At(split.Colour), group.Args[1]),
            ]);

        (Term count, Term asked) = (Groups.Count(group), query.Args[^1]);
        Term[] facts =
            query == count
                ? [Term.AtMost(count, Term.Size), Term.Or(Term.Not(IsMember(Term.Rank)), Term.AtMost(1, count))]
            : Term.Truth(query) == Groups.Contains(group, asked)
                ? [Term.Ite(IsMember(asked), Term.Truth(query), Term.Not(Term.Truth(query)))]
            : query == Groups.Position(group, asked) && asked.Op != Op.Apply
                ?
                [
                    Term.Or(
                        Term.Not(IsMember(asked)),
                        Term.And(Term.Within(query, 0, count), Term.Equal(Groups.Member(group, query), asked))
                    ),
                ]
            : query == Groups.Member(group, asked)
                ?
                [
                    Term.Or(
                        Term.Not(Term.Within(asked, 0, count)),
                        Term.And(IsMember(query), Term.Equal(Groups.Position(group, query), asked))
                    ),
                ]
            : [];
        if (!_prefixes.Contains(group.Symbol))
        {
            return facts;
        }

        Term ofPrefix =
            query == count
                ? Algebra.All([
                    IsMember(count - 1),
                    Term.Not(IsMember(count)),
                    Term.Or(Term.Not(IsMember(Term.Rank)), Term.Less(Term.Rank, count)),
                ])
            : query == Groups.Position(group, asked) || query == Groups.Member(group, asked)
                ? Term.Or(Term.Not(Term.Within(asked, 0, count)), Term.Equal(query, asked))
            : Term.True;
        return
        [
            .. facts,
            Term.Or(Term.Not(Term.And(IsMember(0), new Visit(split.Step, 0, [.. group.Args[2..]]).Happens)), ofPrefix),
        ];
    }
}
