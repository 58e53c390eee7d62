using SessionExtract.Checks;
using SessionExtract.Engine;
using SessionExtract.Findings;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Limits;
using SessionExtract.Proof.Matching;
using SessionExtract.Proof.Sizes;
using SessionExtract.Solver;
using SessionExtract.Synthesis.Parametric;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof;

/// <summary>Proves a tree free of faults for as many N as it can. <c>docs/proofs.md</c> has the argument.</summary>
internal sealed class Prover(
    Outline outline,
    TreeFacts facts,
    SimulationOptions options,
    SizeFamily family,
    Reasoner reasoner
)
{
    private readonly List<Obligation> _obligations = [];
    private readonly List<(Obligation, Term)> _failures = [];
    private List<Link> _links = [];
    private Term _sound = Term.True;
    private Term _faulty = Term.False;
    private Term _suspect = Term.False;
    private Term _warned = Term.False;
    private Term _accepted = Term.True;

    /// <summary>
    /// Tries all counts, and if that leaves only a few, the families that the program's divisors suggest.
    /// </summary>
    public static Theorem Run(CommTree tree, SimulationOptions options, Reasoner reasoner)
    {
        try
        {
            var facts = new TreeFacts(tree);
            reasoner.Suppose(options.Assumed, facts.About);
            var outline = new Outline(tree, reasoner, facts);
            Theorem Prove(SizeFamily family) => new Prover(outline, facts, options, family, reasoner).Prove();
            bool IsWide(Theorem theorem) =>
                reasoner.IsPossible(Term.And(theorem.Sound, Term.Less(ProofLimits.SweptSizes, Term.Size)));

            Theorem general = Prove(SizeFamily.All);
            return IsWide(general) || general.Failures.Any(each => each.Obligation.IsGap) ? general
                : general.Divisors!.Families.Select(Prove).FirstOrDefault(IsWide) is { } narrow
                    ? narrow with
                    {
                        Faulty = general.Faulty,
                    }
                : general;
        }
        catch (NoProofException obstacle)
        {
            return new Theorem { Obstacle = obstacle.Message };
        }
    }

    private Theorem Prove()
    {
        reasoner.Suppose(Term.And(family.Premise, options.Assumed), term =>
            facts.About(term).Concat(family.FactsAbout(term, Term.Size))
        );
        List<ProofStep> exits = outline.Steps.FindAll(step => step.Node is Exit);
        Term succeeds = Algebra.All(
            exits
                .Select(exit => Term.Not(Fails(exit)))
                .Select(each => Term.And(each.Replace(Term.Rank, 0), each.Replace(Term.Rank, Term.Size - 1)))
        );
        _accepted = Accepted(succeeds);
        ImmutableArray<Phase> order = Order();
        Term aborts = Algebra.Any(
            exits.Where(exit => exit.Node is Exit { Kind: ExitKind.Abort }).Select(exit => OfSize(exit.Guard))
        );
        return new Theorem
        {
            Sound = _sound,
            Faulty =
                options.Buffering == Buffering.Any && options.Ignored.IsEmpty && options.Assumed == Term.True
                    ? Algebra.Unless(_faulty, aborts)
                    : Term.False,
            Refused = Term.Not(_accepted),
            MayRefuse = exits
                .SelectMany(exit => Algebra.Decisions(Fails(exit)))
                .Select(test => test.Args[0])
                .Any(form => !Algebra.IsOfSize(form) && !form.Has(Traits.Input)),
            Suspect = _suspect,
            Warned = _warned,
            Order = order,
            Succeeds = succeeds,
            Obligations = [.. _obligations.Where(each => each.Violation != Term.False).Distinct()],
            Failures = [.. _failures],
            Family = family,
            Premise = reasoner.Premise,
            FactsAbout = facts.About,
            Divisors = new RankDivisors(outline),
            Links = [.. _links],
        };
    }

    private static Term OfSize(Term condition) => Algebra.Possibly(condition, form => !Algebra.IsOfSize(form));

    private static Term Fails(ProofStep exit) =>
        exit.Node is Exit { Kind: ExitKind.Leave, Status: var status }
            ? Term.And(exit.Guard, Term.Truth(exit.Close(status)))
            : exit.Guard;

    private static string? Uncovered(ProofStep step) =>
        step.Node switch
        {
            Unsupported hole => hole.Reason,
            Abandon { Request.Data: Origin { Kind: ObjectKind.PersistentRequest } } => null,
            Probe
            or Cancel
            or Abandon
            or Wait { IsPoll: true }
            or Wait { Keeps: true }
            or Wait { Mode: not WaitMode.All } => $"what {step} does can depend on timing",
            Post { Kind: PostKind.BufferedSend or PostKind.ReadySend } =>
                $"{step} depends on timing or on buffer space",
            Post { NeedsAll: true } => $"{step} is partitioned",
            Posting when !step.Team.IsKnown => $"the communicator of {step} has no formula",
            Post post
                when !step.Team.IsWhole
                    && step.Close(post.Peer)
                        .Subterms(_ => true)
                        .Exists(part => part.Args.Append(part).Contains(MpiConstants.AnySource)) =>
                $"{step} takes a message from any member of a smaller communicator",
            Collective node
                when MpiCollective.Of(node).Family is CollectiveFamily.Window or CollectiveFamily.Neighbourhood
                    || MpiCollective
                        .Of(node)
                        .IsAnyOf(
                            MpiCollective.IntercommCreate,
                            MpiCollective.IntercommMerge,
                            MpiCollective.DistGraphCreateAdjacent
                        )
                    || (node.Kind == MpiCollective.CommCreate && !step.Team.IsWhole) => $"{step} is beyond the proof",
            Post or Collective or Wait or Exit or Check or Touch => null,
            _ => $"{step} is beyond the proof",
        };

    // A program that fails at every N does not fail because of N.
    private Term Accepted(Term succeeds)
    {
        Term flags = Algebra.All(
            facts.Reductions.Select(fact =>
                Algebra.Possibly(fact, form => !Algebra.IsOfSize(form) && form.Op != Op.Apply)
            )
        );
        Term accepted = OfSize(
            Term.And(Algebra.Possibly(succeeds, form => !Algebra.IsOfSize(form) && form.Op != Op.Apply), flags)
        );
        return accepted == Term.False ? Term.True : accepted;
    }

    private ImmutableArray<Phase> Order()
    {
        var requests = new RequestWaits(outline);
        ILookup<bool, ProofStep> covered = outline.Steps.ToLookup(step => Uncovered(step) is null);
        IEnumerable<(Term Guard, string Reason)> gaps = covered[false]
            .Select(step => (step.Guard, Uncovered(step)!))
            .Concat(outline.Gaps)
            .Concat(requests.Gaps);
        if (!Discharge(gaps.Select(gap => new Obligation(gap.Reason, gap.Guard) { IsGap = true })))
        {
            return [];
        }

        if (!Discharge(Checks()))
        {
            return [];
        }

        var pairing = new Pairing(
            covered[true].Where(step => step.Node is Posting && Term.And(step.Guard, _sound) != Term.False),
            reasoner
        );
        _obligations.AddRange(pairing.Settled);
        _links = pairing.Messages;
        return
            Discharge(
                pairing
                    .Sides.Where(side => side.Open != Term.False)
                    .Select(side => new Obligation(Pairing.HasPartner(side), side.Open, pairing.IsExact(side)))
            )
            && Discharge(Agreements(pairing))
            && Discharge(requests.Obligations(facts))
            && Discharge(pairing.Wildcards.Isolation(pairing, requests))
            && Discharge(
                outline
                    .Steps.Where(step =>
                        !pairing.Wildcards.IsEmpty && step.Node is Exit && facts.IsReceived(Fails(step))
                    )
                    .Select(exit => new Obligation(
                        $"whether {exit} is reached may depend on a wildcard's match",
                        Fails(exit)
                    )
                    {
                        IsGap = true,
                    })
            )
            ? Schedule(new Scheduler(outline, pairing, requests, reasoner), pairing, requests)
            : [];
    }

    private IEnumerable<Obligation> Checks()
    {
        foreach (ProofStep step in outline.Steps)
        {
            if (step.Node is Check check && !options.Ignored.Contains(check.Code))
            {
                Term broken = step.Close(check.Broken);
                Term violation = Term.And(
                    check.OnlyIfKnown
                        ? facts.WhereKnown(new Breach(broken, [.. check.Values.Select(step.Close)]))
                        : broken,
                    step.Guard
                );
                if (check.Code == FindingCode.ResourceLeak)
                {
                    if (reasoner.IsPossible(violation))
                    {
                        _warned = Term.Or(_warned, OfSize(violation));
                    }

                    continue;
                }

                yield return new Obligation(
                    $"{step} is free of '{Rule.Of(check.Code).Name}'",
                    violation,
                    !(check.OnlyIfKnown && broken.Has(Traits.Unknown))
                );
            }
        }
    }

    private IEnumerable<Obligation> Agreements(Pairing pairing)
    {
        int failures = _failures.Count;
        foreach (Obligation each in pairing.Order())
        {
            yield return each;
        }

        // Only a pairing that is known to be the true one can show a fault.
        bool IsExact(Link link) => link.From == link.To ? pairing.Parts.Count == 0 : pairing.IsExact(link.From);
        bool inOrder = _failures.Count == failures;
        var agreement = new Agreement(facts, options.Ignored);
        IEnumerable<Obligation> all = pairing
            .Messages.SelectMany(link => agreement.OfMessages(link, inOrder && IsExact(link)))
            .Concat(
                pairing
                    .Together.Concat(pairing.Parts)
                    .SelectMany(link => agreement.OfCollectives(link, inOrder && IsExact(link)))
            )
            .Concat(pairing.Together.Select(link => agreement.OfData(link, link)))
            .Concat(
                pairing
                    .Parts.GroupBy(link => link.To)
                    .SelectMany(parts =>
                        parts.SelectMany(sender => parts.Select(receiver => agreement.OfData(sender, receiver)))
                    )
            );
        foreach (Obligation each in all)
        {
            yield return each;
        }
    }

    // Takes from the sound N those at which a claim may fail. False once none are left.
    private bool Discharge(IEnumerable<Obligation> obligations)
    {
        foreach (Obligation obligation in obligations)
        {
            _obligations.Add(obligation);
            Term violation = Term.And(obligation.Violation, _sound);
            if (!reasoner.IsPossible(violation))
            {
                continue;
            }

            Term bounds = OfSize(violation);
            (Term witnessed, Term possible) =
                obligation.IsGap && !bounds.IsInt
                    ? new SizeProjection(Term.False, bounds)
                    : SizeProjection.Of(violation, reasoner);
            if (!reasoner.IsPossible(Algebra.Unless(violation, _accepted)))
            {
                possible = Term.And(possible, _accepted);
            }

            _failures.Add((obligation, possible));
            _sound = Algebra.Unless(_sound, possible);
            if (!obligation.IsGap)
            {
                _suspect = Term.Or(_suspect, witnessed);
            }

            if (obligation.IsFault && !obligation.Violation.Has(Traits.Approximate))
            {
                _faulty = Term.Or(_faulty, witnessed);
            }

            if (_sound == Term.False)
            {
                return false;
            }
        }

        return true;
    }

    private ImmutableArray<Phase> Schedule(Scheduler scheduler, Pairing pairing, RequestWaits requests)
    {
        Term From(int floor) => Term.AtMost(floor, Term.Size);
        Term Parity(int rest) => Term.And(From(2), Term.Equal(Term.Size % 2, rest));
        ImmutableArray<Phase>? order = null;
        bool Works(Term sizes) =>
            reasoner.IsPossible(Term.And(sizes, _sound))
            && (order = scheduler.Find(Term.And(sizes, _sound))) is not null;

        Term sizes =
            Works(Term.True) ? Term.True
            : Works(From(2)) ? From(2)
            : Works(From(ProofLimits.Floors[^1])) ? ProofLimits.Floors.Select(From).First(Works)
            : Array.Find([Parity(0), Parity(1)], Works) ?? Term.False;
        if (sizes != Term.True)
        {
            _failures.Add(
                (
                    new Obligation(
                        $"no cycle of waiting goes through {string.Join(" and ", scheduler.Cycle.Take(2))}",
                        Term.False
                    ),
                    Term.Not(sizes)
                )
            );
        }

        if (sizes == Term.False && pairing.Wildcards.IsEmpty)
        {
            _faulty = Term.Or(
                _faulty,
                WaitCycle.Sizes(
                    pairing.Messages.FindAll(link => scheduler.Cycle.Contains(link.From.Step)),
                    _sound,
                    requests,
                    reasoner
                )
            );
        }

        _sound = Term.And(_sound, sizes);
        if (sizes == Term.False)
        {
            return [];
        }

        _obligations.AddRange(scheduler.Obligations);
        return order!.Value;
    }
}
