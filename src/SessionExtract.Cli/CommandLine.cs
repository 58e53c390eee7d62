using System.CommandLine;
using SessionExtract.Api;
using SessionExtract.Cli.Lsp;
using SessionExtract.Findings;
using SessionExtract.Reports;

namespace SessionExtract.Cli;

/// <summary>Picks the command, runs it, and turns every failure into one message and an exit code.</summary>
internal static class CommandLine
{
    public const string Name = "session-extract";

    public static int Run(string[] words, Shell shell)
    {
        try
        {
            return words switch
            {
                ["explain", ..] => Invoke(new Command(Name) { ExplainCommand.Create(shell) }, words, shell),
                ["pabble", ..] => Invoke(new Command(Name) { PabbleCommand.Create(shell) }, words, shell),
                ["lsp", .. var rest] => LspCommand.Run(rest, shell),
                _ => CheckCommand.Run(words, shell),
            };
        }
        catch (InputException problem)
        {
            // A message from a reader has its own place and label.
            string lead = problem.Message.IndexOf("error: ", StringComparison.Ordinal) switch
            {
                < 0 => $"{Name}: error: ",
                0 => $"{Name}: ",
                _ => "",
            };
            string[] lines = problem.Message.Split('\n', 2);
            string excerpt = problem.Span is { } span ? Excerpt.Plain(span, Checking.SourcesIn(shell.Directory)) : "";
            return Fail(shell, $"{lead}{lines[0]}\n{excerpt}{lines.ElementAtOrDefault(1)}", ExitCode.BadInput);
        }
        catch (Exception problem) when (problem.GetBaseException() is OutOfMemoryException)
        {
            return Fail(
                shell,
                $"{Name}: error: out of memory; allow it more, or try a smaller '-n'",
                ExitCode.Undecided
            );
        }
        catch (Exception problem)
        {
            string detail =
                shell.Variable("SESSION_EXTRACT_TRACE") == "1"
                    ? problem.ToString()
                    : "note: this is a fault in session-extract, and says nothing about the program; please report it, "
                        + "with the output of a run with SESSION_EXTRACT_TRACE=1";
            return Fail(
                shell,
                $"{Name}: internal error: {problem.GetBaseException().Message}\n{detail}",
                ExitCode.InternalError
            );
        }
    }

    /// <summary>Parses the words, or throws for the first that is wrong.</summary>
    public static ParseResult Parse(Command command, IReadOnlyList<string> words)
    {
        ParseResult result = command.Parse(
            words,
            new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false }
        );
        if (result.Errors is [var first, ..])
        {
            string message = first.Message.TrimEnd('.');
            string path = result.CommandResult.Command == command ? Name : $"{Name} {words[0]}";
            throw new InputException(
                $"{char.ToLowerInvariant(message[0])}{message[1..]}; '{path} --help' shows the usage"
            );
        }

        return result;
    }

    /// <summary>Runs a command's action, or prints its help.</summary>
    public static int Invoke(Command command, IReadOnlyList<string> words, Shell shell)
    {
        command.Add(new System.CommandLine.Help.HelpOption());
        using var help = new StringWriter();
        int status = Parse(command, words)
            .Invoke(
                new InvocationConfiguration
                {
                    Output = help,
                    Error = shell.Error,
                    EnableDefaultExceptionHandler = false,
                }
            );
        shell.Emit(help.ToString(), null);
        return status;
    }

    private static int Fail(Shell shell, string message, int status)
    {
        shell.Tell(string.Concat(message.TrimEnd().Split('\n').Select(line => Excerpt.Printable(line) + "\n")));
        return status;
    }
}
