using SessionExtract.Engine.States;

namespace SessionExtract.Tests.Commands;

public sealed class BadInputTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public BadInputTests()
    {
        _scratch.Write("ok.c", Programs.Clean);
        _scratch.Write("again.c", Programs.Deadlock);
        _scratch.Write("library.c", "int twice(int x) { return 2 * x; }\n");
        _scratch.Write("broken.c", Programs.Around("if (rank == ) {"));
        _scratch.Write("solve.f90", "end\n");
        _scratch.Write("empty.c", "");
        _scratch.Write("binary.c", "\u007fELF\0\0\0");
        _scratch.Write("folder/keep", "");
        _scratch.Write("cycle.rsp", "@cycle.rsp");
        _scratch.Write("bad.scr", "global protocol {");
        _scratch.Write("old.txt", "precious");
    }

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("-n 4", "no input files")]
    [InlineData("absent.c", "absent.c")]
    [InlineData("folder", "directory")]
    [InlineData("library.c", "main")]
    [InlineData("empty.c", "main")]
    [InlineData("binary.c", "binary.c")]
    [InlineData("ok.c again.c", "main")]
    [InlineData("solve.f90", "Fortran")]
    [InlineData("broken.c", "broken.c:10:")]
    [InlineData("ok.c -n 0", "not '0'")]
    [InlineData("ok.c -n -3", "not '-3'")]
    [InlineData("ok.c -n four", "not 'four'")]
    [InlineData("ok.c -n 2147483648", "from 1 to 2147483647")]
    [InlineData("ok.c -n 8..4", "is empty")]
    [InlineData("ok.c -n 2 -n 3", "'-n'")]
    [InlineData("ok.c -n", "'-n' needs a value")]
    [InlineData("ok.c -I", "'-I' needs a value")]
    [InlineData("ok.c --bufering zero", "did you mean '--buffering'?")]
    [InlineData("ok.c -format json", "did you mean '--format'?")]
    [InlineData("ok.c -Z", "unknown option '-Z'")]
    [InlineData("ok.c --quiet=no", "takes no value")]
    [InlineData("ok.c --format xml", "not 'xml'")]
    [InlineData("ok.c --dump ir --format json", "takes no '--format'")]
    [InlineData("ok.c --ignore deadlocks", "did you mean 'deadlock'?")]
    [InlineData("ok.c --timeout soon", "not 'soon'")]
    [InlineData("ok.c --timeout NaN", "not 'NaN'")]
    [InlineData("ok.c --args 'open", "lacks a closing '")]
    [InlineData("ok.c --assume N>>>", "N>>>")]
    [InlineData("ok.c --against absent.scr", "no such file")]
    [InlineData("ok.c --against bad.scr", "bad.scr:1:")]
    [InlineData("ok.c --hints absent.toml", "no such file")]
    [InlineData("ok.c --main ok.c", "needs '-p'")]
    [InlineData("ok.c @cycle.rsp", "includes itself")]
    [InlineData("-p folder", "compile_commands.json")]
    public void GetsOneMessageAndLeavesTheOutputAlone(string words, string part)
    {
        CliResult result = _scratch.Run(["-o", "old.txt", .. words.Split(' ')]);

        Assert.Contains(part, result.Error, StringComparison.Ordinal);
        Assert.Contains("error: ", result.Error.Split('\n')[0], StringComparison.Ordinal);
        Assert.Equal((2, "", "precious"), (result.ExitCode, result.Output, _scratch.Read("old.txt")));
    }

    [Fact]
    public void ASyntaxErrorShowsItsLine() =>
        Assert.Equal(
            "broken.c:10:17: error: expected expression\n   10 |     if (rank == ) {\n      |                 ^\n",
            _scratch.Run("broken.c").Error
        );

    [Theory]
    [InlineData("", "1:1: error: the file must start with 'version = 1'")]
    [InlineData("version = 2", "1:11: error: this release reads only 'version = 1'")]
    [InlineData("version = 1\nfiles = [", "error: not valid TOML")]
    [InlineData("version = 1\nsilent = []\nsilent = []", "error: not valid TOML")]
    [InlineData("version = 1\nunifrom = []", "2:1: error: unknown key 'unifrom'; did you mean 'uniform'?")]
    [InlineData("version = 1\nflags = \"-DX\"", "2:9: error: 'flags' must be a list of strings")]
    [InlineData("version = 1\narguments = [\"a\", 2]", "2:19: error: 'arguments' must be a list of strings")]
    [InlineData("version = 1\n[hints]", "2:1: error: hints have no tables")]
    [InlineData("version = 1\nfiles = [\"src/*.c\"]", "no file matches 'src/*.c'")]
    public void BadHintsAreRefusedAtTheirPlace(string hints, string part)
    {
        _scratch.Write("session-extract.toml", hints);

        CliResult result = _scratch.Run("-n", "2");

        Assert.StartsWith("session-extract.toml:", result.Error, StringComparison.Ordinal);
        Assert.Contains(part, result.Error, StringComparison.Ordinal);
        Assert.Equal(2, result.ExitCode);
    }
}
