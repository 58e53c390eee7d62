using System.Text;
using SessionExtract.Findings;
using SessionExtract.Limits;

namespace SessionExtract.FrontEnd;

/// <summary>A file that has been read and looks like C.</summary>
internal sealed record SourceText(string Path, ImmutableArray<string> Flags, byte[] Bytes)
{
    /// <inheritdoc cref="SourceFile.Target"/>
    public string? Target { get; init; }

    public static SourceText Read(SourceFile file)
    {
        string path = Paths.Resolve(file.Path, file.Directory);
        byte[] bytes = Paths.Read(path, FrontEndLimits.SourceBytes);

        // Clang reads other encodings as they are, but not UTF-16.
        if (bytes is [0xff, 0xfe, ..] or [0xfe, 0xff, ..])
        {
            bytes = Encoding.UTF8.GetBytes(Paths.Decode(bytes));
        }

        string? problem = System.IO.Path.GetExtension(path) switch
        {
            ".cpp" or ".cc" or ".cxx" or ".c++" or ".C" or ".CPP" or ".hpp" or ".cu" =>
                "this is a C++ file; only C is supported",
            ".f" or ".F" or ".f77" or ".f90" or ".F90" or ".f95" or ".f03" or ".f08" =>
                "this is a Fortran file; only C is supported",
            _ when bytes.AsSpan().Contains((byte)0) => "this is a binary file, not C source",
            _ => null,
        };
        return problem is null
            ? new SourceText(path, CompilerFlags.Select(file.Flags, file.Directory), bytes) { Target = file.Target }
            : throw new InputException($"{path}: error: {problem}");
    }

    public static SourceText Of(string path, string text) => new(path, [], Encoding.UTF8.GetBytes(text));
}
