using SessionExtract.Pabble;
using SessionExtract.Reports.Charts;

namespace SessionExtract.Reports.Html;

/// <summary>
/// The sequence chart: a lane for each role, a row for each statement, and a frame for each loop or choice.
/// </summary>
internal sealed class SequenceFigure
{
    private const int Width = 840;
    private const int Gutter = 274;
    private const int Indent = 8;
    private const int Track = 14;
    private const int Hues = 6;

    private readonly Traffic _traffic;
    private readonly Listings _listings;
    private readonly Lanes _lanes;
    private readonly Markup _frames = new();
    private readonly Markup _rows = new();
    private readonly double _laneWidth;
    private int _y = 10;

    private SequenceFigure(Traffic traffic, Listings listings)
    {
        _traffic = traffic;
        _listings = listings;
        _lanes = new Lanes(traffic);
        _laneWidth = (double)(Width - Gutter - (2 * Indent)) / _lanes.All.Length;
    }

    /// <summary>The CSS class that gives a statement the same colour in every figure.</summary>
    public static string Hue(MessageTraffic flow) => flow.Pairs.Count > 0 ? $"hue{flow.Direction % Hues}" : "together";

    public static void Write(Markup page, Traffic traffic, Listings listings) =>
        new SequenceFigure(traffic, listings).Write(page);

    private double X(int lane) => Gutter + ((lane + 0.5) * _laneWidth);

    private void Write(Markup page)
    {
        WriteBlock(_traffic.Instance.Protocol.Body, 0);
        page.Write($"""<div class="sequence"><svg class="lanes" viewBox="0 0 {Width} 46">""");
        foreach ((int index, Lane lane) in _lanes.All.Index())
        {
            double width = Math.Min(_laneWidth - 4, 150);
            string name =
                lane.Name.Length * 6.5 > width ? lane.Name.Replace("ranks ", "", StringComparison.Ordinal) : lane.Name;
            double size = Math.Min(12.5, (width - 4) / name.Length * 2);
            page.Write($"""<rect x="{X(index) - (width / 2)}" y="3" width="{width}" height="40" rx="7"/>""");
            page.Write($"""<text x="{X(index)}" y="{(lane.Count > 1 ? 20 : 27)}" """);
            page.Write($"""font-size="{size}" class="name">{name}</text>""");
            page.Write(
                $"""<text x="{X(index)}" y="35" class="small">{(lane.Count > 1 ? $"× {lane.Count}" : "")}</text>"""
            );
        }

        page.Write($"""</svg><svg viewBox="0 0 {Width} {_y + 6}" aria-label="Sequence chart">{_frames}""");
        foreach ((int index, Lane lane) in _lanes.All.Index())
        {
            page.Write($"""<path class="lifeline{(lane.Count > 1 ? " many" : "")}" d="M{X(index)} 0V{_y + 6}"/>""");
        }

        page.Write($"{_rows}</svg></div>");
    }

    private void WriteBlock(Block block, int depth)
    {
        foreach (ChartRow row in ChartRow.Of(block, _traffic))
        {
            foreach (string comment in row.Asides)
            {
                WriteAside(comment, depth);
            }

            switch (row.Statements[0])
            {
                case MessageStatement:
                    WriteMessages(row, depth);
                    break;
                case ContinueStatement again:
                    WriteAside($"↻ repeat {again.Label}", depth);
                    break;
                case { Blocks.IsEmpty: false } statement:
                    WriteFrame(statement, depth);
                    break;
            }
        }
    }

    private void WriteAside(string text, int depth)
    {
        _rows.Write(
            $"""<text class="small" x="{(depth + 1) * Indent}" y="{_y + 13}">{Captions.Clip(text, 110)}</text>"""
        );
        _y += 20;
    }

    private void WriteFrame(Statement statement, int depth)
    {
        (string opening, string between) = statement switch
        {
            ForeachStatement => ("for", ""),
            ChoiceStatement => ("either", "or"),
            ParStatement => ("in parallel", "and"),
            _ => ("loop", ""),
        };
        int top = _y,
            left = (depth * Indent) + 1,
            right = Width - 1 - (Math.Min(depth, 4) * 3);
        foreach ((int index, Block block) in statement.Blocks.Index())
        {
            _rows.Write($"""<path class="divider" d="M{left} {_y}H{(index == 0 ? left : right)}"/>""");
            _rows.Write($"""<text class="caption" x="{left + Indent + 6}" y="{_y + 17}">""");
            _rows.Write($"""<tspan class="keyword">{(index == 0 ? opening : between)}</tspan>""");
            _rows.Write($""" {Captions.Clip(Captions.Of(statement, index), 90)}</text>""");
            _y += 25;
            WriteBlock(block, depth + 1);
        }

        _frames.Write(
            $"""<rect class="frame" x="{left}" y="{top}" width="{right - left}" height="{_y + 2 - top}" rx="8"/>"""
        );
        _y += 9;
    }

    private void WriteMessages(ChartRow row, int depth)
    {
        List<MessageTraffic> flows = row.Flows;
        List<List<Arrow>> tracks = Tracks(flows.SelectMany(ArrowsOf).Distinct());
        int height = Math.Max(40, (tracks.Count * Track) + 22),
            left = (depth * Indent) + 7;
        double middle = _y + (height / 2.0);
        (string title, string detail) = row.Caption;
        string hue = flows.DistinctBy(Hue).Count() == 1 ? Hue(flows[0]) : "together";
        _rows.Write(
            $"""<a class="row {hue}" href="{_listings.LinkStatement(flows[0].Statement.Position.Line)}"><title>"""
        );
        flows.ForEach(flow =>
            _rows.Write($"{flow.Statement.Signature} {Captions.Route(flow.Statement)} {flow.Statement.Remark}\n")
        );
        _rows.Write($"""</title>""");
        _rows.Write(
            $"""<rect class="hit" x="{left - 4}" y="{_y}" width="{Width - left - 8}" height="{height}" rx="6"/>"""
        );
        _rows.Write(
            $"""<text class="label" x="{left}" y="{middle - 3}">{Captions.Clip(title, (Gutter - left) / 7)}</text>"""
        );
        _rows.Write(
            $"""<text class="small" x="{left}" y="{middle + 12}">{Captions.Clip(detail, (Gutter - left) / 5)}</text>"""
        );
        HashSet<int> hops =
        [
            .. tracks.SelectMany(track => track).Where(arrow => arrow.From == arrow.To).Select(arrow => arrow.From),
        ];
        foreach ((int index, List<Arrow> track) in tracks.Index())
        {
            track.ForEach(arrow => WriteArrow(arrow, middle + ((index - ((tracks.Count - 1) / 2.0)) * Track), hops));
        }

        WriteCollective(_lanes.Of(flows[0].Team), flows is [var only] ? _lanes.Of(only.Roots) : [], middle);
        _rows.Write($"</a>");
        _y += height;
    }

    private IEnumerable<Arrow> ArrowsOf(MessageTraffic flow)
    {
        int drift = flow.Pairs.Sum(pair => Math.Sign(pair.Receiver - pair.Sender)) < 0 ? -1 : 1;
        return _lanes
            .Arrows(flow)
            .Select(lanes => new Arrow(lanes.From, lanes.To, drift, Hue(flow)))
            .OrderBy(arrow => Math.Min(arrow.From, arrow.To))
            .ThenBy(arrow => arrow.From != arrow.To);
    }

    private void WriteCollective(List<int> team, List<int> roots, double y)
    {
        if (team.Count > 0)
        {
            _rows.Write($"""<rect class="bar" x="{X(team[0]) - 22}" y="{y - 10}" """);
            _rows.Write($"""width="{X(team[^1]) - X(team[0]) + 44}" height="20" rx="10"/>""");
            team.ForEach(lane =>
                _rows.Write(
                    $"""<circle class="{(roots.Contains(lane) ? "root" : "tip")}" cx="{X(lane)}" cy="{y}" r="4"/>"""
                )
            );
        }
    }

    private void WriteArrow(Arrow arrow, double y, HashSet<int> hops)
    {
        _rows.Write($"""<g class="{arrow.Hue}">""");
        if (arrow.From == arrow.To)
        {
            // A hop over the lane: from one of its ranks to another.
            _rows.Write($"""<path class="arrow" d="M{X(arrow.From) - (6 * arrow.Drift)} {y + 3}""");
            _rows.Write($"""c0 -13 {12 * arrow.Drift} -13 {12 * arrow.Drift} -5"/>""");
            _rows.Write($"""<path class="tip" d="M{X(arrow.From) + (6 * arrow.Drift)} {y + 4}l-3.5 -6.5h7z"/></g>""");
            return;
        }

        int way = Math.Sign(arrow.To - arrow.From);
        double from = X(arrow.From) + (Clearance(arrow.From) * way),
            to = X(arrow.To) - (Clearance(arrow.To) * way);
        _rows.Write($"""<path class="arrow" d="M{from} {y}H{to - (7 * way)}"/>""");
        _rows.Write($"""<path class="tip" d="M{to} {y}l{-9 * way} -4.5v9z"/></g>""");

        int Clearance(int lane) => hops.Contains(lane) ? 12 : 4;
    }

    /// <summary>Puts arrows that would overlap on separate lines.</summary>
    private static List<List<Arrow>> Tracks(IEnumerable<Arrow> arrows)
    {
        List<List<Arrow>> tracks = [];
        foreach (Arrow arrow in arrows)
        {
            // Time runs down, also among the statements of one row.
            int earliest =
                tracks.FindLastIndex(track =>
                    track.Exists(other => other.Hue != arrow.Hue && other.SharesLaneWith(arrow))
                ) + 1;
            if (
                tracks
                    .Skip(earliest)
                    .FirstOrDefault(track => track.All(other => Precedes(arrow, other) || Precedes(other, arrow)))
                is not { } free
            )
            {
                tracks.Add(free = []);
            }

            free.Add(arrow);
        }

        return tracks;

        static bool Precedes(Arrow left, Arrow right) => Math.Max(left.From, left.To) <= Math.Min(right.From, right.To);
    }

    /// <summary>From lane to lane. <paramref name="Drift"/> is the way that a hop within one lane points.</summary>
    private sealed record Arrow(int From, int To, int Drift, string Hue)
    {
        public bool SharesLaneWith(Arrow other) =>
            From == other.From || From == other.To || To == other.From || To == other.To;
    }
}
