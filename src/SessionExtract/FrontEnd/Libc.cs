using System.Runtime.InteropServices;

namespace SessionExtract.FrontEnd;

/// <summary>The two things that .NET has no call for.</summary>
internal static unsafe partial class Libc
{
    public static string? RealPath(string path)
    {
        byte* resolved = stackalloc byte[4096];
        return Marshal.PtrToStringUTF8(RealPath(path, resolved));
    }

    /// <summary>Unlike <see cref="Environment.SetEnvironmentVariable(string, string)"/>, native libraries see this.</summary>
    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetEnvironmentVariable(string name, string value, int overwrite);

    [LibraryImport("libc", EntryPoint = "realpath", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint RealPath(string path, byte* resolved);
}
