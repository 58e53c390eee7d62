using SessionExtract.Findings;

namespace SessionExtract.Reports;

/// <summary>The verdict and the known process counts, in words.</summary>
internal static class VerdictWords
{
    /// <summary>
    /// The closing line, such as "verified for N = 100; proved for every N >= 2". It starts with the verdict's name.
    /// </summary>
    public static string Line(Presentation presentation) =>
        string.Join(
            "; ",
            [
                $"{presentation.VerdictName} for {presentation.Scope}",
                .. Sizes(presentation.Report),
                .. OpenChecks(presentation.Report),
            ]
        );

    public static List<string> Sizes(Report report)
    {
        List<string> parts = [];
        bool passed = report.Verdict is Verdict.Verified or Verdict.Bounded;
        SizeSets sizes = report.Sizes;
        string safe = (sizes.Proved, passed) switch
        {
            (true, true) => "proved for",
            (true, false) => "proved safe for",
            _ => "simulated without error for",
        };
        if (sizes.Family is { } family)
        {
            parts.Add($"{safe} every N {family}");
        }
        else
        {
            Add(sizes.Safe, safe);
        }

        if (
            report.Verdict != Verdict.Error
            && sizes.DeadlockFree.Any(range =>
                !sizes.Safe.Any(other =>
                    other.Contains(range.To ?? int.MaxValue - ((int.MaxValue - range.From) % range.Step))
                )
            )
        )
        {
            Add(sizes.DeadlockFree, "free of deadlock for");
        }

        // Where the faults are those that the user has hidden, they would contradict the verdict.
        Add(report.Verdict != Verdict.Error && sizes.Faulty.Holds(report.N) ? [] : sizes.Faulty, "faulty for");
        Add(sizes.Rejected, "the program refuses");
        return parts;

        void Add(ImmutableArray<SizeRange> ranges, string lead)
        {
            if (!ranges.IsEmpty && !(ranges is [var only] && only.From == report.N && only.To == report.N))
            {
                parts.Add($"{lead} {SizeWords.Describe(ranges)}");
            }
        }
    }

    /// <summary>How many checks are open. After an error or a refusal that says nothing new.</summary>
    public static List<string> OpenChecks(Report report) =>
        report.Verdict is Verdict.Bounded or Verdict.Inconclusive && report.Unchecked.Count() is > 0 and var open
            ? [$"{open} of {Count(report.Checks.Length, "check")} open"]
            : [];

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

        if (!presentation.Baselined.IsEmpty)
        {
            notes.Add($"the baseline holds {Count(presentation.Baselined.Length, "finding")} of this run");
        }

        return notes;
    }

    public static string Name(CheckState state) => state.ToString().ToLowerInvariant();

    public static string Count(int number, string noun) => number == 1 ? $"1 {noun}" : $"{number} {noun}s";
}
