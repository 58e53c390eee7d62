using System.Text.Json.Nodes;
using SessionExtract.Cli;

namespace SessionExtract.Tests.Compatibility;

/// <summary>Scripts rely on these commands, options and exit codes. Rows may be added, but not changed.</summary>
public sealed class ReleasedCommandLineTests : IDisposable
{
    private const string Stuck = "MPI_Recv(&size, 1, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);";

    private readonly Scratch _scratch = new();

    public ReleasedCommandLineTests()
    {
        _scratch.Write("clean.c", Programs.Clean);
        _scratch.Write("stuck.c", Programs.Deadlock);
        _scratch.Write("seven.c", Programs.Around($"MPI_Barrier(MPI_COMM_WORLD); if (size == 7) {Stuck}"));
        _scratch.Write("argument.c", Programs.Around($"MPI_Barrier(MPI_COMM_WORLD); if (argc > 1) {Stuck}"));
        _scratch.Write(
            "ring.c",
            Programs.Around(
                "MPI_Send(&rank, 1, MPI_INT, (rank + 1) % size, 0, MPI_COMM_WORLD); "
                    + "MPI_Recv(&argc, 1, MPI_INT, (rank + size - 1) % size, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);"
            )
        );
        _scratch.Write(
            "macro.c",
            Programs.Around(
                $"MPI_Barrier(MPI_COMM_WORLD);\n#if defined STUCK || __STDC_VERSION__ == 199901L\n{Stuck}\n#endif"
            )
        );
        _scratch.Write("header.c", "#include <stuck.h>\n" + _scratch.Read("macro.c"));
        _scratch.Write("include/stuck.h", "#define STUCK\n");
        _scratch.Write("flags.rsp", "-DSTUCK # a comment\n");
        _scratch.Write("other.toml", "version = 1\nflags = [\"-DSTUCK\"]\n");
        _scratch.Write("fan.scr", Release.Read("protocols", "fan_out_fan_in.scr"));
        _scratch.Write("wrong.scr", "global protocol wrong(role Rank[0..1]) { Data(int) from Rank[0] to Rank[2]; }");
        _scratch.Write(
            "build/compile_commands.json",
            """
            [{"directory": "..", "file": "clean.c", "command": "cc -c clean.c"},
             {"directory": "..", "file": "macro.c", "command": "cc -DSTUCK -c macro.c"}]
            """
        );
    }

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("seven.c", 0)]
    [InlineData("seven.c -n 7", 1)]
    [InlineData("seven.c -np 7", 1)]
    [InlineData("seven.c --np 7", 1)]
    [InlineData("seven.c -n 2..6", 0)]
    [InlineData("seven.c -n 2..", 1)]
    [InlineData("seven.c -n 2.. --assume N!=7 --assume N>2", 0)]
    [InlineData("argument.c", 1)]
    [InlineData("argument.c --args ", 0)]
    [InlineData("argument.c --args word", 1)]
    [InlineData("ring.c --buffering any", 1)]
    [InlineData("ring.c --buffering zero", 1)]
    [InlineData("ring.c --buffering infinite", 0)]
    [InlineData("ring.c --ignore truncation,buffering-deadlock --ignore resource-leak", 0)]
    [InlineData("clean.c --against fan.scr", 1)]
    [InlineData("clean.c --timeout 0", 0)]
    [InlineData("clean.c --timeout 300", 0)]
    [InlineData("macro.c", 0)]
    [InlineData("macro.c -DSTUCK", 1)]
    [InlineData("macro.c -D STUCK -U STUCK", 0)]
    [InlineData("macro.c -std=c99", 1)]
    [InlineData("macro.c -include include/stuck.h", 1)]
    [InlineData("macro.c @flags.rsp", 1)]
    [InlineData("macro.c --hints other.toml", 1)]
    [InlineData("macro.c -O2 -Wall extra.o -lm -- -o program -DSTUCK", 1)]
    [InlineData("header.c -Iinclude", 1)]
    [InlineData("header.c -isystem include", 1)]
    [InlineData("-p build --main clean.c", 0)]
    [InlineData("-p build/compile_commands.json --main macro.c", 1)]
    [InlineData("-p build macro.c", 1)]
    [InlineData("pabble check fan.scr", 0)]
    [InlineData("pabble check wrong.scr", 1)]
    [InlineData("pabble check absent.scr", 2)]
    [InlineData("explain no-such-code", 2)]
    [InlineData("absent.c", 2)]
    [InlineData("clean.c --no-such-option", 2)]
    [InlineData("clean.c -o absent/protocol.scr", 2)]
    public void ACallKeepsItsExitCode(string line, int status)
    {
        CliResult result = Run(line);

        Assert.True(result.ExitCode == status, $"exit code {result.ExitCode}:\n{result.Error}");
    }

    [Theory]
    [InlineData("verified", 0)]
    [InlineData("bounded", 0)]
    [InlineData("error", 1)]
    [InlineData("inconclusive", 3)]
    [InlineData("rejected", 3)]
    public void AVerdictKeepsItsNameAndExitCode(string verdict, int status)
    {
        CliResult result = Cli.Run(Release.PathOf("reports"), $"{verdict}.c", "-n", "4", "--format", "json");

        Assert.Equal(verdict, (string?)JsonNode.Parse(result.Output)!["verdict"]);
        Assert.Equal(status, result.ExitCode);
    }

    [Fact]
    public void AnInternalErrorKeepsItsExitCode()
    {
        var closed = new StringWriter();
        closed.Dispose();

        Assert.Equal(4, CommandLine.Run(["--version"], new Shell(_scratch.Root, closed, TextWriter.Null)));
    }

    [Theory]
    [InlineData("clean.c", "global protocol clean(role Rank[0..N-1])")]
    [InlineData("clean.c --format pabble -o -", "global protocol")]
    [InlineData("clean.c --ranks-from 0", "Rank[0..N-1]")]
    [InlineData("clean.c --ranks-from 1", "Rank[1..N]")]
    [InlineData("clean.c --format json", "\"schema\"")]
    [InlineData("clean.c --format sarif", "\"2.1.0\"")]
    [InlineData("clean.c --format html", "<html")]
    [InlineData("clean.c --format mermaid", "sequenceDiagram")]
    [InlineData("clean.c --format partypes", "broadcast 0")]
    [InlineData("clean.c --dump ir", "Bcast")]
    [InlineData("clean.c --dump roles", "Bcast")]
    [InlineData("clean.c --dump comm-tree", "Bcast")]
    [InlineData("clean.c --dump mpi-tree", "Bcast")]
    [InlineData("--version", "session-extract ")]
    [InlineData("--help", "--format")]
    [InlineData("-h", "--format")]
    [InlineData("explain", "buffering-deadlock")]
    [InlineData("pabble --help", "generate")]
    [InlineData("pabble project fan.scr --role Rank", "local protocol")]
    [InlineData("pabble project fan.scr --rank 1", "at Rank[1](")]
    [InlineData("pabble generate fan.scr", "MPI_Init")]
    public void AResultGoesToStandardOutput(string line, string part)
    {
        CliResult result = Run(line);

        Assert.Contains(part, result.Output, StringComparison.Ordinal);
        Assert.Equal(0, result.ExitCode);
    }

    [Theory]
    [InlineData("clean.c")]
    [InlineData("pabble project fan.scr")]
    [InlineData("pabble generate fan.scr")]
    public void AResultCanGoToAFile(string line)
    {
        string printed = Run(line).Output;

        Assert.NotEmpty(printed);
        Assert.Empty(Run($"{line} -o short").Output);
        Assert.Empty(Run($"{line} --output long").Output);
        Assert.Equal(printed, _scratch.Read("short"));
        Assert.Equal(printed, _scratch.Read("long"));
    }

    [Fact]
    public void AProofGoesToItsDirectory()
    {
        _scratch.Write("fan.c", File.ReadAllText(Repository.PathOf("corpus", "basics", "fan_out_fan_in.c")));

        Assert.Equal(0, Run("fan.c --proof proof").ExitCode);
        Assert.NotEmpty(Directory.GetFiles(_scratch.PathOf("proof"), "*.smt2"));
    }

    [Theory]
    [InlineData("clean.c", true)]
    [InlineData("clean.c --quiet", false)]
    [InlineData("clean.c -q", false)]
    public void QuietLeavesOutTheSummary(string line, bool hasSummary)
    {
        CliResult result = Run(line);

        Assert.Equal(0, result.ExitCode);
        Assert.Equal(hasSummary, result.Error.Contains("verified", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("always", true)]
    [InlineData("never", false)]
    [InlineData("auto", false)]
    public void ColourCanBeChosen(string when, bool isColoured)
    {
        CliResult result = Run($"stuck.c --color {when}");

        Assert.Equal(1, result.ExitCode);
        Assert.Equal(isColoured, result.Error.Contains('\e', StringComparison.Ordinal));
    }

    private CliResult Run(string line) => _scratch.Run(line.Split(' '));
}
