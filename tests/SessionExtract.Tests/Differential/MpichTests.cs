using SessionExtract.Findings;
using SessionExtract.Pipeline;
using Xunit.Abstractions;

namespace SessionExtract.Tests.Differential;

/// <summary>Holds verdicts, sets of process counts and protocols against runs under MPICH.</summary>
public class MpichTests(ITestOutputHelper output)
{
    private const int Batch = 40;
    private const int MostRanks = 5;

    private readonly SortedDictionary<string, int> _tally = [];
    private readonly List<Disagreement> _found = [];

    [ExternalFact]
    public void GeneratedProgramsRunAsReported()
    {
        foreach (int[] seeds in Seeds.Take(Batch).Chunk(Batch))
        {
            CommunicatingProgram[] programs = [.. seeds.Select(seed => new CommunicatingProgram(seed))];
            Claims[] claims =
            [
                .. programs.Zip(seeds, (program, seed) => Claims.Of(program.Generate(), At(2 + (seed % 3)))),
            ];
            List<RealRun> runs = LoggedMpi.Run(
                [.. claims.Select(each => each.Source)],
                [.. claims.SelectMany(Jobs)],
                seconds: 300
            );
            foreach ((int index, Claims each) in claims.Index())
            {
                Judge(
                    $"seed {seeds[index]}",
                    each,
                    runs.FindAll(run => run.Job.Program == index),
                    programs[index].HasFewInputs
                );
            }
        }

        Conclude();
    }

    [ExternalFact]
    public void MutantsOfTheCorpusRunAsReported()
    {
        foreach (int seed in Seeds.Take(Batch))
        {
            (string name, string source) = Mutants.Make(seed);
            int size = 2 + (seed % 3);
            try
            {
                // These programs have globals, so each needs a job to itself.
                Claims claims = Claims.Of(source, At(size) with { Arguments = ["3"] });
                bool hasOtherInputs = Array.Exists(["rand", "time(", "scanf", "fopen"], word =>
                    source.Contains(word, StringComparison.Ordinal)
                );
                Judge(
                    $"seed {seed} ({name})",
                    claims,
                    LoggedMpi.Run([source], [new Job(0, size, "3")], seconds: 10),
                    !hasOtherInputs
                );
            }
            catch (InputException)
            {
                Count("not C");
            }
        }

        Conclude();
    }

    private static Question At(int size) => new() { Sizes = new SizeRange(size, size) };

    // Only the runs that could show a claim to be false.
    private static IEnumerable<Job> Jobs(Claims claims, int index)
    {
        int[] inputs = claims.Source.Contains("argv[", StringComparison.Ordinal)
            ? [.. Enumerable.Range(0, CommunicatingProgram.MostInput + 1), CommunicatingProgram.LargeInput]
            : [0];
        IEnumerable<Job> tried =
            from size in Enumerable.Range(1, MostRanks)
            where
                claims.Report is { } report
                && (
                    size == report.N
                    || report.Sizes.Safe.Any(range => range.Contains(size))
                    || claims.Hangs.Any(finding => finding.N == size)
                )
            from input in inputs
            where
                size == claims.Report!.N
                || claims.Hangs.Any(finding => finding.N == size)
                || (input + size) % 2 == 0
                || inputs.Length == 1
            select new Job(index, size, $"{input}");
        return tried
            .Concat(
                claims
                    .Hangs.Where(finding => finding is { N: <= MostRanks, Arguments.Length: > 0 })
                    .Select(finding => new Job(index, finding.N, [.. finding.Arguments!.Value]))
            )
            .DistinctBy(job => $"{job}");
    }

    private void Judge(string name, Claims claims, List<RealRun> runs, bool areAllInputs)
    {
        Count(claims.Report is { } report ? $"{report.Verdict}{(report.Sizes.Proved ? ", proved" : "")}" : "crashed");
        runs.ForEach(run => Count($"runs: {run.Ending}"));
        if (claims.Report?.Verdict == Verdict.Inconclusive)
        {
            output.WriteLine(
                $"{name} is inconclusive: "
                    + $"{claims.Report.Findings.FirstOrDefault()?.Message ?? string.Join("; ", claims.Report.Remarks)}"
            );
        }

        // What a faulty run leaves behind in the library can upset a later one, so a disagreement must show in a fresh
        // job too.
        List<RealRun> Afresh(RealRun run) =>
            LoggedMpi.Run([claims.Source], [run.Job with { Program = 0 }], seconds: 60);
        if (
            claims.Refute(runs, areAllInputs) is not null
            && claims.Refute([.. runs.SelectMany(Afresh)], areAllInputs) is { } problem
        )
        {
            _found.Add(new Disagreement(name, $"{problem}\n{claims.Text}", claims.Source));
        }
    }

    private void Count(string what) => _tally[what] = _tally.GetValueOrDefault(what) + 1;

    private void Conclude()
    {
        output.WriteLine(string.Join('\n', _tally.Select(each => $"{each.Value, 6} {each.Key}")));
        Seeds.AssertNone(_found);
        Assert.Contains("runs: Complete", _tally.Keys);
        Assert.Contains("runs: Stuck", _tally.Keys);
    }
}
