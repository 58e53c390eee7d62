namespace SessionExtract.FrontEnd;

/// <summary>The C files of one program.</summary>
internal sealed record Compilation(ImmutableArray<SourceFile> Files)
{
    /// <summary>Whether the files are all those of a project, and so may belong to several programs.</summary>
    public bool IsProject { get; init; }

    /// <summary>The one of <see cref="Files"/> whose <c>main</c> is meant.</summary>
    public SourceFile? MainFile { get; init; }
}

/// <param name="Path">As it should appear in reports.</param>
/// <param name="Flags">
/// Compiler flags as people paste them; <see cref="CompilerFlags"/> picks those that matter.
/// </param>
/// <param name="Directory">
/// What relative paths, here and in the flags, start from; null for the current directory.
/// </param>
internal sealed record SourceFile(string Path, ImmutableArray<string> Flags, string? Directory = null)
{
    /// <summary>The program or library that the build compiles it for, if that is known.</summary>
    public string? Target { get; init; }
}
