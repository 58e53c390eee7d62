using SessionExtract.Engine;
using SessionExtract.Engine.Simulation;
using SessionExtract.Engine.States;
using SessionExtract.Evaluation;
using SessionExtract.Findings;
using SessionExtract.FrontEnd;
using SessionExtract.Libraries;
using SessionExtract.Terms;

namespace SessionExtract.Tests.Engine;

/// <summary>The simulation alone, with no proof to stand in for it.</summary>
public class SimulatorTests
{
    private const string Macros = """
        #define SEND(to) MPI_Send(&size, 1, MPI_INT, to, 0, MPI_COMM_WORLD)
        #define RECV(from) MPI_Recv(&got, 1, MPI_INT, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE)
        #define MEET MPI_Barrier(MPI_COMM_WORLD)
        int absent(void);

        """;

    [Theory]
    [InlineData("for (int i = 0; i < n; i++) for (int j = 0; j < i; j++) MEET;", "Verified")]
    [InlineData("for (long i = 0; i < 1000000000000; i++) if (i % 7 == 0) MEET;", "Verified")]
    [InlineData(
        "for (int i = 0; i < n; i++) if (rank == 0) for (int j = 1; j < size; j++) RECV(j); else SEND(0);",
        "Verified"
    )]
    [InlineData("for (int i = 0; i < n + (rank == 1); i++) MEET;", "Error CollectiveMismatch")]
    [InlineData("for (int i = 0; i < n; i++) if (i != 9 || rank > 0) MEET;", "Error CollectiveMismatch")]
    [InlineData("while (rank < 2) if (rank == 0) SEND(1); else RECV(0); RECV(0);", "Error Deadlock")]
    [InlineData("if (size != 7) MPI_Abort(MPI_COMM_WORLD, 1);", "Rejected")]
    [InlineData("if (absent()) MEET;", "Inconclusive CollectiveMismatch")]
    [InlineData("if (rank == 0 && absent()) RECV(1); else if (rank == 0) RECV(2);", "Error Deadlock")]
    public void DecidesLoopsAndUnknowns(string statements, string expected) =>
        Assert.Equal(expected, Check(statements, 3));

    [Theory]
    [InlineData("parts[which]", "Verified")]
    [InlineData("parts[i]", "Error BufferRace")]
    public void TriesEachOrderOfWaitsForAnyThatTouchBuffers(string read, string expected) =>
        Assert.Equal(
            expected,
            Check(
                $$"""
                int parts[2], which;
                MPI_Request requests[2];
                for (int i = 0; rank == 0 && i < 2; i++)
                    MPI_Irecv(&parts[i], 1, MPI_INT, i + 1, 0, MPI_COMM_WORLD, &requests[i]);
                for (int i = 0; rank == 0 && i < 2; i++) {
                    MPI_Waitany(2, requests, &which, MPI_STATUS_IGNORE);
                    got = {{read}};
                }
                if (rank > 0) SEND(0);
                """,
                3
            )
        );

    [Fact]
    public void ForksOnIndependentInputsAddUp()
    {
        string branches = string.Concat(Enumerable.Range(1, 40).Select(i => $"if (atoi(argv[{i}])) MEET; "));
        Assert.Equal("Verified", Check($"for (int i = 0; i < n; i++) {{ {branches} }}", 4));
    }

    [Fact]
    public void RemembersAForgottenInputThatMatters()
    {
        string branches = string.Concat(Enumerable.Range(2, 40).Select(i => $"if (atoi(argv[{i}])) MEET; "));
        string late =
            "if (n < 0 || n >= size) MPI_Abort(MPI_COMM_WORLD, 1); for (int i = 0; i < 3; i++) { " + branches + " } ";
        Assert.Equal("Verified", Check(late + "MPI_Bcast(&got, 1, MPI_INT, n, MPI_COMM_WORLD);", 2));
        Assert.Equal("Error InvalidRank", Check(late + "MPI_Bcast(&got, 1, MPI_INT, n + 1, MPI_COMM_WORLD);", 2));
    }

    [Theory]
    [InlineData("Any", "Error BufferingDeadlock")]
    [InlineData("Infinite", "Verified")]
    public void KnowsWhatBufferingRescues(string buffering, string expected) =>
        Assert.Equal(
            expected,
            Check(
                "SEND(1 - rank); RECV(1 - rank);",
                2,
                new SimulationOptions(KnownLibraries.Matching) { Buffering = Enum.Parse<Buffering>(buffering) }
            )
        );

    [Fact]
    public void AnIgnoredDeadlockIsNeverVerified() =>
        Assert.Equal(
            "Inconclusive",
            Check("RECV(0);", 2, new SimulationOptions(KnownLibraries.Matching) { Ignored = [FindingCode.Deadlock] })
        );

    private static string Check(string statements, int size, SimulationOptions? options = null)
    {
        using var store = TermStore.Open();
        var traverser = new TreeBuilder(
            CFrontEnd.LoadText(Macros + Programs.Around("int got, n = atoi(argv[1]); " + statements)),
            KnownLibraries.Models()
        );
        Outcome outcome = Simulator.Check(
            traverser.Build(new EvaluationOptions()),
            size,
            options ?? new SimulationOptions(KnownLibraries.Matching)
        );
        return string.Join(' ', outcome.Findings.Select(finding => $"{finding.Code}").Prepend($"{outcome.Verdict}"));
    }
}
