using System.Text.RegularExpressions;

namespace SessionExtract.Tests;

/// <summary>Data flows one way through the stages, and each outside dependency has one door.</summary>
public sealed partial class ArchitectureTests
{
    /// <summary>Every folder of the library, with the earlier ones that it may use.</summary>
    private static readonly OrderedDictionary<string, string[]> s_stages = new()
    {
        ["Graphs"] = [],
        ["Limits"] = [],
        ["Ir"] = [],
        ["Findings"] = ["Ir"],
        ["FrontEnd"] = ["Limits", "Ir", "Findings"],
        ["Terms"] = ["Ir"],
        ["Solver"] = ["Findings", "Terms"],
        ["Pabble"] = ["Findings", "Terms", "Solver"],
        ["Trees"] = ["Ir", "Findings", "Terms"],
        ["Mpi"] = ["Ir", "Findings", "Terms", "Trees"],
        ["Traversal"] = ["Ir", "Findings", "Terms", "Solver", "Trees", "Mpi"],
        ["Simulation"] = ["Ir", "Findings", "Terms", "Solver", "Trees", "Mpi"],
        ["Conformance"] = ["Ir", "Findings", "Terms", "Solver", "Pabble", "Trees", "Mpi", "Simulation"],
        ["Synthesis"] = ["Ir", "Findings", "Terms", "Solver", "Pabble", "Trees", "Mpi", "Simulation", "Conformance"],
        ["Proof"] =
        [
            "Ir",
            "Findings",
            "Terms",
            "Solver",
            "Pabble",
            "Trees",
            "Mpi",
            "Simulation",
            "Conformance",
            "Synthesis",
        ],
        ["Pipeline"] =
        [
            "Ir",
            "Findings",
            "Terms",
            "Solver",
            "Pabble",
            "Trees",
            "Mpi",
            "Traversal",
            "Simulation",
            "Conformance",
            "Synthesis",
            "Proof",
        ],
        ["Reports"] = ["Ir", "Findings", "Pabble"],
        ["Api"] = ["Ir", "Findings", "FrontEnd", "Pipeline", "Reports"],
    };

    /// <summary>The folders that any other may use.</summary>
    private static readonly string[] s_shared = ["Graphs", "Limits"];

    private static string Library => Repository.PathOf("src", "SessionExtract");

    [Fact]
    public void EveryFolderIsAStageThatUsesOnlyEarlierOnes()
    {
        Assert.Equal(
            s_stages.Keys.Order(),
            Directory.GetDirectories(Library).Select(Path.GetFileName).Except(["bin", "obj"]).Order()
        );
        Assert.All(s_stages, stage =>
            Assert.All(stage.Value, used => Assert.True(s_stages.IndexOf(used) < s_stages.IndexOf(stage.Key)))
        );
    }

    [Fact]
    public void StagesKeepToTheirDependencies() =>
        Assert.Empty(
            from file in Files()
            from used in StageName().Matches(file.Text).Select(match => match.Groups[1].Value).Distinct()
            where
                s_stages.ContainsKey(used)
                && used != file.Stage
                && !s_shared.Contains(used)
                && !s_stages[file.Stage].Contains(used)
            select $"{file.Name} uses {used}"
        );

    [Theory]
    [InlineData(@"\bClangSharp\b", "FrontEnd")]
    [InlineData(@"\bQuikGraph\b", "Graphs")]
    [InlineData(@"\bMicrosoft\.Z3\b", "Solver")]
    [InlineData(
        @"(?<![.\w])(File\.(Read|Write|Open|Create|Exists|Delete)|Directory\.[A-Z]"
            + @"|new (FileStream|FileInfo|DirectoryInfo)\b)",
        "FrontEnd",
        "Api"
    )]
    [InlineData(@"\bConsole\.")]
    public void OnlyItsOwnerUses(string pattern, params string[] owners) =>
        Assert.Empty(
            Files()
                .Where(file => !owners.Contains(file.Stage) && Regex.IsMatch(file.Text, pattern))
                .Select(file => file.Name)
        );

    private static IEnumerable<(string Stage, string Name, string Text)> Files() =>
        from stage in s_stages.Keys
        from path in Directory.GetFiles(Path.Combine(Library, stage), "*.cs", SearchOption.AllDirectories)
        select (stage, Path.GetRelativePath(Library, path), File.ReadAllText(path));

    [GeneratedRegex(@"\bSessionExtract\.(\w+)")]
    private static partial Regex StageName();
}
