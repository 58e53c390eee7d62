using SessionExtract.Evaluation.Control;
using SessionExtract.Findings;
using SessionExtract.Interleaving;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Libraries;
using SessionExtract.Limits;
using SessionExtract.Pabble;
using SessionExtract.Synthesis;

namespace SessionExtract.Pipeline;

/// <summary>The stages after the front end, for a program whose threads or nodes communicate.</summary>
internal static class SystemAnalysis
{
    public static InterleavingSetting SettingFor(ImmutableArray<Launch> launches, Question question)
    {
        var libraries = new AgentLibraries(launches);
        return new(launches, libraries.Find)
        {
            OnlyComputes = libraries.OnlyComputes,
            Buffering = question.Buffering,
            Ignored = question.Ignored,
            Cancellation = question.Cancellation,
            Bounds =
            [
                .. launches
                    .Where(launch => launch.Arguments is null && ReadsArguments(launch.Program.Main))
                    .Select(launch => $"'{launch.Name}' was checked without arguments; '--args' gives it some"),
                .. launches.Any(launch => launch.Program.HasParallelRegions)
                    ? ["OpenMP regions were run by one thread"]
                    : Array.Empty<string>(),
            ],
        };
    }

    public static Report Run(CProgram program, Question question)
    {
        if (question.Against is not null || !question.Assumed.IsEmpty)
        {
            throw new InputException("'--against' and '--assume' are not supported where threads or nodes communicate");
        }

        if (program.Launches.Sum(launch => (long)launch.Count) > InterleavingLimits.MostAgents)
        {
            throw new InputException(
                $"where nodes communicate, a job has at most {InterleavingLimits.MostAgents} processes"
            );
        }

        question.Progress?.Invoke("trying the schedules");
        InterleavingSetting setting = SettingFor(
            program.Launches.IsEmpty ? [new(program, 1, question.Arguments)] : program.Launches,
            question
        );
        Report report = InterleavingCheck.Run(
            setting,
            question.Sizes?.From ?? setting.Launches.Sum(launch => launch.Count),
            stories =>
                StorySynthesis.Run(setting.Launches[0].Name, stories) is { } protocol
                    ? ProtocolPrinter.Print(protocol, leastN: null)
                    : null
        );
        return report with
        {
            Assumptions = [.. program.MissingHeaders.Select(Analysis.AssumedOfHeader), .. report.Assumptions],
            UsesMpi = false,
            Checks = ChecksOf(report, setting.Launches),
            Launches = setting.Launches,
        };
    }

    /// <summary>The search answers for all calls at once: that they return, and that none fails unhandled.</summary>
    public static ImmutableArray<CheckEntry> ChecksOf(Report report, ImmutableArray<Launch> launches)
    {
        (CheckState state, string reason) =
            report.Verdict == Verdict.Verified
                ? (CheckState.Proved, "")
                : (CheckState.Open, "the search has not covered every run");
        IEnumerable<CheckEntry> found = report.Findings.Select(finding => new CheckEntry(
            finding.Code,
            finding.Calls[0].Site,
            finding.Certain ? CheckState.Broken
                : finding.Code == FindingCode.Unsupported ? CheckState.Open
                : CheckState.Suspected,
            finding.Message
        ));
        IEnumerable<CheckEntry> expected =
            from function in launches.SelectMany(launch => launch.Program.Functions)
            from call in (function.Body?.Blocks ?? []).SelectMany(block => block.Instructions).OfType<Call>()
            where AgentLibraries.Synchronises(call)
            from code in (FindingCode[])[FindingCode.Deadlock, FindingCode.FailedCall]
            select new CheckEntry(code, new(call.Span, function.Name, null), state, reason);
        return
        [
            .. found
                .Concat(expected)
                .DistinctBy(check => (check.Code, check.Site.Span))
                .OrderBy(check => check.Site.Span.File, StringComparer.Ordinal)
                .ThenBy(check => (check.Site.Span.Line, check.Site.Span.Column, check.Code)),
        ];
    }

    /// <summary>
    /// Whether <c>main</c> does more with its parameters than to hand them to a library that starts up.
    /// </summary>
    public static bool ReadsArguments(Function main)
    {
        List<Expr> uses = Syntax.Expressions(main);
        Instruction[] code = [.. main.Body!.Blocks.SelectMany(block => block.Instructions)];
        bool IsOnlyHandedOn(Expr home) =>
            uses.Count(home.Equals)
            == 1
                + code.Count(each =>
                    each is Call call
                    && AgentLibraries.StartsUp(call)
                    && call.Arguments.Any(argument => argument.Value == home)
                );
        return main.Body.Parameters.Any(parameter =>
            uses.Count(new Read(parameter).Equals)
            > code.Count(each =>
                each is Store { Address: AddressOf home } store
                && store.Value == new Read(parameter)
                && IsOnlyHandedOn(home)
            )
        );
    }
}
