using SessionExtract.Evaluation.Control;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation;

/// <summary>The traversal stage: from a program to its communication.</summary>
internal sealed class TreeBuilder(CProgram program, LibrarySet libraries)
{
    private readonly Effects _effects = new(program, libraries);

    /// <summary>The calls in the program's text that may involve another rank.</summary>
    public IReadOnlySet<SourceSpan> CommunicatingCalls => _effects.CommunicatingCalls;

    /// <exception cref="Limits.GaveUpException">It took more work than the store allows.</exception>
    public CommTree Build(EvaluationOptions options)
    {
        var evaluator = new Evaluator(new Setting(program, _effects, libraries, options));
        var slicer = new Slicer(evaluator.Drafts);
        Sequence root = slicer.Slice(evaluator.Calls.RunProgram());
        Unsupported[] holes = [.. root.Descendants().OfType<Unsupported>()];
        Imprecision steering = Imprecision
            .Of(slicer.Steering)
            .And(Imprecision.Of(holes.SelectMany(hole => hole.Causes), asIndex: true));
        BasicBlock[] blamed = [.. steering.Loops.Where(evaluator.Costs.Exhausted.Contains)];
        if (blamed.All(options.Unrolled.Contains))
        {
            blamed = [.. evaluator.Costs.Feeds.Behind(steering.Loops).Where(evaluator.Costs.Exhausted.Contains)];
        }

        return new CommTree(root, options.Size)
        {
            Assumptions = [.. evaluator.Notes.Assumptions],
            ExampleArguments = [.. evaluator.Notes.ExampleArguments.Distinct()],
            Names = evaluator.Notes.Names.AsReadOnly(),
            Reached =
            [
                .. evaluator
                    .Notes.Reached.Where(CommunicatingCalls.Contains)
                    .Except(holes.Select(hole => hole.Site.Span)),
            ],
            CostlyLoops = [.. evaluator.Costs.Exhausted],
            BlamedLoops = [.. blamed],
            IsExact =
                holes.Length == 0
                && !steering.NeedsSize
                && !steering.Loops.Any(evaluator.Costs.Exhausted.Contains)
                && !Imprecision
                    .Of(root.Descendants().Where(node => node is not (Touch or Check)).SelectMany(node => node.Details))
                    .NeedsSize,
        };
    }
}
