using System.Text.RegularExpressions;
using SessionExtract.Pabble;

namespace SessionExtract.Tests.Pabble;

/// <summary>Well-formed protocols, each spelled as the printer spells it.</summary>
internal static partial class Samples
{
    public const string Ring = """
        // A token goes round.
        module ring;

        const N = 2..max;
        // From the command line.
        const laps = 0..2147483647;  // argv[1]

        global protocol ring(role Rank[0..N-1]) {
          Bcast(int) from Rank[0] to __All;  // ring.c:9, length 1, sets laps
          foreach (lap:0..laps-1) {
            TOKEN(long) from Rank[i:0..N-2] to Rank[i+1];  // ring.c:12, length n+2
            TOKEN(long) from Rank[N-1] to Rank[0];         // ring.c:12, length n+2
          }
          MPI_SUM(double) from __All to Rank[0];
        }

        """;

    public const string Mesh = """
        module mesh;

        const ROWS = 1..2147483647;
        const COLS = 2..max;

        global protocol mesh(role Rank[0..ROWS-1][0..COLS-1]) {
          East(double) from Rank[r:0..ROWS-1][c:0..COLS-2] to Rank[r][c+1];
          East(double) from Rank[r:0..ROWS-1][COLS-1] to Rank[r][0];
          North(double) from Rank[r:1..ROWS-1][c:0..COLS-1] to Rank[r-1][c];
          Allreduce_MPI_MAX(double) from __All to __All;
        }

        """;

    public const string Converging = """
        module converging;

        const N = 3..max;

        global protocol converging(role Rank[0..N-1], group Even = {Rank[0], Rank[2]}) {
          rec Loop {
            par {
              Up(float) from Rank[i:0..N-2] to Rank[i+1];
            } and {
              Down(float) from Rank[i:1..N-1] to Rank[i-1];
            }
            Allreduce_MPI_MAX(double) from __All to __All;
            choice at Rank[0] {  // error > 1e-6
              Bcast(int) from Rank[2] to Even;
              continue Loop;
            } or {
              // Nothing more.
              Done() from __self to __self;
            }
          }
          Barrier() from __All to __All;
        }

        """;

    public const string Farm = """
        module farm;

        const W = 1..max;

        global protocol farm(role Master, role Worker[1..W], group Workers = {Worker[1..W]}) {
          Bcast(int) from Master to Workers;
          foreach (w:1..W) {
            choice at Master {
              Task(int) from Master to Worker[w];
              Result(double) from Worker[w] to Master;
            } or {
              Stop() from Master to Worker[w];
            }
          }
          Gather(unsigned_long) from Workers to Master;
        }

        """;

    public const string Butterfly = """
        module butterfly;

        const D = 1..5;

        global protocol butterfly(role Rank[0..(1<<D)-1]) {
          foreach (d:0..D-1) {
            foreach (b:0..(1<<(D-d-1))-1) {
              Data(int) from Rank[i:b*(2<<d)..b*(2<<d)+(1<<d)-1] to Rank[i+(1<<d)];
            }
          }
        }

        """;

    public const string Collectives = """
        module collectives;

        const K = 1..max;
        const n = 1..1000;

        global protocol collectives(role Rank[0..K+K-1], group Upper = {Rank[K..K+K-1]}) {
          Scatter(float) from Rank[0] to __All;  // length n
          Scatterv(int) from Rank[1] to __All;
          Gatherv(char) from __All to Rank[0];
          Allgather(long) from __All to __All;  // length 3
          Allgatherv(short) from __All to __All;
          Alltoall(double) from __All to __All;  // length 2*n
          Alltoallv(byte) from __All to __All;
          Alltoallw(int) from __All to __All;
          Scan_MPI_PROD(int) from __All to __All;
          Exscan_MPI_BOR(unsigned) from __All to __All;
          Reduce_scatter_MPI_SUM(int) from __All to __All;
          Reduce_scatter_block_MPI_MIN(int) from __All to __All;
          Allreduce_MPI_MAXLOC(double_int) from __All to __All;
          Reduce_merge(int) from __All to Rank[0];
          foreach (r:K..K+K-1) {
            MPI_SUM(int) from Upper to Rank[r];
          }
        }

        """;

    /// <summary>
    /// Names that C has taken, messages to oneself, a range that is no shift, and a jump out of two loops.
    /// </summary>
    public const string Awkward = """
        module awkward;

        const size = 1..max;
        const int = 0..9;

        global protocol main(role Rank[1..size]) {
          // A comment that ends in \
          rec while {
            foreach (rank:1..int) {
              EOF(Particle) from Rank[i:1..size] to Rank[size+1-i];
              () from Rank[i:1..size] to Rank[i];
              choice at Rank[1] {
                int(int) from Rank[size] to Rank[1];
                continue while;
              } or {
                MPI_Send(char) from Rank[1..size] to Rank[1];
              } or {
                Done() from __self to __self;
              }
            }
          }
        }

        """;

    public const string Nested = """
        module nested;

        const N = 2..max;

        global protocol nested(role Rank[0..N-1]) {
          rec Outer {
            rec Inner {
              choice at Rank[0] {
                Restart() from Rank[0] to Rank[1];
                continue Outer;
              } or {
                Retry() from Rank[0] to Rank[1];
                continue Inner;
              } or {
                Stop() from Rank[0] to Rank[1];
              }
            }
          }
        }

        """;

    public static IReadOnlyList<string> All { get; } =
    [Ring, Mesh, Converging, Farm, Butterfly, Collectives, Awkward, Nested];

    public static Protocol Read(string text) => ProtocolReader.Read("p.scr", text);

    /// <summary>A protocol whose body starts on line 3.</summary>
    public static Protocol WithBody(
        string body,
        string constants = "const N = 2..max;",
        string members = "role Rank[0..N-1]"
    ) => Read($"{constants}\nglobal protocol p({members}) {{\n{body}\n}}\n");

    /// <summary>
    /// The text with a short stretch replaced by a piece from elsewhere in it, or by a stray character.
    /// </summary>
    public static string Damage(string text, Random random)
    {
        string piece =
            random.Next(4) == 0
                ? $"{(char)random.Next(300)}"
                : text.Substring(random.Next(text.Length - 8), random.Next(4));
        int at = random.Next(text.Length - 8);
        return text[..at] + piece + text[(at + random.Next(3))..];
    }

    /// <summary>
    /// The text with one name or number replaced, which keeps the syntax far more often than damage does.
    /// </summary>
    public static string SwapWord(string text, Random random)
    {
        Match[] words = [.. Word().Matches(text).Where(word => !Spelling.IsKeyword(word.Value))];
        string[] extremes = ["0", "2147483647", "9223372036854775807", "__All", "__self"];
        Match target = words[random.Next(words.Length)];
        string other =
            random.Next(3) == 0 ? extremes[random.Next(extremes.Length)] : words[random.Next(words.Length)].Value;
        return text.Remove(target.Index, target.Length).Insert(target.Index, other);
    }

    [GeneratedRegex(@"\w+")]
    private static partial Regex Word();
}
