using System.Text.RegularExpressions;
using SessionExtract.FrontEnd;
using SessionExtract.Libraries;
using SessionExtract.Summaries;

namespace SessionExtract.Tests.Summaries;

/// <summary>
/// Runs the function layer alone. In Programs, a comment such as <c>// Arrival Proved</c> gives the answer for the call
/// on its line, and every suspicion needs one.
/// </summary>
public sealed partial class FunctionLayerTests
{
    public static TheoryData<string> Names =>
        [.. Directory.GetFiles(Folder).Select(path => Path.GetFileName(path)).Order(StringComparer.Ordinal)];

    private static string Folder => Repository.PathOf("tests", "SessionExtract.Tests", "Summaries", "Programs");

    [Theory]
    [MemberData(nameof(Names))]
    public void CallsGetTheAnswersInTheirComments(string name)
    {
        string source = File.ReadAllText(Path.Combine(Folder, name));
        string[] expected =
        [
            .. source
                .Split('\n')
                .SelectMany(
                    (line, i) => Mark().Matches(line).Select(mark => $"{i + 1}: {mark.Groups[1]} {mark.Groups[2]}")
                ),
        ];

        IEnumerable<string> found = Run(source)
            .Answers.Select(answer => (Key: $"{answer.Site.Span.Line}: {answer.Question} ", answer.State))
            .Where(answer =>
                answer.State == SiteState.Suspected
                || expected.Any(mark => mark.StartsWith(answer.Key, StringComparison.Ordinal))
            )
            .Select(answer => answer.Key + answer.State);

        Assert.NotEmpty(expected);
        Assert.Equal(expected.Order(StringComparer.Ordinal), found.Order(StringComparer.Ordinal));
    }

    [Fact]
    public void ARequirementTravelsUpAChainOfCalls()
    {
        const int Depth = 300;
        IEnumerable<string> chain = Enumerable
            .Range(1, Depth)
            .Select(i => $"static void f{i}(int n) {{ f{i - 1}(n + 1); }}");
        string source = $$"""
            #include <mpi.h>
            static void f0(int n) { while (n-- > 0) MPI_Barrier(MPI_COMM_WORLD); }
            {{string.Join('\n', chain)}}
            void top(int rounds) { f{{Depth}}(rounds); }
            """;

        Assert.Equal(
            ["rounds"],
            Run(source).Functions.Single(each => each.Function.Name == "top").Requires.AsEnumerable()
        );
    }

    [Fact]
    public void ACancelledLayerSaysNothing() =>
        Assert.Null(
            FunctionLayer.Run(
                CFrontEnd.LoadText(Programs.Clean),
                new KnownEffects([]),
                new CancellationToken(canceled: true)
            )
        );

    private static FunctionResults Run(string source) =>
        FunctionLayer.Run(CFrontEnd.LoadText(source), new KnownEffects([]), CancellationToken.None)!;

    [GeneratedRegex(@"(?<=//.*)\b([A-Z]\w+) (Proved|Open|Suspected)\b")]
    private static partial Regex Mark();
}
