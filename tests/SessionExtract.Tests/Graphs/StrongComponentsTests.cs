using SessionExtract.Engine.States;
using SessionExtract.Graphs;

namespace SessionExtract.Tests.Graphs;

public sealed class StrongComponentsTests
{
    [Theory]
    [InlineData("", "a b c d")]
    [InlineData("ac", "c a b d")]
    [InlineData("ad db bd", "bd a c")]
    [InlineData("ab bc ca dd dz", "abc d")]
    public void GroupsFollowWhatTheyDependOn(string edges, string expected)
    {
        ILookup<char, char> dependencies = edges
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .ToLookup(edge => edge[0], edge => edge[1]);

        List<List<char>> groups = StrongComponents.InOrder("abcd", node => dependencies[node]);

        Assert.Equal(expected, string.Join(' ', groups.Select(group => string.Concat(group))));
    }

    [Fact]
    public void ALongChainNeedsNoDeepStack() =>
        Assert.Equal([99_999], StrongComponents.InOrder(Enumerable.Range(0, 100_000), node => [node + 1])[0]);
}
