using SessionExtract.Cli;
using SessionExtract.Engine.States;

namespace SessionExtract.Tests.Commands;

public sealed class OutputTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public OutputTests()
    {
        _scratch.Write("ok.c", Programs.Clean);
        _scratch.Write("stuck.c", Programs.Deadlock);
        _scratch.Write("old.scr", "precious");
    }

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void AFileGetsWhatStandardOutputWouldEvenThroughALink()
    {
        File.CreateSymbolicLink(_scratch.PathOf("link"), "old.scr");

        CliResult result = _scratch.Run("ok.c", "-o", "link");

        Assert.Equal((0, ""), (result.ExitCode, result.Output));
        Assert.Equal(_scratch.Run("ok.c").Output, Cli.Relative(_scratch.Read("old.scr"), _scratch.Root));
        Assert.Equal(4, Directory.GetFiles(_scratch.Root).Length);
    }

    [Fact]
    public void WithoutAProtocolTheOldFileStays()
    {
        CliResult result = _scratch.Run("stuck.c", "-o", "old.scr");

        Assert.Equal((1, "precious"), (result.ExitCode, _scratch.Read("old.scr")));
        Assert.Contains("'old.scr' is not written", result.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("-o ok.c", "one of the inputs")]
    [InlineData("-o stuck.c", "source code")]
    [InlineData("-o alias", "one of the inputs")]
    [InlineData("-o here/old.scr --against old.scr", "one of the inputs")]
    [InlineData("-o here", "is a directory")]
    [InlineData("-o absent/out.scr", "its directory does not exist")]
    public void NoInputIsOverwritten(string words, string part)
    {
        File.CreateSymbolicLink(_scratch.PathOf("alias"), "ok.c");
        Directory.CreateSymbolicLink(_scratch.PathOf("here"), ".");

        CliResult result = _scratch.Run(["ok.c", .. words.Split(' ')]);

        Assert.Contains(part, result.Error, StringComparison.Ordinal);
        Assert.Equal(
            (2, Programs.Clean, "precious"),
            (result.ExitCode, _scratch.Read("ok.c"), _scratch.Read("old.scr"))
        );
    }

    [Fact]
    public void AFullDiskIsAnErrorEvenAfterAGoodVerdict()
    {
        (int status, string error) = RunWithOutputThatThrows(new IOException("No space left on device"));

        Assert.EndsWith(
            "error: cannot write to standard output: no space left on device\n",
            error,
            StringComparison.Ordinal
        );
        Assert.Equal(2, status);
    }

    [Fact]
    public void AnUnexpectedExceptionIsAnInternalErrorWithoutAStackTrace()
    {
        (int status, string error) = RunWithOutputThatThrows(new InvalidOperationException("surprise"));

        Assert.Contains("session-extract: internal error: surprise", error, StringComparison.Ordinal);
        Assert.DoesNotContain("   at ", error, StringComparison.Ordinal);
        Assert.Equal(4, status);
    }

    [Fact]
    public void AClosedPipeEndsQuietlyWithTheVerdictsCode()
    {
        CliResult result = Tool.Run(
            _scratch.Root,
            "sh",
            "-c",
            "{ session-extract stuck.c --format html -q; echo \"exit $?\" >&2; } | true"
        );

        Assert.EndsWith("\n\nexit 1\n", result.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(true, null, "auto", true)]
    [InlineData(false, null, "auto", false)]
    [InlineData(true, "1", "auto", false)]
    [InlineData(true, "", "auto", true)]
    [InlineData(false, "1", "always", true)]
    [InlineData(true, null, "never", false)]
    public void ColourFollowsTheTerminalThenNoColorThenTheOption(
        bool terminal,
        string? noColor,
        string option,
        bool coloured
    )
    {
        using var error = new StringWriter();
        var shell = new Shell(_scratch.Root, TextWriter.Null, error)
        {
            ErrorIsTerminal = terminal,
            Variable = name => name == "NO_COLOR" ? noColor : null,
        };

        CommandLine.Run(["ok.c", "--color", option], shell);

        Assert.Equal(coloured, error.ToString().Contains("\e[0m", StringComparison.Ordinal));
    }

    [Fact]
    public void QuietKeepsFindingsAndDropsTheSummary()
    {
        Assert.Equal("", _scratch.Run("ok.c", "--quiet").Error);
        Assert.Contains("[deadlock]", _scratch.Run("stuck.c", "--quiet").Error, StringComparison.Ordinal);
    }

    [Fact]
    public void AStopThatNoStageCatchesIsNoInternalError() =>
        Assert.Null(
            Api.Worker.Run<string>(
                () => throw new SessionExtract.Limits.StoppedException(),
                new CancellationToken(canceled: true)
            )
        );

    [Fact]
    public void AnInterruptBeforeTheAnswerIsNoSuccess()
    {
        using var output = new StringWriter();
        var shell = new Shell(_scratch.Root, output, TextWriter.Null) { OnInterrupt = interrupt => interrupt() };

        Assert.Equal(3, CommandLine.Run(["ok.c", "--format", "json"], shell));
        Assert.Contains("\"verdict\": \"inconclusive\"", output.ToString(), StringComparison.Ordinal);
    }

    private (int Status, string Error) RunWithOutputThatThrows(Exception problem)
    {
        using var output = new FailingWriter(problem);
        using var error = new StringWriter();
        return (CommandLine.Run(["ok.c"], new Shell(_scratch.Root, output, error)), error.ToString());
    }

    private sealed class FailingWriter(Exception problem) : StringWriter
    {
        public override void Write(string? value) => throw problem;
    }
}
