using SessionExtract.Proof.Matching;
using SessionExtract.Proof.Sizes;
using SessionExtract.Solver;
using SessionExtract.Terms;

namespace SessionExtract.Proof;

/// <summary>
/// Shows a cycle of waiting for a whole range of N: among some messages, each has an end that is posted only after
/// another has finished.
/// </summary>
internal static class WaitCycle
{
    /// <summary>
    /// Counts at which some of these messages exist and none can be the first, if nothing is buffered.
    /// </summary>
    public static Term Sizes(List<Link> messages, Term paired, RequestWaits requests, Reasoner reasoner)
    {
        List<Link> ends = [.. messages, .. messages.Select(link => link.Back!)];
        Term IsHeldUp(Visit visit) =>
            Algebra.Any(
                ends.Select(end =>
                {
                    var earlier = new Visit(end.From.Step, visit.Rank, PassGuess.Solve(visit, end.From.Step, _ => []));
                    return Term.And(requests.IsDone(earlier, visit), earlier.At(end.Guard));
                })
            );

        Term exist = Term.And(paired, Algebra.Any(messages.Select(link => link.Guard)));
        Term free = Term.And(
            paired,
            Algebra.Any(
                messages.Select(link => Algebra.Unless(link.Guard, Term.Or(IsHeldUp(link.Own), IsHeldUp(link.Partner))))
            )
        );
        return exist.Has(Traits.Approximate)
            ? Term.False
            : Algebra.Unless(SizeProjection.Of(exist, reasoner).Witnessed, SizeProjection.Of(free, reasoner).Possible);
    }
}
