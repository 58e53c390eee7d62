using System.Diagnostics;
using SessionExtract.Limits;

namespace SessionExtract.Cli.Lsp;

/// <summary>Decides which file's program is checked when, and holds the latest answer about each program.</summary>
/// <param name="options">The options of each check.</param>
/// <param name="post">Has an action run on the server's thread, on which everything here happens.</param>
/// <param name="told">Called with each new answer, or with null if a check has crashed.</param>
internal sealed class CheckQueue(string[] options, Action<Action> post, Action<CheckAnswer?> told) : IDisposable
{
    private readonly List<string> _waiting = [];

    /// <summary>By program, each with the file for which it was checked.</summary>
    private readonly SortedDictionary<string, (string File, CheckAnswer Answer)> _answers = new(StringComparer.Ordinal);
    private CheckerProcess? _checker;
    private string? _running;
    private bool _isStale;
    private long _lastKey;

    public IEnumerable<CheckAnswer> Answers => _answers.Values.Select(entry => entry.Answer);

    /// <summary>How long the server may sleep before a check is due.</summary>
    public TimeSpan Idle =>
        _running is not null || _waiting.Count == 0
            ? Timeout.InfiniteTimeSpan
            : TimeSpan.FromMilliseconds(
                Math.Max(0, EditorLimits.TypingPauseMilliseconds - Stopwatch.GetElapsedTime(_lastKey).TotalMilliseconds)
            );

    /// <summary>Has every program that uses the file checked at once.</summary>
    public void Request(string file)
    {
        string[] users =
        [
            .. _answers.Values.Where(entry => entry.Answer.Files.Contains(file)).Select(entry => entry.File),
        ];
        _waiting.InsertRange(0, [.. users.DefaultIfEmpty(file).Except(_waiting)]);
        _lastKey = 0;
    }

    /// <summary>
    /// The same after a pause, for a file whose text has changed: a check that is under way is given up.
    /// </summary>
    public void Change(string file)
    {
        Request(file);
        _lastKey = Stopwatch.GetTimestamp();
        if (_running is not null && !_isStale)
        {
            _isStale = true;
            _checker!.Cancel();
            if (!_waiting.Contains(_running))
            {
                _waiting.Add(_running);
            }
        }
    }

    /// <summary>Forgets the programs that have no open file.</summary>
    public void KeepOnly(ICollection<string> open)
    {
        foreach ((string program, (string file, CheckAnswer answer)) in _answers.ToList())
        {
            if (!answer.Files.Overlaps(open))
            {
                _answers.Remove(program);
                _waiting.Remove(file);
            }
        }
    }

    public void StartIfDue(Func<string, CheckOrder> order)
    {
        if (Idle == TimeSpan.Zero)
        {
            (_running, _isStale) = (_waiting[0], false);
            _waiting.RemoveAt(0);
            _checker ??= new CheckerProcess(options, (from, answer) => post(() => Receive(from, answer)));
            _checker.Start(order(_running));
        }
    }

    public void Dispose() => _checker?.Dispose();

    private void Receive(CheckerProcess from, CheckAnswer? answer)
    {
        if (from != _checker)
        {
            return;
        }

        if (answer is null or { IsLast: true })
        {
            _checker.Dispose();
            _checker = null;
        }

        if (_running is not { } file)
        {
            return;
        }

        if (answer is null or { IsFinal: true })
        {
            _running = null;
        }

        if (answer is null)
        {
            told(null);
        }
        else if (!_isStale)
        {
            Keep(file, answer);
            told(answer);
        }
    }

    private void Keep(string file, CheckAnswer answer)
    {
        // A program that could not be read still has the files that it had.
        if (_answers.TryGetValue(answer.Program, out (string, CheckAnswer Answer) before) && answer.IsRefusal)
        {
            answer.Files.UnionWith(before.Answer.Files);
        }

        // The file may have come to belong to another program.
        foreach (
            string program in _answers.Where(entry => entry.Value.File == file).Select(entry => entry.Key).ToList()
        )
        {
            _answers.Remove(program);
        }

        _answers[answer.Program] = (file, answer);
    }
}
