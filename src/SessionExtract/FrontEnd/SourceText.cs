using System.Text;
using SessionExtract.Findings;
using SessionExtract.Limits;

namespace SessionExtract.FrontEnd;

/// <summary>A file that has been read and looks like C or C++.</summary>
internal sealed record SourceText(string Path, ImmutableArray<string> Flags, byte[] Bytes)
{
    /// <inheritdoc cref="SourceFile.Target"/>
    public string? Target { get; init; }

    public bool IsCxx { get; init; } = HasCxxExtension(Path);

    public static bool HasCxxExtension(string path) =>
        System.IO.Path.GetExtension(path)
            is ".cpp"
                or ".cc"
                or ".cxx"
                or ".c++"
                or ".cp"
                or ".C"
                or ".CPP"
                or ".hpp"
                or ".hh"
                or ".hxx"
                or ".cu"
                or ".hip";

    /// <summary>Flags that change what it means, but that are not passed to Clang.</summary>
    public ImmutableArray<string> UnfollowedFlags { get; init; } = [];

    /// <inheritdoc cref="Compilation.Cache"/>
    public ParseCache? Cache { get; init; }

    public static SourceText Read(SourceFile file, ParseCache? cache = null)
    {
        string path = Paths.Resolve(file.Path, file.Directory);
        byte[] bytes = cache?.Unsaved.GetValueOrDefault(Paths.Identity(Paths.Full(path)))
            ?? Paths.Read(path, FrontEndLimits.SourceBytes);

        // Clang reads other encodings as they are, but not UTF-16.
        if (bytes is [0xff, 0xfe, ..] or [0xfe, 0xff, ..])
        {
            bytes = Encoding.UTF8.GetBytes(Paths.Decode(bytes));
        }

        string? problem = System.IO.Path.GetExtension(path) switch
        {
            ".f" or ".F" or ".f77" or ".f90" or ".F90" or ".f95" or ".f03" or ".f08" =>
                "this is a Fortran file; only C and C++ are supported",
            _ when bytes.AsSpan().Contains((byte)0) => "this is a binary file, not C source",
            _ => null,
        };
        if (problem is not null)
        {
            throw new InputException($"{path}: error: {problem}");
        }

        ImmutableArray<string> flags = CompilerFlags.Select(file.Flags, file.Directory);
        var source = new SourceText(path, flags.RemoveAll(CompilerFlags.IsUnfollowed), bytes)
        {
            Target = file.Target,
            IsCxx = HasCxxExtension(path) || flags.Contains(CompilerFlags.Cxx),
            UnfollowedFlags = [.. flags.Where(CompilerFlags.IsUnfollowed)],
        };
        return cache?.Intern(source) ?? source;
    }

    public static SourceText Of(string path, string text) => new(path, [], Encoding.UTF8.GetBytes(text));
}
