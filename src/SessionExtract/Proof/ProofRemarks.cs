using SessionExtract.Findings;
using SessionExtract.Limits;
using SessionExtract.Proof.Sizes;
using SessionExtract.Terms;

namespace SessionExtract.Proof;

/// <summary>What the sets of counts do not say: why there is no proof, or why it holds for so few.</summary>
internal static class ProofRemarks
{
    public static IEnumerable<string> Of(Theorem theorem, SizeSurvey survey, int size)
    {
        SizeSets sizes = survey.Sizes;
        bool IsIn(ImmutableArray<SizeRange> ranges, int count) => ranges.Any(range => range.Contains(count));
        if (sizes.Proved && theorem.Family != SizeFamily.All && theorem.Family != SizeFamily.PowersOfTwo)
        {
            yield return $"the proof holds whenever N is {theorem.Family.Name}";
        }

        if (survey.RefusesProvedSize)
        {
            yield return "the proof shows that there is no fault; the program may refuse some of the counts that "
                + "were not simulated";
        }

        if (
            IsIn(sizes.Safe, size)
            && SizeCondition.Ranges(survey.Proved) is [{ From: > ProofLimits.SweptSizes, To: { } last } few]
            && last - few.From < ProofLimits.FewCounts
            && theorem.Links.FirstOrDefault(link => link.Guard.Has(Traits.Size)) is { } chance
        )
        {
            yield return $"{chance.From.Step} and {chance.To.Step} match only for N = "
                + $"{few.From}{(last > few.From ? $"..{last}" : "")}";
        }

        // A fault at other counts explains itself.
        bool isSettled =
            sizes.Proved
            || !IsIn(sizes.Safe, size)
            || !sizes.Rejected.Concat(sizes.Faulty).All(range => range.To is not null)
            || IsIn(sizes.Faulty, ProofLimits.SweptSizes);
        Obligation? failed = theorem
            .Failures.Where(each => SizeCondition.Holds(each.Sizes, Math.Max(size, ProofLimits.SweptSizes + 1)))
            .Select(each => each.Obligation)
            .FirstOrDefault();
        if (
            !isSettled
            && (
                theorem.Obstacle
                ?? (
                    failed is null ? null
                    : failed.IsGap ? failed.Claim
                    : $"it was not shown that {failed.Claim}"
                )
            )
                is { } reason
        )
        {
            yield return $"no proof for every N: {reason}";
        }
    }
}
