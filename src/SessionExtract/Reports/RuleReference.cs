using System.Text;
using SessionExtract.Checks;

namespace SessionExtract.Reports;

/// <summary>The finding codes as <c>explain</c> and docs/findings.md present them.</summary>
internal static class RuleReference
{
    public static string List()
    {
        int width = Rule.All.Max(rule => rule.Name.Length);
        return string.Concat(Rule.All.Select(rule => $"{rule.Name.PadRight(width)}  {rule.Title}\n"));
    }

    /// <summary>The explanation as plain text, with its programs indented in place of Markdown's fences.</summary>
    public static string Explain(Rule rule)
    {
        var text = new StringBuilder($"{rule.Name}: {rule.Title}\n\n");
        bool inCode = false;
        foreach (string line in rule.Explanation.TrimEnd().Split('\n'))
        {
            if (line.StartsWith("```", StringComparison.Ordinal))
            {
                inCode = !inCode;
            }
            else
            {
                text.Append(inCode ? $"    {line}".TrimEnd() : line.Replace('`', '\'')).Append('\n');
            }
        }

        return text.ToString();
    }

    public static string Markdown() =>
        $"""
            <!-- Generated from src/SessionExtract/Findings by snapshots/renew. -->

            # Findings

            `session-extract explain CODE` prints any section of this page. A finding is an error if it is certain
            and at the process count of the verdict; otherwise it is a warning. The tests analyse each example with
            `-n 4`.

            | code | meaning |
            |---|---|
            {string.Join('\n', Rule.All.Select(Row))}

            {string.Join('\n', Rule.All.Select(rule => $"## {rule.Name}\n\n{rule.Explanation}"))}
            """;

    private static string Row(Rule rule) =>
        $"| [`{rule.Name}`](#{rule.Name}){(rule.IsError ? "" : " (warning)")} | {rule.Title.Replace('\'', '`')} |";
}
