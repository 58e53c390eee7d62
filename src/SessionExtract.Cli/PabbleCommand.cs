using System.CommandLine;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Pabble;
using SessionExtract.Pabble.Skeletons;
using SessionExtract.Reports;

namespace SessionExtract.Cli;

/// <summary><c>pabble check | project | generate FILE</c>: the tools that work on a protocol alone.</summary>
internal static class PabbleCommand
{
    public static Command Create(Shell shell) =>
        new("pabble", "Work with a protocol file") { Check(shell), Project(shell), Generate(shell) };

    private static Command Check(Shell shell)
    {
        Argument<string> file = FileArgument();
        var command = new Command("check", "Check that a protocol is well-formed for every value of its constants")
        {
            file,
        };
        command.SetAction(words =>
        {
            Protocol protocol = Read(shell, words.GetRequiredValue(file), out string text);
            var problems = WellFormedness.Check(protocol);
            var sources = new Sources(_ => text);
            foreach (Problem problem in problems)
            {
                (int line, int column) = problem.Position;
                shell.Tell(Excerpt.Printable(problem.Describe(protocol.File)) + "\n");
                shell.Tell(Excerpt.Plain(new SourceSpan(protocol.File, line, column, 1), sources));
            }

            (string verdict, int status) =
                problems.IsEmpty ? ("is well-formed", ExitCode.Success)
                : problems.Any(problem => problem.Certain) ? ("is not well-formed", ExitCode.Fault)
                : ("may not be well-formed", ExitCode.Undecided);
            shell.Tell($"{Excerpt.Printable(protocol.File)} {verdict}\n");
            return status;
        });
        return command;
    }

    private static Command Project(Shell shell)
    {
        Argument<string> file = FileArgument();
        Option<string> output = OutputOption();
        var role = new Option<string>("--role")
        {
            HelpName = "R",
            Description = "The role; needed if there are several",
        };
        var rank = new Option<string>("--rank")
        {
            HelpName = "K",
            Description = "One participant, by its index in the role: 3, N-1, or 0,2 in a grid",
        };
        var command = new Command("project", "Print the local protocol of a role, or of one participant")
        {
            file,
            role,
            rank,
            output,
        };
        command.SetAction(words =>
        {
            IEnumerable<Arith> indices = (words.GetValue(rank)?.Split(',') ?? []).Select(index =>
                ProtocolReader.TryReadExpression(index)
                ?? throw new InputException(
                    $"--rank takes an index such as 3, N-1 or 0,2, not '{words.GetValue(rank)}'"
                )
            );
            Protocol protocol = Read(shell, words.GetRequiredValue(file), out _);
            shell.Emit(
                Projection.Project(protocol, words.GetValue(role), [.. indices]).ToString(),
                words.GetValue(output)
            );
        });
        return command;
    }

    private static Command Generate(Shell shell)
    {
        Argument<string> file = FileArgument();
        Option<string> output = OutputOption();
        var command = new Command("generate", "Write an MPI C skeleton that follows a protocol") { file, output };
        command.SetAction(words =>
        {
            string skeleton = SkeletonWriter.Write(Read(shell, words.GetRequiredValue(file), out _));
            var kind = new ReplaceableKind("an unedited skeleton", old =>
                old == skeleton || SkeletonStamp.IsIntact(old)
            );
            shell.Emit(SkeletonStamp.Add(skeleton), words.GetValue(output), kind);
        });
        return command;
    }

    private static Argument<string> FileArgument() => new("FILE") { Description = "A protocol in Pabble" };

    private static Option<string> OutputOption() =>
        new("-o", "--output") { HelpName = "FILE", Description = "Write there instead of to standard output" };

    private static Protocol Read(Shell shell, string path, out string text) =>
        ProtocolReader.Read(path, text = shell.ReadText(path));
}
