using System.Globalization;

namespace SessionExtract.Tests.Differential;

/// <summary>
/// The seeds of generated programs: a small share, or those that SESSION_EXTRACT_SEEDS lists, as in <c>7,100..200</c>.
/// </summary>
internal static class Seeds
{
    public static int[] Take(int share) =>
        [
            .. from item in (Environment.GetEnvironmentVariable("SESSION_EXTRACT_SEEDS") ?? $"0..{share}").Split(',')
            let ends = item.Split("..").Select(end => int.Parse(end, CultureInfo.InvariantCulture)).ToArray()
            from seed in Enumerable.Range(ends[0], ends is [var first, var limit] ? limit - first : 1)
            select seed,
        ];

    /// <summary>Fails with the smallest programs that disagree, and names the others.</summary>
    public static void AssertNone(List<Disagreement> found) =>
        Assert.True(
            found.Count == 0,
            string.Concat(found.Select(each => $"{each.Name}: {each.Problem.Split('\n')[0]}\n"))
                + string.Concat(
                    found
                        .OrderBy(each => each.Source.Length)
                        .Take(12)
                        .Select(each => $"\n==== {each.Name}: {each.Problem}\n{each.Source}")
                )
        );
}

internal sealed record Disagreement(string Name, string Problem, string Source);
