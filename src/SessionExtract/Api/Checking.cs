using SessionExtract.Checks;
using SessionExtract.Findings;
using SessionExtract.FrontEnd;
using SessionExtract.Ir;
using SessionExtract.Pipeline;
using SessionExtract.Reports;

namespace SessionExtract.Api;

/// <summary>One whole check, as the command line and the library both make it.</summary>
internal static class Checking
{
    private const int DefaultN = 100;

    public static Presentation Run(Func<CProgram> load, Question question, string directory)
    {
        Sources sources = SourcesIn(directory);
        return Worker.Run(() => Analyse(load(), question, sources), question.Cancellation)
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
    }

    public static Sources SourcesIn(string directory) => new(file => TryRead(Path.GetFullPath(file, directory)));

    private static Presentation Analyse(CProgram program, Question question, Sources sources)
    {
        string name = Path.GetFileNameWithoutExtension(program.Main.Span.File);
        Report report = Analysis.Run(program, question);
        var presentation = new Presentation(
            report with
            {
                Assumptions = [.. AssumedByOptions(question), .. report.Assumptions],
            },
            sources,
            name
        )
        {
            Arguments = question.Arguments,
            Asked = question.Sizes,
            Files =
            [
                .. program
                    .Functions.Where(code => code.Body is not null && !code.IsSystem)
                    .Select(code => code.Span.File)
                    .Distinct(),
            ],
        };
        List<Suppression> comments = Suppression.In(presentation.Files, sources);
        comments.RemoveAll(comment => Rule.Find(comment.Code) is { } rule && question.Ignored.Contains(rule.Code));
        return comments.Count == 0
            ? presentation
            : Suppressor.Apply(presentation, comments, codes =>
                Analysis.Run(
                    program,
                    question with
                    {
                        Sizes = question.Sizes ?? new SizeRange(presentation.Report.N, presentation.Report.N),
                        Ignored = question.Ignored.Union(codes),
                    }
                )
            );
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

    private static string? TryRead(string path)
    {
        try
        {
            // A pipe or a device has no length, and reading it again would block.
            return new FileInfo(path).Length > 0 ? Paths.Decode(File.ReadAllBytes(path)) : null;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
