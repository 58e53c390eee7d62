using System.CommandLine;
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

        return sorted;
    }

    private static Option? Find(IList<Option> options, string name) =>
        options.FirstOrDefault(option => option.Name == name || option.Aliases.Contains(name));

    private static string Value(List<string> words, int index) =>
        index < words.Count ? words[index] : throw new InputException($"'{words[index - 1]}' needs a value");
}
