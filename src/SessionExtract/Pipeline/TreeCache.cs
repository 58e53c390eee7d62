using SessionExtract.Checks;
using SessionExtract.Engine;
using SessionExtract.Engine.Simulation;
using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Libraries;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Pipeline;

/// <summary>
/// Makes the trees of a program as they are needed, each no more precise than its simulation asks for. The answer at
/// one N does not depend on what was asked before.
/// </summary>
internal sealed class TreeCache(CProgram program, Question question) : ISubject
{
    private readonly TreeBuilder _traverser = new(program, KnownLibraries.Models(program.Functions));
    private readonly long _bulk =
        PipelineLimits.WorkPerInstruction
        * program.Functions.Sum(function => function.Body?.Blocks.Sum(block => block.Instructions.Count + 1L) ?? 0);
    private readonly Dictionary<int, SizeAnswer> _answers = [];
    private readonly Dictionary<bool, (CommTree? Tree, long Work)> _general = [];
    private readonly EvaluationOptions _options = new()
    {
        Arguments = question.Arguments,
        Files = question.Files,
        UniformNames = question.UniformNames,
        SilentFunctions = question.SilentFunctions,
    };

    public string Name { get; } = Path.GetFileNameWithoutExtension(program.Main.Span.File);

    public SimulationOptions Options { get; } =
        new(KnownLibraries.Matching)
        {
            Buffering = question.Buffering,
            Ignored = question.Ignored,
            Assumed = Assumption.OfSize(question.Assumed),
        };

    public IReadOnlySet<SourceSpan> MpiCalls => _traverser.CommunicatingCalls;

    public bool IsLarge => General is var _ && _general[true].Work > PipelineLimits.LargeWork;

    public bool FixedTreesAreCostly => _answers.Values.Any(answer => answer.WasCostly);

    public int MostSurveyed => question.MostSurveyed;

    public CommTree? General => GeneralTree(assumesSameSite: true);

    public Outcome Check(int size) => Answer(size).Outcome;

    public CommTree TreeAt(int size) =>
        _answers.ContainsKey(size) || General is not { IsExact: true } ? Answer(size).Tree : General;

    /// <summary>The outcome at this N, if it has been simulated.</summary>
    public Outcome? Known(int size) => _answers.GetValueOrDefault(size)?.Outcome;

    /// <summary>The tree that an answer at this N rests on, without making a new one.</summary>
    public CommTree? KnownTree(int size) =>
        _answers.GetValueOrDefault(size)?.Tree ?? _general.GetValueOrDefault(true).Tree;

    /// <summary>
    /// Tries to decide the checks that an outcome leaves open, with N fixed and the loops to blame run in full.
    /// </summary>
    public Outcome Sharpen(Outcome outcome)
    {
        // What a loop has made of each rank's own inputs stays unknown, however long it is run.
        static IEnumerable<CheckDoubt> Hopeful(Outcome each) =>
            each.Doubts.Where(doubt =>
                doubt.State >= CheckState.Open
                && doubt.Causes.Any(cause => cause.Symbol.Kind != SymbolKind.Input)
                && !doubt.Causes.Any(cause => cause.Symbol.Differs)
            );
        static int Undecided(Outcome each) => each.Doubts.Count(doubt => doubt.State >= CheckState.Open);
        (int size, CommTree? tree) = (outcome.Size, KnownTree(outcome.Size));
        bool assumesSameSite = tree?.Nodes.Any(node => node is Collective { AssumesSameSite: true }) == true;
        EvaluationOptions options = _options with
        {
            Size = size,
            AssumesSameSite = assumesSameSite,
            Unrolled = _answers.GetValueOrDefault(size)?.Unrolled ?? [],
        };
        for (
            int round = 0;
            round < PipelineLimits.MostSharpenings
                && tree is not null
                && size <= PipelineLimits.MostFixedRanks
                && outcome is { Runs: Verdict.Verified or Verdict.Bounded, IsOfExamples: false }
                && Hopeful(outcome).Any();
            round++
        )
        {
            IEnumerable<Term> causes = Hopeful(outcome).SelectMany(doubt => doubt.Causes);
            ImmutableHashSet<BasicBlock> loops = options.Unrolled.Union(
                Imprecision.Of(causes).Loops.Where(tree.CostlyLoops.Contains)
            );
            if (tree.Size is not null && loops.Count == options.Unrolled.Count)
            {
                break;
            }

            question.Progress?.Invoke("looking closer at the open checks");
            options = options with { Unrolled = loops };
            SizeAnswer? closer = Budget.Try(PipelineLimits.SharpeningWork, () =>
                Traverse(options) is var made ? new SizeAnswer(made, Simulator.Check(made, size, Options)) : null
            );
            if (
                closer is null
                || (
                    closer.Outcome.Runs != outcome.Runs
                    && closer.Outcome.Runs is not (Verdict.Verified or Verdict.Error)
                )
            )
            {
                break;
            }

            tree = closer.Tree;
            if (closer.Outcome.Runs == Verdict.Error || Undecided(closer.Outcome) <= Undecided(outcome))
            {
                outcome = closer.Outcome;
            }
        }

        return outcome;
    }

    // Tables over the ranks make every step dearer.
    private static int CostOfStep(int size) => Math.Min(1 + (size / 64), 8);

    private long WorkAt(int size) => (PipelineLimits.FixedWork + _bulk) * CostOfStep(size);

    private CommTree Traverse(EvaluationOptions options) =>
        Assumption.Apply(_traverser.Build(options), question.Assumed);

    private CommTree? GeneralTree(bool assumesSameSite)
    {
        if (!_general.TryGetValue(assumesSameSite, out (CommTree? Tree, long) made))
        {
            question.Progress?.Invoke("following the program");
            long before = TermStore.Current.Work;
            CommTree? tree = Budget.Try(PipelineLimits.GeneralWork + PipelineLimits.FixedWork + _bulk, () =>
                Traverse(
                    _options with
                    {
                        AssumesSameSite = assumesSameSite,
                        Work =
                            question.WantsProofFiles || question.Sizes is { To: null }
                                ? PipelineLimits.FixedWork
                                : PipelineLimits.GeneralWork,
                        WorkPerInstruction = PipelineLimits.WorkPerInstruction,
                    }
                )
            );
            _general[assumesSameSite] = made = (tree, TermStore.Current.Work - before);
        }

        return made.Tree;
    }

    private SizeAnswer Answer(int size)
    {
        if (!_answers.TryGetValue(size, out SizeAnswer? answer))
        {
            answer = Find(size, assumesSameSite: true);
            _answers[size] = answer = answer.Outcome.BrokeSameSite ? Find(size, assumesSameSite: false) : answer;
        }

        return answer;
    }

    // The general tree if it is exact, then one for this N, then ones in which more and more loops are run in full.
    private SizeAnswer Find(int size, bool assumesSameSite)
    {
        SizeAnswer Simulate(CommTree tree)
        {
            question.Progress?.Invoke($"simulating N = {size}");
            return new(tree, Simulator.Check(tree, size, Options));
        }

        long start = TermStore.Current.Work;
        EvaluationOptions options = _options with
        {
            Size = size,
            Work = PipelineLimits.FixedWork * CostOfStep(size),
            WorkPerInstruction = PipelineLimits.WorkPerInstruction * CostOfStep(size),
            AssumesSameSite = assumesSameSite,
        };
        SizeAnswer? best =
            GeneralTree(assumesSameSite) is { } general && (general.IsExact || size > PipelineLimits.MostFixedRanks)
                ? Simulate(general)
                : null;
        bool wasCostly = false;
        bool IsOpen() => best?.Outcome is null or { Runs: Verdict.Inconclusive, BrokeSameSite: false };
        for (
            int round = 0;
            round <= PipelineLimits.MostRefinements && size <= PipelineLimits.MostFixedRanks && IsOpen();
            round++
        )
        {
            if (best is { Tree: { Size: not null } last })
            {
                if (last.BlamedLoops.IsSubsetOf(options.Unrolled) || TermStore.Current.Work - start > WorkAt(size))
                {
                    break;
                }

                options = options with { Unrolled = options.Unrolled.Union(last.BlamedLoops) };
            }

            question.Progress?.Invoke($"following the program for N = {size}");
            CommTree? tree = best is null
                ? Budget.Within(2 * WorkAt(size), () => Traverse(options))
                : Budget.Try(2 * WorkAt(size), () => Traverse(options));
            if (tree is null)
            {
                break;
            }

            wasCostly |=
                best is null && TermStore.Current.Work - start > PipelineLimits.CostlyTreeWork * (1 + (size / 8));
            best = Simulate(tree);
        }

        return best is not null
            ? best with
            {
                WasCostly = wasCostly,
                Unrolled = options.Unrolled,
            }
            : throw new BeyondReachException(
                $"the program has no summary for every N, and no more than {PipelineLimits.MostFixedRanks} processes "
                    + "are followed one by one"
            );
    }

    private sealed record SizeAnswer(CommTree Tree, Outcome Outcome, bool WasCostly = false)
    {
        public ImmutableHashSet<BasicBlock> Unrolled { get; init; } = [];
    }
}
