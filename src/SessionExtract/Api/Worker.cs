using SessionExtract.FrontEnd;
using SessionExtract.Limits;

namespace SessionExtract.Api;

/// <summary>Runs the analysis on a thread whose stack is deep enough for the nesting of real programs.</summary>
internal static class Worker
{
    /// <summary>
    /// The result, or null if the work goes on for seconds after it was cancelled, as a native call may.
    /// </summary>
    public static T? Run<T>(Func<T?> work, CancellationToken cancellation)
        where T : class
    {
        T? result = null;
        var thread = new DeepThread(() => result = work());
        try
        {
            while (!thread.Wait(ReportLimits.CancelPollMilliseconds))
            {
                if (cancellation.IsCancellationRequested && !thread.Wait(ReportLimits.CancelGraceMilliseconds))
                {
                    return null;
                }
            }

            return result;
        }
        catch (Exception stop)
            when (stop is OperationCanceledException or StoppedException && cancellation.IsCancellationRequested)
        {
            // The stop may come between two stages, where none is there to catch it.
            return null;
        }
    }
}
