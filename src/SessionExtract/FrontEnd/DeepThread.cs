using System.Runtime.ExceptionServices;
using SessionExtract.Limits;

namespace SessionExtract.FrontEnd;

/// <summary>
/// A thread for work that recurses as deeply as the source nests. Only the pages of its stack that are used cost
/// memory.
/// </summary>
internal sealed class DeepThread
{
    private static readonly int s_stackBytes = (int)
        Math.Min(FrontEndLimits.LargestStackBytes, Libc.AddressSpaceLimit() / FrontEndLimits.StacksPerAddressSpace);

    private static int s_running;

    private readonly Thread _thread;
    private ExceptionDispatchInfo? _failure;

    /// <summary>Starts the work.</summary>
    public DeepThread(Action work) => _thread = Start(s_stackBytes, () =>
        {
            try
            {
                Interlocked.Increment(ref s_running);
                work();
            }
            catch (Exception problem)
            {
                _failure = ExceptionDispatchInfo.Capture(problem);
            }
            finally
            {
                Interlocked.Decrement(ref s_running);
            }
        });

    /// <summary>Whether the process has room for a thread on each processor.</summary>
    public static bool AreCheap => s_stackBytes == FrontEndLimits.LargestStackBytes;

    /// <summary>How many are at work, including any that were given up.</summary>
    public static int Running => Volatile.Read(ref s_running);

    /// <summary>Whether the work ends within this time. Throws what the work threw.</summary>
    public bool Wait(int milliseconds = Timeout.Infinite)
    {
        bool ended = _thread.Join(milliseconds);
        _failure?.Throw();
        return ended;
    }

    private static Thread Start(int stackBytes, ThreadStart work)
    {
        if (!AreCheap)
        {
            Libc.ShareOneHeap();
        }

        try
        {
            var thread = new Thread(work, stackBytes) { IsBackground = true };
            thread.Start();
            return thread;
        }
        catch (OutOfMemoryException) when (stackBytes > FrontEndLimits.SmallestStackBytes)
        {
            // Linux refuses a single mapping that is larger than the machine's memory.
            return Start(stackBytes / 2, work);
        }
    }
}
