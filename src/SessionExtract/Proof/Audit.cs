using SessionExtract.Checks;
using SessionExtract.Engine;
using SessionExtract.Findings;
using SessionExtract.Limits;
using SessionExtract.Solver;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof;

/// <summary>
/// Takes up what a theorem has on credit. Each claim is proved, outright or within bounds on the inputs, or else keeps
/// counts from being safe.
/// </summary>
internal sealed class Audit
{
    private readonly Reasoner _reasoner;
    private readonly List<CheckDoubt> _doubts = [];
    private readonly List<Obligation> _proved = [];
    private readonly List<(Obligation, Term)> _failures = [];
    private readonly ImmutableArray<CheckDoubt> _simulated;
    private readonly Term _runs;
    private Term _bounds = Term.True;

    /// <param name="simulated">
    /// What a simulation has left undecided.  It shows which claims a condition may settle.
    /// </param>
    public Audit(Theorem theorem, ImmutableArray<CheckDoubt> simulated, Reasoner reasoner)
    {
        _reasoner = reasoner;
        _simulated = simulated;
        _runs = Algebra.Unless(theorem.Succeeds, theorem.Refused);
        Settled = simulated.Any(doubt => doubt.State == CheckState.Suspected) ? Term.False : theorem.Sound;
        (Term premise, Func<Term, IEnumerable<Term>> facts) = (reasoner.Premise, reasoner.FactsAbout);
        if (!theorem.Debts.IsEmpty)
        {
            reasoner.Suppose(theorem.Premise, term =>
                theorem
                    .FactsAboutData(term)
                    .Concat(theorem.Family.FactsAbout(term, Term.Size))
                    .Append(KnownBounds.Of(term))
            );
        }

        foreach (Debt debt in theorem.Debts)
        {
            Term violation = Algebra.All([
                Algebra.Factored(debt.Obligation.Violation),
                Algebra.RowBounds(debt.Obligation.Violation),
                theorem.Sound,
                Term.Not(theorem.Refused),
                theorem.Succeeds,
            ]);
            Term open =
                Settled == Term.False
                    ? Term.True
                    : Budget.Try(ProofLimits.DebtBudget, () => OpenCounts(debt, violation)) ?? Term.True;
            if (open != Term.False)
            {
                Settled = Algebra.Unless(Settled, open);
                _failures.Add((debt.Obligation, open));
                _doubts.Add(
                    new CheckDoubt(
                        CheckState.Open,
                        new Fault(debt.Credit.Code, $"it was not shown that {debt.Obligation.Claim}", debt.Credit.Call)
                    )
                    {
                        IsGap = true,
                    }
                );
            }
        }

        if (!theorem.Debts.IsEmpty)
        {
            reasoner.Suppose(premise, facts);
        }

        Theorem = theorem with
        {
            Obligations = [.. theorem.Obligations, .. _proved],
            Failures = [.. theorem.Failures, .. _failures],
        };
    }

    /// <summary>The theorem with the claims that were tried here.</summary>
    public Theorem Theorem { get; }

    /// <summary>The sound counts at which nothing is left on credit.</summary>
    public Term Settled { get; }

    /// <summary>The conditions that those rest on, and the claims that stay open at the others.</summary>
    public ImmutableArray<CheckDoubt> Doubts => [.. _doubts];

    // A bound that names N is better than the one that was found for a single count.
    private IEnumerable<Term> Conditions(Debt debt, Term violation)
    {
        if (
            InputBounds.Floors(violation, condition => _reasoner.IsPossible(Term.And(condition, _bounds))) is { } floors
        )
        {
            yield return floors;
        }

        Term found = Algebra.All(
            _simulated
                .Where(doubt =>
                    doubt.Fault.Code == debt.Credit.Code
                    && doubt.Fault.Calls.Any(call => call.Site.Span == debt.Credit.Call.Site.Span)
                )
                .Select(doubt => doubt.Condition)
        );
        if (found == Term.True)
        {
            yield break;
        }

        if (
            debt.Credit.Code == FindingCode.BufferOverflow
            && InputBounds.Ceilings(debt.Obligation.Violation, 2, _reasoner.IsPossible) is { } ceilings
        )
        {
            yield return ceilings;
        }

        yield return found;
    }

    private Term OpenCounts(Debt debt, Term violation)
    {
        if (!_reasoner.IsPossible(Term.And(violation, _bounds)))
        {
            _proved.Add(debt.Obligation with { Violation = Term.And(violation, _bounds) });
            return Term.False;
        }

        var doubt = new CheckDoubt(
            CheckState.Conditional,
            new Fault(debt.Credit.Code, debt.Obligation.Claim, debt.Credit.Call)
        );
        if (debt.Credit.Call is Check { Proviso: { } proviso })
        {
            _doubts.Add(doubt with { Proviso = proviso });
            return Term.False;
        }

        foreach (
            Term condition in Conditions(debt, violation).Where(each => !each.Has(Traits.Ranked | Traits.Variable))
        )
        {
            // A bound under which the program refuses to run would settle every claim.
            if (
                !_reasoner.IsPossible(Algebra.All([violation, _bounds, condition]))
                && _reasoner.IsPossible(Algebra.All([_runs, _bounds, condition]))
            )
            {
                _doubts.Add(doubt with { Condition = condition });
                _bounds = Term.And(_bounds, condition);
                _proved.Add(debt.Obligation with { Violation = Term.And(violation, _bounds) });
                return Term.False;
            }
        }

        // The smallest counts often need conditions of their own, which simulation finds.
        Term sizes = SizeTally.OfSize(violation);
        return
            ProofLimits
                .Floors.Select(floor => Term.Less(Term.Size, floor))
                .FirstOrDefault(small => !_reasoner.IsPossible(Algebra.Unless(Term.And(violation, _bounds), small)))
                is { } few
            ? Term.And(sizes, few)
            : sizes;
    }
}
