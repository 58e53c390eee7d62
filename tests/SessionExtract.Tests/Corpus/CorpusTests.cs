using SessionExtract.Checks;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Reports;

namespace SessionExtract.Tests.Corpus;

public sealed class CorpusTests
{
    private const int Swept = 32;

    private static readonly int[] s_counts =
    [
        .. Enumerable.Range(1, 130),
        776,
        777,
        778,
        4095,
        4096,
        4097,
        1_000_000,
        1_000_001,
        1_000_002,
    ];

    public static TheoryData<string> Names => [.. CorpusCase.Names];

    /// <summary>Holds whatever the wording, so that renewing a snapshot cannot hide a lost finding.</summary>
    [Theory]
    [MemberData(nameof(Names))]
    public void MeetsItsExpectations(string name)
    {
        var sample = CorpusCase.Load(name);
        string[] faults = [.. FindingFaults(sample), .. SizeFaults(sample).Take(1), .. ProtocolFaults(sample)];

        Assert.True(faults.Length == 0, $"{string.Join('\n', faults)}\n\n{TextReport.Render(sample.Result)}");
    }

    [Theory]
    [MemberData(nameof(Names))]
    public Task MatchesItsSnapshot(string name)
    {
        var sample = CorpusCase.Load(name);
        string text =
            $"$ session-extract {string.Join(' ', sample.Words)}\n"
            + $"{sample.Result.Report.Protocol?.Text}{TextReport.Render(sample.Result)}";

        return Verify(Cli.Relative(text, sample.Directory))
            .UseDirectory(Repository.PathOf("snapshots", name.Split('/')[0]))
            .UseFileName(name.Split('/')[1]);
    }

    [Fact]
    public void EverySnapshotHasAProgram()
    {
        IEnumerable<string> snapshots = new DirectoryInfo(Repository.PathOf("snapshots"))
            .GetDirectories()
            .Where(group => Directory.Exists(Repository.PathOf("corpus", group.Name)))
            .SelectMany(group =>
                group.GetFiles("*.verified.txt").Select(file => $"{group.Name}/{file.Name.Split('.')[0]}")
            );

        Assert.Empty(snapshots.Except(CorpusCase.Names));
    }

    private static IEnumerable<string> FindingFaults(CorpusCase sample)
    {
        Report report = sample.Result.Report;
        if (sample["verdict"]?.Split('|', StringSplitOptions.TrimEntries).Contains(sample.Result.VerdictName) != true)
        {
            yield return $"the verdict is {sample.Result.VerdictName}, but the comment '// verdict:' says "
                + $"{sample["verdict"] ?? "nothing"}";
        }

        if (
            report
                is { Verdict: Verdict.Inconclusive or Verdict.Bounded, Findings.IsEmpty: true, Remarks.IsEmpty: true }
            && !report.Unchecked.Any(check => check.WasTried)
        )
        {
            yield return "the report gives no reason for its verdict";
        }

        foreach (Mark mark in sample.Marks.Where(mark => !report.Findings.Any(finding => Fits(mark, finding))))
        {
            yield return $"{mark.File}:{mark.Line}: no finding {string.Join(" or ", mark.Codes)} for N = "
                + $"{mark.N ?? report.N}";
        }

        foreach (
            Finding finding in report.Findings.Where(finding =>
                finding.N == report.N && !sample.Marks.Any(mark => Fits(mark, finding))
            )
        )
        {
            yield return $"no comment expects this {Rule.Of(finding.Code).Name}: {finding.Message}";
        }

        bool Fits(Mark mark, Finding finding) =>
            finding.N == (mark.N ?? report.N)
            && mark.Codes.Contains(Rule.Of(finding.Code).Name)
            && finding.Calls.Any(call =>
                Cli.Relative(call.Site.Span.File, sample.Directory) == mark.File && call.Site.Span.Line == mark.Line
            );
    }

    private static IEnumerable<string> SizeFaults(CorpusCase sample)
    {
        if (sample["safe"] is not { } text)
        {
            yield break;
        }

        var stated = new StatedSizes(text);
        SizeSets sizes = sample.Result.Report.Sizes;
        foreach (int n in s_counts)
        {
            bool saysSafe = sizes.Safe.Any(range => range.Contains(n));
            bool saysUnsafe = sizes.Faulty.Concat(sizes.Rejected).Any(range => range.Contains(n));
            if (stated.IsSafe(n) is not { } isSafe)
            {
                yield break;
            }

            if (isSafe ? saysUnsafe : saysSafe)
            {
                yield return $"wrongly calls N = {n} {(isSafe ? "unsafe" : "safe")}";
            }
            else if (!saysSafe && !saysUnsafe && (n <= Swept || (isSafe && sample["proved"] == "yes")))
            {
                yield return $"says nothing of N = {n}";
            }
        }
    }

    private static IEnumerable<string> ProtocolFaults(CorpusCase sample)
    {
        ProtocolText? protocol = sample.Result.Report.Protocol;
        if (sample["least"] is { } least && !(protocol?.LeastN <= StatedSizes.Number(least)))
        {
            yield return $"no protocol holds for every N >= {least}";
        }
    }
}
