using SessionExtract.Conformance;
using SessionExtract.Engine.States;
using SessionExtract.FrontEnd;
using SessionExtract.Pabble;
using SessionExtract.Pipeline;
using SessionExtract.Synthesis;
using SessionExtract.Terms;

namespace SessionExtract.Tests.Synthesis;

/// <summary>Protocols for one N. Each expectation is the protocol's body on one line, without comments.</summary>
public sealed class ObservedSynthesisTests
{
    private const string Macros = """
        #define W MPI_COMM_WORLD
        #define SEND(to) MPI_Send(&x, 1, MPI_INT, to, 0, W)
        #define RECV(from) MPI_Recv(&x, 1, MPI_INT, from, 0, W, &status)
        #define SWAP(to, from) MPI_Sendrecv(&x, 1, MPI_INT, to, 0, &y, 1, MPI_INT, from, 0, W, &status)
        #define BARRIER MPI_Barrier(W)
        #define BCAST(root) MPI_Bcast(&x, 1, MPI_INT, root, W)

        """;

    [Theory]
    [InlineData(
        "if (rank == 3) { SEND(4); RECV(2); } else { RECV((rank + size - 1) % size); SEND((rank + 1) % size); }",
        "3>4 i:4..N-2>i+1 N-1>0 i:0..2>i+1"
    )]
    [InlineData("if (rank < size - 1) RECV(rank + 1); if (rank > 0) SEND(rank - 1);", "i:1..N-1>i-1")]
    [InlineData(
        "for (int d = 1; d < size; d++) SWAP((rank + d) % size, (rank + size - d) % size);",
        "foreach (d:1..N-1) { foreach (w:0..N-d-1) { w>w+d } foreach (w:N-d..N-1) { w>w+d-N } }"
    )]
    [InlineData(
        "if (rank == 0) for (int t = 0; t < 9; t++) for (int w = 1; w < size; w++) { SEND(w); RECV(w); }"
            + " else for (int t = 0; t < 9; t++) { RECV(0); SEND(0); }",
        "foreach (t:0..8) { foreach (w:1..N-1) { 0>w w>0 } }"
    )]
    [InlineData("for (int t = 0; t < 1000000; t++) BARRIER;", "foreach (t:0..999999) { Barrier }")]
    [InlineData(
        "for (int t = 0; t < 200; t++) { BCAST(0); if (t % 50 == 49) BARRIER; }",
        "foreach (k:0..3) { foreach (t:0..48) { Bcast 0 } Bcast 0 Barrier }"
    )]
    [InlineData(
        "int steps = atoi(argv[1]); for (int t = 0; t < steps; t++) BARRIER; "
            + "for (int t = 1; t <= steps; t++) BCAST(2);",
        "foreach (t:0..steps-1) { Barrier } foreach (t:1..steps) { Bcast 2 }"
    )]
    [InlineData(
        "if (atoi(argv[1])) BARRIER; if (atoi(argv[2])) BCAST(0); else BCAST(1);",
        "choice { Barrier } or { } choice { Bcast 0 } or { Bcast 1 }"
    )]
    [InlineData(
        "for (;;) { if (rank == 0) x = getchar(); BCAST(0); if (x == 'q') break; BARRIER; }",
        "rec { Bcast 0 choice { Barrier continue } or { } }"
    )]
    [InlineData("BCAST((unsigned char)argv[1][0] % size);", "foreach (w:0..N-1) { choice { Bcast w } or { } }")]
    [InlineData(
        "if (rank > 0) { SEND(0); RECV(0); } else for (int i = 1; i < size; i++) { RECV(MPI_ANY_SOURCE); "
            + "SEND(status.MPI_SOURCE); }",
        "foreach (w:1..N-1) { w>0 0>w }"
    )]
    [InlineData(
        "int n = atoi(argv[1]); for (int k = 0; k < n; k++) { BARRIER; if (k == 20) BCAST(0); }",
        "foreach (k:0..n-1) { Barrier choice { Bcast 0 } or { } }"
    )]
    [InlineData(
        "int n = atoi(argv[1]); for (int k = 0; k < n; k++) BCAST(k % size);",
        "foreach (k:0..n-1) { foreach (w:0..N-1) { choice { Bcast w } or { } } }"
    )]
    [InlineData(
        "int n = atoi(argv[1]); for (int t = 0; t < n + rank; t++) if (t >= rank) { if (rank > 0) RECV(rank - 1); "
            + "if (rank < size - 1) SEND(rank + 1); }",
        "rec { choice { i:0..N-2>i+1 continue } or { } }"
    )]
    [InlineData(
        "if (rank > 3) {} else if (rank > 0) { SEND(0); RECV(0); } else { MPI_Request r[3]; int v[3];"
            + " for (int w = 0; w < 3; w++) MPI_Irecv(v + w, 1, MPI_INT, w + 1, 0, W, r + w);"
            + " for (int i = 0; i < 3; i++) { MPI_Waitany(3, r, &y, &status); SEND(y + 1); } }",
        "foreach (w:1..3) { w>0 0>w }"
    )]
    [InlineData(
        "int n = 9000000; for (int k = 0; k < 5; k++) { BCAST(0); if (k == 3) n /= 1000; "
            + "for (int i = 0; i < n; i++) BARRIER; }",
        "foreach (k:0..2) { Bcast 0 foreach (i:0..8999999) { Barrier } } foreach (k:3..4) { Bcast 0 foreach "
            + "(i:0..8999) { Barrier } }"
    )]
    [InlineData("for (int i = 0; i < 1000000 * size; i++) BARRIER;", "foreach (i:0..11999999) { Barrier }")]
    public void TheProtocolIsRolledUp(string program, string expected) =>
        Assert.Equal(expected, Brief(Synthesise(program).Body));

    // There are far more runs than samples.
    [Theory]
    [InlineData(
        "srand(rank); if (rank > 0) { x = rand() % 2; SEND(0); if (x) SEND(0); } "
            + "else for (int w = 1; w < size; w++) { RECV(w); if (x) RECV(w); }",
        "foreach (w:1..N-1) { w>0 choice { w>0 } or { } }"
    )]
    [InlineData(
        "srand(rank); x = rand() % 100 * size + rank; MPI_Allreduce(&x, &y, 1, MPI_INT, MPI_MAX, W); "
            + "if (rank > 0 && x == y) SEND(0); else if (rank == 0 && x != y) RECV(MPI_ANY_SOURCE);",
        "foreach (w:1..N-1) { choice { w>0 } or { } }"
    )]
    [InlineData(
        "int root = abs(atoi(argv[1]) % size); if (rank != root) SEND(root); "
            + "else for (int w = 0; w < size; w++) if (w != root) RECV(w);",
        "foreach (k:0..N-1) { foreach (w:0..N-1) { choice { k>w } or { } } }"
    )]
    public void EveryMessageThatUnknownsMayChooseIsAdmitted(string program, string expected) =>
        Assert.EndsWith(expected, Brief(Synthesise(program).Body), StringComparison.Ordinal);

    [Fact]
    public void TheRootsOwnGroupGetsNothingOverAnInterCommunicator()
    {
        Protocol protocol = Synthesise(
            "MPI_Comm half, both; MPI_Comm_split(W, rank / 6, rank, &half); "
                + "MPI_Intercomm_create(half, 0, W, rank < 6 ? 6 : 0, 0, &both); "
                + "MPI_Bcast(&x, 1, MPI_INT, rank >= 6 ? 0 : rank ? MPI_PROC_NULL : MPI_ROOT, both);"
        );

        Assert.Equal(["group Group = {Rank[0], Rank[6..11]}"], protocol.Groups.Select(group => $"{group}"));
    }

    [Fact]
    public void AFewCommunicatorsAreGroups()
    {
        Protocol protocol = Synthesise(
            "MPI_Comm half; MPI_Comm_split(W, rank / 6, rank, &half); MPI_Bcast(&x, 1, MPI_INT, 1, half); "
                + "MPI_Comm_free(&half);"
        );

        Assert.Equal(
            ["group Group = {Rank[0..5]}", "group Group2 = {Rank[6..11]}"],
            protocol.Groups.Select(group => $"{group}")
        );
        Assert.Equal("Bcast 1 Bcast 7", Brief(protocol.Body));
    }

    [Fact]
    public void CommentsNameFunctionsAndMarkHoles()
    {
        string text = Synthesise(
                "step(); MPI_Comm_spawn(\"x\", 0, 1, MPI_INFO_NULL, 0, W, &y, 0); BCAST(0);",
                "#include <mpi.h>\nstatic void meet(void) { BARRIER; }\nstatic void step(void) { meet(); }\n"
            )
            .ToString();

        Assert.Matches(@"(?s)// step > meet\n *Barrier.*// HOLE at main.c:\d+: [^\n]*MPI_Comm_spawn.*Bcast", text);
    }

    [Fact]
    public void LoopsWithDifferentCountsAreNotGivenOne()
    {
        Protocol protocol = Synthesise(
            "for (int k = 1; k < 4; k++) { if (atoi(argv[k])) BCAST(0); for (int i = 0; i < 60 * k * k; i++) BARRIER; }"
        );

        Assert.DoesNotContain("foreach (i:", Brief(protocol.Body));
    }

    [Fact]
    public void ACallThatNoSampleReachesIsNamed()
    {
        Protocol protocol = Synthesise(
            "for (int k = 0; k < atoi(argv[1]); k++) { BARRIER; if (k == 123456) BCAST(0); }"
        );

        Assert.Contains(protocol.Comments, comment =>
            comment.StartsWith("The sample runs do not cover main.c:", StringComparison.Ordinal)
        );
    }

    private static Protocol Synthesise(string statements, string functions = "")
    {
        const int Size = 12;
        using var store = TermStore.Open();
        var subject = new TreeCache(
            CFrontEnd.LoadText(
                Macros + functions + Programs.Around("int x = 0, y = 0; MPI_Status status; " + statements)
            ),
            new Question()
        );
        Protocol protocol = ObservedSynthesis.Run(subject, Size)!;

        Assert.Empty(WellFormedness.Check(protocol));
        Assert.True(Replay.Check(protocol, subject, SampleRuns.Of(subject, Size, cutsComputed: true)).IsFaithful);
        return protocol;
    }

    private static string Brief(Block block) =>
        string.Join(
            ' ',
            block.Statements.Select(statement =>
                statement switch
                {
                    MessageStatement { Label: "Data" } message =>
                        $"{message.From.Subscripts[0]}>{message.To.Subscripts[0]}",
                    MessageStatement message => $"{message.Label} {string.Concat(message.From.Subscripts)}".TrimEnd(),
                    ContinueStatement => "continue",
                    _ => (
                        statement is ForeachStatement
                            ? ProtocolPrinter.Head(statement)
                            : ProtocolPrinter.Head(statement).Split(' ')[0]
                    )
                        + string.Join(
                            " or",
                            statement.Blocks.Select(inner =>
                                $" {{ {Brief(inner)} }}".Replace("{  }", "{ }", StringComparison.Ordinal)
                            )
                        ),
                }
            )
        );
}
