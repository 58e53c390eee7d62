using SessionExtract.Reports.Charts;

namespace SessionExtract.Reports.Html;

/// <summary>Nine ranks of a grid, each with an arrow towards every neighbour that it sends to.</summary>
internal static class StencilFigure
{
    private const int Pitch = 56;

    public static void Write(Markup page, Stencil stencil)
    {
        page.Write($"""<svg class="stencil" viewBox="-64 -44 240 184" role="img" aria-label="Messages on the grid">""");
        page.Write(
            $"""<rect class="frame" x="-10" y="-10" width="{(2 * Pitch) + 20}" height="{(2 * Pitch) + 20}" rx="10"/>"""
        );
        for (int place = 0; place < 3; place++)
        {
            page.Write($"""<text class="small" x="{place * Pitch}" y="-33">{stencil.Columns[place]}</text>""");
            page.Write($"""<text class="small" x="-42" y="{(place * Pitch) + 4}">{stencil.Rows[place]}</text>""");
        }

        foreach (Spoke spoke in stencil.Spokes.DistinctBy(spoke => (spoke.Row, spoke.Column, spoke.Down, spoke.Right)))
        {
            double degrees = double.RadiansToDegrees(Math.Atan2(spoke.Down, spoke.Right));
            page.Write($"""<g class="{SequenceFigure.Hue(spoke.Flow)}" """);
            page.Write($"""transform="translate({spoke.Column * Pitch} {spoke.Row * Pitch}) rotate({degrees})">""");
            page.Write($"""<path class="arrow" d="M7 0H20"/><path class="tip" d="M26 0l-8 -4v8z"/></g>""");
        }

        for (int place = 0; place < 9; place++)
        {
            page.Write($"""<circle class="tip together" cx="{place % 3 * Pitch}" cy="{place / 3 * Pitch}" r="4"/>""");
        }

        page.Write($"</svg>");
    }
}
