namespace SessionExtract.Tests.Commands;

/// <summary><c>--run-dir</c> and <c>--stdin</c>. Each program names a root that shows what it has read.</summary>
public sealed class GivenInputTests : IDisposable
{
    private const string Open = "FILE *f = fopen(\"deck\", \"r\"); ";

    private readonly Scratch _scratch = new();

    public GivenInputTests()
    {
        _scratch.Write("run/deck", "# a deck\nsteps = 12\nwidth = 34");
        _scratch.Write("run/part1", "56");
        _scratch.Write("input", "7 8\n");
    }

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(34, Open + "while (fgets(line, sizeof line, f)) sscanf(line, \"width = %d\", &v);")]
    [InlineData(12, Open + "fscanf(f, \"%*[^\\n] steps = %d\", &v);")]
    [InlineData(30, Open + "while (fgetc(f) != EOF) v++;")]
    [InlineData(30, Open + "fseek(f, 0, SEEK_END); v = ftell(f);")]
    [InlineData(34, Open + "fseek(f, -2, SEEK_END); ungetc(fgetc(f), f); fscanf(f, \"%d\", &v);")]
    [InlineData(30, Open + "v = fread(line, 1, sizeof line, f) * feof(f);")]
    [InlineData(11, Open + "char *all = 0; size_t n; getline(&all, &n, f); v = getline(&all, &n, f);")]
    [InlineData(30, "struct stat s; if (!stat(\"./deck\", &s)) v = s.st_size;")]
    [InlineData(5, "v = fopen(\"absent\", \"r\") ? 0 : 5;")]
    [InlineData(56, "sprintf(line, \"part%d\", rank); FILE *f = fopen(line, \"r\"); if (f) fscanf(f, \"%d\", &v);")]
    [InlineData(8, "if (rank == 0) scanf(\"%*d %d\", &v); MPI_Bcast(&v, 1, MPI_INT, 0, MPI_COMM_WORLD);")]
    [InlineData(9, "if (rank == 1 && getchar() == EOF) v = 9;")]
    public void TheProgramReadsWhatIsGiven(int expected, string statements)
    {
        CliResult result = Check(statements, "--run-dir", "run", "--stdin", "input");

        Assert.Equal(1, result.ExitCode);
        Assert.Contains($"with root {expected},", result.Error, StringComparison.Ordinal);
        Assert.Contains("./a < input", result.Error, StringComparison.Ordinal);
        Assert.Contains("assumed: the program runs in 'run'", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void AFileThatTheProgramWritesIsNotTakenFromTheDirectory()
    {
        CliResult result = Check(
            "fclose(fopen(\"part1\", \"w\")); fscanf(fopen(\"part1\", \"r\"), \"%d\", &v);",
            "--run-dir",
            "run"
        );

        Assert.DoesNotContain("root 56", result.Error, StringComparison.Ordinal);
        Assert.Equal("56", _scratch.Read("run/part1"));
    }

    [Theory]
    [InlineData("--run-dir", "absent", "does not exist")]
    [InlineData("--run-dir", "input", "is a file")]
    [InlineData("--stdin", "run", "is a directory")]
    public void AWrongPathIsRefused(string option, string path, string reason)
    {
        CliResult result = Check("", option, path);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(reason, result.Error, StringComparison.Ordinal);
    }

    private CliResult Check(string statements, params string[] options)
    {
        _scratch.Write(
            "a.c",
            "#include <stdio.h>\n#include <sys/stat.h>\n"
                + Programs.Around(
                    $"int v = 0; char line[64];\n{statements}\nMPI_Bcast(line, 1, MPI_CHAR, v, MPI_COMM_WORLD);"
                )
        );
        return _scratch.Run(["a.c", "-n", "2", .. options]);
    }
}
