using SessionExtract.Limits;

namespace SessionExtract.Summaries;

/// <summary>
/// Ends the function layer when it is cancelled, or has done far more work than its program's size explains.
/// </summary>
internal sealed class StepCounter(long instructions, CancellationToken cancellation)
{
    private readonly long _most = SummaryLimits.BaseSteps + (instructions * SummaryLimits.StepsPerInstruction);

    public long Instructions => instructions;

    public long Taken { get; private set; }

    public void Take(int steps = 1)
    {
        Taken += steps;
        if (Taken > _most || cancellation.IsCancellationRequested)
        {
            throw new OperationCanceledException();
        }
    }
}
