using SessionExtract.Findings;

namespace SessionExtract.Tests.Interleaving;

/// <summary>
/// The search skips most schedules. It must still find all that trying every one of them finds, and no more.
/// </summary>
public sealed class NaiveSearchTests
{
    public static TheoryData<int> Seeds =>
        [
            .. Enumerable.Range(
                1,
                int.TryParse(Environment.GetEnvironmentVariable("SESSION_EXTRACT_SEEDS"), out int count) ? count : 40
            ),
        ];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void FindsExactlyTheOutcomesOfAllInterleavings(int seed)
    {
        var system = new RandomSystem(seed);
        (SortedSet<string> outcomes, bool canHang) = system.Explore();

        // The program accepts the outcomes that it is given, so it passes with all of them and fails without any one.
        Assert.Equal(canHang ? FindingCode.Deadlock : null, FaultOf(system.Source(outcomes)));
        foreach (string outcome in canHang ? [] : outcomes.OrderBy(_ => system.Chance.Next()).Take(3))
        {
            Assert.Equal(FindingCode.FailedAssertion, FaultOf(system.Source(outcomes.Except([outcome]))));
        }
    }

    private static FindingCode? FaultOf(string source)
    {
        using var scratch = new Scratch();
        scratch.Write("system.c", source);
        Report report = Cli.Analyse(scratch.Root, ["system.c"]).Report;
        Assert.True(report.Verdict != Verdict.Inconclusive, source);
        Assert.DoesNotContain(report.Remarks, remark => remark.StartsWith("not every", StringComparison.Ordinal));
        return report.Findings.FirstOrDefault()?.Code;
    }
}
