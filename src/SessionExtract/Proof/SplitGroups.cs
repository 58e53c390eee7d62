using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof;

/// <summary>
/// The groups that MPI_Comm_split makes, where their members form no progression. Each is an unknown function of the
/// colour: who belongs to it is known, and of the order only that there is one.
/// </summary>
internal sealed class SplitGroups
{
private readonly Dictionary<(Collective Split, Term Colour), Symbol> _symbols = [];
private readonly Dictionary<Symbol, (ProofStep Step, Term Colour)> _splits = [];

/// <summary>The channel that the step gives to the rank that is there; null if it is no such split.</summary>
public Term? Channel(ProofStep step, Collective node)
{
if (!MpiCollective.Of(node).IsAnyOf(MpiCollective.CommSplit, MpiCollective.CartSub) || !step.Team.IsKnown) { return null; }

Term colour = step.Close(node.Arguments[1]);
if (!_symbols.TryGetValue((node, colour), out Symbol? symbol))
{
_symbols[(node, colour)] = symbol = new Symbol(SymbolKind.Approximation, "group");
}

_splits[symbol] = (step, colour);
Term context = Term.Handle(node.Kind.Name, node.Request.Value, [step.Team.Context, colour, .. step.Any.Passes]);
return Communicators.Channel(context, Term.Apply(symbol, [step.Team.Group, colour, .. step.Any.Passes]));
}

/// <summary>What is true of a question about such a group.</summary>
public IEnumerable<Term> FactsAbout(Term query)
{
if (query.Args is not [{ Op: Op.Apply } group, ..] || !_splits.TryGetValue(group.Symbol, out (ProofStep Step, Term Colour) split)) { return []; }

Term IsMember(Term rank) => Algebra.All([Term.Within(rank, 0, Term.Size), Groups.Contains(group.Args[0], rank), Term.Equal(new Visit(split.Step, rank, [.. group.Args[2..]]).At(split.Colour), group.Args[1])]);

(Term count, Term asked) = (Groups.Count(group), query.Args[^1]);
return query == count ? [Term.AtMost(count, Term.Size), Term.Or(Term.Not(IsMember(Term.Rank)), Term.AtMost(1, count))]
 : Term.Truth(query) == Groups.Contains(group, asked) ? [Term.Ite(IsMember(asked), Term.Truth(query), Term.Not(Term.Truth(query)))]
 : query == Groups.Position(group, asked) && asked.Op != Op.Apply ? [Term.Or(Term.Not(IsMember(asked)), Term.And(Term.Within(query, 0, count), Term.Equal(Groups.Member(group, query), asked)))]
 : query == Groups.Member(group, asked) ? [Term.Or(Term.Not(Term.Within(asked, 0, count)), Term.And(IsMember(query), Term.Equal(Groups.Position(group, query), asked)))]
 : [];
}
}
