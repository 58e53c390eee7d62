using System.Text.Json.Nodes;
using SessionExtract.Api;
using SessionExtract.Checks;
using SessionExtract.Cli;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.FrontEnd;

namespace SessionExtract.Tests.Commands;

public sealed class OptionTests : IDisposable
{
    private const string Stuck = "MPI_Recv(&size, 1, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);";

    private readonly Scratch _scratch = new();

    public OptionTests()
    {
        _scratch.Write("ok.c", Programs.Clean);
        _scratch.Write("my include/limit.h", "#define LIMIT 3\n");
        _scratch.Write("src/flags.c", "#include \"limit.h\"\n" + Programs.Around($"if (LEVEL > LIMIT) {Stuck}"));
        _scratch.Write("arguments.c", Programs.Around($"if (argc == 3 && atoi(argv[2]) == 5) {Stuck}"));
        _scratch.Write("flags.rsp", "# flags\r\n-I \"my include\" \\\r\n -DLEVEL=3\r\n");
    }

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("src/flags.c '-Imy include' -DLEVEL=3", 0)]
    [InlineData("-I 'my include' -D LEVEL=4 src/flags.c", 1)]
    [InlineData("src/flags.c @flags.rsp", 0)]
    [InlineData("src/flags.c @flags.rsp -ULEVEL -DLEVEL=9", 1)]
    [InlineData("-O2 -g -Wall -pthread -pedantic -std=c99 -march=native src/flags.c @flags.rsp extra.o -L lib -lm", 0)]
    [InlineData("src/flags.c -- -I 'my include' -DLEVEL=4 -o program -fopenmp", 1)]
    [InlineData("arguments.c", 1)]
    [InlineData("arguments.c --args ''", 0)]
    [InlineData("arguments.c --args '-n 5'", 1)]
    [InlineData("arguments.c --args='\"-n 5\"'", 0)]
    [InlineData("arguments.c --args --help", 0)]
    public void FlagsAndArgumentsReachTheProgram(string line, int status)
    {
        CliResult result = _scratch.Run([.. ShellWords.Split(line, "the test")]);

        Assert.Equal(status, result.ExitCode);
        Assert.Contains("for N = 100", result.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("-n 7")]
    [InlineData("-n7")]
    [InlineData("-np 7")]
    [InlineData("-n=7")]
    [InlineData("-n 7..7")]
    public void TheCountMayBeWrittenInSeveralWays(string words) =>
        Assert.Equal(7, Cli.Analyse(_scratch.Root, ["ok.c", .. words.Split(' ')]).Report.N);

    [Theory]
    [InlineData("--format pabble", "global protocol ok(role Rank[0..N-1])")]
    [InlineData("--ranks-from 1", "global protocol ok(role Rank[1..N])")]
    [InlineData("--ranks-from 1 --format json", "Rank[1..N]")]
    [InlineData("--format=json", "\"verdict\": \"verified\"")]
    [InlineData("--format sarif", "\"version\": \"2.1.0\"")]
    [InlineData("--format html", "<!doctype html>")]
    [InlineData("--format mermaid", "sequenceDiagram")]
    [InlineData("--format partypes", "broadcast 0")]
    [InlineData("--dump ir", "MPI_Bcast")]
    [InlineData("--dump comm-tree", "Bcast")]
    [InlineData("--dump mpi-tree", "Bcast")]
    [InlineData("--version", "session-extract ")]
    [InlineData("--help", "Usage:")]
    public void EachKindOfOutputGoesToStandardOutput(string words, string part)
    {
        CliResult result = _scratch.Run(["ok.c", .. words.Split(' ')]);

        Assert.Contains(part, result.Output, StringComparison.Ordinal);
        Assert.Equal(0, result.ExitCode);
    }

    [Theory]
    [InlineData("2..", 1, "error for N = 9;")]
    [InlineData("2..8", 0, "verified for N = 2..8;")]
    [InlineData("10..", 0, "verified for every N >= 10;")]
    public void ARangePassesAsAWholeOrNamesTheCountThatFails(string range, int status, string summary)
    {
        _scratch.Write("nine.c", Programs.Around($"if (size == 9) {Stuck}"));

        CliResult result = _scratch.Run("nine.c", "-n", range);

        Assert.Equal(status, result.ExitCode);
        Assert.StartsWith(summary, result.Error.TrimEnd().Split('\n')[^1], StringComparison.Ordinal);
    }

    [Fact]
    public void TheProofGoesToItsDirectory()
    {
        _scratch.Write(
            "pair.c",
            Programs.Around(
                $"if (rank == 1) {Stuck} if (rank == 0 && size > 1) MPI_Send(&size, 1, MPI_INT, 1, 0, MPI_COMM_WORLD);"
            )
        );

        Assert.Equal(0, _scratch.Run("pair.c", "--proof", "out/proof").ExitCode);
        Assert.NotEmpty(Directory.GetFiles(_scratch.PathOf("out/proof"), "*.smt2"));
    }

    [Theory]
    [InlineData("-p . --main flags.c", 1)]
    [InlineData("-p compile_commands.json --main ok.c", 0)]
    [InlineData("-p . src/flags.c", 1)]
    [InlineData("-p . src/flags.c -ULEVEL -DLEVEL=0", 0)]
    [InlineData("-p .", 2)]
    public void ADatabaseGivesFilesAndFlags(string words, int status)
    {
        _scratch.Write(
            "compile_commands.json",
            """
            [{"directory": ".", "file": "ok.c", "command": "cc -c ok.c"},
             {"directory": "src", "file": "flags.c",
              "arguments": ["cc", "-I../my include", "-DLEVEL=4", "-c", "flags.c"]}]
            """
        );

        Assert.Equal(status, _scratch.Run(words.Split(' ')).ExitCode);
    }

    [Fact]
    public void HintsGiveFilesAndFlagsRelativeToThemselves()
    {
        _scratch.Write(
            "src/hints.toml",
            "\uFEFFversion = 1\r\nfiles = ['*.c']\r\nflags = ['-I', '../my include', '-DLEVEL=4']"
        );

        Assert.Equal(1, _scratch.Run("--hints", "src/hints.toml").ExitCode);
        Assert.Equal(0, _scratch.Run("--hints", "src/hints.toml", "-ULEVEL", "-DLEVEL=1").ExitCode);
    }

    [Fact]
    public void HintedArgumentsAreAnAssumptionUnlessTheCallGivesOthers()
    {
        _scratch.Write("session-extract.toml", "version = 1\nfiles = ['arguments.c']\narguments = ['-n', '4']\n");

        CliResult result = _scratch.Run();

        Assert.Equal(0, result.ExitCode);
        Assert.Contains(
            "assumed: the program's arguments are those in session-extract.toml",
            result.Error,
            StringComparison.Ordinal
        );
        Assert.Equal(1, _scratch.Run("--args", "-n 5").ExitCode);
    }

    [Theory]
    [InlineData(
        "int steps = load(); for (int i = 0; i < steps; i++) MPI_Barrier(MPI_COMM_WORLD);",
        "uniform = ['load']"
    )]
    [InlineData(
        "int steps = load(); for (int i = 0; i < steps; i++) MPI_Barrier(MPI_COMM_WORLD);",
        "uniform = ['steps']"
    )]
    [InlineData("load(MPI_COMM_WORLD);", "silent = ['load']")]
    public void AHintSettlesWhatTheSourceLeavesOpen(string statements, string hint)
    {
        _scratch.Write("open.c", "int load();\n" + Programs.Around(statements));
        _scratch.Write("hints.toml", $"version = 1\n{hint}\n");

        Report hinted = Cli.Analyse(_scratch.Root, ["open.c", "--hints", "hints.toml"]).Report;

        Assert.Equal(Verdict.Inconclusive, Cli.Analyse(_scratch.Root, ["open.c"]).Report.Verdict);
        Assert.Equal(Verdict.Verified, hinted.Verdict);
        Assert.Contains(hinted.Assumptions, assumption =>
            assumption.Contains(hint.Split('\'')[1], StringComparison.Ordinal)
        );
    }

    [Fact]
    public void ExplainShowsBothPrograms()
    {
        CliResult result = _scratch.Run("explain", "deadlock");

        Assert.Equal((0, 3), (result.ExitCode, result.Output.Split("    #include <mpi.h>").Length));
        Assert.Equal(Rule.All.Count, _scratch.Run("explain").Output.Count(letter => letter == '\n'));
        Assert.Equal(2, _scratch.Run("explain", "nonsense").ExitCode);
    }

    [Fact]
    public void TheManualNamesEveryOption() =>
        Assert.All(new CheckOptions().Command.Options, option =>
            Assert.Contains(
                $"`{option.Name}",
                File.ReadAllText(Repository.PathOf("docs", "usage.md")),
                StringComparison.Ordinal
            )
        );

    [Fact]
    public void TheLibraryGivesWhatTheCommandLineDoes()
    {
        CheckResult result = MpiChecker.Check(
            [_scratch.PathOf("arguments.c")],
            new CheckSettings { ProcessCount = 4, Arguments = ["-n", "4"] }
        );

        Assert.Equal(("verified", 4), (result.Verdict, (int)JsonNode.Parse(result.ToJson())!["n"]!));
        Assert.Equal(
            _scratch.Run("arguments.c", "-n", "4", "--args", "-n 4").Error,
            Cli.Relative(result.ToString(), _scratch.Root)
        );
        Assert.Throws<BadInputException>(() => MpiChecker.Check([_scratch.PathOf("absent.c")]));
        Assert.Throws<BadInputException>(() => MpiChecker.Check([]));
    }

    [Fact]
    public void OnlyTheDocumentedTypesArePublic() =>
        Assert.Equal(
            [nameof(BadInputException), nameof(CheckResult), nameof(CheckSettings), nameof(MpiChecker)],
            typeof(MpiChecker).Assembly.GetExportedTypes().Select(type => type.Name).Order(StringComparer.Ordinal)
        );
}
