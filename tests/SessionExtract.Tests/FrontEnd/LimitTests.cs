using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Ir;

namespace SessionExtract.Tests.FrontEnd;

public sealed class LimitTests
{
    [Fact]
    public void TenThousandParenthesesAreRefused() =>
        Assert.Contains(
            "nesting level exceeded maximum of 2048",
            Assert
                .Throws<InputException>(() =>
                    Lowered.Text($"int main(int n) {{ return {new string('(', 10_000)}n{new string(')', 10_000)}; }}")
                )
                .Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void TenThousandElseIfsAreLowered()
    {
        CProgram program = Lowered.Text(
            "int main(int n) "
                + $"{{ {string.Join("\nelse ", Enumerable.Range(0, 10_000).Select(i => $"if (n == {i}) f();"))} }}"
        );

        Assert.Equal(10_000, program.All<Call>().Count());
    }

    [Fact]
    public void ALongSumIsCutIntoShallowExpressions()
    {
        CProgram program = Lowered.Text(
            $"int main(int n) {{ return {string.Join('+', Enumerable.Repeat('n', 100_000))}; }}"
        );

        Assert.Equal(99_999, program.Line().Count('+'));
        Assert.InRange(program.All<Assign>().Count(), 100_000 / 128, 100_000 / 32);
    }

    [Fact]
    public void AnIncludeCycleIsRefused() =>
        Assert.EndsWith(
            "main.c:1:10: error: #include nested too deeply",
            Assert
                .Throws<InputException>(() => Lowered.Text("#include \"main.c\"\n#include \"main.c\"\nint main() {}"))
                .Message,
            StringComparison.Ordinal
        );
}
