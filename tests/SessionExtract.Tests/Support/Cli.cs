using SessionExtract.Cli;
using SessionExtract.Reports;

namespace SessionExtract.Tests;

internal sealed record CliResult(int ExitCode, string Output, string Error);

/// <summary>Runs the command line in this process.</summary>
internal static class Cli
{
    public static CliResult Run(string directory, params string[] words)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        int status = CommandLine.Run(
            words,
            new Shell(directory, output, error) { Variable = name => name == "SESSION_EXTRACT_TRACE" ? "1" : null }
        );
        return new CliResult(status, Relative(output.ToString(), directory), Relative(error.ToString(), directory));
    }

    /// <summary>
    /// The time limit only ends a run that would never end; a slow machine must not change a verdict.
    /// </summary>
    public static Presentation Analyse(string directory, IEnumerable<string> words) =>
        CheckCommand.Analyse(["--timeout", "300", .. words], new Shell(directory, TextWriter.Null, TextWriter.Null));

    /// <summary>
    /// Gives paths as they would be printed if the process, whose directory all tests share, ran in that directory.
    /// </summary>
    public static string Relative(string text, string directory) =>
        text.Replace(directory + "/", "", StringComparison.Ordinal);
}
