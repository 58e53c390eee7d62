namespace SessionExtract.Cli.Lsp;

/// <summary><c>lsp [options]</c>: the language server, and the process in which it has programs checked.</summary>
internal static class LspCommand
{
    /// <summary>Starts the checking process. It is no part of the interface.</summary>
    public const string CheckerSwitch = "--checker";

    private const string Usage = $"""
        A language server on standard input and output, for an editor to start.

        Usage:
          {CommandLine.Name} lsp [options]

        The options are those of a check, such as -n, -p, --main, --baseline and compiler flags.
        Without files, -p or --hints, it looks for {Hints.DefaultName} or compile_commands.json
        above each file that is opened.

        """;

    public static int Run(string[] words, Shell shell)
    {
        if (words is ["--help" or "-h"])
        {
            shell.Emit(Usage, null);
            return ExitCode.Success;
        }

        (Stream input, Stream output) = shell.OpenStreams();
        var channel = new MessageChannel(input, output);
        if (words is [CheckerSwitch, .. var options])
        {
            using var checker = new Checker(channel, options);
            return checker.Run();
        }

        // Many clients add this switch. Wrong options should fail now, and not at each check.
        words = [.. words.Where(word => word != "--stdio")];
        _ = SortedWords.Of(words, new CheckOptions().Command.Options, shell);
        using var server = new LanguageServer(channel, words, shell.Directory);
        return server.Run();
    }
}
