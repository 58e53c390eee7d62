namespace SessionExtract.Tests.Limits;

/// <summary>At the edge of a limit, the report says what happened and stays short.</summary>
public sealed class EdgeTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void AWideRangeIsCheckedAsFarAsANarrowOne()
    {
        // Partners by xor have no proof, so that each count is simulated.
        _scratch.Write(
            "a.c",
            Programs.Around(
                """
                if ((rank ^ 5) < size)
                    MPI_Sendrecv_replace(&argc, 1, MPI_INT, rank ^ 5, size % 70 ? 0 : rank, rank ^ 5, 0,
                        MPI_COMM_WORLD, MPI_STATUS_IGNORE);
                """
            )
        );

        Assert.Contains("error for N = 70", _scratch.Run("a.c", "-n", "2..300").Error, StringComparison.Ordinal);
    }

    [Fact]
    public void ADeepChainOfCallsIsNotCalledRecursion()
    {
        IEnumerable<string> chain = Enumerable.Range(0, 2010).Select(i => $"void f{i + 1}(void) {{ f{i}(); }}\n");
        string functions =
            "#include <mpi.h>\nvoid f0(void) { MPI_Send(0, 0, MPI_INT, 0, 0, MPI_COMM_SELF); }\n"
            + $"{string.Concat(chain)}";
        _scratch.Write("a.c", functions + Programs.Around("f2010();"));

        string report = _scratch.Run("a.c", "-n", "2").Error;

        Assert.Contains("more than 2000 calls deep", report, StringComparison.Ordinal);
        Assert.InRange(report.Count('\n'), 1, 40);
    }

    [Fact]
    public void AGridOnWhatIsNoCommunicatorIsNoInternalError()
    {
        _scratch.Write(
            "a.c",
            Programs.Around(
                """
                int periodic = 0;
                MPI_Comm line;
                MPI_Cart_create(MPI_Finalize, 1, &size, &periodic, 0, &line);
                MPI_Comm_free(&line);
                """
            )
        );

        Assert.Contains(_scratch.Run("a.c", "-n", "2").ExitCode, (int[])[1, 3]);
    }

    [Fact]
    public void AHintThatNamesNothingGetsAWarning()
    {
        _scratch.Write(
            "a.c",
            "struct { int steps; } run;\n" + Programs.Around("int laps = run.steps; MPI_Barrier(MPI_COMM_WORLD);")
        );
        _scratch.Write(
            "session-extract.toml",
            "version = 1\nuniform = ['size', 'laps', 'steps', 'stpes']\nsilent = ['rank']"
        );

        Assert.Equal(
            [
                "the hint 'silent' names 'rank', but the program uses no such function",
                "the hint 'uniform' names 'stpes', but the program uses no such variable or function; "
                    + "did you mean 'steps'?",
            ],
            Cli.Analyse(_scratch.Root, ["a.c", "-n", "2"]).UnusedHints.ToList()
        );
    }
}
