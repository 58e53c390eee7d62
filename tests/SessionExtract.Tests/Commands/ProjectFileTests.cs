namespace SessionExtract.Tests.Commands;

/// <summary>
/// Files are found as the system and the build would find them, and none that someone wrote is replaced.
/// </summary>
public sealed class ProjectFileTests : IDisposable
{
    private const string Mine = "int mine;\n";

    private readonly Scratch _scratch = new();

    public ProjectFileTests() => _scratch.Write("ok.c", Programs.Switched);

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("work/build/../m.c")]
    [InlineData("ok.c -Iwork/build/.. -include bug.h")]
    [InlineData("ok.c @work/build/../flags")]
    [InlineData("-p work/build")]
    public void TheParentOfALinkIsThatOfItsTarget(string words)
    {
        foreach ((string home, string define) in new[] { ("real", "BUG"), ("work", "SOUND") })
        {
            _scratch.Write($"{home}/m.c", $"#define {define}\n{Programs.Switched}");
            _scratch.Write($"{home}/bug.h", $"#define {define}\n");
            _scratch.Write($"{home}/flags", $"-D{define}");
        }

        _scratch.Write("real/build/compile_commands.json", """[{"file": "../m.c", "command": "cc"}]""");
        Directory.CreateSymbolicLink(_scratch.PathOf("work/build"), "../real/build");

        Assert.Equal(1, _scratch.Run(["-n", "2", .. words.Split(' ')]).ExitCode);
    }

    [Fact]
    public void AFileOfTheDatabaseMayBeMissingUnlessTheProgramNeedsIt()
    {
        _scratch.Write("needy.c", "void generated(void);\n" + Programs.Around("generated();"));
        _scratch.WriteDatabase(("ok.c", ""), ("needy.c", ""), ("generated.c", "@absent.rsp"));

        CliResult needy = _scratch.Run("-p", ".", "--main", "needy.c");

        Assert.Equal(0, _scratch.Run("-p", ".", "--main", "ok.c", "-n", "2").ExitCode);
        Assert.Equal(2, needy.ExitCode);
        Assert.StartsWith("generated.c: error: no such file", needy.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--main ok.c")]
    [InlineData("ok.c")]
    public void AFileOfAUnityBuildHasTheFlagsOfItsBatch(string words)
    {
        _scratch.Write("other.c", Programs.Clean);
        _scratch.Write("CMakeFiles/a.dir/Unity/unity_0_c.c", $"#include \"{_scratch.PathOf("other.c")}\"\n");
        _scratch.Write("CMakeFiles/b.dir/Unity/unity_0_c.c", $"#include \"{_scratch.PathOf("ok.c")}\"\n");
        _scratch.WriteDatabase(
            ("CMakeFiles/a.dir/Unity/unity_0_c.c", ""),
            ("CMakeFiles/b.dir/Unity/unity_0_c.c", "-DBUG")
        );

        Assert.Equal(1, _scratch.Run(["-n", "2", "-p", ".", .. words.Split(' ')]).ExitCode);
    }

    [Fact]
    public void HintsMayHaveAnyLineEnds()
    {
        _scratch.Write("session-extract.toml", "# hints\rversion = 1\rflags = [\"-DBUG\"]\r");

        Assert.Equal(1, _scratch.Run("ok.c", "-n", "2").ExitCode);
    }

    [Theory]
    [InlineData("m.c -o table.txt", "table.txt")]
    [InlineData("m.c --dump ir -o table.txt", "table.txt")]
    [InlineData("-p . -o flags.rsp", "flags.rsp")]
    [InlineData("ok.c -o link.txt", "mine.c")]
    [InlineData("ok.c -o mine.cpp", "mine.cpp")]
    [InlineData("ok.c -o Makefile", "Makefile")]
    [InlineData("ok.c --write-baseline notes.json", "notes.json")]
    [InlineData("pabble project p.scr -o mine.c", "mine.c")]
    [InlineData("pabble generate p.scr -o mine.c", "mine.c")]
    [InlineData("pabble generate p.scr -o link.txt", "mine.c")]
    public void WhatSomeoneWroteIsNotReplaced(string words, string file)
    {
        _scratch.Write(file, Mine);
        _scratch.Write("m.c", "#include \"table.txt\"\n" + Programs.Clean);
        _scratch.WriteDatabase(("ok.c", "@flags.rsp"));
        File.Copy(Repository.PathOf("docs/examples/ring.scr"), _scratch.PathOf("p.scr"));
        File.CreateSymbolicLink(_scratch.PathOf("link.txt"), "mine.c");

        CliResult result = _scratch.Run(words.Split(' '));

        Assert.Contains("cannot write", result.Error, StringComparison.Ordinal);
        Assert.Equal((2, Mine), (result.ExitCode, _scratch.Read(file)));
    }

    [Fact]
    public void ASkeletonIsReplacedOnlyUntilItIsEdited()
    {
        int Generate(string name)
        {
            _scratch.Write("p.scr", $"global protocol {name}(role P[0..1]) {{ Data(int) from P[0] to P[1]; }}");
            return _scratch.Run("pabble", "generate", "p.scr", "-o", "s.c").ExitCode;
        }

        Assert.Equal(0, Generate("first"));
        Assert.Equal(0, Generate("second"));
        string edited = _scratch.Read("s.c").Replace("MPI_Finalize", "work(); MPI_Finalize", StringComparison.Ordinal);
        _scratch.Write("s.c", edited);

        Assert.Equal((2, edited), (Generate("second"), _scratch.Read("s.c")));
    }
}
