using System.CommandLine;
using SessionExtract.Api;
using SessionExtract.Findings;
using SessionExtract.FrontEnd;
using SessionExtract.Ir;
using SessionExtract.Pipeline;
using SessionExtract.Reports;

namespace SessionExtract.Cli;

/// <summary>The main command: from C files to a report.</summary>
internal sealed class CheckCommand(
    CheckRequest request,
    Compilation compilation,
    Shell shell,
    CancellationToken interrupt
)
{
    private static readonly ReplaceableKind s_baseline = new("a baseline", Baseline.Recognises);

    /// <summary>Whether the time limit or Ctrl-C ended the work.</summary>
    private bool _stopped;

    public static int Run(string[] words, Shell shell)
    {
        // Not disposed: a late signal may still use it.
        var interrupt = new CancellationTokenSource();
        shell.OnInterrupt(interrupt.Cancel);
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
        var command = new CheckCommand(request, Inputs.Gather(sorted, request, shell), shell, interrupt.Token);
        command.CheckOutputs();
        return request.Stage is { } stage ? command.Dump(stage) : command.Check();
    }

    /// <summary>The analysis that the words ask for, before any format is applied.</summary>
    public static Presentation Analyse(IEnumerable<string> words, Shell shell)
    {
        (CheckRequest request, Compilation compilation) = Inputs.Read(words, shell);
        return new CheckCommand(request, compilation, shell, CancellationToken.None).Analyse();
    }

    private static Presentation WithRemark(Presentation presentation, string remark) =>
        presentation with
        {
            Report = presentation.Report with { Remarks = presentation.Report.Remarks.Add(remark) },
        };

    private Presentation Analyse()
    {
        Presentation presentation = Watch(question =>
            Checking.Run(Load, question, Checking.SourcesIn(shell.Directory), request.Baseline)
        );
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
        bool interrupted = _stopped && interrupt.IsCancellationRequested;
        try
        {
            presentation = WriteBaseline(WriteProof(presentation), interrupted);
            if (Formats.Render(presentation, request, shell.Directory) is { } text)
            {
                shell.Emit(text, request.Output);
            }
            else if (request.Output is { } output and not "/dev/null")
            {
                presentation = WithRemark(presentation, $"there is no protocol, so '{output}' is not written");
            }
        }
        finally
        {
            // The findings are worth having even if the output could not be written.
            shell.Tell(TextReport.Render(presentation, request.Colour, request.Quiet, request.ListsUnchecked));
        }

        // No option excuses an answer that the user did not wait for.
        if (request.NewBaseline is not null)
        {
            return interrupted ? ExitCode.Undecided : ExitCode.Success;
        }

        return interrupted
            ? ExitCode.Of(presentation, FailOn.Undecided, baseline: null, _stopped)
            : ExitCode.Of(presentation, request.FailOn, request.Baseline, _stopped);
    }

    private CProgram Load()
    {
        // Only now is it known what the files include.
        CProgram program = CFrontEnd.Load(compilation);
        foreach (string path in program.ReadFiles)
        {
            shell.Protect(Paths.Full(path));
        }

        CheckOutputs();
        return program;
    }

    private void CheckOutputs()
    {
        if (request.Output is { } output)
        {
            shell.CheckWritable(output);
        }

        if (request.NewBaseline is { } baseline)
        {
            shell.CheckWritable(baseline, s_baseline);
        }
    }

    /// <summary>Runs the work under the time limit and Ctrl-C, showing its progress on a terminal.</summary>
    private T Watch<T>(Func<Question, T> work)
    {
        // Not disposed: a worker that was left behind may still use it.
        var stop = CancellationTokenSource.CreateLinkedTokenSource(interrupt);
        stop.CancelAfter(request.Timeout ?? Timeout.InfiniteTimeSpan);
        using ProgressLine? progress =
            shell.ErrorIsTerminal && !request.Quiet && shell.Variable("TERM") != "dumb" ? new(shell) : null;
        T result = work(
            request.Question with
            {
                Cancellation = stop.Token,
                Progress = progress is null ? null : progress.Report,
            }
        );
        _stopped = stop.IsCancellationRequested;
        return result;
    }

    private Presentation WriteBaseline(Presentation presentation, bool interrupted)
    {
        if (request.NewBaseline is not { } path)
        {
            return presentation;
        }

        if (interrupted)
        {
            return WithRemark(presentation, $"the check was interrupted, so '{path}' is not written");
        }

        shell.Emit(Baseline.Render(presentation, _stopped), path, s_baseline);
        return WithRemark(presentation, $"wrote the baseline '{path}'");
    }

    private Presentation WriteProof(Presentation presentation)
    {
        if (request.ProofDirectory is not { } directory)
        {
            return presentation;
        }

        if (presentation.Report.ProofFiles is not [_, ..] files)
        {
            return WithRemark(presentation, $"there is no proof, so nothing is written to '{directory}'");
        }

        shell.EmitAll(directory, files);
        return WithRemark(presentation, $"wrote {VerdictWords.Count(files.Length, "SMT-LIB file")} to '{directory}'");
    }
}
