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

    public static Presentation Run(
        Func<CProgram> load,
        Question question,
        Sources sources,
        Baseline? baseline = null
    ) =>
        Worker.Run(() => Analyse(load(), question, sources, baseline), question.Cancellation)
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

    public static Sources SourcesIn(string directory) =>
        new(file => Paths.TryRead(Paths.Full(file, directory)) is { } bytes ? Paths.Decode(bytes) : null);

    private static Presentation Analyse(CProgram program, Question question, Sources sources, Baseline? baseline)
    {
        RequireNeededFiles(program, question);
        string name = Path.GetFileNameWithoutExtension(program.Main.Span.File);
        Report report = Analysis.Run(program, question with { Ignored = [] });
        var presentation = new Presentation(
            report with
            {
                Assumptions = [.. AssumedByOptions(question), .. AssumedOfFlags(program), .. report.Assumptions],
            },
            sources,
            name
        )
        {
            Arguments = question.Arguments,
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
        Question again = question with { Sizes = question.Sizes ?? new SizeRange(report.N, report.N) };
        return new Suppressor(question.Ignored, Suppression.In(presentation.Files, sources), baseline).Apply(
            presentation,
            codes => Analysis.Run(program, again with { Ignored = question.Ignored.Union(codes) })
        );
    }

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
            );

    private static IEnumerable<string> AssumedOfFlags(CProgram program) =>
        program.UnfollowedFlags.Select(flag =>
            $"the flag '{flag}', which is not followed, does not affect communication"
        );
}
