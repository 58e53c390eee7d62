using System.Text;
using SessionExtract.Engine.States;
using SessionExtract.Ir;
using SessionExtract.Tests.FrontEnd;
using SessionExtract.Tests.Pabble;

namespace SessionExtract.Tests.Commands;

/// <summary>Each kind of input gives the same result however an editor saved it.</summary>
public sealed class SavedFileTests : IDisposable
{
    private static readonly Dictionary<string, Func<string, byte[]>> s_forms = new()
    {
        ["plain"] = Encoding.UTF8.GetBytes,
        ["CRLF"] = text => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r\n")),
        ["byte-order mark"] = text => [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(text)],
        ["Latin-1"] = Encoding.Latin1.GetBytes,
        ["UTF-16"] = text => [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)],
        ["tabs"] = text => Encoding.UTF8.GetBytes(text.Replace("\n ", "\n\t", StringComparison.Ordinal)),
        ["no final newline"] = text => Encoding.UTF8.GetBytes(text.TrimEnd()),
    };

    private readonly Scratch _scratch = new();

    public static TheoryData<string> Forms => [.. s_forms.Keys];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Forms))]
    public void CFilesKeepTheirColumns(string form)
    {
        Save(form, "main.c", "/* é */ int main() { first();\n#define CALL \\\n second\n /* ü */ CALL(); }\n");

        CProgram program = Lowered.Files(_scratch, ["main.c"]);

        Assert.Equal(
            [(1, 22, 5), (4, 10, 4)],
            program.All<Call>().Select(call => (call.Span.Line, call.Span.Column, call.Span.Length))
        );
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void ProtocolsReadAlike(string form)
    {
        Save("plain", "plain.scr", "// é\n" + Samples.Mesh);
        Save(form, "saved.scr", "// é\n" + Samples.Mesh);
        Save(form, "bad.scr", "/* é */ const N = ;\n");

        Assert.Equal(_scratch.Run("pabble", "project", "plain.scr"), _scratch.Run("pabble", "project", "saved.scr"));
        Assert.StartsWith(
            "bad.scr:1:19: error: ",
            _scratch.Run("pabble", "check", "bad.scr").Error,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void HintsDatabasesAndResponseFilesReadAlike(string form)
    {
        _scratch.Write("größe 1/main.c", "int main() { return SIZE; }");
        Save(form, "hints.toml", "version = 1 # é\n files = [\"größe 1/main.c\"]\nflags = [\"-DSIZE=3\"]\n");
        Save(form, "compile_commands.json", "[\n {\"file\": \"größe 1/main.c\", \"command\": \"cc -DSIZE=3\"}\n]\n");
        Save(form, "words", "'größe 1/main.c' # é\n -DSIZE=3\n");
        var expected = new CliResult(0, "function main()\nb0:\n  return SIZE\n", "");

        Assert.Equal(expected, _scratch.Run("--dump", "ir", "--hints", "hints.toml"));
        Assert.Equal(expected, _scratch.Run("--dump", "ir", "-p", "."));
        Assert.Equal(expected, _scratch.Run("--dump", "ir", "@words"));
    }

    [Fact]
    public void AFileIsReadOnceHoweverOftenItIsNamed()
    {
        _scratch.Write("real/main.c", "int main() { return 3; }");
        File.CreateSymbolicLink(_scratch.PathOf("link.c"), "real/main.c");
        Directory.CreateSymbolicLink(_scratch.PathOf("linked"), "real");

        CliResult result = _scratch.Run(
            "--dump",
            "ir",
            "real/main.c",
            "real/../real/main.c",
            "link.c",
            "linked/main.c"
        );

        Assert.Equal(new CliResult(0, "function main()\nb0:\n  return 3\n", ""), result);
    }

    [Theory]
    [InlineData("my-ring.c")]
    [InlineData("protocol.c")]
    [InlineData("2 größe.c")]
    public void AnyNameGivesAWellFormedProtocol(string file)
    {
        _scratch.Write(
            file,
            Programs.Around(
                """
                enum { from = 1 };
                for (int role = 0, choice = atoi(argv[1]); role < choice; role++) {
                    if (rank == 0) MPI_Send(&size, 1, MPI_INT, 1, from, MPI_COMM_WORLD);
                    if (rank == 1) MPI_Recv(&size, 1, MPI_INT, 0, from, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
                }
                """
            )
        );

        Assert.Equal(0, _scratch.Run(file, "-n", "2", "-o", "out.scr").ExitCode);
        Assert.Equal(new CliResult(0, "", "out.scr is well-formed\n"), _scratch.Run("pabble", "check", "out.scr"));
    }

    private void Save(string form, string name, string text) =>
        File.WriteAllBytes(_scratch.PathOf(name), s_forms[form](text));
}
