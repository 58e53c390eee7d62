using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Ir;

namespace SessionExtract.Tests.FrontEnd;

public sealed class LinkerTests
{
    [Theory]
    [InlineData("static int f() { return 1; } int main() { return f(); }", "int f() { return 2; }", "return 1")]
    [InlineData(
        "__attribute__((weak)) int f() { return 1; } int main() { return f(); }",
        "int f() { return 2; }",
        "return 2"
    )]
    [InlineData("int size; int main() { return size; }", "int size = 8;", "i32[&size] = 8")]
    [InlineData(
        "int main() {}",
        "__attribute__((constructor)) static void early() {}",
        "<initializer>(); b0:; early()"
    )]
    [InlineData("int main() {}", "__attribute__((destructor)) static void late() {}", "atexit(late)")]
    [InlineData(
        "int main() { MPI_Finalize(); }",
        "int MPI_Finalize() { return PMPI_Finalize(); }",
        "function MPI_Finalize(); b0:; %0 = MPI_Finalize()"
    )]
    public void TakesTheDefinitionThatALinkerWould(string first, string second, string expected) =>
        Assert.Contains(expected, Link(first, second).Line(), StringComparison.Ordinal);

    [Fact]
    public void AStaticFunctionIsHiddenFromOtherFiles() =>
        Assert.Null(
            Link("int main() { f(); }", "static int f() { return 2; }")
                .Functions.Single(function => function.Name == "f")
                .Body
        );

    [Theory]
    [InlineData("int main() { send(1); }", true)]
    [InlineData("int send(); int main() { send(1); }", true)]
    [InlineData("void send(int to); int main() { send(1); }", false)]
    public void APrototypeOfItsOwnMakesAFunctionTheProgramsOwn(string source, bool isSystem) =>
        Assert.Equal(isSystem, Link(source, "").Functions.Single(function => function.Name == "send").IsSystem);

    [Fact]
    public void TwoDefinitionsAreBothShown()
    {
        string message = Assert
            .Throws<InputException>(() => Link("int f() {} int main() { f(); }", "\nint f() {}"))
            .Message;

        Assert.Matches("b.c:2:5: error: 'f' is defined twice\n.*a.c:1:5: note", message);
    }

    private static CProgram Link(string first, string second)
    {
        using var scratch = new Scratch();
        scratch.Write("a.c", first);
        scratch.Write("b.c", second);
        return Lowered.Files(scratch, ["a.c", "b.c"]);
    }
}
