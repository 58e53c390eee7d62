using SessionExtract.Evaluation.Control;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Calls;

/// <summary>
/// Decides what to leave out. A function that does not communicate is skipped once it has proved costly. That blames
/// its first block, as if it were a loop, so that a later evaluation can insist on it.
/// </summary>
internal sealed class CallCosts(CurrentPaths paths, TouchRecorder touches, SkippedCalls skipped, Setting setting)
{
    private readonly HashSet<Function> _costly = [];
    private readonly Dictionary<Function, long> _spent = [];
    private readonly Dictionary<Function, long> _wasted = [];
    private readonly long _deadline = setting.Options.Work is { } work ? TermStore.Current.Work + work : long.MaxValue;
    private readonly HashSet<BasicBlock> _seen = [];
    private readonly long _start = TermStore.Current.Work;
    private long _earned;
    private long _common;
    private bool _hasTestedRanks;
    private long _nextLook = TermStore.Current.Work + EvaluationLimits.WorkBetweenSizeChecks;

    /// <summary>The heads of the loops that could have been run pass by pass, but for the cost.</summary>
    public HashSet<BasicBlock> Exhausted { get; } = [];

    public Loops.LoopFeeds Feeds { get; } = new();

    /// <summary>
    /// Ends the current paths in a hole if the traversal is out of steps, so that what came before is kept.
    /// </summary>
    /// <exception cref="OutOfStepsException">It is out of steps with N open, where a part is of no use.</exception>
    public bool GivesUp(BasicBlock block)
    {
        SourceSpan span = block.Terminator.Span;
        if (_seen.Add(block))
        {
            _earned += setting.Options.WorkPerInstruction * (block.Instructions.Count + 1);
        }

        // Until a branch depends on N or the rank, fixing N would save nothing, so those steps are free.
        _hasTestedRanks |= paths.Path.Has(Traits.Size | Traits.Ranked);
        if (setting.Options.Size is null && !_hasTestedRanks)
        {
            _common = TermStore.Current.Work - _start;
        }

        if (setting.Options.Size is null && TermStore.Current.Work > _nextLook)
        {
            // A large program that accepts only one N is followed faster with that N fixed. What came before shows
            // that it refuses the others.
            _nextLook = TermStore.Current.Work + EvaluationLimits.WorkBetweenSizeChecks;
            if (
                paths
                    .Path.Subterms(each => each.Op == Op.Decision)
                    .Exists(test =>
                        test.Args[0] == setting.Size && Term.Implies(paths.Path, Term.Equal(setting.Size, test.Value))
                    )
            )
            {
                return Stop(span, "this is followed for one N at a time", null);
            }
        }

        if (TermStore.Current.Work - _earned - _common < _deadline)
        {
            return false;
        }

        if (setting.Options.Size is null)
        {
            throw new OutOfStepsException();
        }

        string? costliest = _spent.Count == 0 ? null : _spent.MaxBy(each => each.Value).Key.Name;
        return Stop(
            span,
            "following the program up to here used up the budget of steps",
            setting.Options.Arguments is null ? "fix the program's arguments with --args \"…\""
                : costliest is null ? "try a smaller '-n'"
                : $"if the communication does not depend on '{costliest}', skip it in session-extract.toml: "
                    + $"silent = [\"{costliest}\"]"
        );
    }

    private bool Stop(SourceSpan span, string reason, string? help)
    {
        paths.Emit(
            new Unsupported
            {
                Site = paths.At(span),
                Function = "",
                Reason = reason,
                Help = help,
            }
        );
        paths.Stop();
        return true;
    }

    public void Account(Function function, Term? result, long work, int frames, bool computed)
    {
        bool lost = result is null
            ? computed
            : !result.Has(Traits.Address)
                && (
                    result.Has(Traits.Approximate)
                    || (result.Weight > EvaluationLimits.MostApproximateWeight && !result.Has(Traits.Input))
                );
        _spent[function] = _spent.GetValueOrDefault(function) + work;
        _wasted[function] = _wasted.GetValueOrDefault(function) + (lost || (computed && result!.IsInt) ? work : 0);
        if (
            (work > EvaluationLimits.MostWorkOfSilentCall && setting.Options.Unrolled.IsEmpty)
            || frames > EvaluationLimits.MostChainsOfSilentCall
        )
        {
            _costly.Add(function);
        }
    }

    public bool IsCostly(Function function, Term[] arguments)
    {
        long wasted = _wasted.GetValueOrDefault(function);
        if (
            wasted <= EvaluationLimits.MostWastedOnResult
            || setting.Options.Unrolled.Contains(function.Body!.Blocks[0])
        )
        {
            return _costly.Contains(function);
        }

        // It must write nothing but reals, and leave alone what an operation may own.
        Scalar?[] written = skipped.WrittenBy(function);
        bool skips =
            (
                written.Length == 0
                    ? Array.Exists(arguments, each =>
                        !each.Has(Traits.Address) && each.Has(Traits.Approximate | Traits.Variable)
                    )
                    : wasted > EvaluationLimits.MostWastedOnReals
                        && Array.TrueForAll(written, type => type?.IsFloat == true)
            )
            && (
                touches.Watched.Count == 0
                || !skipped.Reachable([function], arguments).Readable.Exists(region => region.IsWatched)
            );
        if (skips)
        {
            Exhausted.Add(function.Body.Blocks[0]);
        }

        return skips || _costly.Contains(function);
    }
}
