using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Traversal.Control;
using SessionExtract.Traversal.Memory;
using SessionExtract.Trees;

namespace SessionExtract.Traversal;

/// <summary>The traversal stage: from a program to its communication.</summary>
internal sealed class Traverser(CProgram program)
{
    private readonly Effects _effects = new(program);

    /// <summary>The calls in the program's text that may involve another rank.</summary>
    public IReadOnlySet<SourceSpan> MpiCalls => _effects.MpiCalls;

    /// <exception cref="BudgetException">It took more work than the store allows.</exception>
    public CommTree Traverse(TraversalOptions options)
    {
        var evaluator = new Evaluator(program, _effects, options);
        var slicer = new Slicer();
        Sequence root = slicer.Slice(evaluator.RunProgram());
        Unsupported[] holes = [.. root.Descendants().OfType<Unsupported>()];
        Blame steering = Blame.Of(slicer.Steering).And(Blame.Of(holes.SelectMany(hole => hole.Causes), asIndex: true));
        return new CommTree(root, options.Size)
        {
            Assumptions = [.. evaluator.Assumptions],
            ExampleArguments = [.. evaluator.ExampleArguments.Distinct()],
            Names = evaluator.Names,
            Reached = [.. evaluator.Reached.Where(MpiCalls.Contains).Except(holes.Select(hole => hole.Site.Span))],
            BlamedLoops = [.. steering.Loops.Where(evaluator.Exhausted.Contains)],
            IsExact =
                holes.Length == 0
                && !steering.NeedsSize
                && !steering.Loops.Any(evaluator.Exhausted.Contains)
                && !Blame.Of(slicer.Details).NeedsSize,
        };
    }
}
