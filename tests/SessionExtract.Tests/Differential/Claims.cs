using SessionExtract.Api;
using SessionExtract.Findings;
using SessionExtract.FrontEnd;
using SessionExtract.Pabble;
using SessionExtract.Pipeline;

namespace SessionExtract.Tests.Differential;

/// <summary>What the analysis says of a program, to be held against real runs.</summary>
internal sealed record Claims(string Source, Report? Report, string Text)
{
    /// <summary>
    /// Whether the order of messages can differ between runs, so that a real run need not meet a fault.
    /// </summary>
    public bool HasChoices =>
        Source.Contains("MPI_ANY_SOURCE", StringComparison.Ordinal)
        || Source.Contains("MPI_Waitany", StringComparison.Ordinal);

    /// <summary>The certain faults that a run without buffering cannot get past.</summary>
    public IEnumerable<Finding> Hangs =>
        Report?.Findings.Where(finding =>
            finding
                is {
                    Certain: true,
                    Code: FindingCode.Deadlock
                        or FindingCode.BufferingDeadlock
                        or FindingCode.UnreceivedMessage
                        or FindingCode.InvalidRank
                }
        ) ?? [];

    public static Claims Of(string source, Question question)
    {
        try
        {
            using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(30));
            var presentation = Checking.Run(
                () => CFrontEnd.LoadText(source),
                question with
                {
                    Cancellation = limit.Token,
                },
                Checking.SourcesIn(Repository.Root)
            );
            return new Claims(
                source,
                presentation.Report,
                presentation.Report.Protocol?.Text + new CheckResult(presentation)
            );
        }
        catch (Exception problem) when (problem is not (InputException or OutOfMemoryException))
        {
            return new Claims(source, null, $"{problem}");
        }
    }

    /// <summary>
    /// What is false in them, if anything. <paramref name="areAllInputs"/> says that the runs try every input that
    /// matters.
    /// </summary>
    public string? Refute(List<RealRun> runs, bool areAllInputs)
    {
        try
        {
            return Compare(runs, areAllInputs);
        }
        catch (InputException problem)
        {
            return $"the protocol is ill-formed: {problem.Message}";
        }
    }

    private string? Compare(List<RealRun> runs, bool areAllInputs)
    {
        if (Report is not { } report)
        {
            return "the analysis crashed";
        }

        Protocol? protocol = report.Protocol is { } text ? ProtocolReader.Read("protocol", text.Text) : null;
        if (protocol is not null)
        {
            WellFormedness.Require(protocol);
        }

        foreach (RealRun run in runs)
        {
            int size = run.Job.Size;
            bool cleared =
                report.Sizes.Safe.Any(range => range.Contains(size))
                || (size == report.N && report.Verdict == Verdict.Verified);
            if (cleared && run.IsFaulty)
            {
                return $"cleared, but {run.Ending} {run.Job}";
            }

            if (
                run.Ending == Ending.Complete
                && report.Sizes.Rejected.Any(range => range.Contains(size))
                && run.Calls.Length > size
            )
            {
                return $"rejected, but {run.Ending} {run.Job}";
            }

            if (
                cleared
                && run.Ending == Ending.Complete
                && protocol is not null
                && (size == report.N || Instance.OfSize(protocol, size).Any())
                && !new ProtocolTraffic(run, Source).Follows(protocol)
            )
            {
                return $"the protocol does not have the traffic {run.Job}\n{string.Join('\n', run.Calls.Take(40))}";
            }
        }

        return HasChoices
            ? null
            : Hangs
                .Select(finding => Refute(finding, runs, areAllInputs))
                .FirstOrDefault(problem => problem is not null);
    }

    private static string? Refute(Finding finding, List<RealRun> runs, bool areAllInputs)
    {
        List<RealRun> there = runs.FindAll(run =>
            run.Job.Size == finding.N && (finding.Arguments is not { } given || given.SequenceEqual(run.Job.Arguments))
        );
        return
            there.Count > 0
            && (areAllInputs || finding.Arguments is { Length: > 0 })
            && there.TrueForAll(run => !run.IsFaulty && run.Ending != Ending.Endless)
            ? $"a certain {finding.Code} does not show {there[0].Job}"
            : null;
    }
}
