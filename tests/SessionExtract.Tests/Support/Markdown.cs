namespace SessionExtract.Tests;

internal static class Markdown
{
    /// <summary>The contents of the fenced blocks in that language.</summary>
    public static List<string> Blocks(string markdown, string language) =>
        [.. markdown.ReplaceLineEndings("\n").Split($"```{language}\n").Skip(1).Select(rest => rest.Split("```")[0])];

    public static List<string> BlocksOf(string page, string language) =>
        Blocks(File.ReadAllText(Repository.PathOf(page)), language);
}
