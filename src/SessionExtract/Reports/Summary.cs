using SessionExtract.Findings;

namespace SessionExtract.Reports;

/// <summary>The verdict and the known process counts, in words.</summary>
internal static class Summary
{
    private const int MostRanges = 10;

    /// <summary>The closing line, such as "verified for N = 100; proved for every N >= 2". It starts with the verdict's name.</summary>
    public static string Line(Presentation presentation) =>
        string.Join("; ", [$"{presentation.VerdictName} for {presentation.Scope}", .. Sizes(presentation.Report)]);

    public static List<string> Sizes(Report report)
    {
        List<string> parts = [];
        bool passed = report.Verdict is Verdict.Verified or Verdict.Bounded;
        SizeSets sizes = report.Sizes;
        Add(sizes.Safe, (sizes.Proved, passed) switch
        {
            (true, true) => "proved for",
            (true, false) => "proved safe for",
            _ => "simulated without error for",
        });
        Add(sizes.Faulty, "faulty for");
        Add(sizes.Rejected, "the program refuses");
        return parts;

        void Add(ImmutableArray<SizeRange> ranges, string lead)
        {
            if (!ranges.IsEmpty && !(ranges is [var only] && only.From == report.N && only.To == report.N))
            {
                parts.Add($"{lead} {Describe(ranges)}");
            }
        }
    }

    /// <summary>What the reader needs to weigh the verdict, apart from the assumptions.</summary>
    public static List<string> Notes(Presentation presentation)
    {
        List<string> notes = [.. presentation.Report.Remarks];
        if (presentation.Report is { Verdict: Verdict.Inconclusive, Coverage: { } coverage })
        {
            notes.Add($"followed {coverage.Followed} of {Count(coverage.Total, "MPI call site")}");
        }

        if (!presentation.Suppressed.IsEmpty)
        {
            notes.Add($"comments suppress {Count(presentation.Suppressed.Length, "finding")}");
        }

        return notes;
    }

    public static string Count(int number, string noun) => number == 1 ? $"1 {noun}" : $"{number} {noun}s";

    /// <summary>Such as "N = 1, 3..5 and every even N >= 8".</summary>
    public static string Describe(ImmutableArray<SizeRange> ranges)
    {
        List<SizeRange> sorted = [.. ranges];
        sorted.Sort((first, second) => first.From.CompareTo(second.From));
        List<SizeRange> finite = sorted.FindAll(range => range.To is not null);
        List<string> parts = Abridge(sorted.FindAll(range => range.To is null).ConvertAll(Endless));
        if (finite.Count > 0)
        {
            parts.Insert(0, "N = " + string.Join(", ", Abridge(finite.ConvertAll(Finite))));
        }

        return string.Join(" and ", parts);
    }

    private static List<string> Abridge(List<string> items) =>
        items.Count <= MostRanges ? items : [.. items[..(MostRanges - 1)], $"others ({items.Count - MostRanges} ranges)", items[^1]];

    private static string Finite(SizeRange range) => ((range.To!.Value - range.From) / range.Step) switch
    {
        0 => $"{range.From}",
        1 => $"{range.From}, {range.From + range.Step}",
        _ when range.Step == 1 => $"{range.From}..{range.To}",
        2 => $"{range.From}, {range.From + range.Step}, {range.From + (2 * range.Step)}",
        _ => $"{range.From}..{range.To} in steps of {range.Step}",
    };

    private static string Endless(SizeRange range)
    {
        string bound = range.From <= range.Step ? "" : $" >= {range.From}";
        return (range.Step, range.From % range.Step) switch
        {
            (1, _) => $"every N{bound}",
            (2, 0) => $"every even N{bound}",
            (2, _) => $"every odd N{bound}",
            var (step, remainder) => $"every N{bound} with N % {step} = {remainder}",
        };
    }
}
