using System.Text.RegularExpressions;
using SessionExtract.Engine.States;
using SessionExtract.Evaluation;
using SessionExtract.FrontEnd;
using SessionExtract.Ir;
using SessionExtract.Libraries;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;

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
                row.Parameters.Length,
                row.Form == CallForm.Blocking ? 0 : each.Parameters.Length,
                each.Parameters.Length
            );
            foreach ((ArgKind kind, string parameter) in row.Parameters.Select(one => one.Kind).Zip(each.Parameters))
            {
                Assert.Matches(
                    kind switch
                    {
                        ArgKind.Communicator => @"^MPI_Comm \w",
                        ArgKind.Group => @"^MPI_Group \w",
                        ArgKind.Datatype or ArgKind.CommittedDatatype => @"^MPI_Datatype \w+$",
                        ArgKind.Operator => @"^MPI_Op \w",
                        ArgKind.Window => @"^MPI_Win \w",
                        ArgKind.File => @"^MPI_File \w",
                        ArgKind.Info => @"^MPI_Info \w",
                        ArgKind.Count => @"^(int|MPI_Count|MPI_Aint) \w+$",
                        ArgKind.Unchecked => "",
                        _ => @"[*\[]",
                    },
                    parameter
                );
            }
        });

    // A model that asks for a parameter which its row lacks would fail only when a program calls it.
    [Fact]
    public void EveryModelFindsItsParameters() => Assert.All(Declared.Chunk(100), some =>
        {
            static string Argument(string parameter) =>
                parameter.AsSpan().ContainsAny('*', '[')
                    ? "(void *)calloc(8, 8)"
                    : parameter.Split(' ')[0] switch
                    {
                        "MPI_Comm" => "MPI_COMM_WORLD",
                        "MPI_Datatype" => "MPI_INT",
                        _ => "1",
                    };
            IEnumerable<string> calls = some.Select(
                (each, number) =>
                    $"if (argc == {number + 1}) {each.Name}("
                    + string.Join(
                        ", ",
                        each.Parameters.Where(parameter => parameter is not ("void" or "...")).Select(Argument)
                    )
                    + ");"
            );
            CProgram program = CFrontEnd.LoadText(Programs.Around(string.Join("\nelse ", calls)));
            using var store = TermStore.Open();
            Assert.NotEmpty(
                new TreeBuilder(program, KnownLibraries.Models()).Build(new EvaluationOptions { Size = 2 }).Nodes
            );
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
