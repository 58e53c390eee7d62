using SessionExtract.Pabble;
using SessionExtract.Reports;
using SessionExtract.Reports.Html;

namespace SessionExtract.Cli;

internal static class Formats
{
    /// <summary>The output in the format asked for; null if that shows a protocol and there is none.</summary>
    public static string? Render(Presentation presentation, CheckRequest request, string directory) =>
        request.Format switch
        {
            "json" => JsonReport.Render(Numbered(presentation, request)),
            "sarif" => SarifReport.Render(presentation, directory),
            "html" => HtmlReport.Render(presentation),
            "mermaid" => MermaidReport.Render(presentation),
            "contracts" => ContractsReport.Render(presentation),
            "partypes" => presentation.Report.Protocol is { } protocol
                ? ParTypesWriter.Write(ProtocolReader.Read("", protocol.Text))
                : null,
            _ => Numbered(presentation, request).Report.Protocol?.Text,
        };

    private static Presentation Numbered(Presentation presentation, CheckRequest request)
    {
        if (!request.RanksFromOne || presentation.Report.Protocol is not { } protocol)
        {
            return presentation;
        }

        string text = RankBase.FromOne(ProtocolReader.Read("", protocol.Text)).ToString();
        return presentation with { Report = presentation.Report with { Protocol = protocol with { Text = text } } };
    }
}
