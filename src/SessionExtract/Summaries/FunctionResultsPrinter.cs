using System.Text;
using SessionExtract.Findings;

namespace SessionExtract.Summaries;

/// <summary>Prints what the function layer answers, for <c>--dump functions</c>.</summary>
internal static class FunctionResultsPrinter
{
    public static string Print(FunctionResults results)
    {
        var text = new StringBuilder();
        foreach (SiteAnswer answer in results.Answers)
        {
            text.Append(answer.Site.Span).Append(": ").Append(answer.Question).Append(' ').Append(answer.State);
            text.Append(answer.Reason.Length > 0 ? $": {answer.Reason}\n" : "\n");
        }

        foreach (Involved gap in results.Gaps)
        {
            text.Append(gap.Site.Span).Append(": gap: ").Append(gap.Note).Append('\n');
        }

        foreach (Finding finding in results.Findings)
        {
            text.Append("finding ").AppendJoin(' ', finding.Calls.Select(call => call.Site.Span));
            text.Append(": ").Append(finding.Message).Append('\n');
            foreach (RunStep step in finding.Run)
            {
                text.Append("  ").Append(step.Span).Append(": ").Append(step.Text).Append('\n');
            }
        }

        return text.ToString();
    }
}
