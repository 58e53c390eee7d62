using System.Text.Json;
using SessionExtract.Findings;
using SessionExtract.Limits;

namespace SessionExtract.FrontEnd;

/// <summary>Reads the <c>compile_commands.json</c> that CMake or bear wrote.</summary>
internal sealed class CompilationDatabase(string path)
{
    public const string FileName = "compile_commands.json";

    private readonly List<string> _read = [path];
    private readonly List<string> _absent = [];

    /// <param name="path">The file, or the directory that holds it.</param>
    /// <param name="mainFile">The file whose <c>main</c> starts the program, if the database has several.</param>
    public static Compilation Read(string path, string? mainFile = null) =>
        new CompilationDatabase(Directory.Exists(Paths.Full(path)) ? Path.Combine(path, FileName) : path).ReadProject(
            mainFile
        );

    /// <summary>The entry that compiles a file, by itself or as a part of a unity build.</summary>
    public static SourceFile? EntryOf(string file, IEnumerable<SourceFile> entries)
    {
        string identity = Paths.Identity(file);
        return entries.FirstOrDefault(entry =>
            entry.Parts.Prepend(entry.Path).Select(Paths.Identity).Contains(identity)
        );
    }

    private Compilation ReadProject(string? mainFile)
    {
        List<SourceFile> files = ReadEntries();
        if (files.Count == 0)
        {
            throw new InputException(
                _absent is [var first, ..] ? $"{first}: error: no such file" : $"{path}: error: lists no C file"
            );
        }

        // Of a file that is compiled for several targets, the first entry counts.
        SourceFile? main = mainFile is null ? null : Find(mainFile, files);
        return new Compilation([.. files.OrderBy(file => file.Target != main?.Target)])
        {
            IsProject = true,
            MainFile = main,
            AbsentFiles = [.. _absent],
            BuildFiles = [.. _read.Distinct()],
        };
    }

    private List<SourceFile> ReadEntries()
    {
        try
        {
            var lenient = new JsonDocumentOptions
            {
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
            };
            using var document = JsonDocument.Parse(Paths.ReadText(path, InputLimits.DatabaseBytes), lenient);
            return [.. document.RootElement.EnumerateArray().Select(ReadEntry).OfType<SourceFile>()];
        }
        catch (JsonException e)
        {
            throw new InputException($"{path}:{e.LineNumber + 1}:{e.BytePositionInLine + 1}: error: not valid JSON");
        }
        catch (Exception e) when (e is InvalidOperationException or KeyNotFoundException or ArgumentException)
        {
            throw new InputException(
                $"{path}: error: expected a list of entries, each with 'file' and 'command' or 'arguments'"
            );
        }
    }

    /// <summary>Null for a file in another language, or one that is absent.</summary>
    private SourceFile? ReadEntry(JsonElement entry)
    {
        string file = Text(entry.GetProperty("file"));
        if (!file.EndsWith(".c", StringComparison.Ordinal) && !SourceText.HasCxxExtension(file))
        {
            return null;
        }

        List<string> words = entry.TryGetProperty("arguments", out JsonElement arguments)
            ? [.. arguments.EnumerateArray().Select(Text)]
            : ShellWords.Split(Text(entry.GetProperty("command")), $"{path}: error: the command for '{file}'");
        string directory = Paths.Full(
            entry.TryGetProperty("directory", out JsonElement given) ? Text(given) : ".",
            Path.GetDirectoryName(Paths.Full(path))
        );
        file = Paths.Resolve(file, directory);
        if (!File.Exists(Paths.Full(file)))
        {
            _absent.Add(file);
            return null;
        }

        return new SourceFile(file, CompilerFlags.Select(Expand(words.Skip(1), directory, depth: 0), directory))
        {
            // CMake puts the objects of each target in a directory TARGET.dir.
            Target = words.SkipWhile(word => word != "-o").ElementAtOrDefault(1)?.Split(".dir/") is [var target, _, ..]
                ? target
                : null,
            Parts = file.Contains(".dir/Unity/", StringComparison.Ordinal) ? PartsOf(file) : [],
        };
    }

    private static ImmutableArray<string> PartsOf(string unityFile) =>
        [
            .. Paths
                .ReadText(unityFile, FrontEndLimits.SourceBytes)
                .Split('\n')
                .Select(line => line.Split('"') is ["#include ", var part, _] ? part : null)
                .OfType<string>()
                .Select(part => Paths.Resolve(part, Path.GetDirectoryName(unityFile))),
        ];

    /// <summary>The words, with those of each response file in its place.</summary>
    private List<string> Expand(IEnumerable<string> words, string directory, int depth)
    {
        List<string> expanded = [];
        foreach (string word in words)
        {
            if (word is not ['@', _, ..])
            {
                expanded.Add(word);
                continue;
            }

            string file = Paths.Resolve(word[1..], directory);
            if (depth == InputLimits.ResponseFileDepth)
            {
                throw new InputException($"{file}: error: includes itself");
            }

            _read.Add(file);
            string text = Paths.ReadText(file, InputLimits.DatabaseBytes);
            expanded.AddRange(Expand(ShellWords.Split(text, $"{file}: error: the file"), directory, depth + 1));
        }

        return expanded;
    }

    private static string Text(JsonElement element) =>
        element.GetString() is { } text && !text.Contains('\0') ? text : throw new InvalidOperationException();

    private SourceFile Find(string mainFile, List<SourceFile> files)
    {
        if (EntryOf(mainFile, files) is { } exact)
        {
            return exact;
        }

        SourceFile[] named =
        [
            .. files.Where(file => file.Parts.Prepend(file.Path).Any(IsMeant)).DistinctBy(file => file.Path),
        ];
        return named switch
        {
            [var only] => only,
            [] when _absent.Find(IsMeant) is { } absent => throw new InputException($"{absent}: error: no such file"),
            [] => throw new InputException($"{path}: error: does not list '{mainFile}'"),
            _ => throw new InputException(
                $"{path}: error: '{mainFile}' could be '{named[0].Path}' or '{named[1].Path}'"
            ),
        };

        bool IsMeant(string file) => ("/" + file).EndsWith("/" + mainFile, StringComparison.Ordinal);
    }
}
