using System.Collections.Concurrent;
using SessionExtract.FrontEnd;
using SessionExtract.Reports;

namespace SessionExtract.Tests.Corpus;

/// <summary>
/// A comment <c>// expect: CODE</c> on a faulty line. <paramref name="N"/> is null for the count of the verdict.
/// </summary>
internal sealed record Mark(string File, int Line, string[] Codes, int? N);

/// <summary>A program in corpus/, with what its comments say about it. corpus/README.md gives the format.</summary>
internal sealed class CorpusCase
{
    private static readonly ConcurrentDictionary<string, CorpusCase> s_cases = [];
    private static readonly string[] s_keys = ["options", "verdict", "safe", "proved", "least"];

    private readonly Dictionary<string, string> _settings = [];
    private readonly Lazy<Presentation> _result;

    private CorpusCase(string name)
    {
        string path = Repository.PathOf("corpus", name);
        bool isFolder = System.IO.Directory.Exists(path);
        Directory = isFolder ? path : Path.GetDirectoryName(path)!;
        string[] sources = isFolder
            ? System
                .IO.Directory.GetFiles(path, "*", SearchOption.AllDirectories)
                .Where(file => IsSource(file) || Path.GetExtension(file) == ".h")
                .ToArray()
            : [File.Exists(path + ".c") ? path + ".c" : path + ".cpp"];
        string[] files =
        [
            .. sources
                .Select(file => Path.GetRelativePath(Directory, file).Replace('\\', '/'))
                .Order(StringComparer.Ordinal),
        ];
        Array.ForEach(files, ReadComments);
        Words = [.. files.Where(IsSource), .. ShellWords.Split(this["options"] ?? "", name)];
        _result = new(() => Cli.Analyse(Directory, Words));
    }

    /// <summary>Such as "basics/pair".</summary>
    public static IEnumerable<string> Names =>
        new DirectoryInfo(Repository.PathOf("corpus"))
            .GetDirectories()
            .SelectMany(group =>
                group
                    .GetFileSystemInfos()
                    .Where(entry => entry is DirectoryInfo || IsSource(entry.Name))
                    .Select(entry => $"{group.Name}/{Path.GetFileNameWithoutExtension(entry.Name)}")
            )
            .Order(StringComparer.Ordinal);

    /// <summary>The analysis of every program, on all cores.</summary>
    public static Presentation[] Results => [.. Names.AsParallel().AsOrdered().Select(name => Load(name).Result)];

    /// <summary>Where <see cref="Words"/> are run.</summary>
    public string Directory { get; }

    /// <summary>The command line: files, then options.</summary>
    public string[] Words { get; }

    public List<Mark> Marks { get; } = [];

    /// <summary>The analysis, made once for all tests.</summary>
    public Presentation Result => _result.Value;

    public string? this[string key] => _settings.GetValueOrDefault(key);

    public static CorpusCase Load(string name) => s_cases.GetOrAdd(name, key => new CorpusCase(key));

    private static bool IsSource(string file) => Path.GetExtension(file) is ".c" or ".cpp";

    private void ReadComments(string file)
    {
        foreach ((int index, string line) in File.ReadLines(Path.Combine(Directory, file)).Index())
        {
            if (
                line.Split(':', 2, StringSplitOptions.TrimEntries) is [['/', '/', ' ', .. var key], var value]
                && s_keys.Contains(key)
            )
            {
                _settings.Add(key, value);
            }
            else if (line.Split("// expect:") is [_, var list])
            {
                Marks.AddRange(
                    list.Split(',')
                        .Select(item => item.Split(" at "))
                        .Select(parts => new Mark(
                            file,
                            index + 1,
                            parts[0].Split('|', StringSplitOptions.TrimEntries),
                            parts is [_, var count] ? StatedSizes.Number(count) : null
                        ))
                );
            }
        }
    }
}
