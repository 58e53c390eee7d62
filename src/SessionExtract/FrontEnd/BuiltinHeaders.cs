using System.Reflection;
using System.Runtime.InteropServices;
using System.Text;
using ClangSharp.Interop;

namespace SessionExtract.FrontEnd;

/// <summary>The embedded headers, which Clang sees as files in a directory that does not exist.</summary>
internal static unsafe class BuiltinHeaders
{
    public const string Root = "/<built-in>/";

    /// <summary>Our <c>mpi.h</c>, searched before everything else.</summary>
    public const string Mpi = Root + "mpi";

    /// <summary>What a compiler, not the C library, supplies.</summary>
    public const string Compiler = Root + "compiler";

    /// <summary>Small stand-ins for the headers of the C library.</summary>
    public const string Library = Root + "libc";

    /// <summary>Likewise for the standard library of C++.</summary>
    public const string Cxx = Root + "cxx";

    /// <summary>The standard headers of C++ that we have no version of.</summary>
    private const string Lacking =
        "bit cfenv charconv clocale codecvt compare csetjmp cstdbool ctgmath cuchar cwchar cwctype execution "
        + "forward_list locale memory_resource regex scoped_allocator source_location streambuf typeindex version";

    public static CXUnsavedFile[] ForC { get; } = Load(forCxx: false);

    /// <summary>All of them. Those of C are put in <c>extern "C"</c> here, so that each need not say so.</summary>
    public static CXUnsavedFile[] ForCxx =>
        field ??= [.. ForC.Select(WithCLinkage), .. Load(forCxx: true), .. Blanks()];

    public static bool IsCxxHeader(string name) =>
        !name.EndsWith(".h", StringComparison.Ordinal)
        && typeof(BuiltinHeaders).Assembly.GetManifestResourceInfo($"Headers/cxx/{name}") is not null;

    public static bool Contains(string path) => path.StartsWith(Root, StringComparison.Ordinal);

    /// <summary>
    /// Whether any of them declares a function of this name: old C calls the library without including anything.
    /// </summary>
    public static bool Declare(string function)
    {
        byte[] plain = Encoding.UTF8.GetBytes($" {function}(");
        byte[] pointer = Encoding.UTF8.GetBytes($"*{function}(");
        foreach (CXUnsavedFile file in ForC)
        {
            var text = new ReadOnlySpan<byte>(file.Contents, (int)file.Length);
            if (text.IndexOf(plain) >= 0 || text.IndexOf(pointer) >= 0)
            {
                return true;
            }
        }

        return false;
    }

    // Programs include more than they use. One that does use these fails to compile, and gets the system's library.
    private static IEnumerable<CXUnsavedFile> Blanks() =>
        ClangOptions.SystemCxxDirectories.Length == 0 ? [] : Lacking.Split(' ').Select(Blank);

    private static CXUnsavedFile Blank(string name) =>
        new()
        {
            Filename = (sbyte*)Marshal.StringToCoTaskMemUTF8($"{Cxx}/{name}"),
            Contents = (sbyte*)Marshal.StringToCoTaskMemUTF8("\n"),
            Length = 1,
        };

    private static CXUnsavedFile WithCLinkage(CXUnsavedFile file)
    {
        string text = $"extern \"C\" {{\n{Encoding.ASCII.GetString((byte*)file.Contents, (int)file.Length)}\n}}\n";
        return file with { Contents = (sbyte*)Marshal.StringToCoTaskMemUTF8(text), Length = (nuint)text.Length };
    }

    private static CXUnsavedFile[] Load(bool forCxx)
    {
        const string prefix = "Headers/";
        Assembly assembly = typeof(BuiltinHeaders).Assembly;
        string[] names = Array.FindAll(assembly.GetManifestResourceNames(), name =>
            name.StartsWith(prefix, StringComparison.Ordinal)
            && name.StartsWith(prefix + "cxx/", StringComparison.Ordinal) == forCxx
        );
        var files = new CXUnsavedFile[names.Length];
        for (int i = 0; i < names.Length; i++)
        {
            // Resources stay mapped for the life of the process, so Clang can read them in place.
            var stream = (UnmanagedMemoryStream)assembly.GetManifestResourceStream(names[i])!;
            files[i].Filename = (sbyte*)Marshal.StringToCoTaskMemUTF8(Root + names[i][prefix.Length..]);
            files[i].Contents = (sbyte*)stream.PositionPointer;
            files[i].Length = (nuint)stream.Length;
        }

        return files;
    }
}
