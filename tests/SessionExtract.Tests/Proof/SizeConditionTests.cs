using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Proof.Sizes;
using SessionExtract.Terms;

namespace SessionExtract.Tests.Proof;

public sealed class SizeConditionTests
{
    private static Term N => Term.Size;

    [Fact]
    public void AnExceptionDoesNotBreakUpAnEndlessRange()
    {
        using var store = TermStore.Open();
        Term sizes = Term.Or(Term.Equal(N % 2, 1), Term.Less(2, N));

        Assert.Equal([new SizeRange(1, 1), new SizeRange(3, null)], SizeCondition.Ranges(sizes)!.Value.ToArray());
    }

    [Fact]
    public void AQuotientThatMeetsALiteralGivesAShortRange()
    {
        using var store = TermStore.Open();

        Assert.Equal([new SizeRange(100, 104)], SizeCondition.Ranges(Term.Equal(N / 5, 20))!.Value.ToArray());
    }

    [Fact]
    public void AConditionThatIsNotLinearHasNoRanges()
    {
        using var store = TermStore.Open();

        Assert.Null(SizeCondition.Ranges(Term.Equal(Term.BitAnd(N, N - 1), 0)));
    }

    [Fact]
    public void RangesHoldEachMemberOfTheConditionOnceAndNothingElse()
    {
        var random = new Random(1);
        Term Value() =>
            random.Next(4) switch
            {
                0 => N,
                1 => (N - random.Next(9)) / random.Next(2, 5),
                2 => (N - random.Next(9)) % random.Next(2, 7),
                _ => random.Next(30),
            };
        Term Condition(int depth) =>
            depth == 0
                ? Term.AtMost(Value() + Value(), Value() + random.Next(8))
                : Term.Ite(Condition(depth - 1), Condition(0), Condition(depth - 1));

        for (int i = 0; i < 30; i++)
        {
            using var store = TermStore.Open();
            Term condition = Condition(i % 3);
            SizeRange[] ranges = [.. SizeCondition.Ranges(condition)!.Value];
            foreach (int size in Enumerable.Range(1, 300).Concat(Enumerable.Range(int.MaxValue - 70, 70)))
            {
                Assert.Equal(SizeCondition.Holds(condition, size) ? 1 : 0, ranges.Count(range => range.Contains(size)));
            }
        }
    }
}
