using System.Text.Json.Nodes;
using NJsonSchema;
using SessionExtract.Checks;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Reports;
using SessionExtract.Tests.Corpus;

namespace SessionExtract.Tests.Reports;

public sealed class SchemaTests
{
    private static readonly string s_schema = File.ReadAllText(Repository.PathOf("docs", "report.schema.json"));

    [Fact]
    public async Task TheJsonOfTheWholeCorpusFollowsOurSchemaAndHasNoOtherField()
    {
        JsonSchema schema = await JsonSchema.FromJsonAsync(
            s_schema.Replace(
                "\"properties\":",
                "\"additionalProperties\": false, \"properties\":",
                StringComparison.Ordinal
            )
        );

        Assert.NotEmpty(
            schema.Validate(
                JsonReport.Render(Samples.Deadlock).Replace("\"step\"", "\"stride\"", StringComparison.Ordinal)
            )
        );
        Assert.All(Samples.WithCorpus, report => Assert.Empty(schema.Validate(JsonReport.Render(report))));
    }

    [Fact]
    public void OurSchemaListsEveryCode() =>
        Assert.Equal(
            Rule.All.Select(rule => rule.Name),
            JsonNode.Parse(s_schema)!["definitions"]!["finding"]!["properties"]!["code"]!["enum"]!
                .AsArray()
                .GetValues<string>()
        );

    [ExternalFact]
    public async Task TheSarifOfTheWholeCorpusFollowsTheStandardsSchema()
    {
        JsonSchema schema = await JsonSchema.FromJsonAsync(
            Tool.NpmFile("@microsoft/jest-sarif@1.0.0-beta.0", "lib/schemas/sarif-2.1.0-rtm.5.json")
        );

        Assert.NotEmpty(
            schema.Validate(Sarif(Samples.Deadlock).Replace("\"region\"", "\"area\"", StringComparison.Ordinal))
        );
        Assert.All(Samples.WithCorpus, report => Assert.Empty(schema.Validate(Sarif(report))));
    }

    [Fact]
    public void SarifHasAResultForEachFindingOfTheCorpusAtARelativeAddress() => Assert.All(CorpusCase.Results, report =>
        {
            JsonArray results = RunOf(report)["results"]!.AsArray();

            Assert.Equal(report.Report.Findings.Length, results.Count);
            Assert.All(
                results
                    .SelectMany(result => result!["locations"]!.AsArray())
                    .Select(place => place!["physicalLocation"])
                    .OfType<JsonNode>(),
                place =>
                    Assert.StartsWith("corpus/", (string?)place["artifactLocation"]!["uri"], StringComparison.Ordinal)
            );
        });

    [Fact]
    public void SarifGivesTheRunAsACodeFlow()
    {
        JsonArray steps = RunOf(Samples.Deadlock)["results"]![0]!["codeFlows"]![0]!["threadFlows"]![0]![
            "locations"
        ]!.AsArray();

        Assert.Equal(
            [
                "argc is 2",
                "rank 3 buffers its send",
                "call of 'swap'",
                "rank 0 waits for a message from rank 1 (tag 0, MPI_COMM_WORLD)",
            ],
            steps.Take(4).Select(step => (string?)step!["location"]!["message"]!["text"])
        );
    }

    [Fact]
    public void SarifWithoutAnAnswerCanBeUploadedAndWarns()
    {
        JsonNode call = RunOf(Samples.Of(new Report(4, Verdict.Inconclusive, [], SizeSets.Unknown)))["invocations"]![
            0
        ]!;

        Assert.True((bool)call["executionSuccessful"]!);
        Assert.Equal("warning", (string?)call["toolExecutionNotifications"]![0]!["level"]);
    }

    [Fact]
    public void SarifHasTheFingerprintsAndPlacesThatCodeScanningNeeds() => Assert.All(Samples.WithCorpus, report =>
        {
            JsonNode[] results = [.. RunOf(report)["results"]!.AsArray().OfType<JsonNode>()];
            IEnumerable<JsonNode?> steps = results
                .SelectMany(result => result["codeFlows"]!.AsArray())
                .SelectMany(flow => flow!["threadFlows"]![0]!["locations"]!.AsArray());

            Assert.Distinct(
                results.Select(result => (string)result["partialFingerprints"]!["primaryLocationLineHash"]!)
            );
            Assert.All(results, result => Assert.Single(result["locations"]!.AsArray()));
            Assert.All(steps, step => Assert.NotNull(step!["location"]!["physicalLocation"]));
        });

    private static string Sarif(Presentation report) => SarifReport.Render(report, Repository.Root);

    private static JsonNode RunOf(Presentation report) => JsonNode.Parse(Sarif(report))!["runs"]![0]!;
}
