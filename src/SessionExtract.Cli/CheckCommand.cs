using System.CommandLine;
using SessionExtract.Api;
using SessionExtract.Findings;
using SessionExtract.FrontEnd;
using SessionExtract.Ir;
using SessionExtract.Pipeline;
using SessionExtract.Reports;

namespace SessionExtract.Cli;

/// <summary>The main command: from C files to a report.</summary>
internal sealed class CheckCommand(CheckRequest request, Compilation compilation, Shell shell)
{
    public static int Run(string[] words, Shell shell)
    {
        var options = new CheckOptions();
        var sorted = SortedWords.Of(words, options.Command.Options, shell);
        ParseResult result = CommandLine.Parse(options.Command, sorted.Options);
        bool help = result.GetResult(options.Help) is { Implicit: false };
        if (help || result.GetResult(options.Version) is { Implicit: false })
        {
            shell.Emit(help ? options.Usage() : $"{CommandLine.Name} {Presentation.Version}\n", null);
            return ExitCode.Success;
        }

        var request = new CheckRequest(result, options, shell);
        var command = new CheckCommand(request, Inputs.Gather(sorted, request, shell), shell);
        if (request.Output is { } output)
        {
            shell.CheckWritable(output);
        }

        return request.Stage is { } stage ? command.Dump(stage) : command.Check();
    }

    /// <summary>The analysis that the words ask for, before any format is applied.</summary>
    public static Presentation Analyse(IEnumerable<string> words, Shell shell)
    {
        var options = new CheckOptions();
        var sorted = SortedWords.Of(words, options.Command.Options, shell);
        var request = new CheckRequest(CommandLine.Parse(options.Command, sorted.Options), options, shell);
        return new CheckCommand(request, Inputs.Gather(sorted, request, shell), shell).Analyse();
    }

    private Presentation Analyse()
    {
        Presentation presentation = Watch(question => Checking.Run(Load, question, shell.Directory));
        Report report = presentation.Report;
        string hinted = $"the program's arguments are those in {request.Hints.Path}";
        return request.UsesHintedArguments
            ? presentation with
            {
                Report = report with { Assumptions = report.Assumptions.Add(hinted) },
            }
            : presentation;
    }

    private int Dump(string stage)
    {
        string? text = Watch(question =>
            Worker.Run(
                () => stage == "ir" ? IrPrinter.Print(Load()) : Analysis.Dump(Load(), question, stage),
                question.Cancellation
            )
        );
        if (text is null)
        {
            shell.Tell($"{CommandLine.Name}: stopped before the stage '{stage}' was ready\n");
            return ExitCode.Undecided;
        }

        shell.Emit(text, request.Output);
        return ExitCode.Success;
    }

    private int Check()
    {
        Presentation presentation = Analyse();
        Report report = presentation.Report;
        try
        {
            report = WriteProof(report);
            if (Formats.Render(presentation with { Report = report }, request, shell.Directory) is { } text)
            {
                shell.Emit(text, request.Output);
            }
            else if (request.Output is { } output)
            {
                report = report with
                {
                    Remarks = report.Remarks.Add($"there is no protocol, so '{output}' is not written"),
                };
            }
        }
        finally
        {
            // The findings are worth having even if the output could not be written.
            shell.Tell(TextReport.Render(presentation with { Report = report }, request.Colour, request.Quiet));
        }

        return ExitCode.Of(report.Verdict);
    }

    private CProgram Load() => CFrontEnd.Load(compilation);

    /// <summary>Runs the work under the time limit and Ctrl-C, showing its progress on a terminal.</summary>
    private T Watch<T>(Func<Question, T> work)
    {
        // Not disposed: a worker that was left behind, or a late signal, may still use it.
        var stop = new CancellationTokenSource(request.Timeout ?? Timeout.InfiniteTimeSpan);
        using IDisposable? interrupt = shell.OnInterrupt(stop.Cancel);
        using ProgressLine? progress =
            shell.ErrorIsTerminal && !request.Quiet && shell.Variable("TERM") != "dumb" ? new(shell) : null;
        return work(
            request.Question with
            {
                Cancellation = stop.Token,
                Progress = progress is null ? null : progress.Report,
            }
        );
    }

    private Report WriteProof(Report report)
    {
        if (request.ProofDirectory is not { } directory)
        {
            return report;
        }

        foreach (ProofFile file in report.ProofFiles)
        {
            shell.CreateDirectory(directory);
            shell.Emit(file.Text, Path.Combine(directory, file.Name));
        }

        string remark = report.ProofFiles.IsEmpty
            ? $"there is no proof, so nothing is written to '{directory}'"
            : $"wrote {VerdictWords.Count(report.ProofFiles.Length, "SMT-LIB file")} to '{directory}'";
        return report with { Remarks = report.Remarks.Add(remark) };
    }
}
