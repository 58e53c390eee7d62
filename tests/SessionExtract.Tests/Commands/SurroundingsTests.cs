namespace SessionExtract.Tests.Commands;

/// <summary>
/// Broken surroundings give a message and leave nothing behind. A memory cap is tried by .ci/check-packages.
/// </summary>
public sealed class SurroundingsTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public SurroundingsTests()
    {
        _scratch.Write("ok.c", Programs.Switched);
        _scratch.Write("old.html", "precious");
    }

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("session-extract ok.c -n 2 >&-", "cannot write to standard output: it is closed")]
    [InlineData("session-extract ok.c -n 2 >/dev/full", "no space left on device")]
    [InlineData("mkdir gone; cd gone; rmdir ../gone; session-extract ok.c", "working directory no longer exists")]
    [InlineData("ulimit -f 1; session-extract ok.c -n 2 --format html -o old.html", "larger than the system allows")]
    [InlineData("ulimit -f 0; session-extract ok.c --proof new/proof", "larger than the system allows")]
    public void AFailureIsToldAndLeavesNothing(string command, string message)
    {
        // The runtime's guard on compiled code needs a large file of its own, which native code does not.
        CliResult result = _scratch.Bash($"export DOTNET_EnableWriteXorExecute=0; {command}");

        Assert.Contains(message, result.Error, StringComparison.Ordinal);
        Assert.Equal((2, "precious"), (result.ExitCode, _scratch.Read("old.html")));
        Assert.Equal(2, Directory.GetFileSystemEntries(_scratch.Root).Length);
    }

    [Fact]
    public void AFolderWhoseNameIsNotUtf8Works()
    {
        CliResult result = _scratch.Bash(
            """
            mkdir -p $'d\351/build' && cp ok.c $'d\351' && cd $'d\351/build'
            session-extract ../ok.c -n 2 -DBUG --format json -o report && exit
            grep -c '"verdict": "error"' report
            cd ../.. && rm -r $'d\351'
            """
        );

        Assert.Contains("MPI_Barrier(MPI_COMM_WORLD);", result.Error, StringComparison.Ordinal);
        Assert.Equal("1\n", result.Output);
    }
}
