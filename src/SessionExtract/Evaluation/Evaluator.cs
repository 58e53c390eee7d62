using SessionExtract.Evaluation.Calls;
using SessionExtract.Evaluation.Control;
using SessionExtract.Evaluation.Loops;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;

namespace SessionExtract.Evaluation;

/// <summary>
/// Evaluates the program once for all ranks. This only puts the parts together. Blocks, calls and loops nest in each
/// other, so those parts find their way back through it.
/// </summary>
internal sealed class Evaluator
{
    public Evaluator(Setting setting)
    {
        var made = new List<Region>();
        var paths = new CurrentPaths(made);
        var regions = new RegionTable(paths, made);
        var touches = new TouchRecorder(paths);
        var memory = new ProgramMemory(paths, touches);
        var expressions = new ExpressionEvaluator(Notes, regions, paths, memory, setting);
        var skipped = new SkippedCalls(regions, paths, memory, touches, setting);
        Costs = new CallCosts(paths, touches, skipped, setting);
        Calls = new CallEvaluator(Notes, paths, memory, expressions, skipped, Costs, setting, this);
        var heads = new LoopHeads(paths, regions, memory, expressions);
        var summariser = new LoopSummariser(paths, touches, memory, heads, setting, this);
        Unroller = new LoopUnroller(paths, memory, expressions, Costs, summariser, setting, this);
        Blocks = new BlockRunner(regions, paths, memory, expressions, Costs, Calls, Unroller);
        ModelContext = new ModelContext(
            setting,
            paths,
            regions,
            memory,
            touches,
            skipped,
            Notes,
            Drafts,
            Calls.Call,
            expressions.Approximate
        );
    }

    public TreeNotes Notes { get; } = new();

    public OperationDrafts Drafts { get; } = new();

    public CallCosts Costs { get; }

    public CallEvaluator Calls { get; }

    public LoopUnroller Unroller { get; }

    public BlockRunner Blocks { get; }

    public ModelContext ModelContext { get; }
}
