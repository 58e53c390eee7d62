using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Traversal.Control;
using SessionExtract.Traversal.Loops;
using SessionExtract.Trees;

namespace SessionExtract.Traversal;

// Running a loop pass by pass, which is exact. It is tried first, and taken back if the loop's end is not known or too far off.
internal sealed partial class Evaluator
{
    private const int MostUndecidedPasses = 40;
    private const int FewPasses = 4;
    private const long MostWorkOfOneSilentSite = 600_000;

    private static readonly Allowance s_reals = new(Passes: 32, Work: 8_000);
    private static readonly Allowance s_silent = new(Passes: 1100, Work: 400_000);
    private static readonly Allowance s_spent = new(Passes: 8, Work: 20_000);
    private static readonly Allowance s_communicating = new(Passes: 130, Work: 150_000);
    private static readonly Allowance s_long = new(Passes: 1100, Work: 6_000);
    private static readonly Allowance s_forced = new(Passes: 300_000, Work: 20_000_000);

    private Attempt? _attempt;
    private long? _gap;
    private int _summarised;

    // Counts the steps that are computation rather than control: floating arithmetic, and stores of approximations.
    private int _computed;

    /// <summary>The heads of the loops that could have been run pass by pass, but for the cost.</summary>
    public HashSet<BasicBlock> Exhausted { get; } = [];

    private void RunLoop(LoopShape loop)
    {
        // A jump into the middle makes a first, partial pass.
        if (_walk.Pending.Keys.Any(block => block != loop.Head.Index && loop.Blocks.Contains(block)))
        {
            Run(loop.Steps);
        }

        if (!_walk.Pending.ContainsKey(loop.Head.Index))
        {
            return;
        }

        if (!_frame.Loops.TryGetValue(loop, out LoopHistory? history))
        {
            _frame.Loops[loop] = history = new LoopHistory();
        }

        bool forced = Options.Unrolled.Contains(loop.Head);
        bool hopeless = history.Failures >= 2 && !forced && (history.Computes || history.Failures % 8 != 0);
        bool done = !hopeless && TryUnroll(loop, history, forced);
        history.Failures = done ? 0 : history.Failures + 1;
        if (!done)
        {
            KeepLoop(loop, history);
        }
    }

    private bool TryUnroll(LoopShape loop, LoopHistory history, bool forced)
    {
        int head = loop.Head.Index;
        (Dictionary<int, State> pending, int output, int log) = (
            new(_walk.Pending),
            _walk.Output.Count,
            _log?.Count ?? 0
        );
        (long start, int communications, int summarised) = (_store.Work, Communications, _summarised);
        var attempt = new Attempt(loop, _frame, _attempt);
        (int undecided, bool computes) = (0, true);
        for (int pass = 1; ; pass++)
        {
            Term before = _walk.Pending[head].Guard;
            (_attempt, attempt.IsDecided, attempt.Gap) = (attempt, false, null);
            int computed = _computed;
            Run(loop.Steps);
            (_attempt, computes) = (attempt.Outer, computes && _computed > computed);
            if (!_walk.Pending.TryGetValue(head, out State? next))
            {
                history.Work += _store.Work - start;
                return true;
            }

            bool communicates = Communications > communications;
            if (
                Term.Restrict(next.Guard, before).Op == Op.Decision
                && (!attempt.IsDecided || ++undecided > (communicates ? FewPasses : MostUndecidedPasses))
            )
            {
                break;
            }

            long? gap = attempt.Gap;
            long passes = pass + attempt.Remaining();
            Allowance allowance =
                forced ? s_forced
                : communicates
                    ? (
                        Options.Size is null || OnlyWaitsForAny(_walk.Output.Skip(output).Select(each => each.Node))
                            ? new Allowance(0, 0)
                            : s_communicating
                    )
                : _summarised > summarised && computes ? new Allowance(FewPasses, s_silent.Work)
                : history.Work > MostWorkOfOneSilentSite ? s_spent
                : computes ? s_reals
                : passes > s_communicating.Passes && passes > pass ? s_long
                : s_silent;
            // The usual test of a counter shows that a loop has just made its only pass.
            if (pass == 1 && gap is 0 or 1 && communicates)
            {
                continue;
            }

            if (
                passes > allowance.Passes
                || (passes > FewPasses && (_store.Work - start) / pass * passes > allowance.Work)
            )
            {
                if (!forced && passes <= s_forced.Passes)
                {
                    Exhausted.Add(loop.Head);
                }

                break;
            }
        }

        history.Work += _store.Work - start;
        (_walk.Pending, Communications, history.Computes) = (pending, communications, computes);
        _walk.Output.RemoveRange(output, _walk.Output.Count - output);
        _log?.RemoveRange(log, _log.Count - log);
        return false;
    }

    // Such a loop is kept, so that the simulation can see that its order does not matter.
    private static bool OnlyWaitsForAny(IEnumerable<Node> nodes) =>
        nodes.OfType<Communication>().Take(2).ToArray() is [Wait { Mode: WaitMode.Any, IsPoll: false }];

    private void NoteBranch(BasicBlock block, Branch branch, Term condition)
    {
        for (
            Attempt? attempt = _attempt;
            attempt?.Frame == _frame && condition.Op != Op.Decision;
            attempt = attempt.Outer
        )
        {
            HashSet<int> cycle = attempt.Loop.Cycle;
            if (
                cycle.Contains(block.Index) && !(cycle.Contains(branch.Then.Index) && cycle.Contains(branch.Else.Index))
            )
            {
                attempt.Gap =
                    attempt.IsDecided
                    || branch.Condition is not Binary { Op: >= BinaryOp.Less and <= BinaryOp.GreaterOrEqual }
                        ? null
                        : _gap;
                attempt.IsDecided = true;
            }
        }
    }

    private sealed record Allowance(long Passes, long Work);

    private sealed class Attempt(LoopShape loop, Frame frame, Attempt? outer)
    {
        private long? _lastGap;
        private long? _lastStep;

        public LoopShape Loop => loop;

        public Frame Frame => frame;

        public Attempt? Outer => outer;

        /// <summary>Whether known values decided some exit in this pass.</summary>
        public bool IsDecided { get; set; }

        /// <summary>How far apart the two sides of its only exit test were in this pass.</summary>
        public long? Gap { get; set; }

        // A gap that closes at a steady pace tells the length of the loop without running it.
        public long Remaining()
        {
            long? step = _lastGap - Gap;
            bool steady = step is not (null or 0) && step == _lastStep;
            (_lastGap, _lastStep) = (Gap, step);
            return steady ? Math.Clamp((Gap!.Value / step!.Value) - 1, 0, int.MaxValue) : 0;
        }
    }
}
