using System.Collections.Immutable;
using SessionExtract.Findings;
using SessionExtract.FrontEnd;

namespace SessionExtract.Cli;

/// <summary>
/// Decides which files make the program, and with which flags, from the call, a compilation database and the hints.
/// </summary>
internal static class Inputs
{
    /// <summary>What the words of a call ask, and about which files.</summary>
    public static (CheckRequest Request, Compilation Compilation) Read(IEnumerable<string> words, Shell shell)
    {
        var options = new CheckOptions();
        var sorted = SortedWords.Of(words, options.Command.Options, shell);
        var request = new CheckRequest(CommandLine.Parse(options.Command, sorted.Options), options, shell);
        return (request, Gather(sorted, request, shell));
    }

    public static Compilation Gather(SortedWords words, CheckRequest request, Shell shell)
    {
        Hints hints = request.Hints;

        // Without a directory to start from, reports show paths exactly as the user wrote them.
        string? start = shell.Directory == Paths.Here ? null : shell.Directory;
        string? home = hints.Directory is "" ? start : shell.FullPath(hints.Directory);
        ImmutableArray<string> flags =
        [
            .. CompilerFlags.Select(hints.Flags, home),
            .. CompilerFlags.Select(words.Flags, start),
        ];
        List<string> paths =
            words.Files.Count > 0 || request.Database is not null
                ? words.Files
                : [.. hints.Files.SelectMany(pattern => Expand(Path.Combine(hints.Directory, pattern), hints, shell))];
        ImmutableArray<SourceFile> files = [.. paths.Select(path => new SourceFile(Paths.Resolve(path, start), flags))];
        Compilation compilation = request.Database is { } database
            ? FromDatabase(database, request.Main, files, flags, shell)
            : new(files);
        foreach (
            string path in compilation
                .Files.SelectMany(file => file.Parts.Add(file.Path))
                .Concat(compilation.BuildFiles)
        )
        {
            shell.Protect(path);
        }

        if (compilation.Files.IsEmpty)
        {
            throw new InputException($"no input files; '{CommandLine.Name} --help' shows the usage");
        }

        int next = 0;
        JobPart PartOf((List<string> Files, int Count, string? Arguments) program) =>
            new(
                compilation with
                {
                    Files = compilation.Files[next..(next += program.Files.Count)],
                    MainFile = null,
                },
                program.Count,
                program.Arguments is { } line ? [.. ShellWords.Split(line, "the value of '--args'")] : null
            );
        compilation = compilation with { Parts = [.. words.Programs.Select(PartOf)] };
        return compilation with { Entries = [.. request.Entries] };
    }

    /// <summary>
    /// All of the database's files or, if files are named, those with the flags that it has for them.
    /// </summary>
    private static Compilation FromDatabase(
        string database,
        string? main,
        ImmutableArray<SourceFile> named,
        ImmutableArray<string> flags,
        Shell shell
    )
    {
        Compilation all = CompilationDatabase.Read(Paths.Resolve(database, shell.Directory), main);
        return all with
        {
            Files = [.. named.IsEmpty ? all.Files.Select(Extended) : named.Select(Listed)],
            IsProject = named.IsEmpty,
            AbsentFiles = named.IsEmpty ? all.AbsentFiles : [],
            MainFile = all.MainFile is null ? null : Extended(all.MainFile),
        };

        SourceFile Extended(SourceFile file) => flags.IsEmpty ? file : file with { Flags = file.Flags.AddRange(flags) };

        SourceFile Listed(SourceFile file) =>
            CompilationDatabase.EntryOf(file.Path, all.Files) is { } entry
                ? Extended(entry.Parts.IsEmpty ? entry : entry with { Path = file.Path, Parts = [] })
                : file;
    }

    /// <summary>The files that a hint names; its last part may hold <c>*</c> and <c>?</c>.</summary>
    private static string[] Expand(string pattern, Hints hints, Shell shell)
    {
        string name = Path.GetFileName(pattern);
        if (name.AsSpan().IndexOfAny('*', '?') < 0)
        {
            return [pattern];
        }

        string parent = Path.GetDirectoryName(pattern) ?? "";
        var directory = new DirectoryInfo(Paths.Full(parent, shell.Directory));
        FileInfo[] found = directory.Exists ? directory.GetFiles(name, new EnumerationOptions()) : [];
        return found.Length > 0
            ? [.. found.Select(file => Path.Combine(parent, file.Name)).Order(StringComparer.Ordinal)]
            : throw new InputException($"{hints.Path}: error: no file matches '{pattern}'");
    }
}
