using SessionExtract.Checks;
using SessionExtract.Findings;
using SessionExtract.Reports;

namespace SessionExtract.Tests.Interleaving;

/// <summary>The rules of threads, MCAPI and MRAPI, one small case each. Cases.md says how they are written.</summary>
public sealed class SystemCaseTests
{
    private static readonly string s_page = File.ReadAllText(
        Repository.PathOf("tests", "SessionExtract.Tests", "Interleaving", "Cases.md")
    );

    private static readonly Dictionary<string, string> s_cases = Markdown
        .Blocks(s_page, "case")
        .SelectMany(block => block.Split("\n\n"))
        .Select(text => text.Split('\n', 2))
        .ToDictionary(lines => lines[0]["// ".Length..], lines => lines[1]);

    public static TheoryData<string> Titles => [.. s_cases.Keys];

    [Theory]
    [MemberData(nameof(Titles))]
    public void GetsItsAnswer(string title)
    {
        using var scratch = new Scratch();
        scratch.Write(
            "case.c",
            Markdown.Blocks(s_page, "c")[s_cases[title].Contains("void job(", StringComparison.Ordinal) ? 1 : 0]
                + s_cases[title]
        );
        string[] words = title.Split(':')[0].Split(' ');

        Presentation result = Cli.Analyse(scratch.Root, ["case.c", .. words[1..]]);

        string answer =
            result.Report.Verdict == Verdict.Error ? Rule.Of(result.Report.Findings[0].Code).Name : result.VerdictName;
        Assert.True(words[0] == answer, TextReport.Render(result));
    }
}
