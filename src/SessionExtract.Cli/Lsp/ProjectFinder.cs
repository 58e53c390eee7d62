using System.Text.RegularExpressions;
using SessionExtract.FrontEnd;
using SessionExtract.Limits;

namespace SessionExtract.Cli.Lsp;

/// <summary>Finds the project that an opened file belongs to, and the programs there that may use it.</summary>
internal static partial class ProjectFinder
{
    /// <summary>The directory to check in, and the words that name the project's files there.</summary>
    public static (string Directory, string[] Words) Find(CheckOrder order, string[] options)
    {
        var known = new CheckOptions();
        var given = SortedWords.Of(
            options,
            known.Command.Options,
            new Shell(order.Workspace, TextWriter.Null, TextWriter.Null)
        );
        if (given.Files.Count > 0 || given.Options.Contains(known.Database.Name))
        {
            return (order.Workspace, options);
        }

        if (given.Options.IndexOf(known.Hints.Name) is >= 0 and var at)
        {
            return (order.Workspace, WordsIn(order.Workspace, given.Options[at + 1]) ?? [order.File, .. options]);
        }

        // Hints without files still hold for the files below them.
        string? hinted = null;
        string own = Path.GetDirectoryName(order.File)!;
        for (string? directory = own; directory is not null; directory = Path.GetDirectoryName(directory))
        {
            bool hasHints = File.Exists(Path.Combine(directory, Hints.DefaultName));
            if (WordsIn(directory, hasHints ? Hints.DefaultName : null) is { } words)
            {
                return (directory, words);
            }

            hinted ??= hasHints ? directory : null;
        }

        return (hinted ?? order.Workspace, [order.File, .. options]);

        string[]? WordsIn(string directory, string? hints)
        {
            if (
                hints is not null
                && !Hints
                    .Load(Path.Combine(directory, hints), new Shell(directory, TextWriter.Null, TextWriter.Null))
                    .Files.IsEmpty
            )
            {
                return options;
            }

            string[] places = [".", "build"];
            return
                Array.Find(places, place => File.Exists(Path.Combine(directory, place, CompilationDatabase.FileName)))
                    is { } found
                ? ["-p", found, .. options]
                : null;
        }
    }

    /// <summary>
    /// The programs of the project, the likeliest first; and last the file alone, in case none of them uses it.
    /// </summary>
    public static IEnumerable<Compilation> Programs(Compilation project, string file, ParseCache cache)
    {
        SourceFile? entry = CompilationDatabase.EntryOf(file, project.Files);
        SourceFile[] mains = project is { IsProject: true, MainFile: null }
            ? [.. project.Files.Where(other => other.Parts.Add(other.Path).Any(path => HasMain(cache.Contents(path))))]
            : [];
        IEnumerable<Compilation> programs =
            mains.Length < 2
                ? [project]
                : mains
                    .OrderBy(main => main != entry)
                    .ThenBy(main => main.Target != entry?.Target)
                    .ThenByDescending(main => file.AsSpan().CommonPrefixLength(Paths.Identity(main.Path)))
                    .Take(EditorLimits.ProgramsTried)
                    .Select(main =>
                        project with
                        {
                            MainFile = main,
                            Files = [.. project.Files.OrderBy(other => other.Target != main.Target)],
                        }
                    );
        return programs.Append(new Compilation([(entry ?? project.Files[0]) with { Path = file, Parts = [] }]));
    }

    private static bool HasMain(byte[]? source) => source is not null && MainFunction().IsMatch(Paths.Decode(source));

    [GeneratedRegex(@"^\s*((int|void)\s+)?main\s*\(", RegexOptions.Multiline)]
    private static partial Regex MainFunction();
}
