using SessionExtract.Findings;
using SessionExtract.Limits;

namespace SessionExtract.Reports;

/// <summary>A set of process counts in words, however the analysis happened to divide it into ranges.</summary>
internal static class SizeWords
{
    /// <summary>Such as "N = 1, 3..5 and every even N >= 8".</summary>
    public static string Describe(ImmutableArray<SizeRange> ranges)
    {
        SizeRange[] sorted = [.. ranges.OrderBy(range => range.From)];
        if (
            Array.TrueForAll(sorted, range => range.To - range.From < 2)
            && sorted
                .SelectMany(range => new[] { range.From, range.To!.Value })
                .Distinct()
                .SequenceEqual(Enumerable.Range(0, 31).Select(power => 1 << power))
        )
        {
            return "every N that is a power of two";
        }

        SizeRange[] endless = Array.FindAll(sorted, range => range.To is null),
            finite = Array.FindAll(sorted, range => range.To is not null);
        List<string> parts =
            Indivisible(endless) is { } words ? [words]
            : endless.Length > ReportLimits.EndlessRangesInSummary
                ? [.. endless[..(ReportLimits.EndlessRangesInSummary - 1)].Select(Endless), "more"]
            : [.. endless.Select(Endless)];
        if (finite.Length > 0)
        {
            parts.Insert(0, "N = " + string.Join(", ", Abridge([.. InOrder(finite).Select(Finite)])));
        }

        return parts.Count > 1 ? $"{string.Join(", ", parts[..^1])} and {parts[^1]}" : string.Concat(parts);
    }

    private static int Length(SizeRange range) => ((range.To!.Value - range.From) / range.Step) + 1;

    private static List<string> Abridge(List<string> items) =>
        items.Count <= ReportLimits.FiniteRangesInSummary
            ? items
            : [.. items[..(ReportLimits.FiniteRangesInSummary - 2)], "…", items[^1]];

    /// <summary>Short ranges that interleave are easier to read as one rising list.</summary>
    private static List<SizeRange> InOrder(SizeRange[] ranges)
    {
        bool Interleaves(SizeRange range) =>
            ranges.Any(other => !ReferenceEquals(other, range) && other.From < range.To && range.From < other.To);
        IEnumerable<SizeRange> pieces = ranges.SelectMany(range =>
            range.Step > 1 && Length(range) <= ReportLimits.CountsSpelledOut && Interleaves(range)
                ? Enumerable
                    .Range(0, Length(range))
                    .Select(index => range.From + (index * range.Step))
                    .Select(n => new SizeRange(n, n))
                : [range]
        );
        List<SizeRange> merged = [];
        foreach (SizeRange piece in pieces.OrderBy(range => range.From))
        {
            if (merged is [.., { Step: 1 } last] && piece.Step == 1 && piece.From - 1 <= last.To)
            {
                merged[^1] = last with { To = Math.Max(last.To.Value, piece.To!.Value) };
            }
            else
            {
                merged.Add(piece);
            }
        }

        return merged;
    }

    private static string Finite(SizeRange range) =>
        Length(range) switch
        {
            1 => $"{range.From}",
            2 => $"{range.From}, {range.From + range.Step}",
            _ when range.Step == 1 => $"{range.From}..{range.To}",
            3 => $"{range.From}, {range.From + range.Step}, {range.From + (2 * range.Step)}",
            _ => $"{range.From}..{range.To} in steps of {range.Step}",
        };

    /// <summary>
    /// Words for several ranges that together hold all counts but the multiples of one number; null for others.
    /// </summary>
    private static string? Indivisible(SizeRange[] ranges)
    {
        int period = ranges.Length > 1 ? ranges.Max(range => range.Step) : 0;
        if (
            period is 0 or > ReportLimits.CountsSpelledOut
            || ranges.Any(range => period % range.Step != 0 || range.From > ReportLimits.PatternStart)
        )
        {
            return null;
        }

        int first = ranges[0].From;
        bool fits = Enumerable
            .Range(first, ranges[^1].From - first + period)
            .All(n => ranges.Any(range => range.Contains(n)) == (n % period != 0));
        return fits ? $"every N{(first > 1 ? $" >= {first}" : "")} with N % {period} != 0" : null;
    }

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
