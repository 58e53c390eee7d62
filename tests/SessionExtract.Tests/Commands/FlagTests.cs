namespace SessionExtract.Tests.Commands;

/// <summary>A flag that changes what the source means is honoured or named, wherever it is given.</summary>
public sealed class FlagTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public FlagTests()
    {
        _scratch.Write("a.c", Programs.Switched);
        _scratch.Write("inc/bug.h", "#define BUG\n");
        _scratch.Write("outer.rsp", "@inner.rsp");
        _scratch.Write("inner.rsp", "-O2\r-DBUG\r");
    }

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("-Xpreprocessor -DBUG", 1)]
    [InlineData("-Xpreprocessor -D -Xpreprocessor BUG", 1)]
    [InlineData("-Xcompiler -Wall,-DBUG", 1)]
    [InlineData("-Xcompiler=-DBUG", 1)]
    [InlineData("-Xclang -include-pch -Xclang a.pch -Xclang -include -Xclang inc/bug.h", 1)]
    [InlineData("-Wp,-MD,a.d,-D,BUG", 1)]
    [InlineData("--define-macro=BUG=1", 1)]
    [InlineData("--define-macro BUG", 1)]
    [InlineData("--include-directory=inc --include bug.h", 1)]
    [InlineData("--imacros=inc/bug.h", 1)]
    [InlineData("@outer.rsp", 1)]
    [InlineData("-DBUG --undefine-macro BUG", 0)]
    [InlineData("-Xlinker -DBUG", 0)]
    [InlineData("-fp-model precise -h omp -ccbin /usr/bin/env -diag-disable 10441", 0)]
    [InlineData("-h omp -DBUG", 1)]
    public void AFlagMeansTheSameInACallAsInADatabase(string flags, int exitCode)
    {
        _scratch.WriteDatabase(("a.c", flags));

        Assert.Equal(exitCode, _scratch.Run(["-n", "2", "a.c", "--", .. flags.Split(' ')]).ExitCode);
        Assert.Equal(exitCode, _scratch.Run("-n", "2", "-p", ".").ExitCode);
    }

    [Fact]
    public void ASourceFileAfterAFlagIsStillAFile() =>
        Assert.Equal(1, _scratch.Run("-n", "2", "--", "-DBUG", "-c", "a.c").ExitCode);

    [Theory]
    [InlineData("sizeof(struct { char c; int i; }) == 5", "-fpack-struct")]
    [InlineData("sizeof(struct { char c; int i; }) == 6", "-fpack-struct=2")]
    [InlineData("sizeof('a') == 1", "-x c++")]
    [InlineData("(char)(rank + 200) > 0", "-fno-signed-char")]
    [InlineData("(char)(rank + 200) > 0", "-qchars=unsigned")]
    public void AFlagThatChangesTypesIsHonoured(string condition, string flag)
    {
        _scratch.Write("a.c", Programs.Around($"if (rank == 0 && {condition}) MPI_Barrier(MPI_COMM_WORLD);"));

        Assert.Equal(0, _scratch.Run("a.c", "-n", "2").ExitCode);
        Assert.Equal(1, _scratch.Run(["a.c", "-n", "2", .. flag.Split(' ')]).ExitCode);
    }

    [Theory]
    [InlineData("-m32", "-m32")]
    [InlineData("-fwrapv", "-fwrapv")]
    [InlineData("--sysroot /opt/root", "--sysroot=/opt/root")]
    public void AFlagThatIsNotFollowedIsNamed(string flags, string named)
    {
        _scratch.WriteDatabase(("a.c", flags));

        Assert.Contains(
            $"assumed: the flag '{named}'",
            _scratch.Run("-n", "2", "-p", ".").Error,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("void *p = nullptr; if (p != nullptr && rank) return 0;")]
    [InlineData("nullptr_t p = nullptr; if (p && rank) unreachable();")]
    [InlineData("_Float128 q = 1; _Float64x x = 2; _Float32 f = 3; MPI_Bcast(&f, 1, MPI_FLOAT, 0, MPI_COMM_WORLD);")]
    public void TheTypesOfC23AreRead(string statements)
    {
        _scratch.Write("a.c", "#include <stddef.h>\n" + Programs.Around(statements + " MPI_Barrier(MPI_COMM_WORLD);"));

        Assert.Equal(0, _scratch.Run("a.c", "-n", "2", "-std=c23").ExitCode);
    }
}
