using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Simulation;
using SessionExtract.Terms;
using SessionExtract.Traversal;
using SessionExtract.Trees;

namespace SessionExtract.Pipeline;

/// <summary>Makes the trees of a program as they are needed, each no more precise than its simulation asks for.</summary>
internal sealed class Subject(CProgram program, Question question) : ISubject
{
    private const long GeneralWork = 800_000;
    private const long FixedWork = 4_000_000;
    private const long WorkPerInstruction = 60;
    private const long ExampleWork = 2_000_000;
    private const long LargeWork = 250_000;
    private const long DearWork = 100_000;
    private const int MostRefinements = 4;
    private const int MostFixedRanks = 20_000;

    private readonly Traverser _traverser = new(program);
    private readonly long _bulk =
        WorkPerInstruction
        * program.Functions.Sum(function => function.Body?.Blocks.Sum(block => block.Instructions.Count + 1L) ?? 0);
    private readonly Dictionary<int, (CommTree Tree, Outcome Outcome)> _answers = [];
    private TraversalOptions _options = new()
    {
        Arguments = question.Arguments,
        UniformNames = question.UniformNames,
        SilentFunctions = question.SilentFunctions,
    };
    private bool _triedGeneral;
    private CommTree? _general;

    public string Name { get; } = Path.GetFileNameWithoutExtension(program.Main.Span.File);

    public SimulationOptions Options { get; } =
        new()
        {
            Buffering = question.Buffering,
            Ignored = question.Ignored,
            Assumed = Assumption.OfSize(question.Assumed),
        };

    public IReadOnlySet<SourceSpan> MpiCalls => _traverser.MpiCalls;

    public bool IsLarge { get; private set; }

    public bool HasDearCounts { get; private set; }

    public CommTree? General
    {
        get
        {
            if (!_triedGeneral)
            {
                question.Progress?.Invoke("following the program");
                long before = TermStore.Current.Work;
                (_general, _triedGeneral) = (Budget.Try(GeneralWork + _bulk, () => Traverse(null)), true);
                IsLarge = TermStore.Current.Work - before > LargeWork;
            }

            return _general;
        }
    }

    public Outcome Check(int size) => Answer(size).Outcome;

    public CommTree TreeAt(int size) =>
        _answers.ContainsKey(size) || General is not { IsExact: true } ? Answer(size).Tree : General;

    /// <summary>The outcome at this N, if it has been simulated.</summary>
    public Outcome? Known(int size) =>
        _answers.TryGetValue(size, out (CommTree, Outcome Outcome) known) ? known.Outcome : null;

    /// <summary>The tree that an answer at this N rests on, without making a new one.</summary>
    public CommTree? KnownTree(int size) =>
        _answers.TryGetValue(size, out (CommTree Tree, Outcome) known) ? known.Tree : _general;

    /// <summary>What a loop over options leaves is approximated, so a fault behind one is certain only once real arguments reach it.</summary>
    public Outcome Confirm(Outcome doubt)
    {
        if (
            doubt is not { Verdict: Verdict.Inconclusive, Findings: [{ Code: not FindingCode.Unsupported }, ..] }
            || !question.Assumed.IsEmpty
        )
        {
            return doubt;
        }

        Outcome Try(string line)
        {
            ImmutableArray<string> words = [.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
            Outcome outcome = new Subject(program, question with { Arguments = words }).Check(doubt.Size);
            return outcome with
            {
                Findings = [.. outcome.Findings.Select(finding => finding with { Arguments = words })],
                Completes = doubt.Completes,
            };
        }

        ImmutableArray<string> lines = KnownTree(doubt.Size)?.ExampleArguments ?? [];
        return Budget.Try(ExampleWork, () =>
            lines.Select(Try).FirstOrDefault(outcome => outcome.Verdict == Verdict.Error)
        ) ?? doubt;
    }

    // Tables over the ranks make every step dearer.
    private long WorkAt(int size) => (FixedWork + _bulk) * Math.Min(1 + (size / 64), 8);

    private CommTree Traverse(int? size) =>
        Assumption.Apply(
            _traverser.Traverse(_options with { Size = size, Work = size is null ? null : WorkAt(size.Value) }),
            question.Assumed
        );

    private (CommTree Tree, Outcome Outcome) Answer(int size) =>
        _answers.TryGetValue(size, out (CommTree, Outcome) known) ? known : _answers[size] = Find(size);

    private (CommTree Tree, Outcome Outcome) Find(int size)
    {
        (CommTree Tree, Outcome Outcome) Simulate(CommTree tree)
        {
            question.Progress?.Invoke($"simulating N = {size}");
            return (tree, Simulator.Check(tree, size, Options));
        }

        long start = TermStore.Current.Work;
        (CommTree Tree, Outcome Outcome)? best =
            General is { } general && (general.IsExact || size > MostFixedRanks) ? Simulate(general) : null;
        bool IsOpen() => best?.Outcome is null or { Verdict: Verdict.Inconclusive, BrokeSameSite: false };
        for (int round = 0; round <= MostRefinements && size <= MostFixedRanks && IsOpen(); round++)
        {
            if (best is { Tree: { Size: not null } last })
            {
                if (last.BlamedLoops.IsSubsetOf(_options.Unrolled) || TermStore.Current.Work - start > WorkAt(size))
                {
                    break;
                }

                _options = _options with { Unrolled = _options.Unrolled.Union(last.BlamedLoops) };
            }

            question.Progress?.Invoke($"following the program for N = {size}");
            if (
                (
                    best is null
                        ? Budget.Within(2 * WorkAt(size), () => Traverse(size))
                        : Budget.Try(2 * WorkAt(size), () => Traverse(size))
                )
                is not { } tree
            )
            {
                break;
            }

            HasDearCounts |= best is null && TermStore.Current.Work - start > DearWork * (1 + (size / 8));
            best = Simulate(tree);
        }

        if (best is { Outcome.BrokeSameSite: true })
        {
            (_options, _triedGeneral) = (_options with { AssumesSameSite = false }, false);
            return Find(size);
        }

        return best
            ?? throw new BudgetException(
                $"the program has no summary for every N, and no more than {MostFixedRanks} processes are followed one by one"
            );
    }
}
