using SessionExtract.Checks;
using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Running;

/// <summary>The lines that involve no other rank: guards, loops, checks and exits.</summary>
internal sealed class ControlSteps(
    CurrentRun run,
    FaultLog faults,
    DoubtLog doubts,
    SizeJudge sizes,
    BufferWatch buffers
)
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
            CheckSkipped(process, line, condition);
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
        if (broken == Term.False)
        {
            return true;
        }

        if (check.OnlyIfKnown)
        {
            return CheckSize(process, check, broken);
        }

        return broken.IsInt
            ? faults.Report(FaultOf(check, process, ValuesOf(check, process)), process)
            : CurrentRun.Stall(process, broken);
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

    private static Fault FaultOf(Check check, RankState process, Term[] values)
    {
        string message = check.Message.Replace("{rank}", $"rank {process.Rank}", StringComparison.Ordinal);
        for (int i = 0; i < values.Length; i++)
        {
            message = message.Replace($"{{{i}}}", values[i].ToString(), StringComparison.Ordinal);
        }

        Involved[] users = check.User is { } user ? [new Involved(user, "this call depends on it")] : [];
        return new Fault(check.Code, message, check, users) { LetsRunGoOn = check.LetsRunGoOn };
    }

    private Term[] ValuesOf(Check check, RankState process) =>
        [.. check.Values.Select(value => run.Value(value, process))];

    // A guard round nothing but checks and accesses forks no run, but what is under it still has to hold.
    private void CheckSkipped(RankState process, Line guard, Term condition)
    {
        for (int index = guard.Index + 1; index < guard.Target && doubts.IsKept; index++)
        {
            Line line = run.Script.Lines[index];
            Term Reached(Line? inner) =>
                inner == guard ? condition : Term.And(Reached(inner!.Guard), run.Value(inner.Condition, process));
            if (line.Node is Check check)
            {
                CheckSize(process, check, Term.And(Reached(line.Guard), run.Value(check.Broken, process)));
            }
            else if (line.Node is Touch touch)
            {
                buffers.Touch(process, touch, Reached(line.Guard));
            }
        }
    }

    private bool CheckSize(RankState process, Check check, Term broken)
    {
        if (broken == Term.False)
        {
            return true;
        }

        if (check.IsGap || check.Proviso is not null)
        {
            if (doubts.IsKept && run.Judge!.Of(new Breach(broken), run.World.Facts).State != CheckState.Proved)
            {
                doubts.Note(
                    new CheckDoubt(check.IsGap ? CheckState.Open : CheckState.Conditional, FaultOf(check, process, []))
                    {
                        IsGap = check.IsGap,
                        Proviso = check.Proviso,
                    }
                );
            }

            return true;
        }

        Term[] values = ValuesOf(check, process);
        if (
            !broken.Has(Traits.Variable)
            || !broken.Mentions(Term.Peer)
            || (long)run.Size * run.Size > EngineLimits.MostPeersTried
        )
        {
            return CheckSize(process, check, broken, values);
        }

        // A rule of a vector collective is about each of its blocks.
        return Enumerable
            .Range(0, run.Size)
            .All(peer =>
                run.World.Facts.Settle(broken.Replace(Term.Peer, peer)) is var own
                && (
                    own == Term.False
                    || CheckSize(process, check, own, Array.ConvertAll(values, value => value.Replace(Term.Peer, peer)))
                )
            );
    }

    private bool CheckSize(RankState process, Check check, Term broken, Term[] values)
    {
        var breach = new Breach(broken, values)
        {
            Room =
                check.Code == FindingCode.BufferOverflow && values is [_, _, ..] and [.., var room] ? room : Term.One,
            // An input of zero is no reason to convict a division.
            IsOnlyUnproved = check.Subject is not null && !broken.IsInt,
        };
        if (sizes.Breaks(breach))
        {
            return faults.Report(FaultOf(check, process, Array.ConvertAll(values, run.World.Facts.Settle)), process);
        }

        if (Rule.Of(check.Code).IsError)
        {
            doubts.Weigh(check.Code, check, breaks => breaks(breach) ? FaultOf(check, process, values) : null);
        }

        return true;
    }
}
