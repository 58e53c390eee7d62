using System.Data;
using System.Text.RegularExpressions;
using SessionExtract.Findings;
using SessionExtract.Pipeline;

namespace SessionExtract.Tests.Differential.Data;

/// <summary>Holds the verdicts on generated programs against guarded runs.</summary>
internal sealed class DataOracle
{
    private const int MostRanks = 4;

    // How a report names the input.
    private const string InputNames = @"atoi\(argv\[1\]\)|item 1 of fscanf\(.input\.txt.*?\)( on rank \d+)?|\bn\b";

    private static readonly int[] s_inputs = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 17, 23, 24, 100];

    public SortedDictionary<string, int> Tally { get; } = new(StringComparer.Ordinal);

    public List<Disagreement> Found { get; } = [];

    public void Try(IEnumerable<int> seeds)
    {
        DataProgram[] programs = [.. seeds.Select(DataProgram.Of)];
        using var mpi = new GuardedMpi([.. programs.Select(program => program.Source)]);
        Trial[] trials =
        [
            .. programs.Select(
                (program, index) =>
                    new Trial(
                        index,
                        program,
                        Claims.Of(
                            program.Source,
                            new Question { Sizes = new SizeRange(program.Size, program.Size), MostSurveyed = MostRanks }
                        )
                    )
            ),
        ];
        Job[] first = [.. trials.SelectMany(FirstJobs).DistinctBy(job => (job.Program, $"{job}"))];
        List<RealRun> runs = mpi.Run(first);
        Count("runs that crashed", first.Length - runs.Count);

        // One faulty run confirms an error, so only the others need more inputs.
        ILookup<int, RealRun> byProgram = runs.ToLookup(run => run.Job.Program);
        runs.AddRange(
            mpi.Run([
                .. from trial in trials
                where trial.Verdict == Verdict.Error && !byProgram[trial.Index].Any(run => run.IsFaulty)
                from input in s_inputs.Append((17 * trial.Program.Size) - 1).Append(16 * trial.Program.Size)
                select trial.At(trial.Program.Size, input),
            ])
        );
        runs.ForEach(run => Count($"runs: {run.Ending}"));
        byProgram = runs.ToLookup(run => run.Job.Program);
        foreach (Trial trial in trials)
        {
            Judge(trial, [.. byProgram[trial.Index]]);
        }
    }

    private static IEnumerable<Job> FirstJobs(Trial trial)
    {
        var dice = new Dice(trial.Program.Seed);
        int size = trial.Program.Size;

        // A sound program has no fault to find, so its runs only test the generator and the layer.
        int inputs =
            trial.Program.Slip is null ? 1
            : trial.Verdict == Verdict.Verified ? s_inputs.Length
            : 2;
        int start = dice.Below(s_inputs.Length);
        return Enumerable
            .Range(0, inputs)
            .Select(step => trial.At(size, s_inputs[(start + (7 * step)) % s_inputs.Length]))
            .Concat(
                from other in Enumerable.Range(2, MostRanks - 1)
                where other != size && trial.Program.Slip is not null && trial.Clears(other)
                from input in (int[])[1, dice.Between(2, 6), dice.Between(7, 24)]
                select trial.At(other, input)
            )
            .Concat(
                from finding in trial.Claims.Report?.Findings ?? []
                where finding is { Certain: true, Arguments: [var given] } && finding.N == size
                where int.TryParse(finding.Arguments!.Value[0], out int value) && value <= 1000
                select new Job(trial.Index, size, finding.Arguments!.Value[0])
            );
    }

    /// <summary>Whether a run keeps to an assumption. One that is no bound on the input excuses nothing.</summary>
    private static bool Respects(Job job, string assumption)
    {
        Match parts = Regex.Match(assumption, @"^(?:with N = (\d+), )?(.*) \(needed at .*\)$");
        if (!parts.Success || (parts.Groups[1].Success && parts.Groups[1].Value != $"{job.Size}"))
        {
            return true;
        }

        string condition = Regex.Replace(parts.Groups[2].Value, InputNames, job.Arguments[0]);
        condition = Regex.Replace(condition, @"\bN\b", $"{job.Size}").Replace("argc", "2");
        using var table = new DataTable();
        try
        {
            return table.Compute(
                condition.Replace("&&", "and").Replace("||", "or").Replace("==", "=").Replace("!=", "<>"),
                null
            )
                is not false;
        }
        catch (InvalidExpressionException)
        {
            return true;
        }
    }

    private static string? Problem(Trial trial, List<RealRun> runs)
    {
        if (trial.Claims.Report is not { } report)
        {
            return "the analysis crashed";
        }

        if (runs.Find(run => run.Ending == Ending.Stray || (trial.Program.Slip is null && run.IsFaulty)) is { } odd)
        {
            return $"the generator or the layer is wrong: {odd.Ending} {odd.Job}";
        }

        RealRun? refuting = runs.Find(run =>
            run.IsFaulty && trial.Clears(run.Job.Size) && report.Assumptions.All(each => Respects(run.Job, each))
        );
        if (refuting is not null)
        {
            return $"cleared, but {refuting.Ending} {refuting.Job}";
        }

        // No choice of inputs makes a race for a file show.
        bool isShown =
            trial.Program.Slip == MemoryParts.Race || runs.Exists(run => run.IsFaulty && run.Job.Size == report.N);
        return report.Verdict == Verdict.Error && !isShown ? "no run shows the error" : null;
    }

    private void Judge(Trial trial, List<RealRun> runs)
    {
        string kind =
            trial.Program.Slip is null ? "sound"
            : runs.Exists(run => run.IsFaulty && run.Job.Size == trial.Program.Size) ? "slipped, shown"
            : "slipped, not shown";
        Count($"{kind}: {trial.Verdict}");
        if (Problem(trial, runs) is { } problem)
        {
            Found.Add(
                new Disagreement(
                    $"seed {trial.Program.Seed} ({trial.Program.Slip ?? "sound"}, N = {trial.Program.Size})",
                    $"{problem}\n{trial.Claims.Text}",
                    trial.Program.Source
                )
            );
        }
    }

    private void Count(string what, int times = 1) => Tally[what] = Tally.GetValueOrDefault(what) + times;

    private sealed record Trial(int Index, DataProgram Program, Claims Claims)
    {
        public Verdict? Verdict => Claims.Report?.Verdict;

        public Job At(int size, int input) => new(Index, size, $"{input}");

        public bool Clears(int size) =>
            Claims.Report is { } report
            && (report.Sizes.Safe.Holds(size) || (size == report.N && report.Verdict == Findings.Verdict.Verified));
    }
}
