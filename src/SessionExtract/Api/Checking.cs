using SessionExtract.Checks;
using SessionExtract.Findings;
using SessionExtract.FrontEnd;
using SessionExtract.Ir;
using SessionExtract.Pipeline;
using SessionExtract.Reports;

namespace SessionExtract.Api;

/// <summary>One whole check, as the command line, the language server and the library all make it.</summary>
internal static class Checking
{
    private const int DefaultN = 100;

    /// <param name="early">Given what the function layer finds, while the check goes on.</param>
    public static Presentation Run(
        Func<CProgram> load,
        Question question,
        Sources sources,
        Baseline? baseline = null,
        Action<Presentation>? early = null
    ) =>
        Worker.Run(() => Analyse(load(), question, sources, baseline, early), question.Cancellation)
        ?? new Presentation(
            new Report(question.Sizes?.From ?? DefaultN, Verdict.Inconclusive, [], SizeSets.Unknown)
            {
                Remarks =
                [
                    "stopped before anything was known; allow more time with '--timeout', or try a smaller '-n'",
                ],
            },
            new Sources(_ => null),
            "program"
        );

    /// <summary>The faults that show in a part of a program, whatever the rest of it does.</summary>
    public static Presentation Glance(CProgram part, Question question, Sources sources, Baseline? baseline)
    {
        Presentation presentation = Present(FunctionChecks.Glance(part, question), part, question, sources);
        return new Suppressor(question.Ignored, Suppression.In(presentation.Files, sources), baseline).Apply(
            presentation,
            _ => presentation.Report
        );
    }

    public static Sources SourcesIn(string directory) =>
        new(file => Paths.TryRead(Paths.Full(file, directory)) is { } bytes ? Paths.Decode(bytes) : null);

    private static Presentation Analyse(
        CProgram program,
        Question question,
        Sources sources,
        Baseline? baseline,
        Action<Presentation>? early
    )
    {
        RequireNeededFiles(program, question);
        Report report = Analysis.Run(program, question with { Ignored = [], Early = early is null ? null : ShowEarly });
        Question again = question with { Sizes = question.Sizes ?? new SizeRange(report.N, report.N) };
        return Hide(report, baseline, codes =>
            Analysis.Run(program, again with { Ignored = question.Ignored.Union(codes) })
        );

        void ShowEarly(Report first) => early(Hide(first, baseline?.Copy(), _ => first));

        Presentation Hide(Report whole, Baseline? accepted, Func<IEnumerable<FindingCode>, Report> analyseIgnoring)
        {
            Presentation presentation = Present(whole, program, question, sources);
            return new Suppressor(question.Ignored, Suppression.In(presentation.Files, sources), accepted).Apply(
                presentation,
                analyseIgnoring
            );
        }
    }

    private static Presentation Present(Report report, CProgram program, Question question, Sources sources) =>
        new(
            report with
            {
                Assumptions = [.. AssumedByOptions(question), .. AssumedOfFlags(program), .. report.Assumptions],
            },
            sources,
            Path.GetFileNameWithoutExtension(program.Main.Span.File)
        )
        {
            Arguments = question.Arguments,
            Input = question.Files?.InputName,
            Asked = question.Sizes,
            Start = program.Main.Span,
            UnusedHints = [.. UnusedHints.In(program, question)],
            Files =
            [
                .. program
                    .Functions.Where(code => code.Body is not null && !code.IsSystem)
                    .Select(code => code.Span.File)
                    .Distinct(),
            ],
        };

    /// <summary>A file of the project may be absent only if the program has all its functions without it.</summary>
    private static void RequireNeededFiles(CProgram program, Question question)
    {
        if (
            program.AbsentFiles is [var absent, ..]
            && program.Functions.FirstOrDefault(code =>
                code is { Body: null, IsSystem: false } && !question.SilentFunctions.Contains(code.Name)
            )
                is { } undefined
        )
        {
            throw new InputException(
                $"{absent}: error: no such file\n"
                    + $"note: the compilation database lists it, and no other file defines '{undefined.Name}'\n"
                    + "help: build the project so that the file is generated, or write the database again"
            );
        }
    }

    /// <summary>The options that weaken a verdict, for a reader who has the report but not the call.</summary>
    private static IEnumerable<string> AssumedByOptions(Question question) =>
        question
            .Ignored.Order()
            .Select(code => $"'{Rule.Of(code).Name}' is no fault (--ignore)")
            .Concat(
                question.Buffering switch
                {
                    Buffering.Zero => ["MPI buffers no standard send (--buffering zero)"],
                    Buffering.Infinite => ["MPI buffers every standard send (--buffering infinite)"],
                    _ => [],
                }
            )
            .Concat(question.Files?.Assumptions ?? []);

    private static IEnumerable<string> AssumedOfFlags(CProgram program) =>
        program.UnfollowedFlags.Select(flag =>
            $"the flag '{flag}', which is not followed, does not affect communication"
        );
}
