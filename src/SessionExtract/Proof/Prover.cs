using SessionExtract.Checks;
using SessionExtract.Engine;
using SessionExtract.Findings;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Limits;
using SessionExtract.Proof.Farms;
using SessionExtract.Proof.Matching;
using SessionExtract.Proof.Sizes;
using SessionExtract.Solver;
using SessionExtract.Synthesis.Parametric;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof;

/// <summary>Proves an outline free of faults for as many N as it can. <c>docs/proofs.md</c> has the argument.</summary>
internal sealed class Prover(
    Outline outline,
    TreeFacts facts,
    SimulationOptions options,
    SizeFamily family,
    Reasoner reasoner
)
{
    private readonly RequestWaits _requests = new(outline);
    private Func<Term, IEnumerable<Term>> _factsAboutData = facts.About;
    private Pairing? _pairing;
    private FarmProof? _farm;
    private Term _warned = Term.False;

    /// <summary>If false, only freedom from deadlock is proved.</summary>
    public bool WantsData { get; init; } = true;

    public Theorem Prove()
    {
        Suppose(facts.About);
        List<ProofStep> exits = outline.Steps.FindAll(step => step.Node is Exit);
        Term succeeds = Algebra.All(
            exits
                .Select(exit => Term.Not(Fails(exit)))
                .Select(each => Term.And(each.Replace(Term.Rank, 0), each.Replace(Term.Rank, Term.Size - 1)))
        );
        Term accepted = Accepted(succeeds);
        var tally = new SizeTally(accepted, reasoner, restsOnGuesses: !outline.Guesses.IsEmpty);
        if (!WantsData)
        {
            tally.Exclude(
                Obligation.Gap("it would rest on an assumption", Term.True) with
                {
                    IsAboutData = true,
                },
                Term.True
            );
        }

        ImmutableArray<Phase> order = WithFarm(Order(tally));
        Term aborts = Algebra.Any(
            exits.Where(exit => exit.Node is Exit { Kind: ExitKind.Abort }).Select(exit => SizeTally.OfSize(exit.Guard))
        );
        return new Theorem
        {
            Sound = tally.Sound,
            DeadlockFree = Algebra.Unless(tally.DeadlockFree, tally.Faulty),
            Faulty =
                options.Buffering == Buffering.Any
                && outline.Farm is null
                && options.Ignored.IsEmpty
                && options.Assumed == Term.True
                    ? Algebra.Unless(tally.Faulty, aborts)
                    : Term.False,
            Refused = Term.Not(accepted),
            MayRefuse = exits
                .SelectMany(exit => Algebra.Decisions(Fails(exit)))
                .Select(test => test.Args[0])
                .Any(form => !Algebra.IsOfSize(form) && !form.Has(Traits.Input)),
            Suspect = tally.Suspect,
            Warned = _warned,
            Order = order,
            MergedOrder = () =>
                _pairing is { } pairing
                && pairing.Messages.CountBy(link => link.From).Any(each => each.Value > 1)
                && NewScheduler(pairing, mergesCases: true).Find(tally.DeadlockFree) is { } merged
                    ? WithFarm(merged)
                    : null,
            Succeeds = succeeds,
            Obligations = [.. tally.Obligations.Where(each => each.Violation != Term.False).Distinct()],
            Failures = [.. tally.Failures],
            Debts = [.. tally.Debts],
            Family = family,
            Premise = reasoner.Premise,
            FactsAbout = facts.About,
            FactsAboutData = _factsAboutData,
            Divisors = new RankDivisors(outline),
            Links = [.. _pairing?.Messages ?? []],
        };
    }

    /// <summary>Whether a run that breaks this rule could otherwise go on just the same.</summary>
    public static bool IsAboutData(FindingCode code) =>
        code
            is FindingCode.InvalidArgument
                or FindingCode.TypeMismatch
                or FindingCode.Truncation
                or FindingCode.BufferType
                or FindingCode.BufferOverflow
                or FindingCode.BufferRace
                or FindingCode.RmaRace
                or FindingCode.RmaEpoch
                or FindingCode.ResourceLeak;

    private static Term Fails(ProofStep exit) =>
        exit.Node is Exit { Kind: ExitKind.Leave, Status: var status }
            ? Term.And(exit.Guard, Term.Truth(exit.Close(status)))
            : exit.Guard;

    private static Obligation? Uncovered(ProofStep step) =>
        step.Node switch
        {
            Unsupported hole => Obligation.Gap(hole.Reason, step.Guard),
            Abandon { Request.Data: Origin { Kind: ObjectKind.PersistentRequest } } => null,
            Cancel or Abandon or Wait { Keeps: true } => Obligation.Gap(
                $"what {step} does can depend on timing",
                step.Guard
            ),
            Post { NeedsAll: true } => Obligation.Gap($"{step} is partitioned", step.Guard),
            Collective node when HasListedEdges(node) && Agreement.LopsidedEdge(step) is null => Obligation.Gap(
                $"the edges of the graph of {step} have no formula",
                step.Guard
            ),
            Posting when !step.Team.IsKnown => Obligation.Gap($"the communicator of {step} has no formula", step.Guard),
            Post
                when !step.Team.IsWhole
                    && step.Peer.Subterms(_ => true)
                        .Exists(part => part.Args.Append(part).Contains(MpiConstants.AnySource)) => Obligation.Gap(
                $"{step} takes a message from any member of a smaller communicator",
                step.Guard
            ),
            Post { Kind: PostKind.BufferedSend, IsSignal: false, Staging: null } => Obligation.Gap(
                $"whether the attached buffer has room for {step} depends on timing",
                step.Guard
            ) with
            {
                IsAboutData = true,
            },
            Post { Kind: PostKind.ReadySend } => Obligation.Gap(
                $"whether the receive is ready for {step} depends on timing",
                step.Guard
            ) with
            {
                IsAboutData = true,
            },
            Collective node
                when MpiCollective.Of(node).Family == CollectiveFamily.Neighbourhood && !Agreement.IsUniform(step) =>
                Obligation.Gap($"the amounts of {step} differ between neighbours", step.Guard) with
                {
                    IsAboutData = true,
                },
            Collective node
                when MpiCollective.Of(node).IsAnyOf(MpiCollective.IntercommCreate, MpiCollective.IntercommMerge)
                    || (node.Kind == MpiCollective.CommCreate && !step.Team.IsWhole) => Obligation.Gap(
                $"{step} is beyond the proof",
                step.Guard
            ),
            Post or Collective or Wait or Exit or Check or Touch or Epoch or RemoteAccess { Request: null } => null,
            _ => Obligation.Gap($"{step} is beyond the proof", step.Guard),
        };

    private static bool HasListedEdges(Collective node) =>
        node.Kind == MpiCollective.DistGraphCreateAdjacent
        || (
            MpiCollective.Of(node).Family == CollectiveFamily.Neighbourhood
            && Topologies.Kind(node.Arguments[0]) == Term.Int((long)TopologyKind.Graph)
        );

    private void Suppose(Func<Term, IEnumerable<Term>> known) =>
        reasoner.Suppose(Term.And(family.Premise, options.Assumed), term =>
            known(term).Concat(family.FactsAbout(term, Term.Size))
        );

    // A program that fails at every N does not fail because of N.
    private Term Accepted(Term succeeds)
    {
        Term flags = Algebra.All(
            facts.Reductions.Select(fact =>
                Algebra.Possibly(fact, form => !Algebra.IsOfSize(form) && form.Op != Op.Apply)
            )
        );
        Term accepted = SizeTally.OfSize(
            Term.And(Algebra.Possibly(succeeds, form => !Algebra.IsOfSize(form) && form.Op != Op.Apply), flags)
        );
        return accepted == Term.False ? Term.True : accepted;
    }

    private ImmutableArray<Phase> Order(SizeTally tally)
    {
        var windows = new WindowAccesses(outline, facts);
        ILookup<bool, Obligation> checks = Checks()
            .ToLookup(each => each.IsAboutData && facts.IsReceived(each.Violation));
        IEnumerable<Obligation> gaps = outline
            .Steps.Select(Uncovered)
            .OfType<Obligation>()
            .Concat(outline.Gaps.Concat(_requests.Gaps).Select(gap => Obligation.Gap(gap.Reason, gap.Guard)));
        if (!tally.Discharge(gaps.Concat(windows.Locks())) || !tally.Discharge(checks[false]))
        {
            return [];
        }

        _farm = outline.Farm is { } farm ? new FarmProof(outline, farm, reasoner) : null;
        if (!tally.Discharge(_farm?.Claims ?? []))
        {
            return [];
        }

        Pairing pairing = Pairing.Of(
            outline.Paired.Where(step =>
                Uncovered(step) is not { IsAboutData: false } && Term.And(step.Guard, tally.DeadlockFree) != Term.False
            ),
            reasoner
        );
        tally.Obligations.AddRange(pairing.Settled);
        _pairing = pairing;
        if (
            !tally.Discharge(
                pairing
                    .Sides.Where(side => side.Open != Term.False)
                    .Select(side => new Obligation(Pairing.HasPartner(side), side.Open, pairing.IsExact(side)))
            )
        )
        {
            return [];
        }

        int failures = tally.Failures.Count;
        if (!tally.Discharge(pairing.Order()))
        {
            return [];
        }

        var values = new MessageValues(outline, pairing);
        ILookup<bool, Obligation> agreements = Agreements(pairing, inOrder: tally.Failures.Count == failures)
            .ToLookup(each => each.IsAboutData && facts.IsReceived(each.Violation));
        ImmutableArray<Phase> order =
            tally.Discharge(values.Confirmations())
            && tally.Discharge(agreements[false])
            && tally.Discharge(_requests.Completions())
            && tally.Discharge(pairing.Wildcards.Isolation(pairing, _requests))
            && tally.Discharge(ExitsAfterWildcards(pairing))
                ? Schedule(pairing, tally)
                : [];

        // The pairing is now known to be the true one, so what it says of received values can be used.
        if (outline.Received.Count > 0)
        {
            Func<Term, IEnumerable<Term>> received = values.Facts();
            Suppose(_factsAboutData = term => facts.About(term).Concat(received(term)));
        }

        tally.Discharge(
            checks[true]
                .Concat(agreements[true])
                .Concat(_requests.BufferUses(facts))
                .Concat(windows.Accesses())
                .Concat(AttachedRoom())
                .Concat(outline.Steps.SelectMany(OwnBlocks.StayApart))
                .TakeWhile(_ => tally.Sound != Term.False)
        );
        return order;
    }

    private ImmutableArray<Phase> WithFarm(ImmutableArray<Phase> order) =>
        [
            .. order.Select(phase =>
                phase is Transfer { Node: Collective node } meeting && node.Kind == Farm.Kind
                    ? meeting with
                    {
                        Ranks = [outline.Farm!.Hub],
                        Dialogues = _farm!.Dialogues,
                    }
                    : phase
            ),
        ];

    // It is enough that the attached buffer holds all the messages that a rank ever puts in it.
    private IEnumerable<Obligation> AttachedRoom()
    {
        Term total = 0;
        foreach (ProofStep step in outline.Steps)
        {
            if (step.Node is Post { Staging: var (bytes, room) })
            {
                Term passes = step.Loops.Aggregate(Term.One, (all, loop) => all * Term.Greatest(loop.Trips, 0));
                total += Term.Ite(
                    step.Loops.IsEmpty ? step.Guard : Term.True,
                    passes * Term.Greatest(step.Close(bytes), 0),
                    0
                );
                yield return new Obligation(
                    $"the attached buffer has room for the message of {step}",
                    Term.And(step.Guard, total.Has(Traits.Variable) ? Term.True : Term.Less(step.Close(room), total))
                )
                {
                    IsAboutData = true,
                };
            }
        }
    }

    private IEnumerable<Obligation> ExitsAfterWildcards(Pairing pairing) =>
        outline
            .Steps.Where(step =>
                (!pairing.Wildcards.IsEmpty || _farm is not null) && step.Node is Exit && facts.IsReceived(Fails(step))
            )
            .Select(exit => Obligation.Gap($"whether {exit} is reached may depend on a wildcard's match", Fails(exit)));

    private IEnumerable<Obligation> Checks()
    {
        foreach (ProofStep step in outline.Steps)
        {
            if (step.Node is Check check && !options.Ignored.Contains(check.Code))
            {
                Term broken = step.Close(check.Broken);
                Term violation = Term.And(
                    check.IsGap
                        || check.Proviso is not null
                        || (check.Subject is not null && broken.Has(Traits.Unknown | Traits.Function))
                            ? new Credit(check.Code, check).For(broken)
                        : check.OnlyIfKnown
                            ? facts.WhereKnown(
                                new Breach(broken, [.. check.Values.Select(step.Close)]),
                                check.Code,
                                step
                            )
                        : broken,
                    step.Guard
                );
                if (check.Code == FindingCode.ResourceLeak)
                {
                    if (reasoner.IsPossible(violation))
                    {
                        _warned = Term.Or(_warned, SizeTally.OfSize(violation));
                    }

                    continue;
                }

                yield return new Obligation(
                    $"{step} is free of '{Rule.Of(check.Code).Name}'",
                    violation,
                    !(check.OnlyIfKnown && broken.Has(Traits.Unknown))
                )
                {
                    IsAboutData = IsAboutData(check.Code),
                };
            }
        }
    }

    private IEnumerable<Obligation> Agreements(Pairing pairing, bool inOrder)
    {
        // Only a pairing that is known to be the true one can show a fault.
        bool IsExact(Link link) =>
            inOrder && (link.From == link.To ? pairing.Parts.Count == 0 : pairing.IsExact(link.From));

        var agreement = new Agreement(facts, options.Ignored);
        IEnumerable<Obligation> ofData = pairing
            .Together.Select(link => agreement.OfData(link, link))
            .Concat(
                pairing
                    .Parts.GroupBy(link => link.To)
                    .SelectMany(parts =>
                        parts.SelectMany(sender => parts.Select(receiver => agreement.OfData(sender, receiver)))
                    )
            );
        return
        [
            .. pairing
                .Messages.SelectMany(link => agreement.OfMessages(link, IsExact(link)))
                .Select(each => each with { IsAboutData = true }),
            .. (_farm?.Links() ?? [])
                .SelectMany(link => agreement.OfMessages(link, isExact: false))
                .Select(each => each with { IsAboutData = true }),
            .. pairing.Together.Concat(pairing.Parts).SelectMany(link => agreement.OfCollectives(link, IsExact(link))),
            .. outline.Steps.Select(Agreement.LopsidedEdge).OfType<Obligation>(),
            .. ofData.Select(each => each with { IsAboutData = true }),
        ];
    }

    private Scheduler NewScheduler(Pairing pairing, bool mergesCases) =>
        new(pairing, _requests, reasoner, mergesCases) { HasHeight = family == SizeFamily.PowersOfTwo };

    private ImmutableArray<Phase> Schedule(Pairing pairing, SizeTally tally)
    {
        static Term From(int floor) => Term.AtMost(floor, Term.Size);
        static Term Parity(int rest) => Term.And(From(2), Term.Equal(Term.Size % 2, rest));

        Scheduler scheduler = NewScheduler(pairing, mergesCases: false);
        (Term paired, ImmutableArray<Phase>? order) = (tally.DeadlockFree, null);
        bool Works(Term sizes) =>
            reasoner.IsPossible(Term.And(sizes, paired))
            && (order = scheduler.Find(Term.And(sizes, paired))) is not null;

        Term sizes =
            Works(Term.True) ? Term.True
            : Works(From(2)) ? From(2)
            : Works(From(ProofLimits.Floors[^1])) ? ProofLimits.Floors.Select(From).First(Works)
            : Array.Find([Parity(0), Parity(1)], Works) ?? Term.False;
        if (sizes != Term.True)
        {
            tally.Exclude(
                new Obligation(
                    $"no cycle of waiting goes through {string.Join(" and ", scheduler.Cycle.Take(2))}",
                    Term.False
                ),
                Term.Not(sizes)
            );
        }

        if (sizes != Term.False)
        {
            tally.Obligations.AddRange(scheduler.Obligations);
            return order!.Value;
        }

        List<Link> cycle = pairing.Messages.FindAll(link => scheduler.Cycle.Contains(link.From.Step));
        if (
            pairing.Wildcards.IsEmpty
            && !cycle.Exists(link => link.From.Step.Node is Post { Kind: PostKind.BufferedSend })
        )
        {
            tally.Convict(WaitCycle.Sizes(cycle, paired, _requests, reasoner));
        }

        return [];
    }
}
