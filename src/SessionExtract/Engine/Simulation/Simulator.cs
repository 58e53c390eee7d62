using SessionExtract.Checks;
using SessionExtract.Engine.Running;
using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.Searching;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Limits;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Simulation;

/// <summary>Runs a tree on N ranks.</summary>
internal static class Simulator
{
    private static readonly long[] s_depths = [12, 100, 2000];

    /// <summary>Looks for faults, under every input, schedule and amount of buffering.</summary>
    public static Outcome Check(CommTree tree, int size, SimulationOptions options)
    {
        if (size > EngineLimits.MostRanks)
        {
            return new Outcome(size, Verdict.Inconclusive, [])
            {
                Remarks =
                [
                    $"no more than {EngineLimits.MostRanks} processes are simulated, and no proof covers this many",
                ],
            };
        }

        using var oracle = new FactSolver();
        using var judge = new DoubtJudge(size);
        var machine = new Machine(
            new CurrentRun(Script.Of(tree), size, options) { Allows = oracle.Allows, Judge = judge }
        );
        var forgetting = new Forgetting(machine.Run.Script);
        SearchFindings Run(Strategy strategy)
        {
            for (int restarts = 0; ; restarts++)
            {
                SearchFindings search = new Search(machine, oracle, forgetting, strategy).Run();
                if (!search.MustRestart || restarts == EngineLimits.MostRestarts)
                {
                    if (search.MustRestart)
                    {
                        search.Bounds.Add("too many inputs depend on each other");
                    }

                    return search;
                }
            }
        }

        Outcome outcome = Decide(Run, size);
        while (outcome.Runs != Verdict.Rejected && machine.Locks.Contend())
        {
            // A fault that needs two rivals to hold their locks at once may be none, though a lock may be granted
            // late.
            Outcome contended = Decide(Run, size);
            outcome =
                outcome.Runs is Verdict.Error or Verdict.Inconclusive && contended.Runs == Verdict.Verified
                    ? contended with
                    {
                        Runs = Verdict.Bounded,
                        Remarks = ["each lock was taken to be granted before its call returns"],
                    }
                    : contended;
        }

        // A loop that was taken in one stride may leave open what its passes decide, one by one.
        if (
            outcome.Runs == Verdict.Verified
            && outcome.Doubts.Any(IsOfStride)
            && Run(new Strategy(2)) is { IsSuspect: false } exact
            && (exact.Bounds.Count == 0 || exact.Findings.Any(each => each.Certain))
        )
        {
            outcome = Conclude(exact, size);
        }

        return machine.Collectives.BrokeSameSite
            ? new Outcome(size, Verdict.Inconclusive, []) { BrokeSameSite = true }
            : outcome;
    }

    /// <summary>
    /// Records runs that reach the end, for protocols. They differ in their inputs and in the matches of wildcards.
    /// </summary>
    public static SampledTree Sample(CommTree tree, int size, SimulationOptions options, Sampling sampling) =>
        size > EngineLimits.MostRanks
            ? new SampledTree(tree, size, [], IsComplete: false)
            : Sampler.Run(tree, size, options, sampling);

    // Induction can clear a program, but a fault that it finds must be shown by a run that follows every pass.
    private static Outcome Decide(Func<Strategy, SearchFindings> run, int size)
    {
        static bool IsFinal(SearchFindings search) =>
            !search.IsSuspect && (!search.Findings.IsEmpty || search.Bounds.Count == 0);
        SearchFindings eager = run(new Strategy(null, IsEager: true));
        if (
            IsFinal(eager)
            || ((!eager.HasWidened || eager.IsExhausted) && eager is { Completes: true, IsSuspect: false })
        )
        {
            return Conclude(eager, size);
        }

        SearchFindings exact = run(new Strategy(2));
        if (IsFinal(exact))
        {
            return Conclude(exact, size);
        }

        SearchFindings careful = eager.IsExhausted || !eager.HasWidened ? eager : run(new Strategy(null));
        if (IsFinal(careful))
        {
            return Conclude(careful, size);
        }

        foreach (
            long depth in s_depths.TakeWhile(depth =>
                !exact.IsExhausted && !IsFinal(exact) && (depth < 100 || careful.IsPlausible)
            )
        )
        {
            if (
                !(run(new Strategy(depth)) is var deeper)
                || !(deeper is { IsExhausted: true, Findings.IsEmpty: true })
                || careful.IsPlausible
            )
            {
                exact = deeper;
            }
        }

        return IsFinal(exact) || !careful.IsSuspect
                ? Conclude(exact.Completes || !careful.Completes || IsFinal(exact) ? exact : careful, size)
            : careful.IsPlausible && !exact.Completes ? Conclude(careful, size)
            : careful.IsPlausible || !exact.Completes
                ? new Outcome(
                    size,
                    Verdict.Inconclusive,
                    [.. careful.Findings.Take(1).Select(each => each with { Certain = false })]
                )
                {
                    Remarks = [.. exact.Bounds],
                    Completes = exact.Completes,
                }
            : Conclude(exact, size);
    }

    private static bool IsOfStride(CheckDoubt doubt) =>
        doubt.State >= CheckState.Open && doubt.Causes.Any(Widening.Made);

    private static Outcome Conclude(SearchFindings search, int size)
    {
        Verdict verdict =
            search.Findings.Any(each => each.Certain) ? Verdict.Error
            : !search.Findings.IsEmpty ? Verdict.Inconclusive
            : search.Bounds.Count > 0 ? (search.Completes ? Verdict.Bounded : Verdict.Inconclusive)
            : search.Completes || search.Refusal is null ? Verdict.Verified
            : Verdict.Rejected;
        return new Outcome(
            size,
            verdict,
            [.. verdict == Verdict.Error ? search.Findings : search.Findings.Take(1), .. search.Warnings]
        )
        {
            Completes = search.Completes,
            Doubts = search.Doubts,
            Remarks =
                verdict == Verdict.Rejected ? [$"the program stops at {search.Refusal!.Leaf.Site.Span}"]
                : verdict == Verdict.Verified && !search.Completes ? ["no run of the program ends"]
                : search.Findings.IsEmpty ? [.. search.Bounds.Take(EngineLimits.MostBoundsTold)]
                : [],
        };
    }
}
