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

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
