using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Pabble;
using SessionExtract.Reports;
using SessionExtract.Tests.Corpus;

namespace SessionExtract.Tests.Reports;

/// <summary>Reports made by hand, for what the formats must do whatever the analysis says.</summary>
internal static class Samples
{
    public const string Markup = """<img src="x" onerror='alert(1)'>&amp;;#%%""";

    private const string Source = """
        static void swap(int peer, int *in, int *out)
        {
            MPI_Recv(in, 1, MPI_INT, peer, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            MPI_Send(out, 1, MPI_INT, peer, 0, MPI_COMM_WORLD); /* too late */
        }

        int main(void)
        {
            swap(1 - rank, &in, &out);
            MPI_Barrier(MPI_COMM_WORLD);
        }
        """;

    public static Presentation Ring(int n) =>
        Verified(
            n,
            """
            module ring;

            const N = 2..max;

            global protocol ring(role Rank[0..N-1]) {
              Bcast(int) from Rank[0] to __All;  // swap.c:10
              foreach (lap:0..2) {
                TOKEN(long) from Rank[i:0..N-2] to Rank[i+1];  // swap.c:4
                TOKEN(long) from Rank[N-1] to Rank[0];         // swap.c:4
              }
            }

            """
        );

    public static Presentation Halo =>
        Verified(
            100,
            """
            module halo;

            const ROWS = 1..2147483647;
            const COLS = 1..2147483647;

            global protocol halo(role Rank[0..ROWS-1][0..COLS-1]) {
              rec Loop {
                EAST(double) from Rank[i:0..ROWS-1][j:0..COLS-2] to Rank[i][j+1];   // swap.c:4
                WEST(double) from Rank[i:0..ROWS-1][j:1..COLS-1] to Rank[i][j-1];   // swap.c:4
                SOUTH(double) from Rank[i:0..ROWS-2][j:0..COLS-1] to Rank[i+1][j];  // swap.c:4
                NORTH(double) from Rank[i:1..ROWS-1][j:0..COLS-1] to Rank[i-1][j];  // swap.c:4
                Allreduce_MPI_MAX(double) from __All to __All;                      // swap.c:10
                choice at Rank[0][0] {  // error > limit; "x" <b>
                  continue Loop;
                } or {
                }
              }
            }

            """
        );

    public static Presentation Everyone(int n) =>
        Verified(
            n,
            """
            module everyone;

            const N = 2..max;

            global protocol everyone(role Rank[0..N-1]) {
              foreach (a:0..N-1) {
                foreach (b:0..a-1) {
                  Data(int) from Rank[a] to Rank[b];
                }
              }
            }

            """
        );

    public static Presentation Repetitive(int copies) =>
        Verified(
            4,
            $$"""
            module repetitive;

            const N = 4;

            global protocol repetitive(role Rank[0..N-1]) {
            {{string.Concat(Enumerable.Repeat("Barrier() from __All to __All;  // swap.c:10\n", copies))}}
              Bcast(int) from Rank[0] to __All;  // swap.c:9
            {{string.Concat(Enumerable.Repeat("Data(int) from Rank[0] to Rank[1];  // swap.c:4\n", copies))}}
              Data(int) from Rank[3] to Rank[2];  // swap.c:4
              Data(int) from Rank[1] to Rank[0];  // swap.c:3
            }

            """
        );

    public static Presentation Deadlock => DeadlockIn("swap.c", Source);

    /// <summary>Markup in the file's name, the source, the message and the arguments.</summary>
    public static Presentation Awkward =>
        DeadlockIn(Markup + ".c", Source.Replace("in, 1", $"\"</style>{Markup}\e[2J\"", StringComparison.Ordinal)) with
        {
            Program = Markup,
            Arguments = [Markup],
        };

    public static IEnumerable<Presentation> WithCorpus => [Ring(4), Halo, Deadlock, Awkward, .. CorpusCase.Results];

    public static Presentation Of(Report report, string source = Source, string file = "swap.c") =>
        new(report, new Sources(name => name == file ? source : null), "swap") { Files = [file] };

    public static Finding FindingAt(FindingCode code, int line, int n = 4) =>
        new(code, n, "something is wrong", [new(new CallSite(new SourceSpan("swap.c", line, 5, 8), "main", null), "")]);

    private static Presentation Verified(int n, string protocol) =>
        Of(
            new Report(
                n,
                Verdict.Verified,
                [FindingAt(FindingCode.BufferingDeadlock, 4, n: 1)],
                new([new(2, null)], [new(1, 1)], []) { Proved = true }
            )
            {
                Protocol = new PrintedProtocol(ProtocolReader.Read("protocol", protocol), protocol, 2),
            }
        );

    private static Presentation DeadlockIn(string file, string source)
    {
        var receive = new CallSite(
            new SourceSpan(file, 3, 5, 8),
            "swap",
            new CallSite(new SourceSpan(file, 9, 5, 4), "main", null)
        );
        Involved[] calls =
        [
            new(receive, "rank 0 waits for a message from rank 1 (tag 0, MPI_COMM_WORLD)"),
            new(receive, "rank 1 waits for a message from rank 0 (tag 0, MPI_COMM_WORLD)"),
            new(new CallSite(new SourceSpan(file, 10, 5, 11), "main", null), "ranks 2..99 wait for ranks 0..1"),
        ];
        var finding = new Finding(FindingCode.Deadlock, 100, "receives wait on each other", [.. calls])
        {
            Waits = [new(0, 1), new(1, 0), new(2, 0), new(2, 2)],
            Run = [new("argc is 2", new SourceSpan(file, 7, 5, 4)), new("rank 3 buffers its send", SourceSpan.None)],
        };
        return Of(
            new Report(100, Verdict.Error, [finding], new([new(1, 1)], [new(2, 20), new(100, 100)], [new(21, 21)])),
            source,
            file
        );
    }
}
