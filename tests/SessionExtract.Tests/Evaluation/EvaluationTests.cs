using SessionExtract.Evaluation;
using SessionExtract.Terms;
using SessionExtract.Tests.Differential;
using SessionExtract.Trees;

namespace SessionExtract.Tests.Evaluation;

/// <summary>
/// The programs in the folder beside this check C's rules and its library's. The traversal must know that each check
/// holds.
/// </summary>
public class EvaluationTests
{
    private static readonly string s_folder = Repository.PathOf(
        "tests",
        "SessionExtract.Tests",
        "Evaluation",
        "Programs"
    );

    private static readonly Setting[] s_settings =
    [
        .. from size in new[] { 1, 2, 6 }
        from rank in Enumerable.Range(0, size)
        select new Setting(rank, size, "4", "go"),
    ];

    public static TheoryData<string> Names =>
        [.. Directory.GetFiles(s_folder, "*.c").Select(path => Path.GetFileName(path)).Order()];

    [Theory]
    [MemberData(nameof(Names))]
    public void EveryCheckIsKnownToHold(string name) => RankWalk.With(Source(name), traverser =>
        {
            foreach (Setting setting in s_settings)
            {
                foreach (
                    EvaluationOptions options in (EvaluationOptions[])
                        [new(), new() { Size = setting.Size, Arguments = [.. setting.Arguments] }]
                )
                {
                    CommTree tree = traverser.Build(options);
                    RankWalk walk = RankWalk.Of(tree, setting);
                    Assert.True(
                        walk.IsComplete && walk.Tags.Count > 0,
                        $"{setting} does not reach the end of\n{CommTreePrinter.Print(tree)}"
                    );
                    Assert.Equal(
                        "",
                        string.Join(
                            "\n",
                            walk.Tags.Where(tag => tag != Term.Zero)
                                .Select(tag => $"as {setting} (N {options.Size}), line {tag}")
                        )
                    );
                }
            }

            return true;
        });

    [ExternalTheory]
    [MemberData(nameof(Names))]
    public void EveryCheckHoldsWhenCompiled(string name) =>
        Assert.All(Native.Tags([Source(name)], s_settings.Select(setting => (0, setting))), tags =>
            Assert.Equal([0], tags!.Distinct())
        );

    private static string Source(string name) =>
        File.ReadAllText(Path.Combine(s_folder, name))
            .Replace("\"check.h\"", $"\"{Path.Combine(s_folder, "check.h")}\"", StringComparison.Ordinal);
}
