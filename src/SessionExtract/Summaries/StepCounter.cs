using SessionExtract.Limits;

namespace SessionExtract.Summaries;

/// <summary>
/// Ends the function layer when it is cancelled, or has done far more work than its program's size explains.
/// </summary>
internal sealed class StepCounter(long instructions, CancellationToken cancellation)
{
    private long _left = SummaryLimits.BaseSteps + (instructions * SummaryLimits.StepsPerInstruction);

    public void Take(int steps = 1)
    {
        _left -= steps;
        if (_left < 0 || cancellation.IsCancellationRequested)
        {
            throw new OperationCanceledException();
        }
    }
}
