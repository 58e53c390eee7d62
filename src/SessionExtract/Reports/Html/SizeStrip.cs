using SessionExtract.Findings;
using SessionExtract.Limits;

namespace SessionExtract.Reports.Html;

/// <summary>A row of process counts, each marked safe, faulty, refused or unknown.</summary>
internal static class SizeStrip
{
    private static readonly (string Name, string Sign)[] s_kinds =
    [
        ("safe", "✓"),
        ("faulty", "✕"),
        ("refused", "–"),
        ("unknown", "?"),
    ];

    public static void Write(Markup page, Report report)
    {
        ImmutableArray<SizeRange>[] sets = [report.Sizes.Safe, report.Sizes.Faulty, report.Sizes.Rejected];

        // Past the first counts, the ones worth a cell are where an answer changes.
        IEnumerable<int> edges = sets.SelectMany(set => set)
            .SelectMany(range => new[] { range.From, range.To ?? range.From });
        SortedSet<int> counts =
        [
            .. Enumerable.Range(1, ReportLimits.StripFirstCounts),
            report.N,
            .. edges.Where(n => n > ReportLimits.StripFirstCounts).Distinct().Order().TakeLast(ReportLimits.StripEdges),
        ];
        HashSet<int> used = [];
        page.Write($"""<ol class="strip" aria-label="The answer for each process count">""");
        foreach (int n in counts)
        {
            if (n > 1 && !counts.Contains(n - 1))
            {
                page.Write($"""<li class="skip" aria-hidden="true">⋯</li>""");
            }

            WriteCell($"{n}", $"N = {n}", range => range.Contains(n), n == report.N);
        }

        // No one cell can stand for an endless pattern, such as the even counts; the summary has it in words.
        page.Write($"""<li class="skip" aria-hidden="true">⋯</li>""");
        if (sets.SelectMany(set => set).All(range => range.To is not null || range.Step == 1))
        {
            WriteCell("∞", "all large N", range => range.To is null, asked: false);
        }

        page.Write($"""</ol><p class="legend"><span>Process count N:</span>""");
        foreach ((string name, string sign) in used.Order().Select(kind => s_kinds[kind]))
        {
            page.Write($"""<span><b class="{name}">{sign}</b> {name}</span>""");
        }

        page.Write($"</p>");

        void WriteCell(string label, string title, Func<SizeRange, bool> holds, bool asked)
        {
            int kind = Array.FindIndex(sets, set => set.Any(holds)) is >= 0 and var found ? found : sets.Length;
            used.Add(kind);
            (string name, string sign) = s_kinds[kind];
            page.Write($"""<li class="{(asked ? "asked" : "")}" title="{title}: {name}">""");
            page.Write($"""<b class="{name}">{sign}</b>{label}</li>""");
        }
    }
}
