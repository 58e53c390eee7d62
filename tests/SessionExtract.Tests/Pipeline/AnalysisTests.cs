using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.FrontEnd;
using SessionExtract.Pipeline;

namespace SessionExtract.Tests.Pipeline;

/// <summary>Which process count a verdict is about, and what the user may assume.</summary>
public class AnalysisTests
{
    private const string Pairs =
        "MPI_Sendrecv_replace(&size, 1, MPI_INT, rank ^ 1, 0, rank ^ 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);";
    private const string Past500 = "if (size <= 500 || rank > 0) MPI_Barrier(MPI_COMM_WORLD);";

    [Theory]
    [InlineData(Past500, 2, 500, "Verified 2")]
    [InlineData(Past500, 2, null, "Error 501")]
    [InlineData(Past500, 600, 700, "Error 600")]
    [InlineData(Pairs, 4, 9, "Error 5")]
    [InlineData("MPI_Barrier(MPI_COMM_WORLD);", 3, null, "Verified 3")]
    [InlineData("if (size != 6) MPI_Abort(MPI_COMM_WORLD, 1);", 2, 9, "Verified 6")]
    public void ARangeHasTheVerdictOfItsWorstMember(string statements, int from, int? to, string expected) =>
        Assert.Equal(expected, Run(statements, new Question { Sizes = new SizeRange(from, to) }));

    [Fact]
    public void WithoutACountTheNearestAcceptedIsTaken() =>
        Assert.Equal("Verified 98", Run("if (size % 7 != 0) MPI_Abort(MPI_COMM_WORLD, 1);", new Question()));

    [Fact]
    public void AnAssumptionOnNLeavesCountsOutOfARange() =>
        Assert.Equal(
            "Verified 2",
            Run(Pairs, new Question { Sizes = new SizeRange(1, null), Assumed = ["N % 2 == 0"] })
        );

    [Theory]
    [InlineData("root >= 0 && root < N", "Verified 4")]
    [InlineData("root >= 0 && root <= N", "Error 4")]
    public void AnAssumptionCanNameAnInput(string assumed, string expected) =>
        Assert.Equal(
            expected,
            Run(
                "int root = atoi(argv[1]); MPI_Bcast(&size, 1, MPI_INT, root, MPI_COMM_WORLD);",
                new Question { Sizes = new SizeRange(4, 4), Assumed = [assumed] }
            )
        );

    [Theory]
    [InlineData("nobody > 0")]
    [InlineData("N == 5")]
    [InlineData("(N > 1")]
    public void AnAssumptionThatCannotHoldOrBeReadIsRefused(string assumed) =>
        Assert.Throws<InputException>(() =>
            Run(Pairs, new Question { Sizes = new SizeRange(4, 4), Assumed = [assumed] })
        );

    [Theory]
    [InlineData(
        "void share(int root) { MPI_Bcast(0, 0, MPI_INT, root, MPI_COMM_WORLD); }",
        "share(rank);",
        "what is passed here depends on the rank"
    )]
    [InlineData(
        "",
        "if (argc == 1) {\nif (rank == 0) MPI_Barrier(MPI_COMM_WORLD);\nMPI_Barrier(MPI_COMM_WORLD); }",
        "this condition depends on the rank"
    )]
    public void AMismatchAlsoShowsWhereTheRanksPart(string functions, string statements, string note)
    {
        string source = Programs
            .Around(statements)
            .Replace("int main", $"{functions}\nint main", StringComparison.Ordinal);

        Report report = Analysis.Run(CFrontEnd.LoadText(source), new Question { Sizes = new SizeRange(4, 4) });

        Assert.Contains(report.Findings.SelectMany(finding => finding.Calls), call => call.Note == note);
    }

    [Fact]
    public void AStopWhileTheProtocolIsWrittenLeavesTheVerdict()
    {
        using var stop = new CancellationTokenSource();
        var question = new Question
        {
            Sizes = new SizeRange(4, 4),
            Cancellation = stop.Token,
            Progress = stage =>
            {
                if (stage == "writing the protocol")
                {
                    stop.Cancel();
                }
            },
        };

        Assert.Equal("Verified 4", Run(Pairs, question));
        Assert.True(stop.IsCancellationRequested);
    }

    private static string Run(string statements, Question question)
    {
        Report report = Analysis.Run(CFrontEnd.LoadText(Programs.Around(statements)), question);
        return $"{report.Verdict} {report.N}";
    }
}
