using System.Globalization;

namespace SessionExtract.Tests.Differential;

/// <summary>The seeds of generated programs: a small share, or those that SESSION_EXTRACT_SEEDS names as <c>FIRST..LIMIT</c>.</summary>
internal static class Seeds
{
    public static int[] Take(int share)
    {
        int[] range = [.. (Environment.GetEnvironmentVariable("SESSION_EXTRACT_SEEDS") ?? $"0..{share}").Split("..").Select(end => int.Parse(end, CultureInfo.InvariantCulture))];
        return [.. Enumerable.Range(range[0], range[1] - range[0])];
    }

    /// <summary>Fails with the smallest programs that disagree, and names the others.</summary>
    public static void AssertNone(List<Disagreement> found) => Assert.True(
        found.Count == 0,
        string.Concat(found.Select(each => $"{each.Name}: {each.Problem.Split('\n')[0]}\n"))
        + string.Concat(found.OrderBy(each => each.Source.Length).Take(12).Select(each => $"\n==== {each.Name}: {each.Problem}\n{each.Source}")));
}

internal sealed record Disagreement(string Name, string Problem, string Source);
