namespace SessionExtract.Tests.Compatibility;

/// <summary>A hint file of version 1 keeps its meaning. This one has every key, and its program needs each.</summary>
public sealed class ReleasedHintTests
{
    private const string HintFile = "session-extract.toml";

    [Fact]
    public void TheHintsMakeTheProgramPass()
    {
        CliResult result = Cli.Run(Release.PathOf("hints"), "-n", "2..8");

        Assert.True(result.ExitCode == 0, result.Error);
        Assert.Contains("Bcast(int) from Rank[0]", result.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void PathsStartFromTheHintFile() =>
        Assert.Equal(0, Cli.Run(Release.PathOf(), "--hints", $"hints/{HintFile}", "-n", "2..8").ExitCode);

    [Theory]
    [InlineData("version")]
    [InlineData("files")]
    [InlineData("flags")]
    [InlineData("arguments")]
    [InlineData("assume")]
    [InlineData("uniform")]
    [InlineData("silent")]
    public void EachKeyHasAnEffect(string key)
    {
        using var scratch = new Scratch();
        foreach (string file in new[] { "src/main.c", "src/swap.c", "include/mesh.h" })
        {
            scratch.Write(file, Release.Read("hints", file));
        }

        string hints = Release.Read("hints", HintFile);
        scratch.Write(HintFile, hints);
        CliResult with = scratch.Run("-n", "2..8");
        scratch.Write(HintFile, hints.Replace($"{key} =", $"# {key} =", StringComparison.Ordinal));

        Assert.Equal(0, with.ExitCode);
        Assert.InRange(scratch.Run("-n", "2..8").ExitCode, 1, 3);
    }
}
