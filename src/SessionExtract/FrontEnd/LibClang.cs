using System.Runtime.InteropServices;
using ClangSharp.Interop;
using SessionExtract.Findings;

namespace SessionExtract.FrontEnd;

/// <summary>Loads Clang so that it can share a process with .NET.</summary>
internal static class LibClang
{
    private static readonly Lazy<bool> s_loaded = new(LoadOnce);

    public static void Load() => _ = s_loaded.Value;

    private static bool LoadOnce()
    {
        // Crash recovery takes over the signals that .NET turns into exceptions, and Clang's own threads have small
        // stacks.
        _ = Libc.SetEnvironmentVariable("LIBCLANG_DISABLE_CRASH_RECOVERY", "1", 1);
        _ = Libc.SetEnvironmentVariable("LIBCLANG_NOTHREADS", "1", 1);

        // Left alone, ClangSharp prefers any libclang that the system has to the one that it was built for.
        clang.ResolveLibrary += (name, assembly, _) =>
            NativeLibrary.TryLoad(name, assembly, DllImportSearchPath.AssemblyDirectory, out nint handle) ? handle : 0;
        try
        {
            // ClangSharp's own library would else be loaded inside a callback, which no exception can leave.
            CXIndex.Create().Dispose();
            clangsharp.getVersion().Dispose();
            return true;
        }
        catch (DllNotFoundException) when (Libc.AddressSpaceLimit() < ulong.MaxValue)
        {
            throw new InputException("error: there is too little memory to load Clang; raise the limit of 'ulimit -v'");
        }
    }
}
