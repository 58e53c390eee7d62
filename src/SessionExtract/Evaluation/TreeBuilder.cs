using SessionExtract.Evaluation.Control;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;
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
        Sequence whole = evaluator.Calls.RunProgram();
        if (!options.Hindsight.IsSupersetOf(evaluator.Notes.Hindsight))
        {
            return Build(options with { Hindsight = options.Hindsight.Union(evaluator.Notes.Hindsight) });
        }

        var slicer = new Slicer(evaluator.Drafts);
        Sequence root = slicer.Slice(whole);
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
            ArgumentUse = evaluator.Notes.ArgumentUse is { } use
                ? use with
                {
                    Refuses = RefusesTooFew(root, use),
                }
                : null,
            HasFileRace = evaluator.Notes.HasFileRace,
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

    // Whether a process may end in another way without arguments than with all that the program reads.
    private static bool RefusesTooFew(Sequence root, ArgumentUse use)
    {
        bool Tells(Term term) =>
            term.Has(Traits.Input)
            && term.Replace(use.Count, 1) is var without
            && without != Term.Zero
            && without != term.Replace(use.Count, use.Read + 1);

        return use.Read > 0
            && root.Descendants()
                .Any(node =>
                    node is When { Body.Items: [.., Exit] } guard
                        ? Tells(guard.Condition)
                        : node is Exit exit && Tells(exit.Status)
                );
    }
}
