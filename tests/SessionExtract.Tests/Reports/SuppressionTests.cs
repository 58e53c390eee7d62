using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Reports;

namespace SessionExtract.Tests.Reports;

public sealed class SuppressionTests
{
    private const string Mismatch = """
        if (rank == 0)
            MPI_Send(&i, 1, MPI_INT, 1, 0, MPI_COMM_WORLD); // session-extract: ignore[type-mismatch] same bits
        if (rank == 1)
            MPI_Recv(&f, 1, MPI_FLOAT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);

        """;

    private const string LoneReceive =
        "if (rank == 0) MPI_Recv(&i, 1, MPI_INT, 1, 7, MPI_COMM_WORLD, MPI_STATUS_IGNORE);";

    [Theory]
    [InlineData("f(); // session-extract: ignore[deadlock] known", 1, "known")]
    [InlineData("f(); /* session-extract: ignore[ deadlock ] known */", 1, "known")]
    [InlineData("/* session-extract: ignore[deadlock] */ f();", 1, "")]
    [InlineData("  // session-extract: ignore[deadlock] known\r\n\r\n  // more\r\n  f();", 4, "known")]
    public void ACommentCoversItsLineOrTheNextCode(string source, int line, string reason)
    {
        Suppression comment = Assert.Single(Suppression.In(["a.c"], new Sources(_ => source)));

        Assert.Equal((line, "deadlock", reason), (comment.Line, comment.Code, comment.Reason));
    }

    [Fact]
    public void AStringIsNoComment() =>
        Assert.Empty(Suppression.In(["a.c"], new Sources(_ => """puts("session-extract: ignore[deadlock]");""")));

    [Fact]
    public void ASuppressedDeadlockClearsNothing()
    {
        Presentation result = Analyse(LoneReceive + " // session-extract: ignore[deadlock]");

        Assert.Equal(Verdict.Inconclusive, result.Report.Verdict);
        Assert.DoesNotContain(result.Report.Findings, finding => finding.Code == FindingCode.Deadlock);
        Assert.NotEmpty(result.Suppressed);
    }

    [Fact]
    public void AnIgnoredDeadlockClearsNothing() =>
        Assert.Equal(Verdict.Inconclusive, Analyse(LoneReceive, "--ignore", "deadlock").Report.Verdict);

    [Fact]
    public void ASuppressedMismatchPassesButIsNotVerified()
    {
        Presentation result = Analyse(Mismatch);

        Assert.Equal(Verdict.Bounded, result.Report.Verdict);
        Assert.Equal("same bits", result.Suppressed[0].By.Reason);
        Assert.Empty(result.UnusedSuppressions);
        Assert.DoesNotContain(result.Report.Unchecked, check => check.Code != FindingCode.TypeMismatch);
    }

    [Theory]
    [InlineData("type-mismatch", Programs.Mismatch, "bounded")]
    [InlineData("type-mismatch", Programs.Mismatch + LoneReceive, "error")]
    [InlineData("type-mismatch", "MPI_Barrier(MPI_COMM_WORLD);", "verified")]
    [InlineData("deadlock", LoneReceive, "inconclusive")]
    [InlineData("invalid-rank", "MPI_Send(&i, 1, MPI_INT, size, 0, MPI_COMM_WORLD);", "inconclusive")]
    [InlineData(
        "buffering-deadlock",
        "MPI_Send(&i, 1, MPI_INT, rank, 7, MPI_COMM_WORLD);\n"
            + "MPI_Recv(&i, 1, MPI_INT, rank, 7, MPI_COMM_WORLD, MPI_STATUS_IGNORE);",
        "bounded"
    )]
    public void TheOptionAndACommentGiveOneVerdict(string code, string statements, string verdict)
    {
        string commented = (statements + "\n").Replace(
            ";\n",
            $"; // session-extract: ignore[{code}]\n",
            StringComparison.Ordinal
        );

        Assert.Equal(verdict, Analyse(statements, "--ignore", code).VerdictName);
        Assert.Equal(verdict, Analyse(commented).VerdictName);
    }

    [Fact]
    public void AnErrorBehindASuppressedOneIsFound()
    {
        Presentation result = Analyse(Mismatch + LoneReceive);

        Assert.Equal(Verdict.Error, result.Report.Verdict);
        Assert.Equal(FindingCode.Deadlock, Assert.Single(result.Report.Findings, result.IsError).Code);
    }

    [Theory]
    [InlineData("truncation", "there is no 'truncation' finding here")]
    [InlineData("dedlock", "did you mean 'deadlock'?")]
    public void ACommentThatHidesNothingIsAWarning(string code, string complaint)
    {
        Presentation result = Analyse($"MPI_Barrier(MPI_COMM_WORLD); // session-extract: ignore[{code}]");

        Assert.Equal(Verdict.Verified, result.Report.Verdict);
        Assert.Contains(complaint, TextReport.Render(result), StringComparison.Ordinal);
    }

    private static Presentation Analyse(string statements, params string[] options)
    {
        using var scratch = new Scratch();
        scratch.Write("a.c", Programs.Around($"int i = 0; float f;\n{statements}"));
        return Cli.Analyse(scratch.Root, ["a.c", "-n", "2", .. options]);
    }
}
