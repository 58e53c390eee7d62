namespace SessionExtract.Tests.Limits;

/// <summary>
/// Extreme programs end with an answer or a clear refusal, in a process of their own whose heap is capped.
/// </summary>
public sealed class SurvivalTests : IDisposable
{
    private const string Barrier = "MPI_Barrier(MPI_COMM_WORLD);";

    private static readonly string s_shift = Exchange("(rank + 1) % size", "(rank + size - 1) % size");

    private static readonly Dictionary<string, Func<string>> s_programs = new()
    {
        ["nested parentheses"] = () =>
            Programs.Around($"if ({new string('(', 10_000)}size{new string(')', 10_000)}) {Barrier}"),
        ["else-ifs"] = () =>
            Programs.Around($"int x = atoi(argv[1]);\n{Repeat(10_000, i => $"if (x == {i}) {Barrier} else")} ;"),
        ["a long sum"] = () => Programs.Around($"if ({Repeat(100_000, _ => "size +")} 0) {Barrier}"),
        ["an include cycle"] = () => "#include \"main.c\"\n#include \"main.c\"\n",
        ["endless recursion"] = () => With($"void down(int n) {{ {Barrier} down(n + 1); }}", "down(0);"),
        ["endless branching recursion"] = () =>
            With($"void down(int n) {{ {Barrier} down(n + 1); down(n + 2); }}", "down(0);"),
        ["independent branches"] = () =>
            Programs.Around(Repeat(40, i => $"if (atoi(argv[{i + 1}])) {{ {(i % 2 == 0 ? Barrier : s_shift)} }}")),
        ["a call tree that steers"] = () => With(CallTree("return x * 3 % 7;"), $"if (f40(size)) {Barrier}"),
        ["a call tree that communicates"] = () => With(CallTree($"{Barrier} return 0;"), "f40(0);"),
        ["a long loop that communicates"] = () => Programs.Around($"for (int i = 0; i < 1000000000; i++) {s_shift}"),
        ["a long loop that steers"] = () =>
            Programs.Around(
                $"unsigned x = 1; for (int i = 0; i < 1000000000; i++) x = x * 5 + i; if (x % 2) {Barrier}"
            ),
        ["a peer from many draws"] = () =>
            Programs.Around(
                """
                double out[1000], in[1000];
                int count = 0;
                srand(rank + 1);
                for (int i = 0; i < 1000; i++) if (rand() / (double)RAND_MAX > 0.5) out[count++] = i;
                MPI_Sendrecv(out, count, MPI_DOUBLE, (rank + 1) % size, 0, in, count, MPI_DOUBLE,
                             (count + size - 1) % size, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
                """
            ),
        ["a shift"] = () => Programs.Around(s_shift),
        ["a swap"] = () => Programs.Around(Exchange("rank ^ 5", "rank ^ 5")),
        ["a deadlock"] = () => Programs.Deadlock,
    };

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("nested parentheses", 4, 2, "nest")]
    [InlineData("else-ifs", 100, 0, "for N = 100")]
    [InlineData("a long sum", 4, 0, "verified")]
    [InlineData("an include cycle", 4, 2, "nested too deeply")]
    [InlineData("endless recursion", 4, 3, "inconclusive")]
    [InlineData("endless branching recursion", 4, 3, "inconclusive")]
    [InlineData("independent branches", 100, 0, "verified")]
    [InlineData("a call tree that steers", 4, 0, "verified")]
    [InlineData("a call tree that communicates", 4, 0, "bounded")]
    [InlineData("a long loop that communicates", 100, 0, "verified")]
    [InlineData("a long loop that steers", 4, 0, "verified")]
    [InlineData("a peer from many draws", 7, 1, "error for N = 7")]
    [InlineData("a shift", int.MaxValue, 0, "verified")]
    [InlineData("a swap", int.MaxValue, 3, "inconclusive")]
    [InlineData("a deadlock", int.MaxValue, 3, "inconclusive")]
    public void EndsByItself(string name, int count, int exitCode, string expected)
    {
        _scratch.Write("main.c", s_programs[name]());

        // The time limit only ends a run that would never end, and then the answer is not the one expected.
        CliResult result = Tool.Run(
            _scratch.Root,
            "env",
            "DOTNET_GCHeapHardLimit=0x60000000",
            Tool.SessionExtract,
            "main.c",
            "-n",
            $"{count}",
            "--timeout",
            "300"
        );

        Assert.Contains(expected, result.Error);
        Assert.DoesNotContain("--timeout", result.Error);
        Assert.Equal(exitCode, result.ExitCode);
    }

    private static string Exchange(string to, string from) =>
        $"MPI_Sendrecv_replace((int[]){{0}}, 1, MPI_INT, {to}, 0, {from}, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);";

    private static string Repeat(int times, Func<int, string> line) =>
        string.Join('\n', Enumerable.Range(0, times).Select(line));

    private static string With(string functions, string statements) =>
        Programs.Around(statements).Replace("int main", $"{functions}\nint main", StringComparison.Ordinal);

    private static string CallTree(string leaf) =>
        $"int f0(int x) {{ {leaf} }}\n{Repeat(40, i => $"int f{i + 1}(int x) {{ return f{i}(x) + f{i}(x + 1); }}")}";
}
