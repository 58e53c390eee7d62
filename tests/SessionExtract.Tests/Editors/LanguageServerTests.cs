using System.Text.Json.Nodes;
using SessionExtract.Limits;

namespace SessionExtract.Tests.Editors;

public sealed class LanguageServerTests : IDisposable
{
    private const string Share = """
        #include <mpi.h>
        #include "share.h"
        void share(int *value, int rank)
        {
            if (rank >= FIRST)
                /* é😀 */ MPI_Bcast(value, 1, MPI_INT, 0, MPI_COMM_WORLD);
        }

        """;

    private const string Header = "#define FIRST 1\nvoid share(int *value, int rank);\n";

    private readonly Scratch _scratch = new();

    public LanguageServerTests()
    {
        _scratch.Write("include/share.h", Header);
        _scratch.Write("src/main.c", "#include \"share.h\"\n" + Programs.Around("share(&size, rank);"));
        _scratch.Write("src/other.c", Programs.Clean);
        _scratch.Write("my lib/share.c", Share);
        _scratch.WriteDatabase(("src/other.c", ""), ("src/main.c", "-Iinclude"), ("my lib/share.c", "-Iinclude"));
    }

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void DiagnosticsFollowUnsavedSourcesAndHeaders()
    {
        using var editor = new EditorSession(_scratch);
        editor.Open("my lib/share.c");

        JsonNode error = Assert.Single(editor.Checked("my lib/share.c"), diagnostic =>
            (int)diagnostic!["severity"]! == 1
        )!;
        Assert.Equal("collective-mismatch", (string?)error["code"]);
        Assert.Equal("""{"line":5,"character":18}""", error["range"]!["start"]!.ToJsonString());
        Assert.Contains(error["relatedInformation"]!.AsArray(), note =>
            (string?)note!["location"]!["uri"] == editor.Address("src/main.c")
        );

        editor.Change("my lib/share.c", Share.Replace("FIRST", "", StringComparison.Ordinal));
        Assert.Equal(
            "not checked: expected expression",
            (string?)Assert.Single(editor.Checked("my lib/share.c"))!["message"]
        );

        editor.Change("my lib/share.c", Share);
        Assert.NotEmpty(editor.Checked("my lib/share.c"));

        editor.Change("include/share.h", Header.Replace('1', '0'));
        Assert.Empty(editor.Checked("my lib/share.c"));

        editor.Tell("textDocument/didClose", new { textDocument = new { uri = editor.Address("include/share.h") } });
        Assert.NotEmpty(editor.Checked("my lib/share.c"));

        Assert.Equal(-32601, (int)editor.Ask("textDocument/rename", new { })["error"]!["code"]!);
        Assert.Equal(-32602, (int)editor.Ask("textDocument/hover", new { textDocument = 3 })["error"]!["code"]!);
        editor.Ask("shutdown", new { });
        Assert.Equal(0, editor.Exit());
    }

    [Fact]
    public void InALargeProjectTheEditedFileAnswersFirst()
    {
        const string Part = "#include <mpi.h>\nvoid part(void) { int me; MPI_Comm_rank(MPI_COMM_WORLD, &me); }\n";
        string[] others = [.. Enumerable.Range(0, EditorLimits.FilesCheckedAtOnce).Select(i => $"big/other{i}.c")];
        Array.ForEach(others, name => _scratch.Write(name, "static int unused;\n"));
        _scratch.Write("big/main.c", "void part(void);\n" + Programs.Around("if (0) part();"));
        _scratch.Write("big/part.c", Part);
        using var editor = new EditorSession(_scratch, ["big/main.c", "big/part.c", .. others]);
        editor.Open("big/part.c");
        Assert.Empty(editor.Checked("big/part.c"));

        editor.Change(
            "big/part.c",
            Part.Replace("}", "if (me) MPI_Barrier(MPI_COMM_WORLD); }", StringComparison.Ordinal)
        );

        // Only the file alone shows a fault, since the program never calls the function.
        editor.Await(message => message["params"]?["diagnostics"] is JsonArray { Count: > 0 });
        Assert.Empty(editor.Checked("big/part.c"));
    }

    [Fact]
    public void HoveringOverACallShowsItsPartnersAndChecks()
    {
        _scratch.Write(
            "alone.c",
            Programs.Around(
                Programs
                    .Mismatch.Replace("float", "int", StringComparison.Ordinal)
                    .Replace("FLOAT", "INT", StringComparison.Ordinal)
            )
        );
        using var editor = new EditorSession(_scratch);
        editor.Open("alone.c");
        editor.Checked("alone.c");

        Assert.Contains(
            "sends from rank 0 to `MPI_Recv` at `alone.c:11` on rank 1",
            editor.Hover("alone.c", 9, 22),
            StringComparison.Ordinal
        );
        Assert.Matches(
            @"\*\*proved\*\*: .*`type-mismatch`",
            editor.Hover("alone.c", 9, 22) + editor.Hover("alone.c", 10, 22)
        );
        Assert.Null(editor.Hover("alone.c", 9, 9));
    }

    [Fact]
    public void TheFunctionLayerAnswersFirstAndOldFindingsMoveAlong()
    {
        using var editor = new EditorSession(_scratch);
        (int Line, int Severity) Next()
        {
            editor.Await(message => (string?)message["params"]?["uri"] == editor.Address("my lib/share.c"));
            JsonNode first = editor.Diagnostics("my lib/share.c")[0]!;
            return ((int)first["range"]!["start"]!["line"]!, (int)first["severity"]!);
        }

        editor.Open("my lib/share.c");
        Assert.Equal((5, 2), Next());
        Assert.Equal((5, 1), Next());
        Assert.Contains("mpi collective", editor.Hover("my lib/share.c", 2, 7), StringComparison.Ordinal);

        editor.Change("my lib/share.c", "\n\n" + Share);
        Assert.Equal((7, 1), Next());
    }

    [Fact]
    public void AFileWithoutMpiIsLeftAlone()
    {
        _scratch.Write("plain.c", "int twice(int x) { return 2 * x; }");
        using var editor = new EditorSession(_scratch);
        editor.Open("plain.c");

        Assert.Empty(editor.Checked("plain.c"));
    }

    [Fact]
    public void TheQuickFixSuppressesTheFinding()
    {
        string source = Programs.Around(Programs.Mismatch);
        _scratch.Write("alone.c", source);
        using var editor = new EditorSession(_scratch);
        editor.Open("alone.c");

        JsonArray diagnostics = editor.Checked("alone.c");
        JsonNode fix = editor.Ask(
            "textDocument/codeAction",
            new { textDocument = new { uri = editor.Address("alone.c") }, context = new { diagnostics } }
        )["result"]![0]!;
        JsonNode edit = fix["edit"]!["changes"]![editor.Address("alone.c")]![0]!;
        List<string> lines = [.. source.Split('\n').Select(line => line + "\n")];
        lines.Insert((int)edit["range"]!["start"]!["line"]!, (string)edit["newText"]!);
        editor.Change("alone.c", string.Concat(lines));

        Assert.Equal("type-mismatch", (string?)diagnostics[0]!["code"]);
        Assert.DoesNotContain(editor.Checked("alone.c"), left => (string?)left!["code"] == "type-mismatch");
    }

    /// <summary>Clang waits for ever on a header that is a pipe, so the check is surely under way.</summary>
    [Fact]
    public void ItSurvivesACheckThatCrashesOrCannotBeStopped()
    {
        Tool.Require(_scratch.Root, "mkfifo", "pipe.h");
        _scratch.Write("src/other.c", "#include \"../pipe.h\"\n" + Programs.Clean);
        using var editor = new EditorSession(_scratch, "src/other.c");
        editor.Open("src/other.c");

        editor.Checker().Kill();
        editor.Await(message => (string?)message["method"] == "window/showMessage");
        editor.Tell("textDocument/didSave", new { textDocument = new { uri = editor.Address("src/other.c") } });

        // Opening the pipe's other end returns once Clang has opened it.
        using var pipe = new FileStream(
            _scratch.PathOf("pipe.h"),
            FileMode.Open,
            FileAccess.Write,
            FileShare.ReadWrite
        );
        editor.Change("src/other.c", Programs.Deadlock);

        Assert.Equal("deadlock", (string?)editor.Checked("src/other.c")[0]!["code"]);
    }

    /// <summary>Neovim is set up with the lines of the manual.</summary>
    [ExternalFact]
    public void NeovimShowsADiagnosticAndLosesItAfterTheFix()
    {
        _scratch.Write("init.lua", Assert.Single(Markdown.BlocksOf("docs/editors.md", "lua")));
        _scratch.Write(
            "drive.lua",
            """
            local function errors() return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR }) end
            vim.wait(120000, function() return #errors() > 0 end)
            for _, found in ipairs(errors()) do io.write(found.lnum + 1, ' ', found.code, '\n') end
            vim.cmd('5s/FIRST/0/')
            vim.wait(120000, function() return #vim.diagnostic.get() == 0 end)
            io.write(#vim.diagnostic.get(), ' left\n')
            """
        );

        CliResult result = _scratch.Bash(
            "export HOME=$PWD; nvim --headless -n -i NONE -u init.lua 'my lib/share.c' -c 'luafile drive.lua' -c "
                + "'qa!' </dev/null"
        );

        Assert.Equal("6 collective-mismatch\n0 left\n", result.Output);
    }
}
