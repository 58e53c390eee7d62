namespace SessionExtract.FrontEnd;

/// <summary>The C files of one program.</summary>
internal sealed record Compilation(ImmutableArray<SourceFile> Files)
{
    /// <summary>Whether the files are all those of a project, and so may belong to several programs.</summary>
    public bool IsProject { get; init; }

    /// <summary>The one of <see cref="Files"/> whose <c>main</c> is meant.</summary>
    public SourceFile? MainFile { get; init; }

    /// <summary>
    /// Files that the project lists but that do not exist, such as those that its build would generate.
    /// </summary>
    public ImmutableArray<string> AbsentFiles { get; init; } = [];

    /// <summary>In an editor: its unsaved texts, and what was parsed before.</summary>
    public ParseCache? Cache { get; init; }

    /// <summary>The compilation database and the response files that the flags came from.</summary>
    public ImmutableArray<string> BuildFiles { get; init; } = [];

    /// <summary>The functions to check as those of a library, in place of <c>main</c>.</summary>
    public ImmutableArray<string> Entries { get; init; } = [];

    /// <summary>If the files make several programs that run as one job, those.</summary>
    public ImmutableArray<JobPart> Parts { get; init; } = [];
}

/// <summary>What one stretch of a command line between colons asks for.</summary>
internal sealed record JobPart(Compilation Compilation, int Count, ImmutableArray<string>? Arguments);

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

    /// <summary>For a file of a unity build: the project's own files, which it includes.</summary>
    public ImmutableArray<string> Parts { get; init; } = [];
}
