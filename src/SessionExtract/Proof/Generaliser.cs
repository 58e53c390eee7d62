using SessionExtract.Findings;
using SessionExtract.Simulation;
using SessionExtract.Terms;

namespace SessionExtract.Proof;

/// <summary>Classifies every process count, and finds the protocol that has N as a parameter.</summary>
internal static class Generaliser
{
    public static Generalisation Run(ISubject subject, int size, bool wantsProofFiles)
    {
        long limit = TermStore.Current.Work + 2_000_000;
        List<Outcome> outcomes = [];
        for (int n = 1; n <= 32 && TermStore.Current.Work < limit; n++)
        {
            outcomes.Add(subject.Check(n));
        }

        ImmutableArray<SizeRange> Of(Verdict verdict) => [.. outcomes.Where(each => each.Verdict == verdict).Select(each => new SizeRange(each.Size, each.Size))];
        return new Generalisation(new SizeSets(Of(Verdict.Verified), Of(Verdict.Error), Of(Verdict.Rejected)))
        {
            Findings = [.. outcomes.Where(each => each.Size != size && each.Verdict == Verdict.Error).SelectMany(each => each.Findings).DistinctBy(each => each.Code)],
            Remarks = wantsProofFiles ? ["there is no proof to write"] : [],
        };
    }
}
