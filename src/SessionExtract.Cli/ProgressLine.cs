using System.Diagnostics;
using SessionExtract.Limits;
using SessionExtract.Reports;

namespace SessionExtract.Cli;

/// <summary>One line on a terminal that says what a long analysis is doing, and is gone when it ends.</summary>
internal sealed class ProgressLine : IDisposable
{
    private const string Erase = "\r\e[K";

    private readonly Shell _shell;
    private readonly Timer _timer;
    private readonly Lock _lock = new();
    private readonly long _start = Stopwatch.GetTimestamp();
    private string _activity = "reading the source";
    private bool _shown;
    private bool _ended;

    public ProgressLine(Shell shell)
    {
        _shell = shell;
        _timer = new Timer(
            _ => Draw(),
            null,
            ReportLimits.ProgressDelayMilliseconds,
            ReportLimits.ProgressPeriodMilliseconds
        );
    }

    public void Report(string activity) => _activity = activity;

    public void Dispose()
    {
        lock (_lock)
        {
            _ended = true;
            _timer.Dispose();
            if (_shown)
            {
                _shell.Tell(Erase);
            }
        }
    }

    private void Draw()
    {
        lock (_lock)
        {
            if (!_ended)
            {
                string line = $"[{Stopwatch.GetElapsedTime(_start).TotalSeconds:0} s] {Excerpt.Printable(_activity)}";
                _shell.Tell(Erase + line[..Math.Min(line.Length, ReportLimits.ProgressLetters)]);
                _shown = true;
            }
        }
    }
}
