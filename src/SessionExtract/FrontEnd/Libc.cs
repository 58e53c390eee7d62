using System.Runtime.InteropServices;

namespace SessionExtract.FrontEnd;

/// <summary>What .NET has no call for.</summary>
internal static unsafe partial class Libc
{
    public static string? RealPath(string path)
    {
        byte* resolved = stackalloc byte[4096];
        return Marshal.PtrToStringUTF8(RealPath(path, resolved));
    }

    /// <summary>A descriptor that stands for the directory as long as the process lives.</summary>
    public static int OpenDirectory(string path)
    {
        const int pathOnly = 0x200000,
            closeOnExec = 0x80000;
        return Open(path, pathOnly | closeOnExec);
    }

    /// <summary>How many bytes the process may map.</summary>
    public static ulong AddressSpaceLimit()
    {
        const int data = 2,
            addressSpace = 9;
        return OperatingSystem.IsLinux() ? Math.Min(Limit(data), Limit(addressSpace)) : ulong.MaxValue;

        static ulong Limit(int resource)
        {
            ulong* softAndHard = stackalloc ulong[2];
            return GetLimit(resource, softAndHard) == 0 ? softAndHard[0] : ulong.MaxValue;
        }
    }

    /// <summary>Keeps glibc from reserving 64 MB of addresses for each thread's heap.</summary>
    public static void ShareOneHeap()
    {
        const int mostArenas = -8;
        _ = SetMallocOption(mostArenas, 1);
    }

    /// <summary>
    /// Unlike <see cref="Environment.SetEnvironmentVariable(string, string)"/>, native libraries see this.
    /// </summary>
    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetEnvironmentVariable(string name, string value, int overwrite);

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "mallopt")]
    private static partial int SetMallocOption(int option, int value);

    [LibraryImport("libc", EntryPoint = "getrlimit")]
    private static partial int GetLimit(int resource, ulong* softAndHard);

    [LibraryImport("libc", EntryPoint = "realpath", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint RealPath(string path, byte* resolved);
}
