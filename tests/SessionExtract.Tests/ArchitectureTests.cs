using System.Text.RegularExpressions;
using SessionExtract.Engine.States;

namespace SessionExtract.Tests;

/// <summary>Data flows one way through the layers, and each outside dependency has one door.</summary>
public sealed partial class ArchitectureTests
{
    private const int MostLinesOfClass = 520;
    private const string Shared = "Limits Graphs";
    private const string Core = "Ir Findings Terms Solver Trees Checks";

    /// <summary>
    /// Every folder of the library, with the earlier ones that it may use. A name covers its subfolders, unless they
    /// have a line of their own.
    /// </summary>
    private static readonly OrderedDictionary<string, string> s_layers = new()
    {
        ["Limits"] = "",
        ["Graphs"] = "",
        ["Ir"] = "",
        ["Findings"] = "Ir",
        ["FrontEnd"] = "Ir Findings",
        ["Summaries"] = "Ir Findings",
        ["Terms"] = "Ir",
        ["Solver"] = "Findings Terms",
        ["Pabble"] = "Findings Terms Solver",
        ["Trees"] = "Ir Findings Terms",
        ["Checks"] = "Ir Findings Terms Trees",
        ["Evaluation"] = Core,
        ["Engine.Scripts"] = Core,
        ["Engine"] = $"{Core} Engine.Scripts",
        ["Engine.Searching"] = $"{Core} Engine.Scripts Engine",
        ["Engine.Simulation"] = $"{Core} Engine.Scripts Engine Engine.Searching",
        ["Interleaving"] = "Ir Findings Checks",
        ["Libraries.Posix"] = "Ir Findings Interleaving",
        ["Libraries.Mca"] = "Ir Findings Evaluation Interleaving Libraries.Posix",
        ["Libraries.Mcapi"] = "Ir Findings Interleaving Libraries.Mca",
        ["Libraries.Mrapi"] = "Ir Findings Interleaving Libraries.Posix Libraries.Mca",
        ["Libraries.C"] = $"{Core} Summaries Evaluation",
        ["Libraries.Cxx"] = $"{Core} Summaries Evaluation Libraries.C",
        ["Libraries.Mpi.Handles"] = Core,
        ["Libraries.OpenMp"] = "Ir Interleaving Libraries.Posix",
        ["Libraries.ThreadedMpi"] = "Ir Findings Checks Interleaving Libraries.Posix Libraries.Mpi.Handles",
        ["Libraries.Mpi"] = $"{Core} Summaries Evaluation Libraries.C Libraries.Mpi.Handles",
        ["Libraries"] =
            $"{Core} Interleaving Libraries.OpenMp Libraries.ThreadedMpi Libraries.Posix Libraries.Mca Libraries.Mcapi "
            + "Libraries.Mrapi Summaries Evaluation Libraries.C Libraries.Cxx Libraries.Mpi Libraries.Mpi.Handles",
        ["Conformance"] = $"{Core} Pabble Engine Engine.Simulation Libraries.Mpi.Handles",
        ["Synthesis"] = $"{Core} Interleaving Pabble Engine Engine.Simulation Libraries.Mpi.Handles Conformance",
        ["Proof"] = $"{Core} Pabble Engine Engine.Simulation Libraries.Mpi.Handles Conformance Synthesis",
        ["Pipeline"] =
            $"{Core} Interleaving Summaries Pabble Evaluation Engine Engine.Simulation Libraries "
            + "Conformance Synthesis Proof",
        ["Reports"] = "Ir Findings Checks Pabble",
        ["Api"] = "Ir Findings Checks FrontEnd Pipeline Reports",
    };

    private static readonly SourceFile[] s_files = [.. ReadFiles()];

    [Fact]
    public void LayersUseOnlyEarlierOnes() =>
        Assert.All(s_layers.Keys, layer =>
            Assert.All(Allowed(layer).Except(Shared.Split(' ')), used =>
                Assert.InRange(s_layers.IndexOf(used), 0, s_layers.IndexOf(layer) - 1)
            )
        );

    [Fact]
    public void FilesKeepToTheirLayers() =>
        Assert.Empty(
            from file in s_files
            from used in Namespace().Matches(file.Text).Select(match => LayerOf(match.Groups[1].Value)).Distinct()
            where file.Layer is null || (used is not null && used != file.Layer && !Allowed(file.Layer).Contains(used))
            select $"{file.Name} uses {used}"
        );

    // C# finds the types of an enclosing namespace without a 'using', which the test above would not see.
    [Fact]
    public void NoFileReachesUpToALayerThatItMayNotUse() =>
        Assert.Empty(
            from file in s_files
            from above in s_files
            where
                file.Folder.StartsWith($"{above.Folder}.", StringComparison.Ordinal)
                && above.Layer != file.Layer
                && !Allowed(file.Layer!).Contains(above.Layer)
            from type in TypesIn(above)
            where Regex.IsMatch(Comment().Replace(file.Text, ""), $@"\b{type}\b")
            select $"{file.Name} uses {type}"
        );

    [Fact]
    public void NamespacesFollowFolders() =>
        Assert.All(s_files, file =>
            Assert.Contains($"namespace SessionExtract.{file.Folder};", file.Text, StringComparison.Ordinal)
        );

    [Fact]
    public void TheEvaluatorAndTheEngineNameNoLibrary() =>
        Assert.Empty(
            s_files
                .Where(file =>
                    file.Folder.Split('.')[0] is "Evaluation" or "Engine" or "Interleaving" or "Summaries"
                    && Regex.IsMatch(file.Text, @"MPI|Mpi(?![a-z])|(?i:m[cr]api|pthread)")
                )
                .Select(file => file.Name)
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
            s_files
                .Where(file => !owners.Contains(file.Layer) && Regex.IsMatch(file.Text, pattern))
                .Select(file => file.Name)
        );

    [Fact]
    public void NoTwoTypesShareAName() =>
        Assert.Empty(
            s_files.SelectMany(TypesIn).CountBy(name => name).Where(each => each.Value > 1).Select(each => each.Key)
        );

    [Fact]
    public void NoClassIsLong() =>
        Assert.Empty(
            from file in s_files
            from type in TopLevelBody().Matches(file.Text)
            where type.Value.Count('\n') > MostLinesOfClass
            select file.Name
        );

    private static string[] Allowed(string layer) =>
        $"{Shared} {s_layers[layer]}".Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static string? LayerOf(string space) =>
        s_layers
            .Keys.Where(layer => $"{space}.".StartsWith($"{layer}.", StringComparison.Ordinal))
            .MaxBy(layer => layer.Length);

    // A type that is spread over partial files counts once for each.
    private static IEnumerable<string> TypesIn(SourceFile file) =>
        TypeName().Matches(file.Text).Select(match => match.Groups[1].Value);

    private static IEnumerable<SourceFile> ReadFiles()
    {
        string library = Repository.PathOf("src", "SessionExtract");
        return from path in Directory.GetFiles(library, "*.cs", SearchOption.AllDirectories)
            let name = Path.GetRelativePath(library, path)
            let folder = Path.GetDirectoryName(name)!.Replace(Path.DirectorySeparatorChar, '.')
            where folder.Split('.')[0] is not ("bin" or "obj")
            select new SourceFile(name, folder, LayerOf(folder), File.ReadAllText(path));
    }

    [GeneratedRegex(@"\bSessionExtract\.([\w.]+)")]
    private static partial Regex Namespace();

    [GeneratedRegex(
        @"^ *(?:public|internal|private) [a-z ]*?(?:record struct|class|record|struct|enum|interface) (\w+)",
        RegexOptions.Multiline
    )]
    private static partial Regex TypeName();

    [GeneratedRegex(@"^\{$.*?^\}$", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex TopLevelBody();

    [GeneratedRegex("//.*")]
    private static partial Regex Comment();

    private sealed record SourceFile(string Name, string Folder, string? Layer, string Text);
}
