using System.CommandLine;
using SessionExtract.Checks;
using SessionExtract.Reports;

namespace SessionExtract.Cli;

internal static class ExplainCommand
{
    public static Command Create(Shell shell)
    {
        var code = new Argument<string?>("CODE")
        {
            Description = "A finding code; without one, list them",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new Command("explain", "Describe a finding, with a faulty and a fixed program") { code };
        command.SetAction(result =>
        {
            shell.Emit(
                result.GetValue(code) is { } name
                    ? RuleReference.Explain(Rule.Named(name.Trim('[', ']')))
                    : RuleReference.List(),
                null
            );
            return ExitCode.Success;
        });
        return command;
    }
}
