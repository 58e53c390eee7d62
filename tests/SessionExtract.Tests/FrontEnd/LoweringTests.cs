using SessionExtract.Engine.States;
using SessionExtract.Ir;

namespace SessionExtract.Tests.FrontEnd;

public sealed class LoweringTests
{
    [Theory]
    [InlineData("return 7 / -2 + (unsigned char)300;", "return 41")]
    [InlineData("return 4294967295u > n;", "return 4294967295 > u32(%n)")]
    [InlineData("char c = n; c += 1;", "%c = i8(i32(%c) + 1)")]
    [InlineData("return n++;", "%1 = %n; %n = %1 + 1; return %1")]
    [InlineData("return n && n < 3;", "return %n && (%n < 3)")]
    [InlineData("n && f();", "if %n goto b1 else b2; b1:; %1 = f()")]
    [InlineData("return f() ?: 2;", "b0:; %1 = f(); %2 = %1; return %2 ? %2 : 2")]
    [InlineData("return (n++, 4);", "%n = %n + 1; return 4")]
    [InlineData("return ({ int t = n; t * 2; });", "%t = %n; %2 = %t * 2; return %2")]
    [InlineData("return _Generic(n, long: 1, int: 2);", "return 2")]
    [InlineData("int a[n]; n = 0; return sizeof a;", "%n = 0; return i32(u64(%1 * 4))")]
    [InlineData("double *p = 0, *q = 0; return p - q;", "return i32((%p - %q) / 8)")]
    [InlineData("int a[4] = {[2] = n};", "clear int[4] at &a; i32[&a + 2 * 4] = %n; return 0")]
    [InlineData("long a[2] = {[1] = 5, [0] = n};", "i64[&a + 0 * 8] = i64(%n); i64[&a + 1 * 8] = 5")]
    [InlineData("long a[2][2] = {1, 2, n};", "i64[(&a + 0 * 16) + 1 * 8] = 2; i64[(&a + 1 * 16) + 0 * 8] = i64(%n)")]
    [InlineData("struct pair p = {.y = n};", "clear struct pair at &p; i32[&p.y] = %n; return 0")]
    [InlineData("union { int a; char b; } u = {.b = 1};", "i8[&u.b] = 1; return 0")]
    [InlineData("char s[64] = \"a\\0b\";", "i8[&s + 1 * 1] = 0; i8[&s + 2 * 1] = 98; return 0")]
    [InlineData("return make().y;", "make(&); return i32[&.y]")]
    [InlineData("struct { unsigned a : 3, b : 2; } s; return s.b;", "((u64(u8[&s.a]) >> 3) & 3)")]
    [InlineData("switch (n) { case 1 ... 3: return 5; }", "if (%n >= 1) && (%n <= 3) goto")]
    [InlineData("while (n) { int a[1]; if (f()) break; }", "release a; goto")]
    [InlineData("goto in; { int a[1]; in: a[0] = 1; }", "b0:; declare a: int[1]; goto b1")]
    [InlineData("static int k = 3; return k;", "function <initializer>(); b0:; i32[&k] = 3")]
    [InlineData("void *to = &&out; goto *to; out: ;", "untranslated \"a computed 'goto' is not supported\"")]
    public void Lowers(string statements, string expected) =>
        Assert.Contains(
            expected,
            Lowered
                .Text($"struct pair {{ int x, y; }} make(void); int f(void); int main(int n) {{ {statements} }}")
                .Line(),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("main() { return twice(2); } twice(x) int x; { return 2 * x; }")]
    [InlineData("void main() { later(1); } void later(int x) {}")]
    [InlineData("int main(int argc, char argv[]) { return argc; }")]
    [InlineData("int count; int count; int main() { int *p = 5; return p; }")]
    [InlineData("int main() { bool done = true; return done; }")]
    [InlineData("int main(int n) {\n#pragma omp parallel for misspelt\nwhile (n) n--; }")]
    public void AcceptsWhatGccAccepts(string source) => Assert.Empty(Lowered.Text(source).All<Untranslated>());

    [Fact]
    public void AConstantKeepsTheNameOfItsMacro()
    {
        CProgram program = Lowered.Text("#define BASE 4\n#define TAG (BASE + 1)\nint main() { send(TAG, 5); }");

        Assert.Equal(
            [new IntLiteral(5, Scalar.I32, "TAG"), new IntLiteral(5, Scalar.I32)],
            program.CallOf("send").Arguments.Select(argument => argument.Value)
        );
    }

    [Fact]
    public void ACallInAMacroLiesWhereTheMacroIsUsed()
    {
        SourceSpan span = Lowered.Text("#define SYNC() barrier(1)\nint main() {\n  SYNC();\n}").CallOf("barrier").Span;

        Assert.Equal((3, 3, 4), (span.Line, span.Column, span.Length));
    }

    [Theory]
    [InlineData("parallel", "sync();", true)]
    [InlineData("parallel", "void (*f)(void) = sync; f();", true)]
    [InlineData("task", "MPI_Barrier(MPI_COMM_WORLD);", true)]
    [InlineData("parallel", "_Pragma(\"omp critical\") sync();", true)]
    [InlineData("parallel", "_Pragma(\"omp master\") sync();", false)]
    [InlineData("parallel", "once();", false)]
    [InlineData("parallel", "int rank; MPI_Comm_rank(MPI_COMM_WORLD, &rank); MPI_Wtime();", false)]
    public void CommunicationOnSeveralThreadsIsNotTranslated(string directive, string statements, bool isRefused)
    {
        CProgram program = Lowered.Text(
            $$"""
            #include <mpi.h>
            void sync(void) { MPI_Barrier(MPI_COMM_WORLD); }
            void once(void) { _Pragma("omp single") sync(); }
            int main() { _Pragma("omp {{directive}}") { {{statements}} } }
            """
        );

        Assert.Equal(
            (isRefused, directive == "parallel"),
            (program.All<Untranslated>().Any(), program.HasParallelRegions)
        );
    }

    [Fact]
    public void TheOpenMpFlagOnlyDefinesItsMacro()
    {
        const string source = "int main() {\n#ifdef _OPENMP\nreturn 1;\n#endif\n}";

        Assert.EndsWith("return 0", Lowered.Text(source).Line(), StringComparison.Ordinal);
        Assert.EndsWith("return 1", Lowered.Text(source, "-fopenmp").Line(), StringComparison.Ordinal);
    }
}
