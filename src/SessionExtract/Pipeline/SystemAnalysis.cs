using SessionExtract.Evaluation.Control;
using SessionExtract.Findings;
using SessionExtract.Interleaving;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Libraries;
using SessionExtract.Limits;

namespace SessionExtract.Pipeline;

/// <summary>The stages after the front end, for a program whose threads or nodes communicate.</summary>
internal static class SystemAnalysis
{
    public static InterleavingSetting SettingFor(CProgram program, Question question)
    {
        ImmutableArray<Launch> launches = program.Launches.IsEmpty
            ? [new(program, 1, question.Arguments)]
            : program.Launches;
        return new(launches, new AgentLibraries(launches).Find)
        {
            Buffering = question.Buffering,
            Ignored = question.Ignored,
            Cancellation = question.Cancellation,
            Bounds =
            [
                .. launches
                    .Where(launch => launch.Arguments is null && ReadsArguments(launch.Program.Main))
                    .Select(launch => $"'{launch.Name}' was checked without arguments; '--args' gives it some"),
                .. program.HasParallelRegions ? ["OpenMP regions were run by one thread"] : Array.Empty<string>(),
            ],
        };
    }

    public static Report Run(CProgram program, Question question)
    {
        if (question.Against is not null || !question.Assumed.IsEmpty)
        {
            throw new InputException("'--against' and '--assume' are not supported where threads or nodes communicate");
        }

        if (program.Launches.Sum(launch => (long)launch.Count) > InterleavingLimits.MostAgents)
        {
            throw new InputException(
                $"where nodes communicate, a job has at most {InterleavingLimits.MostAgents} processes"
            );
        }

        question.Progress?.Invoke("trying the schedules");
        InterleavingSetting setting = SettingFor(program, question);
        Report report = InterleavingCheck.Run(
            setting,
            question.Sizes?.From ?? setting.Launches.Sum(launch => launch.Count)
        );
        return report with
        {
            Assumptions = [.. program.MissingHeaders.Select(Analysis.AssumedOfHeader), .. report.Assumptions],
            UsesMpi = false,
            Launches = setting.Launches,
        };
    }

    /// <summary>
    /// Whether <c>main</c> does more with its parameters than to hand them to a library that starts up.
    /// </summary>
    public static bool ReadsArguments(Function main)
    {
        List<Expr> uses = Syntax.Expressions(main);
        Instruction[] code = [.. main.Body!.Blocks.SelectMany(block => block.Instructions)];
        bool IsOnlyHandedOn(Expr home) =>
            uses.Count(home.Equals)
            == 1
                + code.Count(each =>
                    each is Call call
                    && AgentLibraries.StartsUp(call)
                    && call.Arguments.Any(argument => argument.Value == home)
                );
        return main.Body.Parameters.Any(parameter =>
            uses.Count(new Read(parameter).Equals)
            > code.Count(each =>
                each is Store { Address: AddressOf home } store
                && store.Value == new Read(parameter)
                && IsOnlyHandedOn(home)
            )
        );
    }
}
