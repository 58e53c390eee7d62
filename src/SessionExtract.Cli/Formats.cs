using SessionExtract.Reports;
using SessionExtract.Reports.Html;

namespace SessionExtract.Cli;

internal static class Formats
{
    /// <summary>The output in the format asked for; null if that shows a protocol and there is none.</summary>
    public static string? Render(Presentation presentation, Request request, string directory) => request.Format switch
    {
        "json" => JsonReport.Render(presentation),
        "sarif" => SarifReport.Render(presentation, directory),
        "html" => HtmlReport.Render(presentation),
        "mermaid" => MermaidReport.Render(presentation),
        _ => presentation.Report.Protocol?.Text,
    };
}
