using SessionExtract.Engine.States;
using SessionExtract.Reports;
using SessionExtract.Reports.Charts;
using SessionExtract.Reports.Html;
using SessionExtract.Tests.Corpus;

namespace SessionExtract.Tests.Reports;

public sealed class ChartTests
{
    [Fact]
    public void ARingFoldsIntoThreeLanes() =>
        Assert.Equal(
            """
            sequenceDiagram
                participant R0 as rank 0
                participant R1 as ranks 1..9998
                participant R2 as rank 9999
                Note over R0,R2: ring with N = 10000
                Note over R0,R2: Bcast(int), Rank[0] → all
                loop lap = 0..2
                    R0->>R1: TOKEN(long)
                    R1->>R1: TOKEN(long) to Rank[i+1]
                    R1->>R2: TOKEN(long)
                    R2->>R0: TOKEN(long)
                end

            """,
            MermaidReport.Render(Samples.Ring(10_000))
        );

    [Fact]
    public void AGridFoldsIntoCornersEdgesAndInterior() =>
        Assert.Equal(
            "[0][0] [0][1..8] [0][9] [1..8][0] [1..8][1..8] [1..8][9] [9][0] [9][1..8] [9][9]",
            string.Join(' ', new Lanes(Traffic.Of(Samples.Halo.Report)!).All.Select(lane => lane.Name))
        );

    [Fact]
    public void AStencilShowsTheNeighboursOfAGrid()
    {
        List<Spoke> spokes = Stencil.Of(Traffic.Of(Samples.Halo.Report)!)!.Spokes;

        Assert.Equal(
            [(0, 1), (1, 0)],
            spokes.Where(spoke => spoke is { Row: 0, Column: 0 }).Select(spoke => (spoke.Down, spoke.Right))
        );
        Assert.Equal(4, spokes.Count(spoke => spoke is { Row: 1, Column: 1 }));
        Assert.Contains(
            Stencil.Of(Traffic.Of(CorpusCase.Load("semantics/cartesian_halo").Result.Report)!)!.Spokes,
            spoke => spoke is { Row: 0, Down: -1 }
        );
        Assert.Null(Stencil.Of(Traffic.Of(Samples.Ring(9).Report)!));
    }

    [Fact]
    public void OnlyALongProtocolFoldsStatementsOfOneKindIntoARow()
    {
        Assert.Equal(
            ["9 collectives: Barrier × 8, Bcast", "Data(int): 9 statements, swap.c:4", "Data(int): Rank[1] → Rank[0]"],
            Rows(copies: 8)
        );
        Assert.Equal(5, Rows(copies: 1).Length);

        static string[] Rows(int copies)
        {
            Traffic traffic = Traffic.Of(Samples.Repetitive(copies).Report)!;
            return
            [
                .. ChartRow
                    .Of(traffic.Instance.Protocol.Body, traffic)
                    .Select(row => $"{row.Caption.Title}: {row.Caption.Detail}"),
            ];
        }
    }

    [Fact]
    public void MessagesInOneDirectionShareAColour() =>
        Assert.Equal(
            [0, 0, 1, 1],
            Traffic
                .Of(Samples.Repetitive(2).Report)!
                .Flows.Where(flow => flow.Pairs.Count > 0)
                .Select(flow => flow.Direction)
        );

    [Theory]
    [InlineData(100, 100)]
    [InlineData(10_000, 16)]
    [InlineData(int.MaxValue, 16)]
    public void TooManyMessagesAreDrawnAtASmallerCount(int asked, int drawn)
    {
        Traffic traffic = Traffic.Of(Samples.Everyone(asked).Report)!;

        Assert.Equal((drawn, drawn * (drawn - 1) / 2), (traffic.Size, traffic.Flows[0].Pairs.Count));
    }

    [Fact]
    public void EveryProtocolOfTheCorpusIsDrawnAndEveryLinkHasATarget() => Assert.All(CorpusCase.Results, report =>
        {
            string page = HtmlReport.Render(report);

            Assert.Equal(report.Report.Protocol is null, Traffic.Of(report.Report) is null);
            Assert.All(page.Split("href=\"#").Skip(1).Select(rest => rest.Split('"')[0]), target =>
                Assert.Contains($"id=\"{target}\"", page, StringComparison.Ordinal)
            );
        });

    [Fact]
    public void SourceTextAndFileNamesStayText()
    {
        string page = HtmlReport.Render(Samples.Awkward);

        Assert.DoesNotContain("<img", page, StringComparison.Ordinal);
        Assert.DoesNotContain("<img", MermaidReport.Render(Samples.Awkward), StringComparison.Ordinal);
        Assert.Equal(2, page.Split("</style>").Length);
    }
}
