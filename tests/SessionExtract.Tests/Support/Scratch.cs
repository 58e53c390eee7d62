using System.Text.Json;

namespace SessionExtract.Tests;

/// <summary>A directory that lasts for one test.</summary>
internal sealed class Scratch : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("session-extract-").FullName;

    public string PathOf(string name) => Path.Combine(Root, name);

    public void Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.WriteAllText(PathOf(name), text);
    }

    public string Read(string name) => File.ReadAllText(PathOf(name));

    public CliResult Run(params string[] words) => Cli.Run(Root, words);

    /// <summary>Runs a shell command here, with our program on its path.</summary>
    public CliResult Bash(string command) => Tool.Run(Root, "bash", "-c", command);

    /// <summary>Writes a compilation database in which each file is compiled with its flags.</summary>
    public void WriteDatabase(params (string File, string Flags)[] entries) =>
        Write(
            "compile_commands.json",
            JsonSerializer.Serialize(
                entries.Select(entry => new
                {
                    directory = Root,
                    file = entry.File,
                    command = $"cc {entry.Flags} -c {entry.File}",
                })
            )
        );

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
