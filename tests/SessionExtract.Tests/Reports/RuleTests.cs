using SessionExtract.Checks;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Reports;

namespace SessionExtract.Tests.Reports;

public sealed class RuleTests
{
    [Fact]
    public void RulesAreListedInTheOrderOfTheirCodes() =>
        Assert.Equal(Enum.GetValues<FindingCode>(), Rule.All.Select(rule => rule.Code));

    public static TheoryData<string> Codes => [.. Rule.All.Select(rule => rule.Name)];

    [Fact]
    public void EveryCodeHasOneRule() =>
        Assert.Equal(Enum.GetValues<FindingCode>(), Rule.All.Select(rule => rule.Code));

    [Fact]
    public void TheReferenceIsCurrent() => Repository.AssertGenerated("docs/findings.md", RuleReference.Markdown());

    [Theory]
    [MemberData(nameof(Codes))]
    public void TheFaultyExampleShowsThatFindingAlone(string code)
    {
        Report report = AnalyseExample(code, 0);

        Assert.Equal(
            [code],
            report
                .Findings.Where(finding => finding.N == report.N)
                .Select(finding => Rule.Of(finding.Code).Name)
                .Distinct()
        );
        Assert.Equal(Rule.Named(code).IsError, report.Verdict == Verdict.Error);
    }

    [Theory]
    [MemberData(nameof(Codes))]
    public void TheFixedExampleIsVerified(string code)
    {
        Report report = AnalyseExample(code, 1);

        Assert.Empty(report.Findings.Where(finding => finding.N == report.N).Select(finding => finding.Message));
        Assert.Equal(Verdict.Verified, report.Verdict);
    }

    private static Report AnalyseExample(string code, int index)
    {
        using var scratch = new Scratch();
        string page = Rule.Named(code).Explanation;
        scratch.Write("example.c", Markdown.Blocks(page, "c")[index]);
        List<string> words = ["example.c", "-n", "4"];
        if (Markdown.Blocks(page, "pabble") is [var protocol])
        {
            scratch.Write("example.scr", protocol);
            words.AddRange("--against", "example.scr");
        }

        return Cli.Analyse(scratch.Root, words).Report;
    }
}
