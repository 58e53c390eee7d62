using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Pabble;

namespace SessionExtract.Tests.Pabble;

public sealed class InstanceTests
{
    [Fact]
    public void AGridIsNumberedRowByRow()
    {
        Protocol mesh = Samples.Read(Samples.Mesh);
        Instance[] instances = [.. Instance.OfSize(mesh, 6)];

        Assert.Equal([1, 2, 3], instances.Select(instance => instance.Values["ROWS"]));
        Assert.Equal([(2, 0), (5, 3)], instances[1].Pairs((MessageStatement)mesh.Body.Statements[1]));
    }

    [Fact]
    public void RolesAreNumberedInOrder()
    {
        Instance farm = Instance.OfSize(Samples.Read(Samples.Farm), 4).Single();

        Assert.Equal([1, 2, 3], farm.Ranks(new RoleReference("Workers", [])));
        Assert.Equal([0, 1, 2, 3], farm.Ranks(RoleReference.All));
        Assert.Equal(
            "'Worker[W+1]' is outside 'Worker[1..W]' when W = 3",
            Assert
                .Throws<InputException>(() => farm.Ranks(RoleReference.At("Worker", new Arith.Name("W") + 1)).ToList())
                .Message
        );
    }

    [Fact]
    public void OnlyAdmittedSizesHaveAnInstance()
    {
        Protocol butterfly = Samples.Read(Samples.Butterfly);

        Assert.Equal([2, 4, 8, 16, 32], Enumerable.Range(1, 70).Where(n => Instance.OfSize(butterfly, n).Any()));
        Assert.Single(Instance.OfSize(Samples.Read(Samples.Ring), int.MaxValue));
    }

    [Theory]
    [InlineData("N-2+1", "N-1")]
    [InlineData("k+1+k", "k+k+1")]
    [InlineData("0-i+N", "N-i")]
    [InlineData("2*(k+1)-k*2", "2")]
    [InlineData("1-3", "0-2")]
    [InlineData("1+1<<d*2", "2*(1<<d)+1")]
    public void SumsAreGathered(string text, string expected) =>
        Assert.Equal(expected, ProtocolReader.TryReadExpression(text)!.Simplify().ToString());

    [Fact]
    public void PrintingAndSimplifyingKeepAnExpressionsValue()
    {
        var random = new Random(2);
        Arith Generate(int depth) =>
            random.Next(depth + 1) switch
            {
                0 => random.Next(2) == 0 ? random.Next(-3, 6) : new Arith.Name(random.Next(2) == 0 ? "a" : "b"),
                _ => new Arith.Infix((ArithOperator)random.Next(7), Generate(depth - 1), Generate(depth - 1)),
            };

        for (int round = 0; round < 3000; round++)
        {
            Arith expression = Generate(3);
            Dictionary<string, long> values = new() { ["a"] = random.Next(-4, 5), ["b"] = random.Next(6) };
            if (expression.Evaluate(values) is { } value)
            {
                Assert.Equal(value, ProtocolReader.TryReadExpression(expression.ToString())!.Evaluate(values));
                Assert.Equal(value, expression.Simplify().Evaluate(values));
            }
        }
    }
}
