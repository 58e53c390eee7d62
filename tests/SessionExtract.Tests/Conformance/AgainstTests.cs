using SessionExtract.Engine.States;

namespace SessionExtract.Tests.Conformance;

/// <summary>Programs against protocols that were written by hand.</summary>
public sealed class AgainstTests
{
    private const string Relay = """
        int x = 0;
        if (rank > 0) MPI_Recv(&x, 1, MPI_INT, rank - 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        if (rank < size - 1) MPI_Send(&x, 1, MPI_INT, rank + 1, 0, MPI_COMM_WORLD);
        """;

    private const string TwoPairs = """
        double x = 0;
        if (rank == 0 || rank == 2) MPI_Send(&x, 1, MPI_DOUBLE, rank + 1, 0, MPI_COMM_WORLD);
        if (rank == 1 || rank == 3) MPI_Recv(&x, 1, MPI_DOUBLE, rank - 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        """;

    private const string AnyOrder = """
        int x = 0;
        if (rank > 0) MPI_Send(&x, 1, MPI_INT, 0, 0, MPI_COMM_WORLD);
        else for (int i = 1; i < size; i++)
            MPI_Recv(&x, 1, MPI_INT, MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        """;

    private const string Steps = "for (int i = 0; i < atoi(argv[1]); i++) MPI_Barrier(MPI_COMM_WORLD);";
    private const string Optional = "if (argc > 1) MPI_Barrier(MPI_COMM_WORLD);";
    private const string Long = "for (int i = 0; i < 5000; i++) MPI_Barrier(MPI_COMM_WORLD);";
    private const string Rare = "for (int i = 0; i < 500; i++) if (i % 100 == 99) MPI_Barrier(MPI_COMM_WORLD);";
    private const string Barrier = "Barrier() from __All to __All;";

    [Theory]
    [InlineData(Relay, "Token(int) from P[j:0..M-2] to P[j+1];")]
    [InlineData(Relay, "foreach (j:1..M-1) { Token(int) from P[j-1] to P[j]; }")]
    [InlineData(TwoPairs, "B(double) from P[2] to P[3]; A(double) from P[0] to P[1];")]
    [InlineData(TwoPairs, "par { B(double) from P[2] to P[3]; } and { A(double) from P[0] to P[1]; }")]
    [InlineData(AnyOrder, "foreach (j:1..M-1) { Part(int) from P[M-j] to P[0]; }")]
    [InlineData(Steps, $"foreach (s:1..S) {{ {Barrier} }}")]
    [InlineData(Steps, $"rec L {{ choice at P[0] {{ {Barrier} continue L; }} or {{ }} }}")]
    [InlineData(Optional, $"choice at P[0] {{ }} or {{ {Barrier} }}")]
    [InlineData(Long, $"foreach (s:1..5000) {{ {Barrier} }}")]
    [InlineData(Long, $"foreach (s:1..50) {{ foreach (t:1..100) {{ {Barrier} }} }}")]
    [InlineData(Long, $"foreach (s:1..S) {{ {Barrier} }}")]
    [InlineData(Rare, $"foreach (s:1..5) {{ {Barrier} }}")]
    public void AnotherSpellingOfTheSameCommunicationIsAccepted(string program, string body)
    {
        CliResult result = Check(program, body);

        Assert.DoesNotContain("protocol-mismatch", result.Error);
        Assert.Contains("follows p.scr", result.Error);
        Assert.Equal(0, result.ExitCode);
    }

    [Theory]
    [InlineData(Relay, "Token(int) from P[j:1..M-1] to P[j-1];")]
    [InlineData(Relay, "Token(int) from P[j:0..M-3] to P[j+1];")]
    [InlineData(Relay, "Token(long) from P[j:0..M-2] to P[j+1];")]
    [InlineData(Relay, "foreach (j:1..M-1) { Token(int) from P[M-j-1] to P[M-j]; }")]
    [InlineData(Relay, $"Token(int) from P[j:0..M-2] to P[j+1]; {Barrier}")]
    [InlineData(Steps, $"foreach (s:0..S) {{ {Barrier} }}")]
    [InlineData(Steps, $"foreach (s:1..3) {{ {Barrier} }}")]
    [InlineData(Optional, Barrier)]
    [InlineData(Optional, "")]
    [InlineData(Long, $"foreach (s:1..4999) {{ {Barrier} }}")]
    [InlineData(Long, $"foreach (s:1..4) {{ {Barrier} }}")]
    [InlineData(Rare, "")]
    public void OtherCommunicationIsAMismatch(string program, string body)
    {
        CliResult result = Check(program, body);

        Assert.Contains("[protocol-mismatch]", result.Error);
        Assert.Equal(1, result.ExitCode);
    }

    [Fact]
    public void AMismatchPointsAtTheCallAndAtTheProtocol()
    {
        CliResult result = Check(Relay, "Token(float) from P[j:0..M-2] to P[j+1];");

        Assert.Contains(
            "p.c:12:22: error: the program has a message of int from rank 0 to rank 1 where the protocol "
                + "has 'Token(float)'",
            result.Error
        );
        Assert.Contains("p.scr:4:1: note:", result.Error);
    }

    [Fact]
    public void OfSeveralStatementsThatCouldComeNextTheMostAlikeIsBlamed()
    {
        CliResult result = Check(
            "MPI_Bcast(&size, 1, MPI_INT, 0, MPI_COMM_WORLD);",
            $"foreach (s:1..S) {{ {Barrier} }}\nBcast(long) from P[0] to __All;"
        );

        Assert.Contains("p.scr:5:1: note: the protocol has 'Bcast(long)'", result.Error);
    }

    [Theory]
    [InlineData(7)]
    [InlineData(3000)]
    public void ADepartureAtAnotherCountIsAWarning(int count)
    {
        CliResult result = Check($"if (size < {count}) MPI_Barrier(MPI_COMM_WORLD);", Barrier, "--format", "json");

        Assert.Contains("protocol-mismatch", result.Output);
        Assert.Contains($"\"n\": {count},", result.Output);
        Assert.Equal(0, result.ExitCode);
    }

    [Theory]
    [InlineData(Relay, "Token(int) from P[j:0..M-2] to P[1+j];")]
    [InlineData(Steps, $"foreach (s:1..S) {{ {Barrier} }}")]
    public void ARespellingOfTheProvedProtocolHoldsForEveryCount(string program, string body) =>
        Assert.Contains("follows p.scr for every N that it admits", Check(program, body).Error);

    [Fact]
    public void AProtocolThatIsNotWellFormedIsBadInput()
    {
        CliResult result = Check(Relay, "Token(int) from P[j:0..M-1] to P[j+1];");

        Assert.Contains("p.scr:4:", result.Error);
        Assert.Equal(2, result.ExitCode);
    }

    private static CliResult Check(string program, string body, params string[] options)
    {
        using var scratch = new Scratch();
        scratch.Write("p.c", Programs.Around(program));
        scratch.Write(
            "p.scr",
            $"const M = 4..max;\nconst S = 0..2147483647;\nglobal protocol p(role P[0..M-1]) {{\n{body}\n}}\n"
        );
        return scratch.Run(["p.c", "-n", "5", "--against", "p.scr", "--timeout", "300", .. options]);
    }
}
