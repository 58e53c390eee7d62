using SessionExtract.Engine.States;
using SessionExtract.FrontEnd;

namespace SessionExtract.Tests.Docs;

public sealed class ManualTests
{
    private const string Prompt = "$ ./session-extract ";

    /// <summary>
    /// A <c>console</c> block holds one call from the root of the repository, and all that it prints.
    /// </summary>
    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/reports.md")]
    [InlineData("docs/protocols.md")]
    public void CommandsPrintWhatThePageShows(string page)
    {
        string text = File.ReadAllText(Repository.PathOf(page)).ReplaceLineEndings("\n");
        List<string> blocks = Markdown.Blocks(text, "console");
        Assert.NotEmpty(blocks);
        foreach (string block in blocks)
        {
            string command = block.Split('\n')[0];
            Assert.StartsWith(Prompt, command, StringComparison.Ordinal);
            CliResult result = Tool.Run(
                Repository.Root,
                Tool.SessionExtract,
                [.. ShellWords.Split(command[Prompt.Length..], page)]
            );
            text = text.Replace(
                $"{block}```",
                $"{command}\n{result.Output}{result.Error}```",
                StringComparison.Ordinal
            );
        }

        Repository.AssertGenerated(page, text);
    }

    [Fact]
    public void EveryLinkLeadsToAFile() =>
        Assert.All([Repository.PathOf("README.md"), .. Directory.GetFiles(Repository.PathOf("docs"), "*.md")], page =>
        {
            IEnumerable<string> prose = File.ReadAllText(page).Split("```").Where((_, index) => index % 2 == 0);
            IEnumerable<string> targets = prose
                .SelectMany(text => text.Split("](").Skip(1))
                .Select(rest => rest.Split(')', '#')[0]);

            Assert.DoesNotContain(targets, target =>
                !target.Contains(':') && !Path.Exists(Path.Combine(Path.GetDirectoryName(page)!, target))
            );
        });

    [Fact]
    public void TheReadmeListsEveryPage() =>
        Assert.All(new DirectoryInfo(Repository.PathOf("docs")).GetFiles("*.md"), page =>
            Assert.Contains(
                $"(docs/{page.Name})",
                File.ReadAllText(Repository.PathOf("README.md")),
                StringComparison.Ordinal
            )
        );

    [Fact]
    public void TheHintsOfTheManualAreAccepted()
    {
        using var scratch = new Scratch();
        scratch.Write("session-extract.toml", Assert.Single(Markdown.BlocksOf("docs/usage.md", "toml")));
        scratch.Write("src/main.c", Programs.Clean);

        Assert.Equal(0, scratch.Run().ExitCode);
    }
}
