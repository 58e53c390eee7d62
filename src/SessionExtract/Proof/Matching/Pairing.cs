using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Limits;
using SessionExtract.Solver;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Matching;

/// <summary>
/// Some visits of one step, each with its partner: a send with its receive, or a collective with that of rank 0.
/// </summary>
/// <param name="From">The side whose rank and counters all formulas here are over.</param>
/// <param name="To">The partner's side.</param>
/// <param name="Guard">Which visits of <paramref name="From"/> these are.</param>
/// <param name="Partner">The visit that each meets.</param>
internal sealed record Link(PairingSide From, PairingSide To, Term Guard, Visit Partner)
{
    public Visit Own => From.Step.Any;

    /// <summary>The same pairs, over the partner's rank and counters.</summary>
    public Link? Back { get; init; }
}

/// <summary>
/// Pairs sends with receives, and the members of collectives with each other, by formulas. If no visit is left over and
/// no two pairs cross, this is the only pairing that MPI's ordering rule allows.
/// </summary>
internal sealed class Pairing
{
    private readonly Reasoner _reasoner;
    private readonly bool _inSequence;
    private readonly List<PairingSide> _sidesInLoops;

    private Pairing(List<ProofStep> steps, Reasoner reasoner, bool inSequence)
    {
        (_reasoner, _inSequence) = (reasoner, inSequence);
        (List<PairingSide> sends, List<PairingSide> receives, List<PairingSide> members, List<PairingSide> leaders) = (
            [],
            [],
            [],
            []
        );
        Term member = Term.Variable(new Symbol(SymbolKind.Counter, "member") { Min = 0, Max = Term.Rank.Max });
        foreach (ProofStep step in steps)
        {
            if (step.Node is Post post)
            {
                var side = new PairingSide(step, step.Guard, step.Peer);
                side.Cases = PairingSide.PeersOf(step, reasoner);
                side.Open = Algebra.Any(side.Cases.Select(each => each.Guard));
                (post.IsSend ? sends : receives).Add(side);
                continue;
            }

            var own = new PairingSide(step, step.Guard, 0) { Cases = [new Case(step.Guard, 0)] };
            if (!step.Guard.IsRanked || !step.Team.IsWhole)
            {
                Together.Add(new Link(own, own, step.Guard, step.Any with { Rank = step.Team.IsWhole ? 0 : member }));
                continue;
            }

            Term leading = Term.And(step.Guard, Term.And(Term.Equal(Term.Rank, 0), Term.Less(member, Term.Size)));
            members.Add(own);
            leaders.Add(new PairingSide(step, leading, member, member) { Cases = [new Case(leading, member)] });
        }

        Wildcards = new Wildcards(sends, receives, reasoner);
        Messages = Pair(sends, receives);
        Parts = Pair(members, leaders);
        Sides = [.. sends, .. receives, .. members, .. leaders];
        _sidesInLoops = Sides.FindAll(side => !side.Step.Loops.IsEmpty);
    }

    public List<Link> Messages { get; }

    /// <summary>
    /// The collectives whose members all meet at one call. The partner is rank 0, or in a part of the world any other
    /// rank.
    /// </summary>
    public List<Link> Together { get; } = [];

    /// <summary>The collectives whose members may be at different calls.</summary>
    public List<Link> Parts { get; }

    public List<PairingSide> Sides { get; }

    public Wildcards Wildcards { get; }

    public IEnumerable<Link> Links => [.. Messages, .. Together, .. Parts];

    /// <summary>What was shown on the way: that a side has no visits left over.</summary>
    public List<Obligation> Settled { get; } = [];

    /// <summary>
    /// Partners are first sought in the same pass. If that fails, the first free pass of one side is given the first of
    /// the other, as when a receive is posted one pass ahead.
    /// </summary>
    public static Pairing Of(IEnumerable<ProofStep> steps, Reasoner reasoner)
    {
        List<ProofStep> postings = [.. steps];
        var samePass = new Pairing(postings, reasoner, inSequence: false);
        return !postings.Exists(step => step is { Node: Post, Loops.IsEmpty: false }) || samePass.Works() ? samePass
            : new Pairing(postings, reasoner, inSequence: true) is var inSequence && inSequence.Works() ? inSequence
            : samePass;
    }

    /// <summary>
    /// A pairing that gives as many sends as it can some partner, where not enough is known to complete it.
    /// </summary>
    public static Pairing Tentative(IEnumerable<ProofStep> steps, Reasoner reasoner)
    {
        static int Paired(Pairing pairing) => pairing.Messages.DistinctBy(link => link.From).Count();

        List<ProofStep> postings = [.. steps];
        var samePass = new Pairing(postings, reasoner, inSequence: false);
        return
            Paired(samePass) < postings.Count(step => step.Node is Post { IsSend: true })
            && new Pairing(postings, reasoner, inSequence: true) is var inSequence
            && Paired(inSequence) > Paired(samePass)
            ? inSequence
            : samePass;
    }

    /// <summary>The condition that a receive's tag lets it take a message.</summary>
    public static Term Accepts(Term wanted, Term tag) =>
        Term.Or(Term.Equal(wanted, MpiConstants.AnyTag), Term.Equal(wanted, tag));

    /// <summary>The claim about a side that is left over, or the opposite.</summary>
    public static string HasPartner(PairingSide side) => $"every {side.Step} has a partner";

    /// <summary>Whether a visit that is left over shows a fault: no guess about loops can have been wrong.</summary>
    public bool IsExact(PairingSide side) =>
        Wildcards.IsEmpty
        && _sidesInLoops
            .Where(other =>
                other.Step.Node is Post == side.Step.Node is Post
                && (Accepts(other.Tag, side.Tag) != Term.False || side.Tag.Min < 0)
            )
            .All(other =>
                other.Step.Loops is [var only]
                && other.Cases.TrueForAll(each => Algebra.Root(each.Value, only.Counter) is not null)
                && other.Tag.Min >= 0
            );

    /// <summary>
    /// No message overtakes another that its receive would take, and no collective another on its communicator.
    /// </summary>
    public IEnumerable<Obligation> Order()
    {
        static IEnumerable<(Link, Link)> Pairs(IEnumerable<Link> links) =>
            Stretches
                .Smallest(links, link => [link.Own, link.Partner])
                .SelectMany(stretch => stretch.SelectMany(a => stretch.Select(b => (a, b))));

        var twins = new Twins();
        foreach (
            (Link first, Link second) in Pairs(Messages)
                .Concat(
                    Pairs([.. Parts, .. Together])
                        .Where(pair => pair.Item1.From != pair.Item1.To || pair.Item2.From != pair.Item2.To)
                )
        )
        {
            if (Accepts(second.To.Tag, first.From.Tag) == Term.False && second.To.Tag.IsInt && first.From.Tag.IsInt)
            {
                continue;
            }

            Visit partner = second.Partner.Map(twins.Later);
            Term crosses = Algebra.Unless(
                first.Own.Precedes(second.Own.Map(twins.Later)),
                first.Partner.Precedes(partner)
            );
            if (crosses != Term.False)
            {
                yield return new Obligation(
                    $"{second.From.Step} does not overtake {first.From.Step}",
                    Algebra.All([
                        crosses,
                        first.From.Step.Node is Post ? Term.Equal(first.Partner.Rank, partner.Rank) : Term.True,
                        Term.Equal(first.From.Context, twins.Later(second.From.Context)),
                        Accepts(partner.At(second.To.Tag), first.From.Tag),
                        first.Guard,
                        twins.Later(second.Guard),
                    ])
                );
            }
        }
    }

    private static Replacement Moving(PairingSide side, Term rank, ImmutableArray<Term> counters) =>
        new(
            side.Counters.Zip(counters).Append((Term.Rank, rank)).Where(each => each.Item1 != each.Item2).ToDictionary()
        );

    private static Term InRange(Term rank, ImmutableArray<Term> counters) =>
        Term.And(Term.Within(rank, 0, Term.Size), Algebra.All(counters.Select(counter => Term.AtMost(0, counter))));

    // For large N, no visit is left over and no pairs cross.
    private bool Works() =>
        Sides
            .Select(side => side.Open)
            .Concat(Order().Select(each => each.Violation))
            .All(failure => !_reasoner.IsPossible(Term.And(failure, Term.Less(ProofLimits.SweptSizes, Term.Size))));

    // In the order of the text, each side takes the first partners that are still free. In the same pass, its own
    // loop's come first.
    private List<Link> Pair(List<PairingSide> senders, List<PairingSide> receivers)
    {
        List<Link> links = [];
        LinkedList<PairingSide> free = new(receivers);
        foreach (PairingSide sender in senders)
        {
            while (free.First?.Value.Open == Term.False)
            {
                free.RemoveFirst();
            }

            IEnumerable<PairingSide> candidates = Enumerable
                .Range(0, sender.Step.Loops.Length + 1)
                .Reverse()
                .SelectMany(shared =>
                    free.Where(each =>
                        each.Open != Term.False && (_inSequence ? 0 : each.Step.SharedLoops(sender.Step)) == shared
                    )
                )
                .Where(each => !each.Tag.IsInt || !sender.Tag.IsInt || Accepts(each.Tag, sender.Tag) != Term.False);
            foreach (PairingSide receiver in candidates)
            {
                int before = links.Count;
                foreach (
                    (Case own, Case theirs) in sender.Cases.SelectMany(own =>
                        receiver.Cases.Select(theirs => (own, theirs))
                    )
                )
                {
                    if (sender.Open != Term.False && Join(sender, own, receiver, theirs) is { } link)
                    {
                        links.Add(link);
                    }
                }

                if (links.Count > before)
                {
                    Settle(sender);
                    Settle(receiver);
                }

                if (sender.Open == Term.False)
                {
                    break;
                }
            }
        }

        return links;
    }

    private Link? Join(PairingSide sender, Case own, PairingSide receiver, Case theirs)
    {
        (PassOrder sending, PassOrder receiving) = (OrderOf(sender, own), OrderOf(receiver, theirs));
        ImmutableArray<Term> passes = PassGuess.Partner(sending, receiving);
        Replacement there = Moving(receiver, own.Value, passes);
        Term meets = Algebra.All([
            Term.Equal(there.Apply(theirs.Value), Term.Rank),
            Accepts(there.Apply(receiver.Tag), sender.Tag),
            Term.Equal(there.Apply(receiver.Context), sender.Context),
        ]);
        Term free = Term.And(own.Guard, sender.Open);
        if (meets == Term.False || (IsHard(meets) && !_reasoner.IsPossible(Term.And(free, meets))))
        {
            return null;
        }

        Term guard = Needed(
            sender,
            free,
            [
                InRange(own.Value, passes),
                meets,
                there.Apply(theirs.Guard),
                there.Apply(Term.Restrict(receiver.Open, theirs.Guard)),
            ]
        );
        if (!_reasoner.IsPossible(guard))
        {
            return null;
        }

        // A receive counts as served only if the send that it points back to points at it.
        ImmutableArray<Term> origins = PassGuess.Partner(receiving, sending);
        Replacement back = Moving(sender, theirs.Value, origins);
        Term served = Needed(
            receiver,
            theirs.Guard,
            [
                InRange(theirs.Value, origins),
                Term.Equal(back.Apply(own.Value), Term.Rank),
                .. passes.Zip(receiver.Counters, (pass, counter) => Term.Equal(back.Apply(pass), counter)),
                back.Apply(guard),
            ]
        );
        (sender.Open, receiver.Open) = (Algebra.Unless(sender.Open, guard), Algebra.Unless(receiver.Open, served));
        return new Link(
            sender,
            receiver,
            guard,
            new Visit(receiver.Step, own.Value, passes[..receiver.Step.Loops.Length])
        )
        {
            Back = new Link(receiver, sender, served, new Visit(sender.Step, theirs.Value, origins)),
        };
    }

    // Products and divisions by variables make every question that holds them slow.
    private static bool IsHard(Term condition) =>
        condition
            .Subterms(each => each.IsRanked)
            .Exists(part =>
                part.Op is Op.Quotient or Op.Remainder && part.Args[1] is { IsInt: false, Op: not Op.Size }
            );

    // The conjunction, without the hard conditions that follow anyway. Each of those is settled once, by itself.
    private Term Needed(PairingSide side, Term given, Term[] conditions)
    {
        foreach (Term condition in conditions.TakeWhile(_ => given != Term.False))
        {
            if (IsHard(Term.And(given, condition)) && _reasoner.Implies(given, condition))
            {
                Settled.Add(
                    new Obligation(
                        $"the partner of {side.Step} is where it was sought",
                        Algebra.Unless(given, condition)
                    )
                );
            }
            else
            {
                given = Term.And(given, condition);
            }
        }

        return given;
    }

    private PassOrder OrderOf(PairingSide side, Case peer) => new(side, peer, _inSequence ? _reasoner : null);

    private void Settle(PairingSide side)
    {
        if (!_reasoner.IsPossible(side.Open))
        {
            Settled.Add(new Obligation(HasPartner(side), side.Open));
            side.Open = Term.False;
        }
    }
}
