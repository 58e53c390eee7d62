using System.Text.Json.Nodes;
using NJsonSchema;

namespace SessionExtract.Tests.Compatibility;

/// <summary>The JSON report may gain fields and finding codes. It may not lose one, or change a field's type.</summary>
public sealed class ReleasedReportTests
{
    private static readonly string[] s_programs = ["verified", "bounded", "error", "inconclusive", "rejected"];

    private static readonly Lazy<string[]> s_reports = new(() =>
        [
            .. s_programs.Select(name =>
                Cli.Run(Release.PathOf("reports"), $"{name}.c", "-n", "4", "--format", "json").Output
            ),
        ]
    );

    public static TheoryData<string> Codes => [.. CodeOf(ReleasedSchema())["enum"]!.AsArray().GetValues<string>()];

    [Fact]
    public async Task ReportsFollowTheReleasedSchema()
    {
        JsonNode withAnyCode = ReleasedSchema();
        CodeOf(withAnyCode).ReplaceWith(new JsonObject { ["type"] = "string" });
        JsonSchema schema = await JsonSchema.FromJsonAsync(withAnyCode.ToJsonString());

        Assert.All(s_reports.Value, report => Assert.Empty(schema.Validate(report)));
    }

    /// <summary>The schema alone would not miss a field that it leaves optional.</summary>
    [Fact]
    public void EveryFieldThatWasWrittenStillIs()
    {
        HashSet<string> released = FieldsOf(s_programs.Select(name => Release.Read("reports", $"{name}.json")));

        Assert.Contains(".findings[].locations[].callers[].line: Number", released);
        Assert.Empty(released.Except(FieldsOf(s_reports.Value)));
    }

    [Theory]
    [MemberData(nameof(Codes))]
    public void ACodeIsStillPublishedAndExplainedAndCanBeIgnored(string code)
    {
        JsonNode published = JsonNode.Parse(File.ReadAllText(Repository.PathOf("docs", "report.schema.json")))!;
        string folder = Release.PathOf("reports");

        Assert.Contains(code, CodeOf(published)["enum"]!.AsArray().GetValues<string>());
        Assert.Contains(code, Cli.Run(folder, "explain", code).Output, StringComparison.Ordinal);
        Assert.Equal(0, Cli.Run(folder, "verified.c", "-n", "2", "--ignore", code).ExitCode);
    }

    private static JsonNode ReleasedSchema() => JsonNode.Parse(Release.Read("report.schema.json"))!;

    private static JsonNode CodeOf(JsonNode schema) => schema["definitions"]!["finding"]!["properties"]!["code"]!;

    private static HashSet<string> FieldsOf(IEnumerable<string> reports) =>
        [.. reports.SelectMany(report => FieldsOf(JsonNode.Parse(report), ""))];

    private static IEnumerable<string> FieldsOf(JsonNode? node, string path) =>
        node switch
        {
            null => [$"{path}: null"],
            JsonObject fields => fields.SelectMany(field => FieldsOf(field.Value, $"{path}.{field.Key}")),
            JsonArray items => items.SelectMany(item => FieldsOf(item, $"{path}[]")),
            JsonValue value when value.TryGetValue(out bool _) => [$"{path}: Boolean"],
            _ => [$"{path}: {node.GetValueKind()}"],
        };
}
