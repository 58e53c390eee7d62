namespace SessionExtract.Cli;

/// <summary>Tells by its name whether a file is one that people write.</summary>
internal static class SourceNames
{
    private static readonly HashSet<string> s_sources = new(
        ".c .i .cc .cpp .cxx .c++ .cu .hip .f .for .f77 .f90 .f95 .f03 .f08".Split(' '),
        StringComparer.OrdinalIgnoreCase
    );

    private static readonly HashSet<string> s_headers = new(
        ".h .hh .hpp .hxx .h++ .cuh .inc .inl .ipp .tpp .tcc .def".Split(' '),
        StringComparer.OrdinalIgnoreCase
    );

    private static readonly string[] s_buildFiles =
    [
        "Makefile",
        "makefile",
        "GNUmakefile",
        "CMakeLists.txt",
        "compile_commands.json",
        Hints.DefaultName,
    ];

    /// <summary>Whether a compiler would compile it.</summary>
    public static bool IsSource(string path) => s_sources.Contains(Path.GetExtension(path));

    public static bool IsHeader(string path) => s_headers.Contains(Path.GetExtension(path));

    public static bool IsBuildFile(string path) => s_buildFiles.Contains(Path.GetFileName(path));
}
