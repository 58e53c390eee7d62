using System.Text.RegularExpressions;
using SessionExtract.Mpi;
using SessionExtract.Traversal.MpiCalls;

namespace SessionExtract.Tests.Mpi;

public sealed partial class FunctionTableTests
{
    private const string ListHeading = "<!-- The rest is generated from the table of functions. -->\n";

    private static readonly string s_header = File.ReadAllText(
        Repository.PathOf("src", "SessionExtract", "FrontEnd", "Headers", "mpi", "mpi.h")
    );

    private static IEnumerable<(string Name, string[] Parameters)> Declared =>
        Prototype()
            .Matches(s_header)
            .Select(match => (match.Groups[1].Value, match.Groups[2].Value.Split(',', StringSplitOptions.TrimEntries)));

    [Fact]
    public void EveryDeclaredFunctionHasARow() =>
        Assert.Equal(
            MpiFunctions.All.Select(row => row.Name).Where(name => name != "DUP_FN").Order(),
            Declared.Select(each => MpiFunctions.Find(each.Name)!.Name).Distinct().Order()
        );

    [Fact]
    public void SignaturesFitThePrototypes() => Assert.All(Declared, each =>
        {
            MpiFunction row = MpiFunctions.Find(each.Name)!;
            Assert.InRange(
                row.Signature.Length,
                row.Form == Form.Blocking ? 0 : each.Parameters.Length,
                each.Parameters.Length
            );
            foreach ((char kind, string parameter) in row.Signature.Zip(each.Parameters))
            {
                Assert.Matches(
                    kind switch
                    {
                        'c' => @"^MPI_Comm \w",
                        'g' => @"^MPI_Group \w",
                        'd' or 't' => @"^MPI_Datatype \w+$",
                        'o' => @"^MPI_Op \w",
                        'w' => @"^MPI_Win \w",
                        'f' => @"^MPI_File \w",
                        'n' => @"^(int|MPI_Count|MPI_Aint) \w+$",
                        '.' => "",
                        _ => @"[*\[]",
                    },
                    parameter
                );
            }
        });

    [Fact]
    public void PredefinedDatatypesHaveTheHeadersValues() =>
        Assert.All(BasicType.All, type =>
            Assert.Matches($@"#define {type.Name}(_INT)? \(\(MPI_Datatype\)0x{(uint)type.Handle:x8}\)", s_header)
        );

    [Fact]
    public void TheManualListsTheTable()
    {
        string page = File.ReadAllText(Repository.PathOf("docs", "mpi.md")).ReplaceLineEndings("\n");
        IEnumerable<string> topics = MpiFunctions
            .All.GroupBy(row => row.Topic)
            .Select(topic =>
                $"\n### {topic.Key}\n\n"
                + string.Concat(
                    topic
                        .GroupBy(row => row.Support)
                        .OrderBy(rows => rows.Key)
                        .Select(rows =>
                            $"- **{rows.Key}:** "
                            + $"{string.Join(", ", rows.Select(row => row.Name).Order(StringComparer.Ordinal))}\n"
                        )
                )
            );

        Repository.AssertGenerated(
            "docs/mpi.md",
            page[..page.IndexOf(ListHeading, StringComparison.Ordinal)] + ListHeading + string.Concat(topics)
        );
    }

    [GeneratedRegex(@"^(?!typedef)\w+ (MPI_\w+)\(([^;]*)\);", RegexOptions.Multiline)]
    private static partial Regex Prototype();
}
