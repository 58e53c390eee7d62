using SessionExtract.Limits;
using SessionExtract.Proof.Sizes;
using SessionExtract.Solver;
using SessionExtract.Terms;

namespace SessionExtract.Proof;

/// <summary>The counts that are left while the obligations are tried, one after another.</summary>
/// <param name="accepted">The counts that the program does not refuse.</param>
/// <param name="reasoner">Looks for counter-examples.</param>
/// <param name="restsOnGuesses">
/// Whether a counter-example may be the fault of a guess that is not confirmed yet.
/// </param>
internal sealed class SizeTally(Term accepted, Reasoner reasoner, bool restsOnGuesses)
{
    private Term _faulty = Term.False;

    /// <summary>Where every claim so far holds.</summary>
    public Term Sound { get; private set; } = Term.True;

    /// <summary>Where all hold that are not about data.</summary>
    public Term DeadlockFree { get; private set; } = Term.True;

    public Term Faulty => restsOnGuesses ? Term.And(_faulty, DeadlockFree) : _faulty;

    public Term Suspect { get; private set; } = Term.False;

    public List<Obligation> Obligations { get; } = [];

    public List<Debt> Debts { get; } = [];

    public List<(Obligation Obligation, Term Sizes)> Failures { get; } = [];

    public static Term OfSize(Term condition) => Algebra.Possibly(condition, form => !Algebra.IsOfSize(form));

    /// <summary>Takes away the N at which a claim may fail. False once nothing is left to prove.</summary>
    public bool Discharge(IEnumerable<Obligation> obligations)
    {
        foreach (Obligation whole in obligations)
        {
            Obligation obligation = whole with { Violation = Credit.Granted(whole.Violation) };
            Debts.AddRange(Credit.DebtsIn(whole));
            Obligations.Add(obligation);
            Term violation = Term.And(obligation.Violation, obligation.IsAboutData ? Sound : DeadlockFree);
            if (!obligation.Given.IsEmpty)
            {
                Bound(obligation, violation);
            }
            else if (reasoner.IsPossible(violation))
            {
                Fail(obligation, violation);
            }

            if (DeadlockFree == Term.False)
            {
                return false;
            }
        }

        return true;
    }

    public void Exclude(Obligation obligation, Term sizes)
    {
        Failures.Add((obligation, sizes));
        Sound = Algebra.Unless(Sound, sizes);
        if (!obligation.IsAboutData)
        {
            DeadlockFree = Algebra.Unless(DeadlockFree, sizes);
        }
    }

    public void Convict(Term sizes) => _faulty = Term.Or(_faulty, sizes);

    // Without one formula for the violation, the counts that fail can only be hemmed in: from above, or else from
    // below.
    private void Bound(Obligation obligation, Term violation)
    {
        bool HoldsFor(Term sizes) =>
            violation == Term.False || reasoner.Implies(obligation.Given, Term.Not(Term.And(violation, sizes)));

        if (HoldsFor(Term.True))
        {
            return;
        }

        if (
            ProofLimits
                .Floors.Select(floor => Term.Less(Term.Size, floor))
                .FirstOrDefault(few => HoldsFor(Term.Not(few))) is
            { } small
        )
        {
            Exclude(obligation, small);
            return;
        }

        (long good, long bad) = (1, HoldsFor(Term.AtMost(Term.Size, ProofLimits.SweptSizes)) ? int.MaxValue : 2);
        while (bad - good > 1)
        {
            long middle = Math.Min((good + bad) / 2, good * ProofLimits.SweptSizes);
            (good, bad) = HoldsFor(Term.AtMost(Term.Size, middle)) ? (middle, bad) : (good, middle);
        }

        Exclude(obligation, Term.Less(good, Term.Size));
        Suspect = Term.Or(Suspect, Term.Equal(Term.Size, bad));
    }

    private void Fail(Obligation obligation, Term violation)
    {
        Term bounds = OfSize(violation);
        (Term witnessed, Term possible) =
            obligation.IsGap && !bounds.IsInt
                ? new SizeProjection(Term.False, bounds)
                : SizeProjection.Of(violation, reasoner);
        Exclude(
            obligation,
            reasoner.IsPossible(Algebra.Unless(violation, accepted)) ? possible : Term.And(possible, accepted)
        );
        if (!obligation.IsGap)
        {
            Suspect = Term.Or(Suspect, witnessed);
        }

        if (obligation.IsFault && !obligation.Violation.Has(Traits.Approximate))
        {
            Convict(witnessed);
            if (!restsOnGuesses)
            {
                DeadlockFree = Algebra.Unless(DeadlockFree, witnessed);
            }
        }
    }
}
