using System.Text.Json;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.FrontEnd;

namespace SessionExtract.Tests.FrontEnd;

public sealed class CompilationDatabaseTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public CompilationDatabaseTests()
    {
        _scratch.Write("my include/value.h", "int value(void);");
        _scratch.Write("one/main.c", "#include \"value.h\"\nint main() { return value() + shared(NAME); }");
        _scratch.Write("one/value.c", "int value(void) { return 1; }");
        _scratch.Write("two/main.c", "int main() { return value(); }");
        _scratch.Write("two/value.c", "int value(void) { return 2; }");
        _scratch.Write("lib/shared.c", "int shared(char *name) { return SHARED + 1; }");
        _scratch.Write("lib/unused.c", "this is not C");
        _scratch.Write("build/flags.rsp", "-DSHARED=7");
        _scratch.Write(
            "build/compile_commands.json",
            JsonSerializer.Serialize<object[]>([
                new
                {
                    file = "../one/main.c",
                    command = "mpicc -I\"../my include\" -DNAME=\\\"a\\ b\\\" -O2 -MD -MF main.d -o main.o "
                        + "-c ../one/main.c",
                },
                new
                {
                    file = "one/value.c",
                    directory = _scratch.Root,
                    arguments = "ccache cc -c one/value.c".Split(' '),
                },
                new { file = "../two/main.c", command = "cc" },
                new { file = "../two/value.c", command = "cc" },
                new { file = "../lib/shared.c", command = "cc @flags.rsp" },
                new { file = "../lib/unused.c", command = "cc" },
                new { file = "../absent.f90", command = "gfortran @absent.rsp" },
            ])
        );
    }

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void EachFileGetsItsOwnFlags()
    {
        string ir = Load("one/main.c");

        Assert.Contains("shared(\"a b\")", ir, StringComparison.Ordinal);
        Assert.Contains("return 8", ir, StringComparison.Ordinal);
        Assert.False(File.Exists(_scratch.PathOf("build/main.d")));
    }

    [Theory]
    [InlineData("one/main.c", "function value(); b0:; return 1")]
    [InlineData("two/main.c", "function value(); b0:; return 2")]
    public void AProgramLinksToTheDefinitionsNearestItsMain(string main, string expected) =>
        Assert.Contains(expected, Load(main), StringComparison.Ordinal);

    [Fact]
    public void CMakesTargetsTellWhichFilesAndFlagsBelongTogether()
    {
        _scratch.Write("two/main.c", "int main() { return value() + shared(0); }");
        _scratch.Write(
            "build/compile_commands.json",
            JsonSerializer.Serialize<object[]>([
                new { file = "../lib/shared.c", command = "cc -DSHARED=10 -o CMakeFiles/a.dir/shared.o" },
                new { file = "../two/value.c", command = "cc -o CMakeFiles/a.dir/value.o" },
                new { file = "../lib/shared.c", command = "cc -DSHARED=20 -o CMakeFiles/b.dir/shared.o" },
                new { file = "../one/value.c", command = "cc -o CMakeFiles/b.dir/value.o" },
                new { file = "../two/main.c", command = "cc -o CMakeFiles/b.dir/main.o" },
            ])
        );

        Assert.EndsWith(
            "function value(); b0:; return 1; function shared(ptr %name); b0:; return 21",
            Load("main.c"),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(null, "choose a program with --main FILE")]
    [InlineData("main.c", "'main.c' could be")]
    [InlineData("three.c", "does not list 'three.c'")]
    [InlineData("one/value.c", "no definition of 'main'")]
    public void TheProgramMustBeClear(string? main, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Load(main)).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("[\n{]", "2:2: error: not valid JSON")]
    [InlineData("{}", "expected a list of entries")]
    [InlineData("[{\"file\": \"a.c\"}]", "expected a list of entries")]
    [InlineData("[{\"file\": \"a.c\", \"command\": \"cc '\"}]", "the command for 'a.c' lacks a closing '")]
    [InlineData("[]", "lists no C file")]
    public void ABadDatabaseIsRefused(string json, string expected)
    {
        _scratch.Write("build/compile_commands.json", json);

        Assert.Contains(expected, Assert.Throws<InputException>(() => Load(null)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("-O3 -g -Wall -march=native -fPIC -lm -L lib -o a.out -Wl,-rpath,/opt", "")]
    [InlineData("-I inc -D A=1 -UB --std=c99 -isystem sys", "-Iinc -DA=1 -UB -std=c99 -isystemsys")]
    [InlineData("-Wp,-DA,-MD,a.d -funsigned-char -Xclang -load", "-DA -funsigned-char")]
    public void OnlyFlagsThatChangeTheMeaningAreKept(string flags, string kept) =>
        Assert.Equal(kept, string.Join(' ', CompilerFlags.Select(flags.Split(' '))));

    private string Load(string? main) => Lowered.Of(CompilationDatabase.Read(_scratch.PathOf("build"), main)).Line();
}
