using System.Text.Json.Nodes;
using SessionExtract.Cli;
using SessionExtract.Reports;

namespace SessionExtract.Tests.Commands;

public sealed class BaselineTests : IDisposable
{
    private const string Stuck =
        "if (rank == 0) MPI_Recv(&size, 1, MPI_INT, 1, 7, MPI_COMM_WORLD, MPI_STATUS_IGNORE);\n";
    private const string Leak = "MPI_Comm copy; MPI_Comm_dup(MPI_COMM_WORLD, &copy);\n";
    private const string Unknown = "void solve(MPI_Comm); solve(MPI_COMM_WORLD);\n";
    private const string Sound = "MPI_Barrier(MPI_COMM_WORLD);\n";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(Sound, 0, 0, 0)]
    [InlineData(Leak, 0, 1, 0)]
    [InlineData(Unknown, 0, 3, 3)]
    [InlineData(Stuck, 1, 1, 1)]
    public void FailOnChoosesWhatFails(string statements, int error, int warning, int undecided) =>
        Assert.Equal(
            [error, warning, undecided],
            CheckOptions.Failures.Select(level => Check(statements, "--fail-on", level).ExitCode)
        );

    [Theory]
    [InlineData(Programs.Mismatch)]
    [InlineData(Programs.Mismatch + Stuck)]
    [InlineData(Stuck)]
    [InlineData(Leak)]
    [InlineData(Unknown)]
    public void OldFindingsPassAfterTheyHaveMovedAndWereLaidOutAnew(string statements)
    {
        string moved = $"\n\n{Sound}" + statements.Replace(", ", ", /* so */\n\t", StringComparison.Ordinal);

        Assert.Equal(0, Check(statements, "--write-baseline", "old.json").ExitCode);
        Assert.Equal(0, Check(moved, "--baseline", "old.json").ExitCode);
        Assert.Equal(0, Check(moved, "--baseline", "old.json", "--fail-on", "warning").ExitCode);
    }

    [Theory]
    [InlineData(Programs.Mismatch, Programs.Mismatch + Stuck, 1)]
    [InlineData(Programs.Mismatch, Programs.Mismatch + Programs.Mismatch, 1)]
    [InlineData(Stuck, Programs.Mismatch + Stuck, 1)]
    [InlineData(Sound, Unknown, 3)]
    [InlineData(Stuck, Unknown + Stuck, 3)]
    public void ANewFindingFails(string before, string after, int exitCode)
    {
        Check(before, "--write-baseline", "old.json");

        Assert.Equal(exitCode, Check(after, "--baseline", "old.json").ExitCode);
    }

    [Fact]
    public void AnOldWarningDoesNotExcuseAnError()
    {
        Check($"if (size == 3) {{ {Stuck} }}", "--write-baseline", "old.json");

        Assert.Contains("\"warning\"", _scratch.Read("old.json"), StringComparison.Ordinal);
        Assert.Equal(1, Check(Stuck, "--baseline", "old.json").ExitCode);
    }

    [Fact]
    public void ACheckThatWasCutShortIsNotExcused()
    {
        Check(Stuck, "--write-baseline", "old.json");
        string written = _scratch.Read("old.json");
        int Interrupted(params string[] words) =>
            CommandLine.Run(
                ["a.c", .. words],
                new Shell(_scratch.Root, TextWriter.Null, TextWriter.Null) { OnInterrupt = stop => stop() }
            );

        Assert.Equal(3, Interrupted("--baseline", "old.json", "--fail-on", "error"));
        Assert.Equal((3, written), (Interrupted("--write-baseline", "old.json"), _scratch.Read("old.json")));

        Presentation excused = Cli.Analyse(_scratch.Root, ["a.c", "-n", "2", "--baseline", "old.json"]);
        var baseline = Baseline.Read("old.json", written);
        Assert.Equal(0, ExitCode.Of(excused, FailOn.Undecided, baseline, timedOut: false));
        Assert.Equal(3, ExitCode.Of(excused, FailOn.Undecided, baseline, timedOut: true));
    }

    /// <summary>Users keep this file, so that it must be read and its fingerprint be made for ever.</summary>
    [Fact]
    public void ABaselineOfVersionOneKeepsItsMeaning()
    {
        _scratch.Write(
            "old.json",
            """
            {"sessionExtractBaseline": 1, "verdict": "bounded", "timedOut": false,
             "findings": [{"fingerprint": "0f79ab0269118952:1", "severity": "error"}]}
            """
        );

        JsonNode report = JsonNode.Parse(
            Check(Programs.Mismatch, "--baseline", "old.json", "--format", "json").Output
        )!;

        Assert.Equal("bounded", (string?)report["verdict"]);
        Assert.Equal("0f79ab0269118952:1", (string?)report["baselined"]![0]!["fingerprint"]);
    }

    [Theory]
    [InlineData("{", "not valid JSON")]
    [InlineData("[]", "not a baseline")]
    [InlineData("""{"schema": 1, "findings": []}""", "not a baseline")]
    [InlineData("""{"sessionExtractBaseline": 1, "findings": [{"fingerprint": null}]}""", "not a baseline")]
    [InlineData("""{"sessionExtractBaseline": 2}""", "only baselines of version 1")]
    public void ABadBaselineIsRefused(string text, string message)
    {
        _scratch.Write("old.json", text);

        CliResult result = Check(Sound, "--baseline", "old.json");

        Assert.Contains(message, result.Error, StringComparison.Ordinal);
        Assert.Equal(2, result.ExitCode);
    }

    private CliResult Check(string statements, params string[] options)
    {
        _scratch.Write("a.c", Programs.Around(statements));
        return _scratch.Run(["a.c", "-n", "2", .. options]);
    }
}
