using System.Runtime.ExceptionServices;
using SessionExtract.FrontEnd;

namespace SessionExtract.Api;

/// <summary>Runs the analysis on a thread whose stack is deep enough for the nesting of real programs.</summary>
internal static class Worker
{
    private const int GraceMilliseconds = 3000;

    /// <summary>The result, or null if the work goes on for seconds after it was cancelled, as a native call may.</summary>
    public static T? Run<T>(Func<T> work, CancellationToken cancellation)
        where T : class
    {
        T? result = null;
        ExceptionDispatchInfo? failure = null;
        Thread thread = DeepThread.Start(Work);
        while (!thread.Join(100))
        {
            if (cancellation.IsCancellationRequested && !thread.Join(GraceMilliseconds))
            {
                return null;
            }
        }

        failure?.Throw();
        return result;

        void Work()
        {
            try
            {
                result = work();
            }
            catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
            {
                result = null;
            }
            catch (Exception problem)
            {
                failure = ExceptionDispatchInfo.Capture(problem);
            }
        }
    }
}
