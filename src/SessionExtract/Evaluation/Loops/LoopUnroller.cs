using SessionExtract.Evaluation.Calls;
using SessionExtract.Evaluation.Control;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Loops;

/// <summary>
/// Runs a loop pass by pass, which is exact. It is tried first, and taken back if the loop's end is not known or too
/// far off.
/// </summary>
internal sealed class LoopUnroller(
    CurrentPaths paths,
    ProgramMemory memory,
    ExpressionEvaluator expressions,
    CallCosts costs,
    LoopSummariser summariser,
    Setting setting,
    Evaluator evaluator
)
{
    private static readonly Allowance s_reals = new(Passes: 32, Work: 8_000);
    private static readonly Allowance s_silent = new(Passes: 1100, Work: 400_000);
    private static readonly Allowance s_spent = new(Passes: 8, Work: 20_000);
    private static readonly Allowance s_communicating = new(Passes: 130, Work: 150_000);
    private static readonly Allowance s_long = new(Passes: 1100, Work: 6_000);
    private static readonly Allowance s_forced = new(Passes: 300_000, Work: 20_000_000);

    public void RunLoop(LoopShape loop)
    {
        // A jump into the middle makes a first, partial pass.
        if (paths.Walk.Pending.Keys.Any(block => block != loop.Head.Index && loop.Blocks.Contains(block)))
        {
            evaluator.Blocks.Run(loop.Steps);
        }

        if (!paths.Walk.Pending.ContainsKey(loop.Head.Index))
        {
            return;
        }

        if (!paths.Frame.Loops.TryGetValue(loop, out LoopHistory? history))
        {
            paths.Frame.Loops[loop] = history = new LoopHistory();
        }

        bool forced = setting.Options.Unrolled.Contains(loop.Head);
        bool hopeless = history.Failures >= 2 && !forced && (history.Computes || history.Failures % 8 != 0);
        bool done = !hopeless && TryUnroll(loop, history, forced);
        history.Failures = done ? 0 : history.Failures + 1;
        if (!done)
        {
            summariser.KeepLoop(loop, history);
        }
    }

    public bool TryUnroll(LoopShape loop, LoopHistory history, bool forced)
    {
        int head = loop.Head.Index;
        (Dictionary<int, State> pending, int output, int log) = (
            new(paths.Walk.Pending),
            paths.Walk.Output.Count,
            memory.Log?.Count ?? 0
        );
        (long start, int communications, int summarised) = (
            TermStore.Current.Work,
            paths.Communications,
            summariser.Summarised
        );
        var attempt = new UnrollAttempt(loop, paths.Frame, paths.Unrolling);
        (int undecided, bool computes) = (0, true);
        for (int pass = 1; ; pass++)
        {
            Term before = paths.Walk.Pending[head].Guard;
            (paths.Unrolling, attempt.IsDecided, attempt.Gap) = (attempt, false, null);
            int computed = expressions.Computed;
            evaluator.Blocks.Run(loop.Steps);
            (paths.Unrolling, computes) = (attempt.Outer, computes && expressions.Computed > computed);
            if (!paths.Walk.Pending.TryGetValue(head, out State? next))
            {
                history.Work += TermStore.Current.Work - start;
                return true;
            }

            bool communicates = paths.Communications > communications;
            if (
                Term.Restrict(next.Guard, before).Op == Op.Decision
                && (
                    !attempt.IsDecided
                    || ++undecided > (communicates ? EvaluationLimits.FewPasses : EvaluationLimits.MostUndecidedPasses)
                )
            )
            {
                break;
            }

            long? gap = attempt.Gap;
            long passes = pass + attempt.Remaining();
            Allowance allowance =
                forced ? s_forced
                : communicates ? AllowanceToCommunicate(paths.Walk.Output.Skip(output))
                : AllowanceToCompute(
                    history,
                    computes,
                    holdsLoops: summariser.Summarised > summarised,
                    isLong: passes > s_communicating.Passes && passes > pass
                );
            // The usual test of a counter shows that a loop has just made its only pass.
            if (pass == 1 && gap is 0 or 1 && communicates)
            {
                continue;
            }

            if (
                passes > allowance.Passes
                || (
                    passes > EvaluationLimits.FewPasses
                    && (TermStore.Current.Work - start) / pass * passes > allowance.Work
                )
            )
            {
                if (!forced && passes <= s_forced.Passes)
                {
                    costs.Exhausted.Add(loop.Head);
                }

                break;
            }
        }

        history.Work += TermStore.Current.Work - start;
        (paths.Walk.Pending, paths.Communications, history.Computes) = (pending, communications, computes);
        paths.Walk.Output.RemoveRange(output, paths.Walk.Output.Count - output);
        memory.Log?.RemoveRange(log, memory.Log.Count - log);
        return false;
    }

    // Such a loop is kept, so that the simulation can see that its order does not matter.
    public static bool OnlyWaitsForAny(IEnumerable<Node> nodes) =>
        nodes.OfType<Communication>().Take(2).ToArray() is [Wait { Mode: WaitMode.Any, IsPoll: false }];

    public void NoteBranch(BasicBlock block, Branch branch, Term condition, long? gap)
    {
        for (
            UnrollAttempt? attempt = paths.Unrolling;
            attempt?.Frame == paths.Frame && condition.Op != Op.Decision;
            attempt = attempt.Outer
        )
        {
            HashSet<int> cycle = attempt.Loop.Cycle;
            if (
                cycle.Contains(block.Index) && !(cycle.Contains(branch.Then.Index) && cycle.Contains(branch.Else.Index))
            )
            {
                attempt.Gap = attempt.IsDecided ? null : gap;
                attempt.IsDecided = true;
            }
        }
    }

    // Over a symbolic N, a loop that communicates is worth more as a loop.
    private Allowance AllowanceToCommunicate(IEnumerable<Guarded> output) =>
        setting.Options.Size is null || OnlyWaitsForAny(output.Select(each => each.Node))
            ? new Allowance(0, 0)
            : s_communicating;

    // Loops that fill tables steer what follows, and get the most. Those that only compute rarely do.
    private static Allowance AllowanceToCompute(LoopHistory history, bool computes, bool holdsLoops, bool isLong)
    {
        if (holdsLoops && computes)
        {
            return new Allowance(EvaluationLimits.FewPasses, s_silent.Work);
        }

        if (history.Work > EvaluationLimits.MostWorkOfOneSilentLoop)
        {
            return s_spent;
        }

        return computes ? s_reals
            : isLong ? s_long
            : s_silent;
    }

    private sealed record Allowance(long Passes, long Work);
}
