using System.Text.RegularExpressions;
using SessionExtract.Checks;
using SessionExtract.Findings;

namespace SessionExtract.Tests.Mpi;

public sealed partial class RuleCaseTests
{
    private const string Declarations =
        "int x = 0, y, a[8] = {0}, b[8] = {0}; MPI_Request r; MPI_Datatype t; MPI_Comm c, W = MPI_COMM_WORLD; "
        + "MPI_Group g, h; MPI_Win w;\n";

    public static TheoryData<string, string, string> Cases
    {
        get
        {
            var cases = new TheoryData<string, string, string>();
            string page = File.ReadAllText(Repository.PathOf("tests", "SessionExtract.Tests", "Mpi", "Cases.md"))
                .ReplaceLineEndings("\n");
            foreach (Match match in CasePattern().Matches(page))
            {
                cases.Add(match.Groups[1].Value, match.Groups[2].Value, match.Groups[3].Value);
            }

            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void GivesItsFindingAlone(string code, string words, string statements)
    {
        using var scratch = new Scratch();
        string[] parts = statements.Split("// main\n");
        scratch.Write(
            "case.c",
            "#include <mpi.h>\n" + string.Concat(parts[..^1]) + Programs.Around(Declarations + parts[^1])
        );

        Report report = Cli.Analyse(scratch.Root, ["case.c", "-n", "4"]).Report;

        Finding[] findings = [.. report.Findings.Where(finding => finding.N == 4 && !finding.IsSuspicion)];
        if (code is "verified" or "bounded")
        {
            Assert.Empty(findings);
            Assert.Equal(code == "verified" ? Verdict.Verified : Verdict.Bounded, report.Verdict);
        }
        else if (code == "open")
        {
            Assert.Empty(findings);
            Assert.Equal(Verdict.Bounded, report.Verdict);
            Assert.Contains(report.Unchecked, check => check.Reason.Contains(words, StringComparison.Ordinal));
        }
        else
        {
            Assert.Equal([code], findings.Select(finding => Rule.Of(finding.Code).Name).Distinct());
            Assert.Contains(
                words.Replace("'", "", StringComparison.Ordinal),
                findings[0].Message.Replace("'", "", StringComparison.Ordinal),
                StringComparison.Ordinal
            );
        }
    }

    [GeneratedRegex(@"^## (\S+): (.+)\n```c\n((?s:.+?))\n```", RegexOptions.Multiline)]
    private static partial Regex CasePattern();
}
