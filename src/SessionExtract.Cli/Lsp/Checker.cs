using System.Collections.Concurrent;
using System.Text.Json;
using SessionExtract.Api;
using SessionExtract.Findings;
using SessionExtract.FrontEnd;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Pipeline;
using SessionExtract.Reports;

namespace SessionExtract.Cli.Lsp;

/// <summary>
/// The process that checks programs for the language server, one at a time, keeping what it has parsed.
/// </summary>
internal sealed class Checker(MessageChannel server, string[] options) : IDisposable
{
    private readonly Dictionary<string, FinishedCheck> _known = [];
    private ParseCache _cache = new();
    private string? _directory;

    /// <summary>The program that the present order is about, as far as is known.</summary>
    private string _program = "";

    public int Run()
    {
        BlockingCollection<(CheckOrder, CancellationToken)> orders = [];
        new Thread(() => Listen(orders)) { IsBackground = true }.Start();
        foreach ((CheckOrder order, CancellationToken cancellation) in orders.GetConsumingEnumerable())
        {
            CheckAnswer answer = Answer(order, cancellation);
            answer = answer with { IsLast = DeepThread.Running > 0 };
            Send(answer);
            if (answer.IsLast)
            {
                break;
            }
        }

        return ExitCode.Success;
    }

    /// <summary>
    /// A thread that was given up may still be in the cache, and then the end of the process frees it.
    /// </summary>
    public void Dispose()
    {
        if (DeepThread.Running == 0)
        {
            _cache.Dispose();
        }
    }

    private static bool MentionsMpi(CheckOrder order) =>
        order.Unsaved.GetValueOrDefault(order.File, "").Contains("MPI_", StringComparison.Ordinal);

    /// <summary>Any message cancels the check before it; an empty one does nothing else.</summary>
    private void Listen(BlockingCollection<(CheckOrder, CancellationToken)> orders)
    {
        var stop = new CancellationTokenSource();
        while (server.Read() is { } message)
        {
            stop.Cancel();
            if (message.Count > 0)
            {
                stop = new CancellationTokenSource();
                orders.Add((message.Deserialize(CheckMessages.Default.CheckOrder)!, stop.Token));
            }
        }

        ThisProcess.Exit(ExitCode.Success);
    }

    private void Send(CheckAnswer answer) =>
        server.Write(JsonSerializer.SerializeToNode(answer, CheckMessages.Default.CheckAnswer)!.AsObject());

    private CheckAnswer Answer(CheckOrder order, CancellationToken cancellation)
    {
        _program = order.File;
        try
        {
            return Check(order, cancellation);
        }
        catch (InputException) when (_program == order.File && !MentionsMpi(order))
        {
            // An editor opens many C files that are no business of ours.
            return new CheckAnswer(_program) { Files = [order.File], Summary = $"{order.File}: nothing to check" };
        }
        catch (InputException problem)
        {
            return EditorAnswers.Refusal(_program, order.File, problem.Message, problem.Span);
        }
        catch (Exception problem)
        {
            string message =
                $"internal error, which says nothing about the program: {problem.GetBaseException().Message}";
            return EditorAnswers.Refusal(_program, order.File, message, span: null);
        }
    }

    private CheckAnswer Check(CheckOrder order, CancellationToken cancellation)
    {
        (string directory, string[] words) = ProjectFinder.Find(order, options);
        Enter(directory);
        var shell = new Shell(Paths.Here, TextWriter.Null, TextWriter.Null);
        (CheckRequest request, Compilation project) = Inputs.Read(words, shell);
        _cache.Refresh(order.Unsaved);
        foreach (string path in shell.ReadFiles)
        {
            _cache.Watch(path);
        }

        // Not disposed: a thread that was given up may still use it.
        var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        stop.CancelAfter(request.Timeout ?? Timeout.InfiniteTimeSpan);
        var sources = new Sources(path => _cache.Contents(path) is { } bytes ? Paths.Decode(bytes) : null);
        Question question = request.Question with { Cancellation = stop.Token, WantsPartners = true };
        List<Presentation> interim = [];
        if (
            project.Files.Length > EditorLimits.FilesCheckedAtOnce
            && Glance(project, order.File, question, sources, request.Baseline) is { } glance
        )
        {
            interim.Add(glance);
        }

        if (Worker.Run(() => Load(project, order.File), stop.Token) is not { } program)
        {
            return stop.IsCancellationRequested
                ? EditorAnswers.Refusal(_program, order.File, "stopped before the program was read", span: null)
                : new CheckAnswer(order.File) { Summary = $"{order.File}: no program includes it" };
        }

        FinishedCheck? before = _known.GetValueOrDefault(_program);
        if (before?.Version == _cache.Version)
        {
            return before.Answer;
        }

        Presentation whole = Checking.Run(
            () => program,
            question,
            sources,
            request.Baseline,
            first =>
            {
                interim.Add(first);
                Send(EditorAnswers.Early(_program, program, first, before));
            }
        );
        CheckAnswer answer = EditorAnswers.Of(_program, program, whole);
        answer.Files.UnionWith(shell.ReadFiles.Where(path => !SourceNames.IsSource(path)).Select(Paths.Identity));
        if (!cancellation.IsCancellationRequested)
        {
            _known[_program] = new FinishedCheck(_cache.Version, answer, interim, whole);
        }

        return answer;
    }

    /// <summary>
    /// Sends what the function layer finds in an edited file alone, which takes far less time than all of them.
    /// </summary>
    private Presentation? Glance(
        Compilation project,
        string file,
        Question question,
        Sources sources,
        Baseline? baseline
    )
    {
        (string name, FinishedCheck? before) = _known.FirstOrDefault(known => known.Value.Answer.Files.Contains(file));
        if (
            before is null
            || before.Version == _cache.Version
            || CompilationDatabase.EntryOf(file, project.Files) is not { } entry
        )
        {
            return null;
        }

        try
        {
            var alone = new Compilation([entry]) { Cache = _cache };
            if (
                Worker.Run(
                    () => Checking.Glance(CFrontEnd.Load(alone), question, sources, baseline?.Copy()),
                    question.Cancellation
                ) is
                { Report.Findings.IsEmpty: false } glance
            )
            {
                Send(EditorAnswers.Glance(name, glance, before));
                return glance;
            }
        }
        catch (InputException)
        {
            // The check of the whole project says what is wrong, if it is.
        }

        return null;
    }

    /// <summary>
    /// Paths in flags and reports start from the current directory, so what is kept holds for one only.
    /// </summary>
    private void Enter(string directory)
    {
        if (directory != _directory)
        {
            _cache.Dispose();
            _known.Clear();
            (_cache, _directory) = (new ParseCache(), directory);
        }

        Environment.CurrentDirectory = directory;
    }

    /// <summary>The first program that uses the file; null for a header that none includes.</summary>
    private CProgram? Load(Compilation project, string file)
    {
        (string Program, InputException Problem)? first = null;
        foreach (Compilation candidate in ProjectFinder.Programs(project, file, _cache))
        {
            bool isAlone = candidate.Files is [var only] && only.Path == file;
            if (isAlone && (first is not null || !SourceNames.IsSource(file)))
            {
                break;
            }

            _program = isAlone ? file : $"{_directory}: {candidate.MainFile?.Path}";
            try
            {
                CProgram program = CFrontEnd.Load(candidate with { Cache = _cache });
                if (isAlone || program.ReadFiles.Select(Paths.Identity).Contains(file))
                {
                    return program;
                }
            }
            catch (InputException problem) when (DeepThread.Running == 1)
            {
                // With a second thread still at work, Clang was given up and holds the cache.
                first ??= (_program, problem);
            }
        }

        if (first is { } failure)
        {
            _program = failure.Program;
            throw failure.Problem;
        }

        return null;
    }
}
