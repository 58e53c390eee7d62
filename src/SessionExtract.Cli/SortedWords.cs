using System.CommandLine;
using System.Globalization;
using SessionExtract.Findings;
using SessionExtract.FrontEnd;
using SessionExtract.Limits;

namespace SessionExtract.Cli;

/// <summary>
/// The words of a call, sorted into our options, files and compiler flags. People paste whole compile lines, and the
/// parser alone would read <c>-pthread</c> as <c>-p thread</c> and <c>-O2</c> as a file.
/// </summary>
internal sealed class SortedWords
{
    private static readonly string[] s_linkerInputs = [".o", ".a", ".so", ".dylib", ".obj", ".lib"];

    /// <summary>Each of our options that was given, by its full name, followed by its value if it takes one.</summary>
    public List<string> Options { get; } = [];

    public List<string> Files { get; } = [];

    public List<string> Flags { get; } = [];

    /// <summary>If colons divide the words: each program's files, with its own '-n' and '--args'.</summary>
    public List<(List<string> Files, int Count, string? Arguments)> Programs { get; } = [];

    public static SortedWords Of(IEnumerable<string> words, IList<Option> options, Shell shell)
    {
        var sorted = new SortedWords();
        List<string> rest = [.. words];
        bool ours = true;
        for (int i = 0; i < rest.Count; i++)
        {
            string word = rest[i];
            string name = word.Split('=')[0];
            if (word is ['@', _, ..])
            {
                // Counting all expansions of one file catches a cycle without keeping a stack.
                int expansions = rest.Take(i).Count(earlier => earlier == word);
                if (expansions >= ReportLimits.ResponseFileExpansions)
                {
                    throw new InputException($"'{word[1..]}' includes itself");
                }

                rest.InsertRange(i + 1, ShellWords.Split(shell.ReadText(word[1..]), $"'{word[1..]}'", comments: true));
            }
            else if (word == "--")
            {
                ours = false;
            }
            else if (word == ":")
            {
                sorted.EndProgram(options);
            }
            else if (ours && Find(options, name) is { } option)
            {
                sorted.Options.Add(option.Name);
                if (option.ValueType != typeof(bool))
                {
                    sorted.Options.Add(name != word ? word[(name.Length + 1)..] : Value(rest, ++i));
                }
                else if (name != word)
                {
                    throw new InputException($"'{name}' takes no value");
                }
            }
            else if (ours && word is ['-', 'n', >= '0' and <= '9', ..] or ['-', 'n', 'p', >= '0' and <= '9', ..])
            {
                sorted.Options.AddRange("-n", word.TrimStart('-', 'n', 'p'));
            }
            else if (word is ['-', ..])
            {
                // '-format' and '-main' fit the compiler's families '-f…' and '-m…', but are ours short of a hyphen.
                int arity = CompilerFlags.Arity(word);
                if (ours && (arity == 0 || Find(options, "-" + name) is not null))
                {
                    string? guess = Typos.Suggest(
                        name,
                        options.Select(known => known.Name).Where(known => known.Length > 2)
                    );
                    throw new InputException(
                        $"unknown option '{name}'; {guess ?? $"'{CommandLine.Name} --help' lists the options"}"
                    );
                }

                sorted.Flags.Add(word);
                if (arity == 2)
                {
                    sorted.Flags.Add(Value(rest, ++i));
                }
            }
            else if (
                !ours
                && sorted.Flags is [.., ['-', ..] last]
                && last == rest[i - 1]
                && !SourceNames.IsSource(word)
            )
            {
                // Other compilers have flags with values, such as '-fp-model precise' and '-ccbin mpicc'.
                continue;
            }
            else if (!s_linkerInputs.Contains(Path.GetExtension(word)))
            {
                sorted.Files.Add(word);
            }
        }

        if (sorted.Programs.Count > 0)
        {
            sorted.EndProgram(options);
            sorted.Options.AddRange("-n", $"{sorted.Programs.Sum(program => (long)program.Count)}");
        }

        return sorted;
    }

    private void EndProgram(IList<Option> options)
    {
        List<string> files = Files[Programs.Sum(program => program.Files.Count)..];
        if (files.Count == 0)
        {
            throw new InputException("':' must stand between the files of two programs");
        }

        string digits = Take("-n", options) ?? "1";
        if (!int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int count) || count == 0)
        {
            throw new InputException($"in a job of several programs, '-n' takes one process count, not '{digits}'");
        }

        Programs.Add((files, count, Take("--args", options)));
    }

    /// <summary>Removes an option from those that apply to all programs, and gives its last value.</summary>
    private string? Take(string name, IList<Option> options)
    {
        string? value = null;
        for (int at = 0; at < Options.Count; )
        {
            Option option = Find(options, Options[at])!;
            if (option != Find(options, name))
            {
                at += option.ValueType == typeof(bool) ? 1 : 2;
                continue;
            }

            value = Options[at + 1];
            Options.RemoveRange(at, 2);
        }

        return value;
    }

    private static Option? Find(IList<Option> options, string name) =>
        options.FirstOrDefault(option => option.Name == name || option.Aliases.Contains(name));

    private static string Value(List<string> words, int index) =>
        index < words.Count ? words[index] : throw new InputException($"'{words[index - 1]}' needs a value");
}
