using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Solver;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Matching;

/// <summary>
/// A step as one end of a pairing. Collectives are paired like messages: each member with rank 0,
/// whose side has the member as one more variable.
/// </summary>
internal sealed class PairingSide
{
    public PairingSide(ProofStep step, Term guard, Term peer, Term? member = null)
    {
        (Step, Open, Peer, Member) = (step, guard, peer, member);
        Tag = step.Node is Post ? step.Tag : Term.Zero;
        Context = step.Team.Context;
        Counters = member is null ? step.Any.Passes : step.Any.Passes.Add(member);
    }

    public ProofStep Step { get; }

    public Term Peer { get; }

    public Term Tag { get; }

    public Term Context { get; }

    public Term? Member { get; }

    public ImmutableArray<Term> Counters { get; }

    /// <summary>The condition for the visits that have no partner yet.</summary>
    public Term Open { get; set; }

    /// <summary>The peer's formulas, each with its condition.</summary>
    public List<Case> Cases { get; set; } = [];

    /// <summary>The partners of a send or a receive, as ranks of the world.</summary>
    public static List<Case> PeersOf(ProofStep step, Reasoner reasoner)
    {
        if (step.Rotation is not { } rotation)
        {
            return Split(step.Guard, step.Peer, reasoner)
                .ConvertAll(each => each with { Value = step.Team.ToWorld(each.Value) });
        }

        Term moves = Algebra.Unless(step.Guard, Term.Equal(step.Peer, MpiConstants.ProcNull));
        moves = reasoner.Implies(step.Guard, moves) ? step.Guard : moves;
        return Split(moves, rotation.DistanceOfPeer(new Case(moves, step.Peer.Given(moves)), reasoner), reasoner);
    }

    /// <summary>
    /// Splits a peer until its cases are plain formulas: <c>(rank + 1) % N</c> becomes <c>rank + 1</c> or
    /// <c>rank + 1 - N</c>.
    /// </summary>
    public static List<Case> Split(Term guard, Term peer, Reasoner reasoner)
    {
        if (peer.Cases() is { Length: > 1 } cases)
        {
            return
            [
                .. cases
                    .Where(each =>
                        each.Value != Term.Int(MpiConstants.ProcNull) && Term.And(guard, each.Guard) != Term.False
                    )
                    .SelectMany(each => Split(Term.And(guard, each.Guard), each.Value, reasoner)),
            ];
        }

        foreach (Term part in peer.Subterms(_ => true).OrderBy(part => part.Id))
        {
            if (Alternatives(guard, part, reasoner) is { } alternatives)
            {
                return
                [
                    .. alternatives.SelectMany(each =>
                        Split(Term.And(guard, each.Guard), peer.Replace(part, each.Value), reasoner)
                    ),
                ];
            }
        }

        return peer == Term.Int(MpiConstants.ProcNull) ? [] : [new Case(guard, peer)];
    }

    /// <summary>
    /// Whether each pass of a loop has a peer of its own, so that the loop runs over ranks and not through time.
    /// </summary>
    public bool IsOverRanks(Term counter) =>
        Cases.TrueForAll(each =>
            PassGuess.Root(each.Value, counter) is not null || PassGuess.PowerOf(each.Value, counter) is not null
        );

    private static List<Case>? Alternatives(Term guard, Term part, Reasoner reasoner)
    {
        if (part.Op is Op.Ite or Op.Decision)
        {
            return part.Cases()?.ToList();
        }

        if (
            part is not { Op: Op.Remainder, Args: [var dividend, var divisor] }
            || dividend == Term.Rank
            || (divisor.IsInt && dividend.Max >= 3 * divisor.Value)
            || !reasoner.Implies(
                guard,
                Term.And(Term.Less(0, divisor), Term.Within(dividend, 1 - divisor, divisor * 3))
            )
        )
        {
            return null;
        }

        Case[] laps =
        [
            new(Term.Less(dividend, divisor), dividend),
            new(Term.Within(dividend, divisor, divisor * 2), dividend - divisor),
            new(Term.AtMost(divisor * 2, dividend), dividend - (divisor * 2)),
        ];

        // A remainder is not negative past the first lap, so one that cannot be positive there is 0.
        return
        [
            .. laps.Select((each, lap) => lap > 0 && each.Value.Max == 0 ? each with { Value = 0 } : each)
                .Where(each => reasoner.IsPossible(Term.And(guard, each.Guard))),
        ];
    }
}
