using System.Runtime.InteropServices;

namespace SessionExtract.FrontEnd;

/// <summary>Whose headers a file is read with.</summary>
internal enum HeaderSource
{
    Ours,

    /// <summary>The system's C library, and our C++ library.</summary>
    SystemC,
    SystemCAndCxx,
}

/// <summary>Clang's command line for a file.</summary>
internal static class ClangOptions
{
    private static readonly string s_platform =
        RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? "aarch64-linux-gnu" : "x86_64-linux-gnu";

    private static readonly string[] s_systemDirectories =
    [
        "/usr/local/include",
        $"/usr/include/{s_platform}",
        "/usr/include",
    ];

    /// <summary>Those of the newest libstdc++ that is installed.</summary>
    public static string[] SystemCxxDirectories => field ??= FindSystemCxx();

    public static bool IsInstalled(string header) =>
        Array.Exists(s_systemDirectories, directory => File.Exists(Path.Combine(directory, header)));

    public static ImmutableArray<string> For(SourceText source, HeaderSource headers)
    {
        // Without builtins, 'std::move' and its kin have bodies like other functions.
        string[] language = source.IsCxx
            ? [.. DialectOf(source), "-std=gnu++17", "-fno-builtin"]
            : ["-xc", "-std=gnu17"];
        List<string> options =
        [
            .. language,
            "-nostdinc",
            "-Wno-everything",
            "-ferror-limit=0",
            "-fno-spell-checking",
            Repairs.OpenMp,
            "-U_OPENMP",
            "-I" + BuiltinHeaders.Mpi,
            .. source.Flags.Where(flag => SuitsLanguage(flag, source.IsCxx)).Select(AtLeastCxx14),
        ];
        List<string> directories = [];
        if (source.IsCxx)
        {
            directories.AddRange(headers == HeaderSource.SystemCAndCxx ? SystemCxxDirectories : [BuiltinHeaders.Cxx]);
        }

        directories.Add(BuiltinHeaders.Compiler);
        if (headers != HeaderSource.Ours)
        {
            // These keep glibc's calls as plain calls, where it would otherwise expand them to tables and checked
            // variants.
            options.AddRange(["-D__NO_CTYPE", "-U_FORTIFY_SOURCE"]);
            directories.AddRange(s_systemDirectories);
        }

        directories.Add(BuiltinHeaders.Library);
        return [.. options, .. directories.Select(directory => "-isystem" + directory)];
    }

    /// <summary>CUDA and HIP launch kernels alike, so both are read as the host's side of CUDA.</summary>
    private static string[] DialectOf(SourceText source) =>
        Path.GetExtension(source.Path) is ".cu" or ".hip" || source.Bytes.AsSpan().IndexOf("hip/hip_runtime.h"u8) >= 0
            ?
            [
                "-xcuda",
                "--cuda-host-only",
                "-nocudainc",
                "-nocudalib",
                "-Xclang",
                "-fcuda-allow-variadic-functions",
                "-D__CUDACC__",
                $"-include{BuiltinHeaders.Cxx}/bits/launches.h",
            ]
            : ["-xc++"];

    /// <summary>One command line may name files of both languages, with the standard of only one.</summary>
    private static bool SuitsLanguage(string flag, bool isCxx) =>
        flag.StartsWith("-std=", StringComparison.Ordinal)
            ? flag.Contains("++", StringComparison.Ordinal) == isCxx
            : !isCxx || flag is not ("-ansi" or "-fgnu89-inline");

    /// <summary>Our headers need C++14, which reads older programs as they were meant.</summary>
    private static string AtLeastCxx14(string flag) =>
        flag.StartsWith("-std=", StringComparison.Ordinal) && flag[^4..] is "++98" or "++03" or "++0x" or "++11"
            ? flag[..^2] + "14"
            : flag;

    private static string[] FindSystemCxx()
    {
        const string root = "/usr/include/c++";
        string? version = (Directory.Exists(root) ? Directory.GetDirectories(root) : [])
            .Select(Path.GetFileName)
            .Where(name => int.TryParse(name, out _))
            .MaxBy(name => (name!.Length, name));
        return version is null
            ? []
            : [$"{root}/{version}", $"/usr/include/{s_platform}/c++/{version}", $"{root}/{version}/backward"];
    }
}
