using SessionExtract.Engine.States;

namespace SessionExtract.Tests.Pabble;

public sealed class PabbleCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public PabbleCommandTests()
    {
        _scratch.Write("mesh.scr", Samples.Mesh);
        _scratch.Write(
            "bad.scr",
            "const N = 2..max;\r\nglobal protocol p(role R[0..N-1]) {\r\n  A() from R[0] to R[2];\r\n}"
        );
    }

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void CheckShowsTheLineAndExitsWithOne()
    {
        Assert.Equal(new CliResult(0, "", "mesh.scr is well-formed\n"), _scratch.Run("pabble", "check", "mesh.scr"));
        Assert.Equal(
            new CliResult(
                1,
                "",
                """
                bad.scr:3:20: error: 'R[2]' is out of range when N = 2: R[2] is not in R[0..1]
                    3 |   A() from R[0] to R[2];
                      |                    ^
                bad.scr is not well-formed

                """
            ),
            _scratch.Run("pabble", "check", "bad.scr")
        );
    }

    [Fact]
    public void ProjectTakesTheIndicesOfAGrid() =>
        Assert.Contains(
            "\n  East(double) from Rank[0][COLS-1];\n",
            _scratch.Run("pabble", "project", "mesh.scr", "--rank", "0,0").Output
        );

    [Fact]
    public void ParTypesBindsALengthWhereItIsBroadcast()
    {
        _scratch.Write(
            "main.c",
            Programs.Around(
                """
                int n = rank == 0 ? atoi(argv[1]) : 0;
                MPI_Bcast(&n, 1, MPI_INT, 0, MPI_COMM_WORLD);
                double *data = calloc(n, sizeof *data);
                MPI_Bcast(data, n, MPI_DOUBLE, 0, MPI_COMM_WORLD);
                """
            )
        );

        Assert.Matches(
            @"^protocol main p: positive \{\n  broadcast 0 n: natural .*\n  broadcast 0 float\[n\] ",
            _scratch.Run("main.c", "--format", "partypes").Output
        );
    }

    [Fact]
    public void WhatParTypesLacksIsNamedAndTheVerdictIsStillGiven()
    {
        _scratch.Write("main.c", Programs.Around("MPI_Barrier(MPI_COMM_WORLD);"));

        CliResult result = _scratch.Run("main.c", "--format", "partypes");

        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains("verified", result.Error);
        Assert.Contains("(main.c:10): it has no MPI_Barrier", result.Error);
    }

    [Fact]
    public void RanksFromOneRenumbersTheProtocolThatIsPrinted()
    {
        _scratch.Write("main.c", Programs.Clean);

        Assert.Contains(
            "(role Rank[1..N]) {\n  Bcast(int) from Rank[1] to __All;",
            _scratch.Run("main.c", "--ranks-from", "1").Output
        );
    }

    [Theory]
    [InlineData("check missing.scr", "missing.scr: error: no such file")]
    [InlineData("project mesh.scr --rank -1", "--rank takes an index")]
    [InlineData("project mesh.scr --rank 1,2,3", "has 2 dimensions, not 3")]
    [InlineData("generate bad.scr -o mesh.scr", "bad.scr:3:20: error: ")]
    [InlineData("generate mesh.scr -o mesh.scr", "it is one of the inputs")]
    public void BadInputExitsWithTwoAndChangesNothing(string words, string expected)
    {
        CliResult result = _scratch.Run(["pabble", .. words.Split(' ')]);

        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(expected, result.Error);
        Assert.Equal(Samples.Mesh, _scratch.Read("mesh.scr"));
    }
}
