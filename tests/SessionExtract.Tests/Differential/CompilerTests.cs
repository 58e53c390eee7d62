using SessionExtract.Evaluation;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;
using Xunit.Abstractions;

namespace SessionExtract.Tests.Differential;

/// <summary>Compares what the traversal makes of generated computations with what gcc does.</summary>
public class CompilerTests(ITestOutputHelper output)
{
    private const int Batch = 100;
    private const int CxxBatch = 20;

    private static readonly Setting[] s_settings =
    [
        .. from job in new[]
        {
            (Size: 1, Input: "0"),
            (Size: 2, Input: "-3"),
            (Size: 3, Input: "4"),
            (Size: 5, Input: "1"),
            (Size: 5, Input: "9"),
        }
        from rank in Enumerable.Range(0, job.Size)
        select new Setting(rank, job.Size, job.Input),
    ];

    private int _values;
    private int _known;

    [ExternalFact]
    public void ValuesAreThoseOfTheCompiledProgram() =>
        CompareAll(Batch, seed => new ComputingProgram(seed).Generate(), Native.Tags, "main.c");

    [ExternalFact]
    public void ObjectsLiveAndDieAsInTheCompiledProgram() =>
        CompareAll(CxxBatch, seed => new ObjectProgram(seed).Generate(), Native.CxxTags, "main.cpp");

    private void CompareAll(
        int batch,
        Func<int, string> generate,
        Func<IReadOnlyList<string>, IEnumerable<(int, Setting)>, long[]?[]> run,
        string path
    )
    {
        var found = new List<Disagreement>();
        foreach (int[] seeds in Seeds.Take(batch).Chunk(batch))
        {
            string[] sources = [.. seeds.Select(generate)];
            long[]?[][] tags =
            [
                .. run(sources, sources.SelectMany((_, index) => s_settings.Select(setting => (index, setting))))
                    .Chunk(s_settings.Length),
            ];
            foreach ((int seed, string source, long[]?[] expected) in seeds.Zip(sources, tags))
            {
                if (
                    RankWalk.With(
                        source,
                        traverser => Compare(traverser, null, expected) ?? Compare(traverser, 5, expected),
                        path
                    ) is
                    { } problem
                )
                {
                    found.Add(new Disagreement($"seed {seed}", problem, source));
                }
            }
        }

        output.WriteLine($"{_known} of {_values} values were known");
        Seeds.AssertNone(found);
        Assert.True(_known > _values / 2, "too little was known for the comparison to mean anything");
    }

    private string? Compare(TreeBuilder traverser, int? size, long[]?[] expected)
    {
        try
        {
            CommTree tree = traverser.Build(new EvaluationOptions { Size = size });
            var unknowns = new Dictionary<(int, string, Term), long>();
            return
                s_settings
                    .Zip(expected)
                    .Where(run => run.Second is not null && run.First.Size == (size ?? run.First.Size))
                    .Select(run => Compare(RankWalk.Of(tree, run.First), run.First, run.Second!, unknowns))
                    .FirstOrDefault(problem => problem is not null)
                    is { } problem
                ? $"{problem}\n{CommTreePrinter.Print(tree)}"
                : null;
        }
        catch (GaveUpException)
        {
            _values += expected.Sum(tags => tags?.Length ?? 0);
            return null;
        }
        catch (Exception problem) when (problem is not OutOfMemoryException)
        {
            return $"{problem}";
        }
    }

    // A value may stay unknown, but one term must then be one value: that is how ranks are known to agree.
    private string? Compare(
        RankWalk walk,
        Setting setting,
        long[] expected,
        Dictionary<(int, string, Term), long> unknowns
    )
    {
        _values += expected.Length;
        foreach ((int index, (Term tag, long real)) in walk.Tags.Zip(expected).Index())
        {
            _known += tag.IsInt ? 1 : 0;
            (int, string, Term) key = (setting.Size, setting.Arguments[0], tag);
            if (real < tag.Min || real > tag.Max || (!unknowns.TryAdd(key, real) && unknowns[key] != real))
            {
                return $"as {setting}, value {index} is {real}, not {tag}";
            }
        }

        return walk.Tags.Count > expected.Length || (walk.IsComplete && walk.Tags.Count < expected.Length)
            ? $"as {setting}, there are {expected.Length} values, not {walk.Tags.Count}"
            : null;
    }
}
