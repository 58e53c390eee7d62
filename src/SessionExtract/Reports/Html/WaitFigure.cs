using SessionExtract.Findings;
using SessionExtract.Reports.Charts;

namespace SessionExtract.Reports.Html;

/// <summary>
/// The wait-for graph: the blocked calls in a row, with arcs above going right and arcs below going left.
/// </summary>
internal static class WaitFigure
{
    private const int BoxWidth = 176;
    private const int BoxHeight = 68;
    private const int Pitch = 230;

    public static void Write(Markup page, Finding finding, Sources sources, Listings listings)
    {
        int above = finding.Waits.Where(edge => edge.Waiter <= edge.Awaited).Select(Rise).DefaultIfEmpty().Max() + 8;
        int below = finding.Waits.Where(edge => edge.Waiter > edge.Awaited).Select(Rise).DefaultIfEmpty().Max() + 8;
        Involved[] nodes = Captions.Nodes(finding);
        int width = nodes.Length * Pitch,
            height = above + BoxHeight + below;
        page.Write($"<h3>Who waits for whom</h3>");
        page.Write($"""<div class="waits">""");
        page.Write($"""<svg viewBox="0 {-above} {width} {height}" width="{width}" aria-label="Wait-for graph">""");
        foreach (WaitsFor edge in finding.Waits)
        {
            int outward = edge.Waiter <= edge.Awaited ? -1 : 1,
                y = outward < 0 ? 0 : BoxHeight,
                rise = Rise(edge) * outward;
            double shift =
                (edge.Waiter == edge.Awaited ? 36 : 60 - (12 * Math.Min(4, Math.Abs(edge.Waiter - edge.Awaited))))
                * -outward;
            double from = Centre(edge.Waiter) + shift,
                to = Centre(edge.Awaited) - shift,
                bend = y + (rise * 4 / 3.0);
            page.Write($"""<path class="arrow" d="M{from} {y}C{from} {bend} {to} {bend} {to} {y + (8 * outward)}"/>""");
            page.Write($"""<path class="tip" d="M{to} {y}l-5 {10 * outward}h10z"/>""");
        }

        foreach ((int index, Involved call) in nodes.Index())
        {
            (string ranks, string function, string place) = Captions.Of(call, sources);
            bool blocked = finding.Waits.Any(edge => edge.Waiter == index);
            double x = Centre(index);
            page.Write($"""<a href="{listings.Link(call.Site.Span.File, call.Site.Span.Line) ?? "#"}">""");
            page.Write($"""<title>{call.Note}</title>""");
            page.Write($"""<rect class="{(blocked ? "blocked" : "frame")}" x="{x - (BoxWidth / 2)}" """);
            page.Write($"""width="{BoxWidth}" height="{BoxHeight}" rx="10"/>""");
            page.Write($"""<text class="name" x="{x}" y="21">{Captions.Clip(ranks, 24)}</text>""");
            page.Write($"""<text class="label" x="{x}" y="40">{Captions.Clip(function, 22)}</text>""");
            page.Write($"""<text class="small" x="{x}" y="57">{Captions.Clip(place, 30)}</text></a>""");
        }

        page.Write($"</svg></div>");
    }

    private static double Centre(int call) => (call + 0.5) * Pitch;

    private static int Rise(WaitsFor edge) => 26 + (30 * Math.Clamp(Math.Abs(edge.Waiter - edge.Awaited) - 1, 0, 4));
}
