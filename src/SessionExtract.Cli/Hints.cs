using System.Collections.Immutable;

namespace SessionExtract.Cli;

/// <summary>
/// What a side file says about a program whose source cannot be edited. The command line takes precedence.
/// </summary>
/// <param name="Path">The file, as the user named it. Paths in it are relative to its directory.</param>
internal sealed record Hints(string Path)
{
    public const string DefaultName = "session-extract.toml";

    public string Directory => System.IO.Path.GetDirectoryName(Path) ?? "";

    public ImmutableArray<string> Files { get; init; } = [];

    public ImmutableArray<string> Flags { get; init; } = [];

    public ImmutableArray<string>? Arguments { get; init; }

    public ImmutableArray<string> Assume { get; init; } = [];

    public ImmutableArray<string> Uniform { get; init; } = [];

    public ImmutableArray<string> Silent { get; init; } = [];

    /// <summary>
    /// Reads the named file, or else the default one if it exists. Only then is the TOML library loaded.
    /// </summary>
    public static Hints Load(string? path, Shell shell) =>
        path is null && !File.Exists(shell.FullPath(DefaultName))
            ? new Hints("")
            : HintsReader.Read(path ?? DefaultName, shell.ReadText(path ?? DefaultName));
}
