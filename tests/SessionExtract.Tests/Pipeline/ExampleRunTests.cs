using SessionExtract.Findings;
using SessionExtract.FrontEnd;
using SessionExtract.Pipeline;

namespace SessionExtract.Tests.Pipeline;

/// <summary>What real command lines add where any arguments are too many.</summary>
public class ExampleRunTests
{
    // A poll of so many requests cannot be followed until their number is known.
    private const string Window = """
        int n = atoi(argv[1]), done = 0, *in = malloc(n * sizeof(int));
        MPI_Request *requests = malloc(n * sizeof *requests);
        for (int i = 0; i < n; i++)
            MPI_Irecv(&in[i], 1, MPI_INT, (rank + size - 1) % size, 0, MPI_COMM_WORLD, &requests[i]);
        for (int i = 0; i < SENT; i++) MPI_Send(&rank, 1, MPI_INT, (rank + 1) % size, 0, MPI_COMM_WORLD);
        while (!done) MPI_Testall(n, requests, &done, MPI_STATUSES_IGNORE);
        """;

    [Fact]
    public void RunsThatPassBoundTheAnswerAndAreNamed()
    {
        Report report = Run(Window.Replace("SENT", "n", StringComparison.Ordinal));

        Assert.Equal(Verdict.Bounded, report.Verdict);
        Assert.Contains(report.Remarks, remark => remark.Contains("--args \"16\"", StringComparison.Ordinal));
        Assert.False(report.Sizes.DeadlockFree.Holds(4));
    }

    [Fact]
    public void ARunThatFailsIsAnErrorWithItsArguments()
    {
        Report report = Run(Window.Replace("SENT", "n / 2 * 2", StringComparison.Ordinal));

        Assert.Equal(Verdict.Error, report.Verdict);
        Assert.Equal(["17"], report.Findings[0].Arguments!.Value.AsEnumerable());
    }

    [Fact]
    public void ARunCanBreakACheckThatWasOpen() =>
        Assert.Equal(
            Verdict.Error,
            Run(
                """
                int n = argc > 1 ? atoi(argv[1]) : 100, counts[4], places[4];
                if (size != 4 || n < size) MPI_Abort(MPI_COMM_WORLD, 1);
                for (int i = 0; i < size; i++) places[i] = i * (counts[i] = n / size + (i < n % size));
                double *own = calloc(counts[rank], sizeof(double)), *all = calloc(n, sizeof(double));
                MPI_Gatherv(own, counts[rank], MPI_DOUBLE, all, counts, places, MPI_DOUBLE, 0, MPI_COMM_WORLD);
                """
            ).Verdict
        );

    [Theory]
    [InlineData("py", nameof(Verdict.Verified))]
    [InlineData("px", nameof(Verdict.Error))]
    public void EachGridThatTheArgumentsAllowIsTried(string rows, string expected) =>
        Assert.Equal(
            expected,
            Run(
                $"""
                int px = atoi(argv[1]), py = atoi(argv[2]);
                if (px < 1 || px * py != size) MPI_Abort(MPI_COMM_WORLD, 1);
                int x = rank % px, y = rank / px;
                int up = x + px * ((y + 1) % {rows}), down = x + px * ((y + py - 1) % py);
                MPI_Sendrecv_replace(&x, 1, MPI_INT, up, 0, down, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
                """
            )
                .Verdict.ToString()
        );

    private static Report Run(string statements) =>
        Analysis.Run(CFrontEnd.LoadText(Programs.Around(statements)), new Question { Sizes = new SizeRange(4, 4) });
}
