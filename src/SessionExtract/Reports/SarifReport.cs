using System.Text.Json;
using SessionExtract.Checks;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.Reports;

/// <summary>The findings as SARIF 2.1.0, for code scanning.</summary>
internal sealed class SarifReport(Utf8JsonWriter json, Presentation presentation, string directory)
{
    /// <param name="presentation">What to show.</param>
    /// <param name="directory">The working directory: files under it get relative addresses.</param>
    public static string Render(Presentation presentation, string directory) =>
        JsonWriting.Document(json =>
        {
            json.WriteString("$schema", "https://json.schemastore.org/sarif-2.1.0.json");
            json.WriteString("version", "2.1.0");
            json.WriteObjects("runs", [new SarifReport(json, presentation, directory)], run => run.WriteRun());
        });

    private void WriteRun()
    {
        Report report = presentation.Report;
        json.WriteObject("tool", () => json.WriteObject("driver", () =>
            {
                json.WriteString("name", "session-extract");
                json.WriteString("semanticVersion", Presentation.Version);
                json.WriteObjects("rules", Rule.All, WriteRule);
            }));
        json.WriteString("columnKind", "unicodeCodePoints");

        // Code scanning refuses the log of a run that was not successful, so a missing answer shows as a warning.
        json.WriteObjects("invocations", [report.Verdict is not (Verdict.Inconclusive or Verdict.Rejected)], answered =>
        {
            json.WriteBoolean("executionSuccessful", true);
            json.WriteObjects(
                "toolExecutionNotifications",
                [VerdictWords.Line(presentation), .. VerdictWords.Notes(presentation)],
                note =>
                {
                    json.WriteString("level", answered ? "note" : "warning");
                    WriteText("message", note);
                }
            );
        });

        // It also takes no notice of 'suppressions', so hidden findings are left out.
        var fingerprints = new Fingerprints(presentation);
        json.WriteObjects("results", report.Findings, finding => WriteResult(finding, fingerprints[finding]));
        json.WriteObject("properties", () =>
        {
            json.WriteString("verdict", presentation.VerdictName);
            json.WriteNumber("n", report.N);
            json.WriteStrings("assumptions", report.Assumptions);
        });
    }

    private void WriteRule(Rule rule)
    {
        json.WriteString("id", rule.Name);
        WriteText("shortDescription", rule.Title);
        WriteText("fullDescription", rule.Explanation.Split("\n\n")[0].Replace('\n', ' '));
        json.WriteObject("help", () =>
        {
            json.WriteString("text", rule.Help);
            json.WriteString("markdown", rule.Explanation);
        });
        json.WriteObject("defaultConfiguration", () => json.WriteString("level", rule.IsError ? "error" : "warning"));
    }

    private void WriteResult(Finding finding, string fingerprint)
    {
        json.WriteString("ruleId", Rule.Of(finding.Code).Name);
        json.WriteString("level", presentation.Severity(finding));
        WriteText("message", $"with N = {finding.N}, {finding.Message}");
        json.WriteObject("partialFingerprints", () => json.WriteString("primaryLocationLineHash", fingerprint));

        // Code scanning needs a file for every location, even for a step such as an input.
        SourceSpan chief = Presentation.Chief(finding) is { Line: > 0 } known ? known : presentation.Start;
        json.WriteObjects("locations", [chief], span => WriteLocation(span, ""));
        json.WriteObjects("relatedLocations", finding.Calls.Take(ReportLimits.SarifLocations).Index(), call =>
        {
            json.WriteNumber("id", call.Index);
            WriteLocation(Placed(call.Item.Site.Span), call.Item.Note);
        });
        List<RunStep> flow =
        [
            .. finding.Run.Concat(finding.Calls.SelectMany(StepsTo)).TakeLast(ReportLimits.SarifSteps),
        ];
        json.WriteObjects("codeFlows", flow.Count > 0 ? [flow] : Array.Empty<List<RunStep>>(), _ =>
            json.WriteObjects("threadFlows", [flow], steps =>
                json.WriteObjects("locations", steps, step =>
                    json.WriteObject("location", () => WriteLocation(Placed(step.Span), step.Text))
                )
            )
        );
        json.WriteObject("properties", () =>
        {
            json.WriteNumber("n", finding.N);
            json.WriteBoolean("certain", finding.Certain);
        });

        SourceSpan Placed(SourceSpan span) => span.Line > 0 ? span : chief;
    }

    private static IEnumerable<RunStep> StepsTo(Involved call) =>
        Presentation
            .Callers(call.Site)
            .Prepend(call.Site)
            .Where(site => site.Caller is not null)
            .Select(site => new RunStep($"call of '{site.Function}'", site.Caller!.Span))
            .Reverse()
            .Append(new RunStep(call.Note, call.Site.Span));

    private void WriteLocation(SourceSpan span, string message)
    {
        if (span.Line > 0)
        {
            json.WriteObject("physicalLocation", () =>
            {
                json.WriteObject("artifactLocation", () => json.WriteString("uri", Address(span.File)));
                json.WriteObject("region", () =>
                {
                    json.WriteNumber("startLine", span.Line);
                    json.WriteNumber("startColumn", Math.Max(1, span.Column));
                    json.WriteNumber("endColumn", Math.Max(1, span.Column) + span.Length);
                });
            });
        }

        if (message.Length > 0)
        {
            WriteText("message", message);
        }
    }

    private string Address(string file)
    {
        string full = Path.GetFullPath(file, directory);
        string[] relative = Path.GetRelativePath(directory, full).Split(Path.DirectorySeparatorChar);
        return relative[0] == ".." && Path.IsPathRooted(file)
            ? new UriBuilder("file", "") { Path = full }
                .Uri
                .AbsoluteUri
            : string.Join('/', relative.Select(Uri.EscapeDataString));
    }

    private void WriteText(string name, string text) => json.WriteObject(name, () => json.WriteString("text", text));
}
