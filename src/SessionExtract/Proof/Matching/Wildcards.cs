using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Solver;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Matching;

/// <summary>
/// Receives from any source. Each is given a source, and proved like any other. That covers all matches if no later
/// message can reach it, apart from those of its own gather: see <see cref="Gather"/>.
/// </summary>
internal sealed class Wildcards
{
    private readonly Dictionary<PairingSide, Gather?> _gathers = [];

    public Wildcards(List<PairingSide> sends, List<PairingSide> receives, Reasoner reasoner)
    {
        foreach (PairingSide side in receives.Where(side => side.Cases.Exists(IsAny)))
        {
            List<PairingSide> rivals = sends.FindAll(send =>
                !send.Tag.IsInt || Pairing.Accepts(side.Tag, send.Tag) != Term.False
            );
            _gathers[side] = side.Cases.Count == 1 ? Gather.Of(side.Step) : null;
            bool sendersRepeat = rivals.Exists(send =>
                send.Step.Loops.Length > send.Step.SharedLoops(side.Step)
                && send.Cases.Exists(each =>
                    Term.Equal(each.Value, Term.Rank) != Term.True && !each.Value.Has(Traits.Variable)
                )
            );
            side.Cases =
            [
                .. side.Cases.SelectMany(each =>
                    !IsAny(each) ? [each]
                    : _gathers[side] is { } gather ? InTurn(each.Guard, gather.Loop, sendersRepeat, reasoner)
                    : Sources(each.Guard, rivals)
                ),
            ];
        }
    }

    public bool IsEmpty => _gathers.Count == 0;

    /// <summary>Whether it is a collective that nobody leaves before all have entered it.</summary>
    public static bool IsBarrier(ProofStep step) =>
        step.Node is Collective { IsBlocking: true } node
        && MpiCollective.Of(node).IsAnyOf(MpiCollective.Barrier, MpiCollective.Allreduce)
        && step.Team.IsWhole
        && (node.Sent is null || step.Close(node.Sent.Count).Min > 0);

    /// <summary>The gather whose loop holds the step.</summary>
    public Gather? GatherOf(ProofStep step) => _gathers.Values.FirstOrDefault(gather => gather?.Holds(step) == true);

    /// <summary>
    /// A message that is meant for a later receive is sent only after a collective that the wildcard's rank enters
    /// after it.
    /// </summary>
    public IEnumerable<Obligation> Isolation(Pairing pairing, RequestWaits requests)
    {
        var twins = new Twins();
        foreach ((PairingSide side, Gather? gather) in _gathers)
        {
            if (gather is not null && !IsUninterrupted(gather, pairing, requests))
            {
                yield return Obligation.Gap(
                    $"a partner of {side.Step} waits for others before its exchange is over",
                    side.Step.Guard
                );
            }

            Visit wildcard = side.Step.Any.Map(twins.Apply);
            foreach (Link link in pairing.Messages)
            {
                Term together =
                    gather?.Holds(link.To.Step) == true
                        ? Algebra.All(wildcard.Passes[..^1].Zip(link.Partner.Passes, Term.Equal))
                        : Term.False;
                Term rivals = Algebra.Unless(
                    Algebra.All([
                        Pairing.Accepts(wildcard.At(side.Tag), link.From.Tag),
                        Term.Equal(wildcard.At(side.Context), link.From.Context),
                        Term.Equal(wildcard.Rank, link.Partner.Rank),
                        wildcard.Precedes(link.Partner),
                    ]),
                    together
                );
                if (rivals != Term.False)
                {
                    Term apart = Algebra.Any(
                        pairing
                            .Together.SelectMany(each => Barriers(each.From.Step, wildcard, link.Own))
                            .Select(fence =>
                                Algebra.All([fence.Happens, requests.IsDone(wildcard, fence), fence.Precedes(link.Own)])
                            )
                    );
                    Term behind = Algebra.Any(
                        gather is not null
                            ? []
                            : pairing
                                .Messages.Where(each => each.To == side)
                                .Select(each =>
                                    Term.And(
                                        wildcard.At(each.Back!.Guard),
                                        Term.Equal(wildcard.At(each.Back.Partner.Rank), Term.Rank)
                                    )
                                )
                    );
                    yield return new Obligation(
                        $"{side.Step} cannot take a later message of {link.From.Step}",
                        Algebra.Unless(Algebra.All([rivals, wildcard.Happens, link.Guard]), Term.Or(apart, behind))
                    );
                }
            }
        }
    }

    private static bool IsAny(Case peer) => peer.Value == Term.Int(MpiConstants.AnySource);

    // Once the loop has taken a partner's first message, it must be able to finish with that partner, whoever came
    // before.
    private static bool IsUninterrupted(Gather gather, Pairing pairing, RequestWaits requests)
    {
        ILookup<bool, Link> links = pairing.Messages.ToLookup(link =>
            gather.Holds(link.From.Step) || gather.Holds(link.To.Step)
        );
        if (links[true].All(link => link.To.Step == gather.Opener))
        {
            return true;
        }

        HashSet<ProofStep> partners =
        [
            .. links[true].Select(link => gather.Holds(link.From.Step) ? link.To.Step : link.From.Step),
        ];
        (ProofStep first, ProofStep last) = (partners.MinBy(step => step.Place)!, partners.MaxBy(step => step.Place)!);
        return partners.All(step => step.Loops.SequenceEqual(first.Loops))
            && !links[false].Any(link => partners.Contains(link.From.Step) || partners.Contains(link.To.Step))
            && requests.AwaitedBetween(first, last).All(partners.Contains);
    }

    // The senders in the order of their ranks: all but the receiver itself, again and again if they send several
    // messages; or else the last so many.
    private static List<Case> InTurn(Term guard, ProofLoop loop, bool sendersRepeat, Reasoner reasoner)
    {
        if (sendersRepeat && loop.Trips != Term.Size - 1 && loop.Trips != Term.Size)
        {
            Term turn = loop.Counter % (Term.Size - 1);
            Case[] rounds =
            [
                new(Term.And(guard, Term.Less(turn, Term.Rank)), turn),
                new(Algebra.Unless(guard, Term.Less(turn, Term.Rank)), turn + 1),
            ];
            return [.. rounds.Where(each => reasoner.IsPossible(each.Guard))];
        }

        Term below = Term.Less(loop.Counter, Term.Rank);
        Case[] cases =
            loop.Trips == Term.Size - 1
                ? [new(Term.And(guard, below), loop.Counter), new(Algebra.Unless(guard, below), loop.Counter + 1)]
            : loop.Trips == Term.Size ? [new(Term.And(guard, Term.AtMost(Term.Rank, Term.Size)), loop.Counter)]
            :
            [
                new(guard, loop.Counter + Term.Size - loop.Trips),
                new(guard, loop.Counter + Term.Rank + 1),
                new(guard, loop.Counter),
            ];
        return [.. cases.Where(each => reasoner.IsPossible(each.Guard))];
    }

    // Whoever could be sending to this rank: the inverse of a send's peer, or the one rank that its guard names.
    private static List<Case> Sources(Term guard, List<PairingSide> sends)
    {
        Term sender = new Twins().Apply(Term.Rank);
        return
        [
            .. sends
                .SelectMany(send => send.Cases)
                .SelectMany(each =>
                    Algebra.Root(each.Value.Replace(Term.Rank, sender) - Term.Rank, sender) is { } inverse
                        ? [inverse]
                        : Algebra
                            .Equations(each.Guard)
                            .Concat(
                                Algebra
                                    .Decisions(each.Guard)
                                    .Select(test => test.Args[0] - test.Value - (test.Args[1] == Term.False ? 1 : 0))
                            )
                            .Select(equation => Algebra.Root(equation, Term.Rank))
                )
                .OfType<Term>()
                .Where(source => !source.Has(Traits.Variable))
                .Distinct()
                .Select(source => new Case(guard, source)),
        ];
    }

    private static IEnumerable<Visit> Barriers(ProofStep step, Visit wildcard, Visit send) =>
        IsBarrier(step)
            ? ((Visit[])[wildcard, send]).Select(near => new Visit(
                step,
                wildcard.Rank,
                PassGuess.Solve(near, step, _ => [])
            ))
            : [];
}
