using System.Text.Json;
using SessionExtract.Findings;

namespace SessionExtract.FrontEnd;

/// <summary>Reads the <c>compile_commands.json</c> that CMake or bear wrote.</summary>
internal static class CompilationDatabase
{
    private const int MaxBytes = 256 << 20;

    /// <param name="path">The file, or the directory that holds it.</param>
    /// <param name="mainFile">The file whose <c>main</c> starts the program, if the database has several.</param>
    public static Compilation Read(string path, string? mainFile = null)
    {
        if (Directory.Exists(path))
        {
            path = Path.Combine(path, "compile_commands.json");
        }

        List<SourceFile> files;
        try
        {
            var lenient = new JsonDocumentOptions
            {
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
            };
            using var document = JsonDocument.Parse(Paths.ReadText(path, MaxBytes), lenient);
            string home = Path.GetDirectoryName(Path.GetFullPath(path))!;
            files =
            [
                .. document
                    .RootElement.EnumerateArray()
                    .Select(entry => ReadEntry(entry, home, path))
                    .OfType<SourceFile>(),
            ];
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

        if (files.Count == 0)
        {
            throw new InputException($"{path}: error: lists no C file");
        }

        // Of a file that is compiled for several targets, the first entry counts.
        SourceFile? main = mainFile is null ? null : Find(mainFile, files, path);
        return new Compilation([.. files.OrderBy(file => file.Target != main?.Target)])
        {
            IsProject = true,
            MainFile = main,
        };
    }

    /// <summary>Null for a file in another language.</summary>
    private static SourceFile? ReadEntry(JsonElement entry, string home, string database)
    {
        string file = Text(entry.GetProperty("file"));
        if (!file.EndsWith(".c", StringComparison.Ordinal))
        {
            return null;
        }

        List<string> words = entry.TryGetProperty("arguments", out JsonElement arguments)
            ? [.. arguments.EnumerateArray().Select(Text)]
            : ShellWords.Split(Text(entry.GetProperty("command")), $"{database}: error: the command for '{file}'");
        string directory = Path.GetFullPath(
            entry.TryGetProperty("directory", out JsonElement given) ? Text(given) : ".",
            home
        );
        IEnumerable<string> flags = words
            .Skip(1)
            .SelectMany(word => word.StartsWith('@') ? ReadFlags(Paths.Resolve(word[1..], directory)) : [word]);
        return new SourceFile(Paths.Resolve(file, directory), CompilerFlags.Select([.. flags], directory))
        {
            // CMake puts the objects of each target in a directory TARGET.dir.
            Target = words.SkipWhile(word => word != "-o").ElementAtOrDefault(1)?.Split(".dir/") is [var target, _, ..]
                ? target
                : null,
        };
    }

    private static List<string> ReadFlags(string path) =>
        ShellWords.Split(Paths.ReadText(path, MaxBytes), $"{path}: error: the file");

    private static string Text(JsonElement element) => element.GetString() ?? throw new InvalidOperationException();

    private static SourceFile Find(string mainFile, List<SourceFile> files, string database)
    {
        string identity = Paths.Identity(mainFile);
        if (files.Find(file => Paths.Identity(file.Path) == identity) is { } exact)
        {
            return exact;
        }

        SourceFile[] named =
        [
            .. files
                .Where(file => ("/" + file.Path).EndsWith("/" + mainFile, StringComparison.Ordinal))
                .DistinctBy(file => file.Path),
        ];
        return named switch
        {
            [var only] => only,
            [] => throw new InputException($"{database}: error: does not list '{mainFile}'"),
            _ => throw new InputException(
                $"{database}: error: '{mainFile}' could be '{named[0].Path}' or '{named[1].Path}'"
            ),
        };
    }
}
