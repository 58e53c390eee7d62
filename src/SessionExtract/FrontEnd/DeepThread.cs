namespace SessionExtract.FrontEnd;

/// <summary>Threads for work that recurses as deeply as the source nests. Only the pages of a stack that are used cost memory.</summary>
internal static class DeepThread
{
    private const int MaxStackBytes = 2000 << 20;

    /// <summary>Under 'ulimit -v' or '-d', unused stack counts too.</summary>
    private static readonly int s_stackBytes = (int)Math.Min(MaxStackBytes, Libc.AddressSpaceLimit() / 16);

    /// <summary>Whether the process has room for a thread on each processor.</summary>
    public static bool AreCheap => s_stackBytes == MaxStackBytes;

    public static Thread Start(Action work)
    {
        if (!AreCheap)
        {
            Libc.ShareOneHeap();
        }

        // Linux refuses a single mapping that is larger than the machine's memory.
        for (int bytes = s_stackBytes; ; bytes /= 2)
        {
            try
            {
                var thread = new Thread(work.Invoke, bytes) { IsBackground = true };
                thread.Start();
                return thread;
            }
            catch (OutOfMemoryException) when (bytes > 16 << 20)
            {
            }
        }
    }
}
