using System.Text.RegularExpressions;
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
    [InlineData("frame_stream_ok.c", "foreach (i:1..4) { Port2(unsigned_char) from Node0 to Node1; }")]
    [InlineData(
        "block_fetch_ok.c",
        "foreach (i:1..3) { Port2(int) from Node0 to Node1; Port1(int) from Node1 to Node0; }"
    )]
    public void NodesGetAProtocolThatTheToolchainAccepts(string file, string body)
    {
        using var scratch = new Scratch();
        string protocol = Cli.Run(s_folder, file).Output;
        scratch.Write("nodes.scr", protocol);

        Assert.Contains(body, Regex.Replace(protocol, @"(\s|//.*)+", " "), StringComparison.Ordinal);
        Assert.Equal(0, scratch.Run("pabble", "check", "nodes.scr").ExitCode);
    }

    [Theory]
    [InlineData("html")]
    [InlineData("mermaid")]
    [InlineData("sarif")]
    public void EveryFormatCanShowNodes(string format)
    {
        Assert.Equal(0, Cli.Run(s_folder, "edge_swap_ok.c", "--format", format).ExitCode);
        Assert.Equal(1, Cli.Run(s_folder, "edge_swap_bug.c", "--format", format).ExitCode);
    }

    [Fact]
    public void ACallChainLeavesOutTheStandardLibrary()
    {
        Assert.DoesNotContain(
            "built-in",
            Cli.Run(s_folder, "work_queue_bug.cpp", "--format", "json").Output,
            StringComparison.Ordinal
        );
    }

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
