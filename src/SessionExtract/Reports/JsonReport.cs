using System.Text.Json;
using SessionExtract.Checks;
using SessionExtract.Findings;
using SessionExtract.Ir;

namespace SessionExtract.Reports;

/// <summary>The report for scripts, as docs/report.schema.json describes it.</summary>
internal static class JsonReport
{
    public static string Render(Presentation presentation) =>
        JsonWriting.Document(json =>
        {
            Report report = presentation.Report;
            var fingerprints = new Fingerprints(presentation);
            json.WriteNumber("schema", 1);
            json.WriteNumber("n", report.N);
            json.WriteString("verdict", presentation.VerdictName);
            json.WriteString("summary", VerdictWords.Line(presentation));
            json.WriteObjects("findings", report.Findings, finding =>
                WriteFinding(json, presentation, fingerprints, finding)
            );
            json.WriteObjects("suppressed", presentation.Suppressed, entry =>
            {
                WriteFinding(json, presentation, fingerprints, entry.Finding);
                json.WriteString("reason", entry.By.Reason);
            });
            json.WriteObjects("baselined", presentation.Baselined, finding =>
                WriteFinding(json, presentation, fingerprints, finding)
            );
            json.WriteObjects("unusedSuppressions", presentation.UnusedSuppressions, unused =>
            {
                json.WriteString("code", unused.Code);
                WritePlace(json, unused.Span);
            });
            json.WriteStrings("unusedHints", presentation.UnusedHints);
            WriteChecks(json, report);
            json.WriteObject("sizes", () =>
            {
                WriteRanges(json, "safe", report.Sizes.Safe);
                WriteRanges(json, "deadlockFree", report.Sizes.DeadlockFree);
                WriteRanges(json, "faulty", report.Sizes.Faulty);
                WriteRanges(json, "rejected", report.Sizes.Rejected);
                json.WriteBoolean("proved", report.Sizes.Proved);
                json.WriteString("family", report.Sizes.Family);
            });
            json.WriteStrings("assumptions", report.Assumptions);
            json.WriteStrings("remarks", report.Remarks);
            json.WriteObjectOrNull("coverage", report.Coverage, coverage =>
            {
                json.WriteNumber("followed", coverage.Followed);
                json.WriteNumber("total", coverage.Total);
            });
            json.WriteObjects("functions", report.Contracts, contract =>
            {
                json.WriteString("name", contract.Function.Name);
                json.WriteString("contract", contract.Text);
            });
            json.WriteObjectOrNull("protocol", report.Protocol, protocol =>
            {
                json.WriteString("text", protocol.Text);
                json.WriteNumberOrNull("leastN", protocol.LeastN);
            });
        });

    private static void WriteFinding(
        Utf8JsonWriter json,
        Presentation presentation,
        Fingerprints fingerprints,
        Finding finding
    )
    {
        json.WriteString("code", Rule.Of(finding.Code).Name);
        json.WriteString("severity", presentation.Severity(finding));
        json.WriteBoolean("certain", finding.Certain);
        json.WriteNumber("n", finding.N);
        json.WriteString("message", finding.Message);
        WriteLocations(json, finding.Calls);
        json.WriteObjects("waits", finding.Waits, edge =>
        {
            json.WriteNumber("waiter", edge.Waiter);
            json.WriteNumber("awaited", edge.Awaited);
        });
        json.WriteObjects("run", finding.Run, step =>
        {
            json.WriteString("text", step.Text);
            json.WriteObjectOrNull("location", step.Span.Line > 0 ? step.Span : null, span => WritePlace(json, span));
        });
        json.WriteString("command", presentation.Reproduction(finding));
        json.WriteString("needs", finding.Unusual);
        json.WriteString("help", presentation.Help(finding));
        json.WriteString("fingerprint", fingerprints[finding]);
    }

    private static void WriteChecks(Utf8JsonWriter json, Report report)
    {
        json.WriteObject("checks", () =>
        {
            foreach (
                IGrouping<FindingCode, CheckEntry> checks in report
                    .Checks.GroupBy(check => check.Code)
                    .OrderBy(checks => checks.Key)
            )
            {
                json.WriteObject(Rule.Of(checks.Key).Name, () =>
                {
                    foreach (CheckState state in Enum.GetValues<CheckState>())
                    {
                        json.WriteNumber(VerdictWords.Name(state), checks.Count(check => check.State == state));
                    }
                });
            }
        });
        json.WriteObjects("unchecked", report.Unchecked, check =>
        {
            json.WriteString("code", Rule.Of(check.Code).Name);
            json.WriteString("message", check.Reason);
            WriteLocations(json, check.Calls);
        });
    }

    private static void WriteLocations(Utf8JsonWriter json, ImmutableArray<Involved> calls) =>
        json.WriteObjects("locations", calls, call =>
        {
            WriteSite(json, call.Site);
            json.WriteString("note", call.Note);
            json.WriteObjects("callers", Presentation.Callers(call.Site), caller => WriteSite(json, caller));
        });

    private static void WriteSite(Utf8JsonWriter json, CallSite site)
    {
        WritePlace(json, site.Span);
        json.WriteString("function", site.Function);
    }

    private static void WritePlace(Utf8JsonWriter json, SourceSpan span)
    {
        json.WriteString("file", span.File);
        json.WriteNumber("line", span.Line);
        json.WriteNumber("column", span.Column);
    }

    private static void WriteRanges(Utf8JsonWriter json, string name, ImmutableArray<SizeRange> ranges) =>
        json.WriteObjects(name, ranges, range =>
        {
            json.WriteNumber("from", range.From);
            json.WriteNumberOrNull("to", range.To);
            json.WriteNumber("step", range.Step);
        });
}
