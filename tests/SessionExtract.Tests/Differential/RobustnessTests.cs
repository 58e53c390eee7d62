using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace SessionExtract.Tests.Differential;

/// <summary>Whatever the program, and whenever it is stopped, a check ends with a verdict.</summary>
public sealed partial class RobustnessTests
{
    private static readonly string[] s_programs =
    [
        .. Directory
            .GetDirectories(Repository.PathOf("corpus"))
            .SelectMany(folder => Directory.GetFiles(folder, "*.c"))
            .Order(StringComparer.Ordinal)
            .Select(File.ReadAllText)
            .Where(text => !text.Contains("#include \"", StringComparison.Ordinal)),
    ];

    private static readonly string[] s_numbers =
    [
        "0",
        "1",
        "2",
        "(-1)",
        "7",
        "2147483647",
        "(-2147483647 - 1)",
        "4294967296",
    ];
    private static readonly string[] s_operators =
    [
        "+",
        "-",
        "*",
        "/",
        "%",
        "<",
        ">=",
        "==",
        "!=",
        "&&",
        "||",
        "<<",
        ">>",
        "&",
        "^",
    ];
    private static readonly string[] s_formats = ["pabble", "json", "sarif", "html", "mermaid"];

    [Fact]
    public void MutantsThatStillParseGetAVerdict() =>
        Seeds.AssertNone([.. Seeds.Take(10).Select(CheckMutant).OfType<Disagreement>()]);

    [Fact]
    public void InterruptedChecksGetAVerdict() =>
        Seeds.AssertNone([.. Seeds.Take(2).Select(Interrupt).OfType<Disagreement>()]);

    private static Disagreement? CheckMutant(int seed)
    {
        using var scratch = new Scratch();
        var dice = new Dice(seed);
        string source;
        do
        {
            source = Enumerable
                .Range(0, 1 + dice.Below(3))
                .Aggregate(dice.Pick(s_programs), (text, _) => Mutate(text, dice));
            scratch.Write("m.c", source);
        } while (scratch.Run("m.c", "--dump", "ir").ExitCode == 2);

        CliResult result = scratch.Run(
            "m.c",
            "-n",
            $"{1 + dice.Below(8)}",
            "--timeout",
            "5",
            "--format",
            dice.Pick(s_formats)
        );

        // This is said of work that did not heed the time limit.
        bool hangs = result.Error.Contains("before anything was known", StringComparison.Ordinal);
        bool isEmptyLibrary = result.Error.Contains("nor a function that communicates", StringComparison.Ordinal);
        return hangs || (result.ExitCode is not (0 or 1 or 3) && !isEmptyLibrary)
            ? new($"seed {seed}", result.Error, source)
            : null;
    }

    /// <summary>Puts another token of the same sort in the place of one, or drops or repeats its line.</summary>
    private static string Mutate(string text, Dice dice)
    {
        Match[] tokens = [.. Token().Matches(text).Where(token => token.Groups["code"].Success)];
        Match chosen = dice.Pick(tokens);
        if (dice.OneIn(4))
        {
            List<string> lines = [.. text.Split('\n')];
            int at = text.AsSpan(0, chosen.Index).Count('\n');
            lines[at] = dice.OneIn(2) ? "" : $"{lines[at]}\n{lines[at]}";
            return string.Join('\n', lines);
        }

        bool IsMpi(Match token) => token.Value.StartsWith("MPI_", StringComparison.Ordinal);
        string other = chosen.Value[0] switch
        {
            >= '0' and <= '9' => dice.Pick(s_numbers),
            var first when !char.IsLetter(first) => dice.Pick(s_operators),
            _ => dice.Pick([
                .. tokens.Where(token => char.IsLetter(token.Value[0]) && IsMpi(token) == IsMpi(chosen)),
            ]).Value,
        };
        return text.Remove(chosen.Index, chosen.Length).Insert(chosen.Index, other);
    }

    /// <summary>Odd seeds stop the check with Ctrl-C, and even ones with its time limit.</summary>
    private static Disagreement? Interrupt(int seed)
    {
        using var scratch = new Scratch();
        var dice = new Dice(seed);
        string source = dice.Pick(s_programs);
        string delay = ((1 + dice.Below(1500)) / 1000.0).ToString(CultureInfo.InvariantCulture);
        scratch.Write("m.c", source);
        Tool.Require(scratch.Root, "mkfifo", "options");

        // The signal waits until the runtime has started, as the reading of the options shows.
        using Process check = Process.Start(
            new ProcessStartInfo(Tool.SessionExtract, ["m.c", "@options", "-o", "report", "--format", "json"])
            {
                WorkingDirectory = scratch.Root,
                RedirectStandardError = true,
            }
        )!;
        Task<string> error = check.StandardError.ReadToEndAsync();
        scratch.Bash(seed % 2 == 0 ? $"echo --timeout {delay} >options" : $": >options; sleep {delay}");
        if (seed % 2 == 1 && !check.HasExited)
        {
            scratch.Bash($"kill -INT {check.Id}");
        }

        if (!check.WaitForExit(TimeSpan.FromMinutes(2)))
        {
            check.Kill();
            return new($"seed {seed}", "it hangs", source);
        }

        bool isSound =
            check.ExitCode is 0 or 1 or 3
            && File.Exists(scratch.PathOf("report"))
            && Directory.GetFiles(scratch.Root).Length == 3;
        return isSound ? null : new($"seed {seed}", $"exit {check.ExitCode}: {error.Result}", source);
    }

    [GeneratedRegex(
        @"//.*|#.*|""(\\.|[^""\n])*""|(?<code>\b[A-Za-z0-9]\w*|(?<= )([-+*/%<>&^]|[<>=!]=|&&|\|\||<<|>>)(?= ))"
    )]
    private static partial Regex Token();
}
