using System.Runtime.InteropServices;
using SessionExtract.FrontEnd;

namespace SessionExtract.Cli;

/// <summary>The process's own streams, signals and end, for surroundings that are broken or short of room.</summary>
internal static unsafe partial class ThisProcess
{
    private const int StandardOutput = 1;
    private const int StandardError = 2;

    /// <summary>Kept, since the collector would end the registration.</summary>
    private static PosixSignalRegistration? s_interrupt;

    /// <summary>Turns the signals that a limit of the system sends into errors that can be told.</summary>
    public static void Prepare()
    {
        const int abort = 6,
            fileTooLarge = 25,
            ignore = 1;
        _ = Signal(fileTooLarge, ignore);
        if (Libc.AddressSpaceLimit() < ulong.MaxValue)
        {
            // Clang, Z3 and the runtime itself abort when an allocation fails.
            _ = Signal(abort, (nint)(delegate* unmanaged<int, void>)&OnAbort);
        }
    }

    public static Stream OpenOutput() => WasClosed(StandardOutput) ? new ClosedStream() : Console.OpenStandardOutput();

    public static Stream OpenError() => WasClosed(StandardError) ? Stream.Null : Console.OpenStandardError();

    /// <summary>The first Ctrl-C runs the action, from now until the process ends; the second ends it.</summary>
    public static void OnInterrupt(Action action)
    {
        int presses = 0;
        s_interrupt?.Dispose();
        s_interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
        {
            signal.Cancel = ++presses == 1;
            action();
        });
    }

    /// <summary>Says so without allocating, and gives the exit code.</summary>
    public static int ReportNoMemory()
    {
        ReadOnlySpan<byte> message = "session-extract: error: out of memory; allow it more, as with 'ulimit -v'\n"u8;
        fixed (byte* bytes = message)
        {
            _ = Write(StandardError, bytes, message.Length);
        }

        return ExitCode.Undecided;
    }

    /// <summary>
    /// Ends at once. Clang's and Z3's destructors must not run under a thread that was left inside them.
    /// </summary>
    [LibraryImport("libc", EntryPoint = "_exit")]
    public static partial void Exit(int status);

    /// <summary>
    /// The runtime has by now put a file of its own in the place of a closed one. Such a file is closed on exec, which
    /// an inherited one cannot be.
    /// </summary>
    private static bool WasClosed(int descriptor)
    {
        const int getFlags = 1;
        return Control(descriptor, getFlags) != 0;
    }

    [UnmanagedCallersOnly]
    private static void OnAbort(int signal) => Exit(ReportNoMemory());

    [LibraryImport("libc", EntryPoint = "signal")]
    private static partial nint Signal(int signal, nint handler);

    [LibraryImport("libc", EntryPoint = "fcntl")]
    private static partial int Control(int descriptor, int command);

    [LibraryImport("libc", EntryPoint = "write")]
    private static partial nint Write(int descriptor, byte* bytes, nint count);

    private sealed class ClosedStream : MemoryStream
    {
        public override void Write(ReadOnlySpan<byte> buffer) => throw new IOException("It is closed");
    }
}
