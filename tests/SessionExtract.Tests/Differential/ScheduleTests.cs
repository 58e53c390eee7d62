using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Pipeline;
using Xunit.Abstractions;

namespace SessionExtract.Tests.Differential;

/// <summary>The simulation, with all its reductions, finds a fault just where a search of all schedules does.</summary>
public class ScheduleTests(ITestOutputHelper output)
{
    [Fact]
    public void VerdictsAreThoseOfANaiveSearch()
    {
        var found = new List<Disagreement>();
        (int faulty, int needBuffering, int[] seeds) = (0, 0, Seeds.Take(150));
        foreach (int seed in seeds)
        {
            Script script = Script.Generate(seed);
            Dictionary<Buffering, bool> fails = Enum.GetValues<Buffering>()
                .ToDictionary(buffering => buffering, buffering => new NaiveSearch(script, buffering).CanFail());
            faulty += fails[Buffering.Any] ? 1 : 0;
            needBuffering += fails[Buffering.Any] && !fails[Buffering.Zero] ? 1 : 0;
            foreach (
                Buffering buffering in (Buffering[])[Buffering.Any, seed % 2 == 0 ? Buffering.Zero : Buffering.Infinite]
            )
            {
                int size = script.Ranks.Length;
                Claims claims = Claims.Of(
                    script.ToC(),
                    new Question
                    {
                        Sizes = new SizeRange(size, size),
                        Buffering = buffering,
                        Ignored = [FindingCode.MessageRace],
                    }
                );
                if (claims.Report?.Verdict != (fails[buffering] ? Verdict.Error : Verdict.Verified))
                {
                    string problem =
                        $"with {buffering} buffering it {(fails[buffering] ? "can" : "cannot")} fail, "
                        + $"but is {claims.Report?.Verdict}";
                    found.Add(new Disagreement($"seed {seed}", $"{problem}\n{claims.Text}", claims.Source));
                    break;
                }
            }
        }

        output.WriteLine(
            $"of {seeds.Length} programs, {faulty} can fail, and {needBuffering} of those only with buffering"
        );
        Seeds.AssertNone(found);
        Assert.True(needBuffering > 0 && faulty < seeds.Length, "the programs are too much alike");
    }
}
