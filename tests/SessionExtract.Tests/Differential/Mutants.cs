using System.Text.RegularExpressions;

namespace SessionExtract.Tests.Differential;

/// <summary>Makes small changes to the corpus programs that the logging layer can run.</summary>
internal static partial class Mutants
{
    private static readonly (string From, string To)[] s_changes =
    [
        (" + 1", " + 2"),
        (" + 1", " - 1"),
        (" - 1", ""),
        (" < ", " <= "),
        (" > ", " >= "),
        (" == ", " != "),
        (" != ", " == "),
        (" && ", " || "),
        (" % 2", " % 3"),
        ("= 0;", "= 1;"),
        ("= 1;", "= 2;"),
        (", 0, ", ", 1, "),
        ("== 0", "== 1"),
        (" size", " (size - 1)"),
        (" size", " rank"),
        ("break;", ";"),
    ];

    private static readonly string[] s_local =
    [
        "Comm_rank",
        "Comm_size",
        "Wtime",
        "Get_count",
        "Type_vector",
        "Type_commit",
        "Type_free",
    ];

    private static readonly (string Name, string Text)[] s_programs =
    [
        .. from path in Directory
            .GetDirectories(Repository.PathOf("corpus"))
            .SelectMany(folder => Directory.GetFiles(folder, "*.c"))
            .Order(StringComparer.Ordinal)
        let text = File.ReadAllText(path)
        where text.Contains("int main(", StringComparison.Ordinal) && !Needs().IsMatch(text)
        where
            MpiCall()
                .Matches(text)
                .All(call =>
                    s_local.Contains(call.Groups[1].Value)
                    || Layer.Contains($"int {call.Value}", StringComparison.Ordinal)
                )
        select (Path.GetFileName(path), text),
    ];

    private static string Layer =>
        field ??= File.ReadAllText(Native.Harness("logged.c")) + File.ReadAllText(Native.Harness("runner.h"));

    public static (string Name, string Source) Make(int seed)
    {
        var dice = new Dice(seed);
        (string name, string text) = dice.Pick(s_programs);
        string[] lines = text.Split('\n');
        while (true)
        {
            int at = dice.Below(lines.Length - 1);
            (string from, string to) = dice.Pick(s_changes);
            if (dice.OneIn(8) && IsCall(lines[at]))
            {
                (lines[at], lines[at + 1]) = IsCall(lines[at + 1])
                    ? (lines[at + 1], lines[at])
                    : ($"if (rank != 1) {{ {lines[at].Split("//")[0]} }}", lines[at + 1]);
            }
            else if (
                lines[at].Split("//")[0].IndexOf(from, StringComparison.Ordinal) is >= 0 and var column
                && !lines[at].Contains("alloc", StringComparison.Ordinal)
            )
            {
                lines[at] = lines[at][..column] + to + lines[at][(column + from.Length)..];
            }
            else
            {
                continue;
            }

            return ($"{name}:{at + 1}", string.Join('\n', lines));
        }
    }

    private static bool IsCall(string line) =>
        MpiCall().Match(line) is { Success: true } call
        && line.TrimStart().StartsWith(call.Value, StringComparison.Ordinal)
        && line.Contains(");", StringComparison.Ordinal)
        && call.Groups[1].Value is not ("Init" or "Finalize" or "Comm_rank" or "Comm_size");

    // Other files, functions without a body, flags, or ways to end that the layer cannot catch.
    [GeneratedRegex(
        @"#include (""|<gsl)|^\w.*\);$|options:.* -[DI-]|verdict:.*inconclusive|atexit|pthread|signal|getopt",
        RegexOptions.Multiline
    )]
    private static partial Regex Needs();

    [GeneratedRegex(@"\bMPI_(\w+)\(")]
    private static partial Regex MpiCall();
}
