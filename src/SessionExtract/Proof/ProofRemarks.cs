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
        if (
            sizes.Family is null
            && (sizes.Proved || survey.ProvesProgress)
            && theorem.Family != SizeFamily.All
            && theorem.Family != SizeFamily.PowersOfTwo
        )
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
        int[] large =
        [
            Math.Max(size, ProofLimits.SweptSizes + 1),
            2 * ProofLimits.SweptSizes,
            ProofLimits.ListedSizes + 1,
            4 * ProofLimits.ListedSizes,
            int.MaxValue - 1,
            int.MaxValue,
        ];
        int open = large.FirstOrDefault(count =>
            theorem.Family.Has(count)
            && !IsIn([.. sizes.Faulty, .. sizes.Rejected], count)
            && !SizeCondition.Holds(Term.Or(survey.Settled, theorem.Refused), count)
        );
        if (
            open == 0
            || !IsIn(sizes.DeadlockFree, size)
            || sizes.Faulty.Any(range => range.To is null or >= ProofLimits.SweptSizes - 1)
        )
        {
            yield break;
        }

        bool isDeadlockFree = IsIn(sizes.DeadlockFree, open) && SizeCondition.Holds(theorem.DeadlockFree, open);
        Obligation? failed = theorem
            .Failures.Where(each => SizeCondition.Holds(each.Sizes, open))
            .Select(each => each.Obligation)
            .OrderBy(each => each.IsAboutData)
            .FirstOrDefault();
        if (
            (!isDeadlockFree || IsIn(sizes.Safe, size))
            && (
                theorem.Obstacle
                ?? (failed is { IsGap: false } ? $"it was not shown that {failed.Claim}" : failed?.Claim)
            )
                is { } reason
        )
        {
            yield return isDeadlockFree
                ? $"no proof of the data checks for every N: {reason}"
                : $"no proof for every N: {reason}";
        }
    }
}
