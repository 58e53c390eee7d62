using System.Text;
using SessionExtract.Checks;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.Reports;

/// <summary>Findings and the summary for a terminal, in the form that editors know from compilers.</summary>
internal sealed class TextReport
{
    private const string Bold = "1";
    private const string Red = "1;31";
    private const string Green = "1;32";
    private const string Yellow = "1;33";
    private const string Blue = "1;34";
    private const string Cyan = "1;36";

    private readonly StringBuilder _text = new();
    private readonly Presentation _presentation;
    private readonly bool _colour;

    private TextReport(Presentation presentation, bool colour)
    {
        _presentation = presentation;
        _colour = colour;
    }

    /// <param name="presentation">What to show.</param>
    /// <param name="colour">Whether to use ANSI colours.</param>
    /// <param name="quiet">Whether to leave out the summary, unless nothing else explains a failure.</param>
    /// <param name="allOpen">Whether to list every open check, and not only the first few.</param>
    public static string Render(
        Presentation presentation,
        bool colour = false,
        bool quiet = false,
        bool allOpen = false
    )
    {
        var report = new TextReport(presentation, colour);
        ImmutableArray<Finding> findings = presentation.Report.Findings;
        foreach (Finding finding in findings.Take(ReportLimits.FindingsInText))
        {
            report.WriteFinding(finding);
        }

        report.WriteRest(findings.Length - ReportLimits.FindingsInText, "more finding", "--format json");

        foreach (Suppression unused in presentation.UnusedSuppressions)
        {
            report.WriteHeadline(unused.Span, "warning", Yellow, unused.Complaint, code: null);
            report._text.Append('\n');
        }

        foreach (string hint in presentation.UnusedHints)
        {
            report.WriteHeadline(SourceSpan.None, "warning", Yellow, hint, code: null);
            report._text.Append('\n');
        }

        if (allOpen || (!quiet && presentation.Report.Verdict is Verdict.Bounded or Verdict.Inconclusive))
        {
            report.WriteOpenChecks(allOpen);
        }

        if (!quiet || presentation.Report.Verdict is Verdict.Inconclusive or Verdict.Rejected)
        {
            report.WriteSummary();
        }

        return report._text.ToString();
    }

    private void WriteFinding(Finding finding)
    {
        SourceSpan chief = Presentation.Chief(finding);
        string tint = _presentation.IsError(finding) ? Red : Yellow;
        WriteHeadline(
            chief,
            _presentation.Severity(finding),
            tint,
            _presentation.Headline(finding),
            Rule.Of(finding.Code).Name
        );
        WriteCalls(finding.Calls, chief);
        RunLine.Abridge(finding.Run).ForEach(steps => WriteNote(steps.Span, $"{steps.Label}: {steps.Text}"));
        if (Presentation.Doubt(finding) is { } doubt)
        {
            WriteNote(SourceSpan.None, doubt);
        }

        if (_presentation.IsError(finding) && _presentation.Reproduction(finding) is { } command)
        {
            WriteNote(
                SourceSpan.None,
                $"to reach it: {command}{(_presentation.ReproductionCaveat(finding) is { } why ? $"  # {why}" : "")}"
            );
        }

        if (_presentation.IsError(finding) && finding.SmallerN is { } smaller)
        {
            WriteNote(SourceSpan.None, $"it also happens with N = {smaller}");
        }

        WriteLine(SourceSpan.None, "help", Green, _presentation.Help(finding));
        _text.Append('\n');
    }

    private void WriteCalls(ImmutableArray<Involved> calls, SourceSpan chief)
    {
        HashSet<SourceSpan> quoted = [chief];
        HashSet<CallSite> traced = [];
        for (int index = 0; index < Math.Min(calls.Length, ReportLimits.CallsInText); index++)
        {
            (CallSite site, string note) = calls[index];
            bool isNew = quoted.Add(site.Span);
            if (isNew || note.Length > 0)
            {
                WriteNote(site.Span, note.Length > 0 ? note : "this call is involved");
            }

            if (isNew)
            {
                WriteExcerpt(site.Span, Cyan);
            }

            // Notes on one call stay together, ahead of the calls that lead to it.
            if (index + 1 == calls.Length || calls[index + 1].Site != site)
            {
                // Recursion passes the same place many times.
                HashSet<SourceSpan> places = [];
                for (CallSite inner = site; inner.Caller is { } caller && traced.Add(caller); inner = caller)
                {
                    if (places.Add(caller.Span) && places.Count <= ReportLimits.CallersShown)
                    {
                        WriteNote(caller.Span, $"'{inner.Function}' is called from here");
                    }
                }

                if (places.Count > ReportLimits.CallersShown)
                {
                    string more = VerdictWords.Count(places.Count - ReportLimits.CallersShown, "more caller");
                    WriteNote(SourceSpan.None, $"and {more}, which '--format json' lists");
                }
            }
        }

        WriteRest(calls.Length - ReportLimits.CallsInText, "more call", "--format json");
    }

    private void WriteRest(int count, string noun, string option)
    {
        if (count > 0)
        {
            WriteNote(SourceSpan.None, $"and {VerdictWords.Count(count, noun)}, which '{option}' lists");
        }
    }

    // A check that was never reached, or that a warning has spoken of, tells the reader nothing new.
    private void WriteOpenChecks(bool all)
    {
        CheckEntry[] open = [.. _presentation.Report.Unchecked];
        CheckEntry[] shown = all
            ? open
            :
            [
                .. open.Where(check => check is { WasTried: true, Code: not FindingCode.Unsupported })
                    .Take(ReportLimits.OpenChecksInText),
            ];
        foreach (CheckEntry check in shown)
        {
            WriteLine(check.Site.Span, "unchecked", Yellow, $"{check.Reason} [{Rule.Of(check.Code).Name}]");
        }

        WriteRest(shown.Length == 0 ? 0 : open.Length - shown.Length, "more open check", "--unchecked");
    }

    private void WriteSummary()
    {
        foreach (string assumption in _presentation.Report.Assumptions)
        {
            WriteLine(SourceSpan.None, "assumed", Cyan, assumption);
        }

        foreach (string note in VerdictWords.Notes(_presentation))
        {
            WriteNote(SourceSpan.None, note);
        }

        string verdict = _presentation.VerdictName;
        Paint(
            _presentation.Report.Verdict switch
            {
                Verdict.Verified or Verdict.Bounded => Green,
                Verdict.Error => Red,
                _ => Yellow,
            },
            verdict
        );
        _text.Append(VerdictWords.Line(_presentation).AsSpan(verdict.Length)).Append('\n');
    }

    private void WriteHeadline(SourceSpan span, string severity, string tint, string message, string? code)
    {
        WriteLead(span, severity, tint);
        Paint(Bold, Excerpt.Printable(message));
        _text.Append(code is null ? "\n" : $" [{code}]\n");
        WriteExcerpt(span, tint);
    }

    private void WriteNote(SourceSpan span, string note) => WriteLine(span, "note", Cyan, note);

    private void WriteLine(SourceSpan span, string label, string tint, string message)
    {
        WriteLead(span, label, tint);
        _text.Append(Excerpt.Printable(message)).Append('\n');
    }

    private void WriteLead(SourceSpan span, string label, string tint)
    {
        if (span.Line > 0)
        {
            Paint(Bold, $"{Excerpt.Printable(span.ToString())}:");
            _text.Append(' ');
        }

        Paint(tint, $"{label}:");
        _text.Append(' ');
    }

    private void WriteExcerpt(SourceSpan span, string tint)
    {
        if (Excerpt.Of(span, _presentation.Sources) is not { } excerpt)
        {
            return;
        }

        string number = $"{span.Line}".PadLeft(5);
        Paint(Blue, $"{number} |");
        _text.Append(' ').Append(excerpt.Text).Append('\n');
        Paint(Blue, $"{new string(' ', number.Length)} |");
        _text.Append(' ', excerpt.Start + 1);
        Paint(tint, "^".PadRight(excerpt.Width, '~'));
        _text.Append('\n');
    }

    private void Paint(string tint, string text) => _text.Append(_colour ? $"\e[{tint}m{text}\e[0m" : text);
}
