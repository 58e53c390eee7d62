using System.CommandLine;
using System.Globalization;
using System.Text;
using SessionExtract.Api;
using SessionExtract.Checks;
using SessionExtract.Findings;
using SessionExtract.FrontEnd;
using SessionExtract.Limits;
using SessionExtract.Pipeline;
using SessionExtract.Reports;

namespace SessionExtract.Cli;

/// <summary>The values of the main command's options, all checked before any work starts.</summary>
internal sealed class CheckRequest
{
    private readonly ParseResult _result;

    public CheckRequest(ParseResult result, CheckOptions options, Shell shell)
    {
        _result = result;
        Hints = Hints.Load(Text(options.Hints), shell);
        Format = OneOf(options.Format, CheckOptions.Formats) ?? "pabble";
        Stage = OneOf(options.Dump, CheckOptions.Stages);
        RanksFromOne = OneOf(options.FirstRank, CheckOptions.FirstRanks) == "1";
        Output = Text(options.Output) is not "-" and var path ? path : null;
        ProofDirectory = Text(options.Proof);
        FailOn = OneOf(options.FailOn, CheckOptions.Failures) switch
        {
            "error" => FailOn.Error,
            "warning" => FailOn.Warning,
            _ => FailOn.Undecided,
        };
        NewBaseline = Text(options.NewBaseline);
        Refuse(
            NewBaseline is not null && Text(options.Baseline) is not null,
            "'--write-baseline' records every finding, and takes no '--baseline'"
        );
        Refuse(
            NewBaseline is not null && Stage is not null,
            "'--dump' stops before the findings, and takes no '--write-baseline'"
        );
        Refuse(NewBaseline == "-", "'--write-baseline' takes the name of a file");
        Refuse(
            NewBaseline is not null
                && Output is not null
                && OutputFile.Target(shell.FullPath(NewBaseline)) == OutputFile.Target(shell.FullPath(Output)),
            "'--write-baseline' and '-o' name the same file"
        );
        if (Text(options.Baseline) is { } baseline)
        {
            Baseline = Baseline.Read(baseline, shell.ReadText(baseline));
        }
        else if (NewBaseline is not null)
        {
            Baseline = Baseline.Everything();
        }

        Database = Text(options.Database);
        Main = Text(options.Main);
        Entries = [.. result.GetValue(options.Entries) ?? []];
        ListsUnchecked = result.GetResult(options.Unchecked) is { Implicit: false };
        Quiet = result.GetResult(options.Quiet) is { Implicit: false };
        Timeout = ParseTimeout(Text(options.Timeout));
        Colour = OneOf(options.Colour, CheckOptions.Colours) switch
        {
            "always" => true,
            "never" => false,
            _ => shell.ErrorIsTerminal
                && string.IsNullOrEmpty(shell.Variable("NO_COLOR"))
                && shell.Variable("TERM") != "dumb",
        };
        Question = new Question
        {
            Sizes = Text(options.Sizes) is { } sizes ? ParseSizes(sizes) : null,
            Arguments = Text(options.Arguments) is { } words
                ? [.. ShellWords.Split(words, "the value of '--args'")]
                : Hints.Arguments,
            Files = ReadFiles(Text(options.RunDirectory), Text(options.StandardInput), shell),
            Assumed = [.. Hints.Assume, .. Texts(options.Assumed)],
            Buffering = OneOf(options.Buffering, CheckOptions.Bufferings) switch
            {
                "zero" => Buffering.Zero,
                "infinite" => Buffering.Infinite,
                _ => Buffering.Any,
            },
            Ignored =
            [
                .. Texts(options.Ignored)
                    .SelectMany(list => list.Split(','))
                    .Select(name => Rule.Named(name.Trim()).Code),
            ],
            UniformNames = Hints.Uniform,
            SilentFunctions = Hints.Silent,
            Against = Text(options.Against) is { } file ? (file, shell.ReadText(file)) : null,
            WantsProofFiles = ProofDirectory is not null,
        };
        UsesHintedArguments = Text(options.Arguments) is null && Hints.Arguments is not null;
        Refuse(
            Stage is not null && Text(options.Format) is not null,
            "'--dump' prints a stage as text, and takes no '--format'"
        );
        Refuse(
            Stage is not null && ProofDirectory is not null,
            "'--dump' stops before the proof, and takes no '--proof'"
        );
        Refuse(
            RanksFromOne && Format is not ("pabble" or "json"),
            "'--ranks-from 1' is for the formats pabble and json"
        );
        Refuse(
            Main is not null && Database is null,
            "'--main' chooses among the programs of a compilation database, and needs '-p'"
        );
    }

    public Question Question { get; }

    public Hints Hints { get; }

    public bool UsesHintedArguments { get; }

    public string Format { get; }

    public string? Stage { get; }

    public bool RanksFromOne { get; }

    /// <summary>Null for standard output.</summary>
    public string? Output { get; }

    public string? ProofDirectory { get; }

    public FailOn FailOn { get; }

    public Baseline? Baseline { get; }

    /// <summary>The file to record the findings in.</summary>
    public string? NewBaseline { get; }

    public string? Database { get; }

    public string? Main { get; }

    public string[] Entries { get; }

    public bool ListsUnchecked { get; }

    public bool Quiet { get; }

    public bool Colour { get; }

    /// <summary>Null for no limit.</summary>
    public TimeSpan? Timeout { get; }

    private static void Refuse(bool condition, string message)
    {
        if (condition)
        {
            throw new InputException(message);
        }
    }

    private static GivenFiles? ReadFiles(string? directory, string? input, Shell shell)
    {
        GivenFiles? files = directory is null
            ? null
            : new GivenFiles
            {
                Find = new RunDirectory(shell.FullPath(directory), directory).Find,
                Assumptions = [$"the program runs in '{directory}', with the files that are there now (--run-dir)"],
            };
        if (input is null)
        {
            return files;
        }

        shell.Protect(input);
        return (files ?? new GivenFiles()) with
        {
            InputName = input,
            StandardInput = Encoding.Latin1.GetString(
                Paths.Read(input, LibraryLimits.LargestGivenFile, shell.Directory)
            ),
            Assumptions =
            [
                .. files?.Assumptions ?? [],
                $"rank 0's standard input is '{input}', and the others have none (--stdin)",
            ],
        };
    }

    private static SizeRange ParseSizes(string text)
    {
        SizeRange range = text.Split("..", StringSplitOptions.TrimEntries) switch
        {
            [var only] => new(Count(only), Count(only)),
            [var from, ""] => new(Count(from), null),
            [var from, var to] => new(Count(from), Count(to)),
            _ => throw Wrong(),
        };
        return range.To < range.From ? throw new InputException($"the range '{text}' of '-n' is empty") : range;

        int Count(string digits) =>
            int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int count) && count > 0
                ? count
                : throw Wrong();

        InputException Wrong() =>
            new($"'-n' takes a process count from 1 to {int.MaxValue}, or a range such as 2..64 or 2.., not '{text}'");
    }

    private static TimeSpan? ParseTimeout(string? text)
    {
        double seconds = ReportLimits.DefaultTimeoutSeconds;
        Refuse(
            text is not null
                && !(
                    double.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out seconds)
                    && seconds >= 0
                ),
            $"'--timeout' takes a number of seconds, not '{text}'"
        );
        return seconds is 0 or > int.MaxValue / 1000 ? null : TimeSpan.FromSeconds(seconds);
    }

    private IEnumerable<string> Texts(Option option) =>
        _result.GetResult(option)?.Tokens.Select(token => token.Value) ?? [];

    private string? Text(Option option) => _result.GetResult(option) is { Tokens: [.., var last] } ? last.Value : null;

    private string? OneOf(Option option, string[] values)
    {
        string? text = Text(option);
        return text is null || values.Contains(text)
            ? text
            : throw new InputException(
                $"'{option.Name}' takes {string.Join(", ", values[..^1])} or {values[^1]}, not '{text}'"
            );
    }
}
