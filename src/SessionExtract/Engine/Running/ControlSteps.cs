using SessionExtract.Checks;
using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Running;

/// <summary>The lines that involve no other rank: guards, loops, checks and exits.</summary>
internal sealed class ControlSteps(CurrentRun run, FaultLog faults, SizeJudge sizes, BufferWatch buffers)
{
    public void Guard(RankState process, Line line)
    {
        Term condition = run.Value(line.Condition, process);
        if (
            line.Kind == LineKind.Test
            && run.Sampling is not null
            && condition == Term.True
            && run.Sampling.Shortened.TryGetValue(line.Loop!.Node, out long passes)
            && process.Variables[line.Loop.Counter.Id]!.Value >= passes
        )
        {
            (condition, run.World.IsShortened) = (Term.False, true);
        }

        if (!condition.IsInt && line.Aborts is not null && !buffers.HidesRace(process, line, condition))
        {
            // The runs that abort here show nothing, so only the others are followed.
            Term survives = Term.Not(run.Value(line.Aborts, process));
            if (!survives.IsInt)
            {
                run.World.Learn(survives, run.Script.Lines[line.Target - 1].Leaf.Site.Span, isAssumed: true);
                run.World.WakeAll(RankStatus.Undecided);
            }

            if (survives == Term.False && !run.IsLookingAhead)
            {
                run.World.Aborted ??= run.Script.Lines[line.Target - 1];
            }

            if (survives == Term.False)
            {
                process.Status = RankStatus.Halted;
            }

            condition = Term.False;
        }

        if (condition.IsInt || CurrentRun.Stall(process, condition))
        {
            process.Line = condition == Term.True ? process.Line + 1 : line.Target;
        }
    }

    public void StartPass(RankState process, Loop loop, bool first)
    {
        IntMap<Term> variables = process.Variables.With(
            loop.Counter.Id,
            first ? Term.Zero : process.Variables[loop.Counter.Id]! + 1
        );
        foreach (Carried each in loop.Node.Carried)
        {
            variables = variables.With(
                each.Variable.Id,
                run.Script.Thresholds.Standing(each.Variable, run.Value(first ? each.Initial : each.Next, process))
            );
        }

        (process.Variables, process.Line) = (variables, loop.Start + 1);
    }

    public bool Check(RankState process, Check check)
    {
        Term broken = run.Value(check.Broken, process);
        Breach Open() =>
            new(broken, [.. check.Values.Select(value => run.Value(value, process))])
            {
                Room = check is { Code: FindingCode.BufferOverflow, Values: [.., var room] }
                    ? run.Value(room, process)
                    : Term.One,
            };
        if (broken == Term.False || (check.OnlyIfKnown && !broken.IsInt && !sizes.Breaks(Open())))
        {
            return true;
        }

        if (!broken.IsInt && !check.OnlyIfKnown)
        {
            return CurrentRun.Stall(process, broken);
        }

        string message = check.Message.Replace("{rank}", $"rank {process.Rank}", StringComparison.Ordinal);
        for (int i = 0; i < check.Values.Length; i++)
        {
            message = message.Replace(
                $"{{{i}}}",
                run.Value(check.Values[i], process).ToString(),
                StringComparison.Ordinal
            );
        }

        return faults.Report(new Fault(check.Code, message, check), process);
    }

    public bool Exit(RankState process, Line line, Exit exit)
    {
        if (exit.Kind == ExitKind.Abort)
        {
            run.World.Aborted = run.IsLookingAhead ? null : line;
            process.Status = RankStatus.Halted;
            return false;
        }

        // A status that every run ends with is no refusal.
        process.Refused =
            Term.Truth(run.Value(exit.Status, process)) == Term.True && !(exit.Status.IsInt && line.Guard is null);
        process.Status = RankStatus.Ended;
        return false;
    }
}
