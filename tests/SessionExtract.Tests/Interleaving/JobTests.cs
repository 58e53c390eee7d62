namespace SessionExtract.Tests.Interleaving;

/// <summary>Several programs in one job.</summary>
public sealed class JobTests
{
    private static readonly string s_folder = Repository.PathOf("tests", "SessionExtract.Tests", "Interleaving", "Job");

    [Fact]
    public void CoupledProgramsAreCheckedTogether()
    {
        CliResult result = Cli.Run(s_folder, "-n", "2", "ocean.c", ":", "-n", "3", "air_ok.c");

        Assert.Equal("verified for N = 5\n", result.Error);
        Assert.Contains("air_ok.c:14", result.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void AFaultComesWithTheCommandOfTheWholeJob()
    {
        CliResult result = Cli.Run(s_folder, "-n", "2", "ocean.c", "--args", "a b", ":", "air_bug.c", "-n3");

        Assert.StartsWith("air_bug.c:13:13: error", result.Error, StringComparison.Ordinal);
        Assert.Contains("mpiexec -n 2 ./ocean a b : -n 3 ./air_bug", result.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("0", "1", 0)]
    [InlineData("0", "0", 1)]
    public void EachProgramHasItsOwnArgumentsAndNumber(string first, string second, int status)
    {
        using var scratch = new Scratch();
        scratch.Write(
            "a.c",
            Programs.Around(
                """
                int *number, found;
                MPI_Comm_get_attr(MPI_COMM_WORLD, MPI_APPNUM, &number, &found);
                if (*number == atoi(argv[1])) MPI_Barrier(MPI_COMM_WORLD);
                """
            )
        );

        Assert.Equal(status, scratch.Run("-n", "2", "a.c", "--args", first, ":", "a.c", "--args", second).ExitCode);
    }

    [Theory]
    [InlineData("ocean.c :", "between the files of two programs")]
    [InlineData("-n 2..4 ocean.c : air_ok.c", "takes one process count")]
    public void BadJobsAreRefused(string words, string complaint)
    {
        CliResult result = Cli.Run(s_folder, words.Split(' '));

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(complaint, result.Error, StringComparison.Ordinal);
    }
}
