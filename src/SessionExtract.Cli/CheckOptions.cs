using System.CommandLine;

namespace SessionExtract.Cli;

/// <summary>
/// The options of the main command. All values are strings, which spares the parser its reflection at start-up.
/// </summary>
internal sealed class CheckOptions
{
    public static readonly string[] Formats = ["pabble", "json", "sarif", "html", "mermaid", "partypes", "contracts"];
    public static readonly string[] Stages = ["ir", "functions", "roles", "comm-tree", "mpi-tree"];
    public static readonly string[] Bufferings = ["any", "zero", "infinite"];
    public static readonly string[] Colours = ["auto", "always", "never"];
    public static readonly string[] Failures = ["error", "warning", "undecided"];
    public static readonly string[] FirstRanks = ["0", "1"];

    public CheckOptions()
    {
        Sizes = Single(
            "-n",
            "N",
            "The process count, or a range A..B or A.. [default: 100, if accepted]",
            "-np",
            "--np"
        );
        Database = Single("-p", "PATH", "Take files and flags from compile_commands.json, or its directory");
        Main = Single("--main", "FILE", "With -p: the file with the 'main' to check, if there are several");
        Entries = Many("--entry", "NAME", "Check from this function, as that of a library, instead of from 'main'");
        Arguments = Single("--args", "WORDS", "Fix the program's arguments [default: any arguments]");
        RunDirectory = Single("--run-dir", "DIR", "The program reads the files in this directory [default: any files]");
        StandardInput = Single("--stdin", "FILE", "Rank 0 reads this as its standard input [default: any input]");
        Assumed = Many("--assume", "EXPR", "A C condition on N and named inputs, such as \"N % 2 == 0\"");
        Buffering = Single("--buffering", "MODE", "How far MPI buffers sends: any (default), zero or infinite");
        Ignored = Many("--ignore", "CODE", "Do not report findings with this code");
        Against = Single("--against", "FILE", "Check that the program follows this Pabble protocol");
        Hints = Single("--hints", "FILE", $"Read hints from this file [default: {Cli.Hints.DefaultName}]");
        Timeout = Single("--timeout", "SECONDS", "Then stop, and report what is known; 0 for no limit [default: 60]");
        FailOn = Single(
            "--fail-on",
            "WHAT",
            "What makes the exit code non-zero: error, warning or undecided (default)"
        );
        Baseline = Single("--baseline", "FILE", "Leave out the findings in this file, and fail only on new ones");
        NewBaseline = Single("--write-baseline", "FILE", "Record the present findings in this file");
        Format = Single("--format", "FORMAT", "pabble (default), json, sarif, html, mermaid, partypes or contracts");
        Output = Single("-o", "FILE", "Write there instead of to standard output", "--output");
        FirstRank = Single("--ranks-from", "0|1", "Number the protocol's participants from 0 (default) or 1");
        Proof = Single("--proof", "DIR", "Write the proof's obligations there, as SMT-LIB files");
        Dump = Single("--dump", "STAGE", "Print a stage instead: ir, functions, roles, comm-tree or mpi-tree");
        Colour = Single("--color", "WHEN", "auto (default), always or never");
        Unchecked = Add(new Option<bool>("--unchecked") { Description = "List every check that is open" });
        Quiet = Add(new Option<bool>("--quiet", "-q") { Description = "Print findings, but no progress or summary" });
        Version = Add(new Option<bool>("--version") { Description = "Show the version" });
        Help = Add(new Option<bool>("--help", "-h", "-?") { Description = "Show this help" });
    }

    public Command Command { get; } = new(CommandLine.Name);

    public Option<string> Sizes { get; }

    public Option<string> Database { get; }

    public Option<string> Main { get; }

    public Option<string[]> Entries { get; }

    public Option<string> Arguments { get; }

    public Option<string> RunDirectory { get; }

    public Option<string> StandardInput { get; }

    public Option<string[]> Assumed { get; }

    public Option<string> Buffering { get; }

    public Option<string[]> Ignored { get; }

    public Option<string> Against { get; }

    public Option<string> Hints { get; }

    public Option<string> Timeout { get; }

    public Option<string> FailOn { get; }

    public Option<string> Baseline { get; }

    public Option<string> NewBaseline { get; }

    public Option<string> Format { get; }

    public Option<string> Output { get; }

    public Option<string> FirstRank { get; }

    public Option<string> Proof { get; }

    public Option<string> Dump { get; }

    public Option<string> Colour { get; }

    public Option<bool> Unchecked { get; }

    public Option<bool> Quiet { get; }

    public Option<bool> Version { get; }

    public Option<bool> Help { get; }

    public string Usage() =>
        $"""
            Finds deadlocks and other errors in an MPI C program, for every input, schedule and process
            count, and prints its communication as a Pabble protocol.

            Usage:
              {CommandLine.Name} [options] FILE... [-- compiler flags]
              {CommandLine.Name} explain [CODE]
              {CommandLine.Name} pabble check|project|generate FILE
              {CommandLine.Name} lsp [options]

            Options:
            {string.Join('\n', Command.Options.Select(Row))}

            Compiler flags:
              -I, -D, -U, -std=, -include and @FILE work as for a C compiler. Flags that matter only to
              code generation or linking are ignored.

            Exit codes:
              0 verified or bounded   1 error   2 wrong call or unreadable input
              3 inconclusive or rejected   4 internal error

            Examples:
              {CommandLine.Name} main.c util.c -n 100
              {CommandLine.Name} -p build --args "-steps 10" --format html -o report.html

            """;

    private static string Row(Option option)
    {
        string names = string.Join(
            ", ",
            option.Aliases.Where(alias => alias is not ("--np" or "-?")).Prepend(option.Name)
        );
        return $"  {$"{names} {option.HelpName}", -21} {option.Description}";
    }

    private Option<string> Single(string name, string value, string description, params string[] aliases) =>
        Add(
            new Option<string>(name, aliases)
            {
                HelpName = value,
                Description = description,
                Arity = ArgumentArity.ExactlyOne,
            }
        );

    private Option<string[]> Many(string name, string value, string description) =>
        Add(
            new Option<string[]>(name)
            {
                HelpName = value,
                Description = description,
                Arity = ArgumentArity.OneOrMore,
            }
        );

    private Option<T> Add<T>(Option<T> option)
    {
        Command.Options.Add(option);
        return option;
    }
}
