using SessionExtract.Limits;
using SessionExtract.Reports.Charts;

namespace SessionExtract.Reports.Html;

/// <summary>
/// Who sends to whom: senders down, receivers across. At large counts a cell stands for several ranks.
/// </summary>
internal static class MatrixFigure
{
    private const double Side = 256;
    private const double Margin = 40;

    public static int RanksPerCell(Traffic traffic) =>
        (traffic.Size + ReportLimits.MatrixCells - 1) / ReportLimits.MatrixCells;

    public static void Write(Markup page, Traffic traffic)
    {
        int size = traffic.Size,
            ranksPerCell = RanksPerCell(traffic);
        double cell = Side / ((size + ranksPerCell - 1) / ranksPerCell),
            drawn = cell > 8 ? cell - 1.5 : cell;
        const double Whole = Side + Margin + 14;
        page.Write($"""<svg class="matrix" viewBox="{-Margin} {-Margin} {Whole} {Whole}" """);
        page.Write($"""role="img" aria-label="Who sends to whom">""");
        page.Write($"""<rect class="frame" x="-1" y="-1" width="{Side + 2}" height="{Side + 2}" rx="2"/>""");
        page.Write($"""<text class="small" x="{Side / 2}" y="-26">receiver</text>""");
        page.Write($"""<text class="small" transform="rotate(-90)" x="{-Side / 2}" y="-28">sender</text>""");
        foreach (int rank in size <= ReportLimits.MatrixLabels ? Enumerable.Range(0, size) : [0, size / 2, size - 1])
        {
            double at = ((rank / ranksPerCell) + 0.5) * cell;
            page.Write($"""<text class="small" x="{at}" y="-8">{rank}</text>""");
            page.Write($"""<text class="small" transform="rotate({(size > 999 ? -90 : 0)} -12 {at})" """);
            page.Write($"""x="-12" y="{at + 4}">{rank}</text>""");
        }

        HashSet<(int, int)> taken = [];
        foreach (MessageTraffic flow in traffic.Flows.Where(flow => flow.Pairs.Count > 0))
        {
            page.Write($"""<path class="tip {SequenceFigure.Hue(flow)}" d="M0 0""");
            foreach (
                (int row, int column) in flow
                    .Pairs.Select(pair => (pair.Sender / ranksPerCell, pair.Receiver / ranksPerCell))
                    .Where(taken.Add)
                    .Order()
            )
            {
                // A cell that is alone, such as the edge that closes a ring, must not get lost.
                double side = flow.Pairs.Count <= 2 ? Math.Max(drawn, 6) : drawn,
                    inset = (cell - side) / 2;
                page.Write($"M{(column * cell) + inset} {(row * cell) + inset}h{side}v{side}h{-side}z");
            }

            page.Write($"\"><title>{flow.Statement.Signature} {Captions.Route(flow.Statement)}</title></path>");
        }

        page.Write($"</svg>");
    }
}
