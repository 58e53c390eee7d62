using SessionExtract.Engine.States;
using SessionExtract.Ir;

namespace SessionExtract.Tests.FrontEnd;

public sealed class HeaderTests
{
    private const string Barrier = "MPI_Barrier(MPI_COMM_WORLD);";

    [Fact]
    public void OurHeadersCompileTogetherWithoutTheSystems()
    {
        IEnumerable<string> includes =
            from directory in Directory.GetDirectories(
                Repository.PathOf("src", "SessionExtract", "FrontEnd", "Headers")
            )
            where Path.GetFileName(directory) != "cxx"
            from header in Directory.GetFiles(directory, "*.h", SearchOption.AllDirectories).Order()
            where Path.GetFileName(header) != "mpicxx.h"
            select $"#include <{Path.GetRelativePath(directory, header)}>\n";

        CProgram program = Lowered.Text(string.Concat(includes) + "int main() { puts(\"\"); }");

        Assert.Empty(program.MissingHeaders);
        Assert.StartsWith(
            "/<built-in>/",
            program.Functions.Single(function => function.Name == "puts").Span.File,
            StringComparison.Ordinal
        );
    }

    [ExternalFact]
    public void TheSystemSuppliesTheHeadersThatWeLack()
    {
        CProgram program = Lowered.Text(
            "#include <mpi.h>\n#include <stdio.h>\n#include <netdb.h>\n"
                + "int main() { return gethostbyname(\"\")->h_length; }"
        );

        Assert.Empty(program.MissingHeaders);
        Assert.True(program.Functions.Single(function => function.Name == "gethostbyname").IsSystem);
    }

    [Theory]
    [InlineData("int main() { plot(1); }")]
    [InlineData("int main() { canvas *c = open_canvas(WIDE); colour red = (colour)1; }")]
    [InlineData("int main() { if (FANCY) plot(1); }")]
    [InlineData("void unused(canvas *c) { c->width = 1; } int main() {}")]
    [InlineData("int main() {\n#ifdef FANCY\nplot(1);\n#endif\n" + Barrier + "}")]
    [InlineData("int main() {\n#if 0 /* OLD */\n" + Barrier + "\n#endif\n}")]
    [InlineData("#define SYNC\nint main() {\n#ifdef SYNC\n" + Barrier + "\n#endif\n}")]
    public void AMissingHeaderIsOnlyListed(string source)
    {
        CProgram program = WithoutHeader(source);

        Assert.Equal<string>(["plot.h"], program.MissingHeaders);
        Assert.Empty(program.All<Untranslated>());
    }

    [Theory]
    [InlineData("int main() { canvas *c = 0; if (c->width) " + Barrier + " }", "this cannot be read without")]
    [InlineData("int main() { EACH(i) { " + Barrier + " } }", "this cannot be read without")]
    [InlineData("int main(int n) { if (n) SYNC; }", "this cannot be read without")]
    [InlineData("double grid[WIDE]; int main() {}", "this cannot be read without")]
    [InlineData("int main() { return rank; } int rank;", "'plot.h'")]
    [InlineData("int main() {\n#if defined(SYNC)\n" + Barrier + "\n#endif\n}", "may define 'SYNC'")]
    [InlineData("int main() {\n#ifdef ASYNC\n#else\n" + Barrier + "\n#endif\n}", "may define 'ASYNC'")]
    [InlineData("void meet() { " + Barrier + " }\nint main() {\n#ifdef SYNC\nmeet();\n#endif\n}", "may define 'SYNC'")]
    public void WhatAMissingHeaderMayChangeIsNotTranslated(string source, string reason) =>
        Assert.Contains(WithoutHeader(source).All<Untranslated>(), gap =>
            gap.Reason.Contains(reason, StringComparison.Ordinal)
        );

    [Fact]
    public void AFlagSettlesAMacro() =>
        Assert.Empty(
            WithoutHeader("int main() {\n#ifdef SYNC\n" + Barrier + "\n#endif\n}", "-USYNC").All<Untranslated>()
        );

    [Fact]
    public void ANameFromAMissingHeaderHasNoKnownValue() =>
        Assert.Contains(
            "unmodelled \"'ROOT' from the missing header 'plot.h'\"",
            WithoutHeader("int main() { return ROOT; }").Line(),
            StringComparison.Ordinal
        );

    [Fact]
    public void CPlusPlusIsReadWhateverTheFileIsCalled() =>
        Assert.Empty(Lowered.Text("#include <iostream>\nint main() { std::cout << 1; }").MissingHeaders);

    private static CProgram WithoutHeader(string source, params string[] flags) =>
        Lowered.Text("#include <mpi.h>\n#include \"plot.h\"\n" + source, flags);
}
