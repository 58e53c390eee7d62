using SessionExtract.Findings;

namespace SessionExtract.Tests.Corpus;

/// <summary>A C program that is also valid C++ means the same in both languages.</summary>
public sealed class CorpusAsCxxTests
{
    /// <summary>
    /// Every so many programs, since each is analysed again. The full run of the tests takes them all.
    /// </summary>
    private static readonly int s_stride = External.SkipReason is null ? 1 : 8;

    public static TheoryData<string> Names =>
        [
            .. CorpusCase
                .Names.Where(name => File.Exists(Repository.PathOf("corpus", name + ".c")))
                .Where((_, index) => index % s_stride == 0),
        ];

    [Theory]
    [MemberData(nameof(Names))]
    public void GivesTheSameFindings(string name)
    {
        var sample = CorpusCase.Load(name);
        if (sample.Result.Report.Assumptions.Any(each => each.Contains("was not found", StringComparison.Ordinal)))
        {
            // Without its header, nothing tells whether it is valid C++.
            return;
        }

        using var scratch = new Scratch();
        string copy = sample.Words[0] + "pp";
        scratch.Write(copy, File.ReadAllText(Path.Combine(sample.Directory, sample.Words[0])));
        Report report;
        try
        {
            report = Cli.Analyse(sample.Directory, [scratch.PathOf(copy), "-I.", .. sample.Words.Skip(1)]).Report;
        }
        catch (InputException refusal)
        {
            // Only Clang may refuse it, at a line that is not C++.
            Assert.NotNull(refusal.Span);
            return;
        }

        Assert.Equal(Outline(sample.Result.Report), Outline(report));
    }

    private static string[] Outline(Report report) =>
        [
            $"{report.Verdict}",
            .. report.Findings.Select(finding =>
                $"{finding.Code} at line {finding.Calls[0].Site.Span.Line} for N = {finding.N}, "
                + $"{(finding.Certain ? "certain" : "possible")}"
            ),
        ];
}
