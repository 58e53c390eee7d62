using SessionExtract.Checks;
using SessionExtract.Findings;

namespace SessionExtract.Tests.Interleaving;

/// <summary>Whole programs with nodes or threads. A faulty one marks its line with <c>// expect: CODE</c>.</summary>
public sealed class SystemProgramTests
{
    private static readonly string s_folder = Repository.PathOf(
        "tests",
        "SessionExtract.Tests",
        "Interleaving",
        "Programs"
    );

    public static TheoryData<string> Files =>
        [.. Directory.GetFiles(s_folder).Select(file => Path.GetFileName(file)).Order()];

    [Theory]
    [MemberData(nameof(Files))]
    public void ShowsItsMarkedFaultAndNoOther(string file)
    {
        string[] marks =
        [
            .. File.ReadLines(Path.Combine(s_folder, file))
                .Select((line, index) => line.Split("// expect: ") is [_, var code] ? $"{code} at {index + 1}" : null)
                .OfType<string>(),
        ];

        Report report = Cli.Analyse(s_folder, [file]).Report;

        Assert.Equal(
            marks,
            report.Findings.Select(finding => $"{Rule.Of(finding.Code).Name} at {finding.Calls[0].Site.Span.Line}")
        );
        Assert.Equal(
            marks.Length > 0 ? Verdict.Error
                : report.UsesMpi ? Verdict.Bounded
                : Verdict.Verified,
            report.Verdict
        );
    }
}
