using SessionExtract.Evaluation;
using SessionExtract.FrontEnd;
using SessionExtract.Ir;

namespace SessionExtract.Tests.FrontEnd;

public sealed class CxxTests
{
    private static string Folder => Repository.PathOf("tests", "SessionExtract.Tests", "FrontEnd", "CxxPrograms");

    public static TheoryData<string> Programs =>
        [.. Directory.GetFiles(Folder, "*.cpp").Select(file => Path.GetFileName(file)).Order()];

    [Theory]
    [MemberData(nameof(Programs))]
    public void EveryCheckOfAProgramIsKnownToHold(string name)
    {
        string source = File.ReadAllText(Path.Combine(Folder, name))
            .Replace("check.h", Path.Combine(Folder, "check.h"), StringComparison.Ordinal);
        IrValidator.Check(CFrontEnd.LoadText(source, name));

        RankWalk walk = RankWalk.With(
            source,
            builder => RankWalk.Of(builder.Build(new EvaluationOptions()), new Setting(0, 1)),
            name
        );

        Assert.Empty(walk.Tags);
        Assert.True(walk.IsComplete);
    }

    [ExternalTheory]
    [MemberData(nameof(Programs))]
    public void EveryCheckHoldsWhenGccCompilesIt(string name)
    {
        using var scratch = new Scratch();
        scratch.Write(
            "mpi.h",
            "#include <stdio.h>\n#define MPI_Init(...)\n#define MPI_Finalize() puts(\"end\")\n"
                + "#define MPI_Send(...) printf(\"line %d\\n\", __LINE__)\n"
        );
        Tool.Require(scratch.Root, "g++", "-std=c++17", "-w", "-I.", "-o", "program", Path.Combine(Folder, name));

        Assert.Equal("end\n", Tool.Require(scratch.Root, scratch.PathOf("program")));
    }

    [Theory]
    [InlineData("-std=c++98")]
    [InlineData("-std=c++17")]
    [InlineData("-std=c++20")]
    public void OurHeadersCompileTogetherWithoutTheSystems(string standard)
    {
        IEnumerable<string> includes = Directory
            .GetFiles(Repository.PathOf("src", "SessionExtract", "FrontEnd", "Headers", "cxx"))
            .Select(header => $"#include <{Path.GetFileName(header)}>\n");

        CProgram program = Read(
            string.Concat(includes) + "#include <mpi.h>\nint main() { std::puts(\"\"); }",
            standard
        );

        Assert.Empty(program.MissingHeaders);
        Assert.StartsWith(
            "/<built-in>/",
            program.Functions.Single(function => function.Name == "puts").Span.File,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(
        "struct A {}; struct B : virtual A { B(int) {} B() : B(1) {} }; void odd() { B b; }",
        "this constructor"
    )]
    [InlineData(
        "#include <typeinfo>\nstruct A { virtual void f() {} }; void odd() { A a; typeid(a).name(); }",
        "'typeid'"
    )]
    [InlineData("void odd() { throw; }", "'throw;'")]
    public void WhatIsNotLoweredIsAHoleInItsOwnFunction(string source, string reason)
    {
        CProgram program = Read(source + "\nint main() { odd(); return 7; }");

        Assert.StartsWith(
            reason,
            Assert.Single(program.All<Untranslated>().Distinct()).Reason,
            StringComparison.Ordinal
        );
        Assert.Contains("odd(); return 7", program.Line(), StringComparison.Ordinal);
    }

    [Fact]
    public void TheLibraryLeavesNoCallsAndNoPlacesOfItsOwn()
    {
        CProgram program = Read(
            "#include <vector>\nint main() { std::vector<int> v(3); v.push_back(1); return v[0]; }"
        );

        Assert.Equal(
            ["main"],
            program.Functions.Where(function => function.Body is not null).Select(function => function.Name)
        );
        Assert.All(program.All<Instruction>(), instruction =>
            Assert.EndsWith("main.cpp", instruction.Span.File, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void AFunctionFromAMissingHeaderMayWriteItsArguments()
    {
        CProgram program = Read("#include \"plot.h\"\nint main() { int n = 1; choose(n, 2); return n; }");

        Assert.Contains("choose(&n, &)", program.Line(), StringComparison.Ordinal);
        Assert.False(program.Functions.Single(function => function.Name == "choose").IsSystem);
    }

    [Fact]
    public void FilesOfBothLanguagesLinkByTheirOwnRules()
    {
        using var scratch = new Scratch();
        scratch.Write("plain.c", "int back(int); int plain(int n) { return back(n); }");
        scratch.Write(
            "box.h",
            "template <class T> struct Box { T get(); };\ninline int shared = 1;\nint f(int), f(long);"
        );
        scratch.Write(
            "box.cpp",
            "#include \"box.h\"\ntemplate <class T> T Box<T>::get() { return 3; }\ntemplate struct Box<int>;\n"
                + "int f(int) { return shared; }\nint f(long) { return 2; }"
        );
        scratch.Write(
            "main.cpp",
            "#include \"box.h\"\nextern \"C\" int plain(int);\n"
                + "extern \"C\" int back(int) { return Box<int>().get(); }\n"
                + "int main() { return plain(f(1) + f(1L) + shared); }"
        );

        CProgram program = Lowered.Files(scratch, ["main.cpp", "box.cpp", "plain.c"], "-std=c11");

        Assert.Equal(
            ["back", "Box<int>::get", "f", "f", "main", "plain"],
            program
                .Functions.Where(function => function.Body is not null && !function.Name.Contains(' '))
                .Select(function => function.Name)
                .Order(StringComparer.OrdinalIgnoreCase)
        );
    }

    [Theory]
    [InlineData("main.cu", "", "cuda")]
    [InlineData("main.cpp", "#include <hip/hip_runtime.h>", "hip")]
    public void AKernelIsAFunctionWithoutABody(string name, string include, string prefix)
    {
        CProgram program = CFrontEnd.LoadText(
            $"{include}\n__global__ void root(double *a) {{ a[threadIdx.x] = sqrt(a[0]); }}\nint main() {{ double *a; "
                + $"{prefix}Malloc(&a, 80); root<<<1, 10>>>(a); }}",
            name
        );

        Assert.Equal(["malloc", "root"], program.All<Call>().Select(call => IrPrinter.Print(call.Callee)));
        Assert.Null(program.Functions.Single(function => function.Name == "root").Body);
    }

    [ExternalFact]
    public void TheSystemSuppliesTheHeadersThatWeLack()
    {
        CProgram program = Read(
            "#include <bitset>\n#include <iostream>\nint main() { std::cout << std::bitset<8>(5).count(); }"
        );

        Assert.Empty(program.MissingHeaders);
        Assert.Empty(program.All<Untranslated>());
    }

    private static CProgram Read(string source, params string[] flags)
    {
        using var scratch = new Scratch();
        scratch.Write("main.cpp", source);
        return Lowered.Files(scratch, ["main.cpp"], flags);
    }
}
