using System.Text.RegularExpressions;

namespace SessionExtract.Tests.Docs;

/// <summary>The pre-commit hooks and the GitHub Action, on a project that has an old finding.</summary>
public sealed class HookTests : IDisposable
{
    private const string Git = """
        set -e
        export HOME=$PWD GIT_CONFIG_NOSYSTEM=1
        export GIT_AUTHOR_NAME=test GIT_COMMITTER_NAME=test EMAIL=test@localhost

        """;

    private const string Stuck = "if (rank == 0) MPI_Ssend(&size, 1, MPI_INT, 0, 9, MPI_COMM_WORLD);";

    private readonly Scratch _scratch = new();

    public HookTests()
    {
        _scratch.Write("project/src/main.c", Programs.Around(Programs.Mismatch));
        _scratch.Write("project/session-extract.toml", "version = 1\nfiles = [\"src/*.c\"]\n");

        // The launcher finds a finished build, since making one takes minutes.
        _scratch.Write("tool/artifacts/launcher/program/stamp", "");
        File.CreateSymbolicLink(
            _scratch.PathOf("tool/artifacts/launcher/program/session-extract"),
            Tool.SessionExtract
        );
        File.Copy(Repository.PathOf("session-extract"), _scratch.PathOf("tool/session-extract"));
        File.Copy(Repository.PathOf(".pre-commit-hooks.yaml"), _scratch.PathOf("tool/.pre-commit-hooks.yaml"));
    }

    public void Dispose() => _scratch.Dispose();

    [ExternalTheory]
    [InlineData("session-extract")]
    [InlineData("session-extract-system")]
    public void PreCommitStopsANewFaultButNotAMovedOne(string hook)
    {
        string settings = Markdown
            .BlocksOf("docs/recipes.md", "yaml")
            .Single(block => block.StartsWith("repos:", StringComparison.Ordinal));
        settings = Regex.Replace(settings, "repo: .*", $"repo: file://{_scratch.PathOf("tool")}");
        settings = Regex.Replace(Regex.Replace(settings, "rev: .*", "rev: v1"), "id: .*", $"id: {hook}");
        _scratch.Write("project/.pre-commit-config.yaml", settings);
        Require("cd tool; git init -q; git add -A; git commit -qm tool; git tag v1");
        Require(
            "cd project; git init -q; git add -A\n"
                + $"{Assert.Single(Markdown.BlocksOf("docs/recipes.md", "sh"))}pre-commit install"
        );

        _scratch.Write("project/src/main.c", "\n\n" + Programs.Around(Programs.Mismatch));
        Assert.Contains("Passed", Require("cd project; git commit -am move").Error, StringComparison.Ordinal);

        _scratch.Write("project/src/main.c", Programs.Around(Programs.Mismatch + Stuck));
        CliResult stopped = _scratch.Bash(Git + "cd project; git commit -am fault");
        Assert.Contains("src/main.c:12:16: error: ", stopped.Error, StringComparison.Ordinal);
        Assert.Equal(1, stopped.ExitCode);
    }

    [Theory]
    [InlineData("src/*.c -n 2 --args 'a b' -- -O2", 1, true)]
    [InlineData("absent.c", 2, false)]
    public void TheActionAsksForAnUploadOnlyIfThereIsALog(string arguments, int exitCode, bool logged)
    {
        _scratch.Write(
            "step.sh",
            File.ReadAllText(Repository.PathOf("action.yml")).Split("run: |\n")[1].Split("    - if:")[0]
        );

        CliResult result = Tool.Run(
            _scratch.PathOf("project"),
            "env",
            $"ARGUMENTS={arguments}",
            "SARIF_FILE=../log",
            "GITHUB_ACTION_PATH=../tool",
            "GITHUB_OUTPUT=../outputs",
            "bash",
            "-eo",
            "pipefail",
            "../step.sh"
        );

        Assert.Equal(
            (exitCode, logged, logged),
            (result.ExitCode, File.Exists(_scratch.PathOf("log")), File.Exists(_scratch.PathOf("outputs")))
        );
    }

    private CliResult Require(string script)
    {
        CliResult result = _scratch.Bash(Git + script);
        Assert.True(result.ExitCode == 0, result.Output + result.Error);
        return result;
    }
}
