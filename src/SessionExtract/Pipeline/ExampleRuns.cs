using SessionExtract.Engine.Simulation;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Pipeline;

/// <summary>
/// Where a program cannot be decided for any arguments, tries a few real command lines. One that fails makes a fault
/// certain. Those that pass bound the answer, if nothing is suspected of the others.
/// </summary>
internal sealed class ExampleRuns(CProgram program, Question question, TreeCache subject)
{
    public Outcome Revise(Outcome doubt)
    {
        bool isOpen = doubt.Doubts.Any(each => each.State >= CheckState.Open && !each.IsGap);
        if (
            question is not { Arguments: null, Assumed.IsEmpty: true }
            || !program.Launches.IsEmpty
            || !SystemAnalysis.ReadsArguments(program.Main)
        )
        {
            return doubt;
        }

        return doubt.Runs == Verdict.Inconclusive ? Decide(doubt)
            : doubt.Runs is Verdict.Verified or Verdict.Bounded && isOpen && !subject.IsLarge ? Convict(doubt)
            : doubt;
    }

    private static bool IsSuspected(Outcome outcome) =>
        outcome.Findings.Any(finding => finding.Code != FindingCode.Unsupported && !finding.Certain);

    private static bool BreaksOpenCheck(Outcome example, Outcome doubt) =>
        example.Findings.Any(finding =>
            finding.Certain
            && doubt.Doubts.Any(open =>
                open.State >= CheckState.Open && open.Fault.Calls[0].Site.Span == finding.Calls[0].Site.Span
            )
        );

    private Outcome Convict(Outcome doubt) =>
        Runs(
                doubt,
                Defaults(doubt.Size).Concat(Numbers(doubt.Size).Where(line => !line.Contains(' '))),
                PipelineLimits.SharpeningWork
            )
            .Select(run => run.Outcome)
            .FirstOrDefault(outcome => outcome.Verdict == Verdict.Error && BreaksOpenCheck(outcome, doubt))
        ?? doubt;

    private Outcome Decide(Outcome doubt)
    {
        CommTree? tree = subject.KnownTree(doubt.Size);
        string[] numbers = [.. Numbers(doubt.Size)];

        IEnumerable<string> lines = Defaults(doubt.Size)
            .Concat(numbers)
            .Concat(tree?.ExampleArguments ?? [])
            .Distinct();
        bool isSuspected = IsSuspected(doubt);
        List<ExampleRun> passed = [];
        foreach (
            ExampleRun run in Runs(doubt, lines, isSuspected ? PipelineLimits.ExampleWork : PipelineLimits.BoundingWork)
        )
        {
            // Several numbers may have to fit each other, and one may outgrow an array, without the program's saying
            // so.
            bool isMadeUp =
                numbers.Contains(run.Line)
                && (run.Line.Contains(' ') || run.Outcome.Findings is [{ Code: FindingCode.BufferOverflow }, ..]);
            if (run.Outcome.Verdict == Verdict.Error && !isMadeUp)
            {
                return run.Outcome;
            }

            isSuspected |= run.Outcome.Verdict == Verdict.Error || IsSuspected(run.Outcome);
            if (run.Outcome.Verdict is Verdict.Verified or Verdict.Bounded && DoesItsWork(run.Tree, doubt))
            {
                passed.Add(run);
            }

            if (!isSuspected && passed.Count == PipelineLimits.MostBoundingExamples)
            {
                break;
            }
        }

        return isSuspected || passed.Count == 0 ? doubt : Bounded(doubt, passed);
    }

    // As many as the steps allow.
    private IEnumerable<ExampleRun> Runs(Outcome doubt, IEnumerable<string> lines, long work)
    {
        long end = TermStore.Current.Work + work;
        foreach (string line in lines)
        {
            question.Progress?.Invoke("trying real arguments");
            ImmutableArray<string> words = [.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
            var example = new TreeCache(program, question with { Arguments = words, Progress = null });
            if (Budget.Try(end - TermStore.Current.Work, () => example.Check(doubt.Size)) is not { } outcome)
            {
                yield break;
            }

            outcome = outcome with
            {
                Findings = [.. outcome.Findings.Select(finding => finding with { Arguments = words })],
                Completes = doubt.Completes,
            };
            yield return new ExampleRun(line, example.TreeAt(doubt.Size), outcome);
        }
    }

    private static Outcome Bounded(Outcome doubt, List<ExampleRun> passed)
    {
        IEnumerable<string> lines = passed.Select(each =>
            each.Line.Length == 0 ? "no arguments" : $"--args \"{each.Line}\""
        );
        string obstacle = doubt.Findings is [{ Calls: [var call, ..] } hole, ..]
            ? $"with any arguments, {hole.Message} ({call.Site.Span})"
            : "any arguments were too many to follow";
        return new Outcome(doubt.Size, Verdict.Bounded, [])
        {
            IsOfExamples = true,
            Doubts = [.. doubt.Doubts, .. passed.SelectMany(each => each.Outcome.Doubts)],
            Remarks = [$"only the runs with {string.Join(" and with ", lines)} were followed", obstacle],
        };
    }

    // A run that only prints how to call the program shows nothing.
    private bool DoesItsWork(CommTree tree, Outcome doubt) =>
        tree.MayCommunicate(doubt.Size)
        && 2 * tree.Reached.Count >= subject.KnownTree(doubt.Size)?.Reached.Count
        && doubt.Findings.All(hole =>
            hole.Calls is not [{ Site.Span: var span }, ..]
            || !subject.MpiCalls.Contains(span)
            || tree.Reached.Contains(span)
        );

    private string[] Defaults(int size) =>
        subject.KnownTree(size)?.ArgumentUse is { Needed: > 0 } or { Refuses: true } ? [] : [""];

    // In each place that the program reads, a number that the ranks can share out, and one that leaves a remainder.
    private IEnumerable<string> Numbers(int size) =>
        subject.KnownTree(size) is { ExampleArguments.IsEmpty: true, ArgumentUse.Read: > 0 and var count }
            ? new[] { 4 * size, (4 * size) + 1 }.Select(value => string.Join(' ', Enumerable.Repeat(value, count)))
            : [];

    private sealed record ExampleRun(string Line, CommTree Tree, Outcome Outcome);
}
