using System.Text.RegularExpressions;
using SessionExtract.FrontEnd;
using SessionExtract.Libraries;
using SessionExtract.Limits;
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

    [Theory]
    [InlineData("", "--quiet", true)]
    [InlineData("", "--probe", false)]
    [InlineData("", null, false)]
    [InlineData("argv[1][2] = 'p';", "--qrobe", false)]
    public void AnOptionThatIsNotGivenDecidesNothing(string before, string? argument, bool isProved)
    {
        string source = $$"""
            #include <mpi.h>
            #include <stdlib.h>
            #include <string.h>
            static int probes;
            static void step(void) { if (probes && system("true")) MPI_Barrier(MPI_COMM_WORLD); }
            int main(int argc, char **argv)
            {
                {{before}}
                for (int i = 1; i < argc; i++)
                    if (!strcmp(argv[i], "--probe"))
                        probes = 1;
                step();
            }
            """;

        FunctionResults results = Run(source, new Occasion(argument is null ? null : [argument], IsAlone: false));

        Assert.Equal(isProved, results.ProvesProgress);
    }

    [Theory]
    [InlineData("", true, 1)]
    [InlineData("", false, 0)]
    [InlineData("if (size > 1)", true, 0)]
    [InlineData("MPI_Bsend(0, 0, MPI_INT, 0, 0, MPI_COMM_WORLD);", true, 0)]
    public void ALoneRankHasNobodyToReceiveFrom(string before, bool isAlone, int findings)
    {
        string source = $$"""
            #include <mpi.h>
            static int size;
            static void exchange(void)
            {
                for (int peer = 1; peer < size; peer++)
                    MPI_Bsend(0, 0, MPI_INT, peer, 0, MPI_COMM_WORLD);
                {{before}}
                MPI_Recv(0, 0, MPI_INT, MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            }
            int main(void) { MPI_Comm_size(MPI_COMM_WORLD, &size); exchange(); }
            """;

        Assert.Equal(findings, Run(source, new Occasion(null, isAlone)).Findings.Length);
    }

    [Fact]
    public void AnArrayThatIsGivenUpIsNotTrustedEarlierInItsLoop()
    {
        string filler = string.Concat(Enumerable.Repeat("spare++;", (int)SummaryLimits.ThoroughInstructions));
        string source = $$"""
            #include <mpi.h>
            #include <stdlib.h>
            static void fill(int spare) { {{filler}} }
            int main(int argc, char **argv)
            {
                int *marks = calloc(2, sizeof *marks);
                fill(argc);
                while (!marks[0])
                {
                    MPI_Barrier(MPI_COMM_WORLD);
                    marks[argc % 2] = system("true");
                }
            }
            """;

        Assert.False(Run(source).ProvesProgress);
    }

    [Fact]
    public void ACancelledLayerSaysNothing() =>
        Assert.Null(
            FunctionLayer.Run(
                CFrontEnd.LoadText(Programs.Clean),
                new KnownEffects([]),
                Occasion.Any,
                new CancellationToken(canceled: true)
            )
        );

    private static FunctionResults Run(string source, Occasion? occasion = null) =>
        FunctionLayer.Run(
            CFrontEnd.LoadText(source),
            new KnownEffects([]),
            occasion ?? Occasion.Any,
            CancellationToken.None
        )!;

    [GeneratedRegex(@"(?<=//.*)\b([A-Z]\w+) (Proved|Open|Suspected)\b")]
    private static partial Regex Mark();
}
