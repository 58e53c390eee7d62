using SessionExtract.Checks;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Reports.Charts;

namespace SessionExtract.Reports.Html;

/// <summary>One page that needs nothing else: no script, no font and no request.</summary>
internal sealed class HtmlReport(Presentation presentation)
{
    private readonly Markup _page = new();
    private readonly Listings _listings = new(presentation);
    private readonly Report _report = presentation.Report;

    public static string Render(Presentation presentation) => new HtmlReport(presentation).Render();

    private string Render()
    {
        const string Policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";
        _page.WriteTrusted(
            $"""
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{Policy}">
            <link rel="icon" href="data:,">

            """
        );
        _page.Write($"<title>{presentation.Program}: {presentation.VerdictName} for {presentation.Scope}</title>\n");
        _page.Write($"<style>");
        _page.WriteTrusted(Resource.Text("Html/page.css"));
        _page.Write($"</style>\n<main>\n");
        WriteVerdict();

        // What is wrong at this count comes first. Warnings about other counts should not push the charts out of sight.
        WriteFindings("Findings", [.. _report.Findings.Where(finding => finding.N == _report.N)]);
        WriteCharts();
        WriteFindings(
            "Findings at other process counts",
            [.. _report.Findings.Where(finding => finding.N != _report.N)]
        );
        WriteOpenChecks();
        WriteListings();
        WriteList("Assumptions", [.. _report.Assumptions]);
        WriteList(
            "Suppressed",
            [
                .. presentation.Suppressed.Select(entry =>
                    $"{entry.By.Span}: {entry.Finding.Message} [{entry.By.Code}] {entry.By.Reason}"
                ),
            ]
        );
        WriteList(
            "Unused suppressions",
            [.. presentation.UnusedSuppressions.Select(unused => $"{unused.Span}: {unused.Complaint}")]
        );
        WriteList("Hints without effect", [.. presentation.UnusedHints]);
        _page.Write($"<footer>session-extract {Presentation.Version}</footer>\n</main>\n</html>\n");
        return _page.ToString();
    }

    private void WriteVerdict()
    {
        (string tone, string sign, string meaning) = _report.Verdict switch
        {
            Verdict.Verified when presentation.Arguments is not null => (
                "safe",
                "✓",
                "no error with these arguments, for any schedule"
            ),
            Verdict.Verified => ("safe", "✓", "no error for any input or schedule"),
            Verdict.Bounded => ("safe", "✓", "no error in what could be checked"),
            Verdict.Error => ("faulty", "✕", Errors()),
            Verdict.Rejected => ("refused", "–", "the program refuses to run on this many processes"),
            _ => ("unknown", "?", "no definite answer"),
        };
        string command = Presentation.CommandLine([presentation.Program, .. presentation.Arguments ?? []]);
        string verdict = Capital(presentation.VerdictName);
        string scope = Typeset(presentation.Scope);
        _page.Write(
            $"""
            <header class="card"><p class="program">{command}</p>
            <h1><b class="{tone}" aria-hidden="true">{sign}</b>{verdict} <span>for {scope}</span></h1>
            <p class="lead">{Capital(
                Typeset(
                    string.Join("; ", [meaning, .. VerdictWords.Sizes(_report), .. VerdictWords.OpenChecks(_report)])
                )
            )}.</p>
            """
        );
        SizeStrip.Write(_page, _report);
        VerdictWords.Notes(presentation).ForEach(note => _page.Write($"""<p class="note">{Capital(note)}.</p>"""));
        if (!_report.Assumptions.IsEmpty)
        {
            string count = VerdictWords.Count(_report.Assumptions.Length, "assumption");
            _page.Write($"""<p class="note">The verdict rests on <a href="#Assumptions">{count}</a>.</p>""");
        }

        _page.Write($"</header>\n");
    }

    private string Errors()
    {
        List<string> codes =
        [
            .. _report.Findings.Where(presentation.IsError).Select(finding => Rule.Of(finding.Code).Name),
        ];
        return $"{VerdictWords.Count(codes.Count, "certain error")} ({string.Join(", ", codes.Distinct())})";
    }

    private void WriteFindings(string heading, List<Finding> findings)
    {
        if (findings.Count > 0)
        {
            _page.Write($"<h2>{heading}</h2>\n");
            findings.ForEach(WriteFinding);
        }
    }

    private void WriteFinding(Finding finding)
    {
        string severity = presentation.Severity(finding);
        _page.Write($"""<details class="card finding {severity}"{(finding.N == _report.N ? " open" : "")}><summary>""");
        _page.Write(
            $"""<span class="badge">{severity}</span> <strong>{Capital(presentation.Headline(finding))}</strong> """
        );
        _page.Write($"<code>{Rule.Of(finding.Code).Name}</code></summary>");
        if (!finding.Waits.IsEmpty)
        {
            WaitFigure.Write(_page, finding, presentation.Sources, _listings);
        }

        WriteRun(finding.Run);
        foreach (IGrouping<CallSite, Involved> calls in finding.Calls.GroupBy(call => call.Site))
        {
            WriteCall(calls.Key, calls.Select(call => call.Note));
        }

        if (Presentation.Doubt(finding) is { } doubt)
        {
            _page.Write($"""<p class="note">{Capital(doubt)}.</p>""");
        }

        if (presentation.Reproduction(finding) is { } command)
        {
            string caveat = presentation.ReproductionCaveat(finding) is { } why ? $" ({why})" : "";
            _page.Write($"""<p><span class="term">To reach it</span><code>{command}</code>""");
            _page.Write($"""<span class="note">{caveat}</span></p>""");
        }

        if (finding.SmallerN is { } smaller && finding.N == _report.N)
        {
            _page.Write($"""<p class="note">It also happens with N = {smaller}.</p>""");
        }

        _page.Write($"""<p><span class="term">Help</span>{Capital(presentation.Help(finding))}</p></details>""");
    }

    private void WriteRun(ImmutableArray<RunStep> run)
    {
        if (run.IsEmpty)
        {
            return;
        }

        _page.Write($"""<h3>The steps that lead to it</h3><ol class="steps">""");
        foreach (RunLine step in RunLine.Abridge(run))
        {
            _page.Write(
                $"""<li value="{step.First}">{(step.First == step.Last ? "" : $"to {step.Last}: ")}{step.Text} """
            );
            _listings.WritePlace(_page, step.Span);
            _page.Write($"</li>");
        }

        _page.Write($"</ol>");
    }

    private void WriteCall(CallSite site, IEnumerable<string> notes)
    {
        _page.Write($"""<div class="call"><p>""");
        _listings.WritePlace(_page, site.Span);
        foreach (
            SourceSpan caller in Presentation.Callers(site).Take(ReportLimits.CallersShown).Select(outer => outer.Span)
        )
        {
            _page.Write($"""<span class="note"> called from </span>""");
            _listings.WritePlace(_page, caller);
        }

        if (Presentation.Callers(site).Skip(ReportLimits.CallersShown).Any())
        {
            _page.Write($" …");
        }

        foreach (string note in notes.Where(note => note.Length > 0))
        {
            _page.Write($"<br>{note}");
        }

        _page.Write($"""</p><div class="code">""");
        _listings.WriteExcerpt(_page, site.Span);
        _page.Write($"</div></div>");
    }

    private void WriteCharts()
    {
        if (Traffic.Of(_report) is not { Flows.IsEmpty: false } traffic)
        {
            return;
        }

        string which = _report.Verdict == Verdict.Error ? "in runs that complete, " : "";
        _page.Write($"""<h2>Communication <span>{which}drawn for {Captions.Shape(traffic)}</span></h2>""");
        _page.Write($"""<div class="charts"><figure class="card">""");
        SequenceFigure.Write(_page, traffic, _listings);
        bool hasMessages = traffic.Flows.Any(flow => flow.Pairs.Count > 0);
        _page.Write($"<figcaption>Ranks that act alike share a lane.");
        if (hasMessages)
        {
            _page.Write($" A hop is a message within a lane.");
        }

        if (traffic.Flows.Any(flow => flow.Team.Count > 0))
        {
            _page.Write($" A bar is a collective, and a ring its root.");
        }

        _page.Write($"</figcaption></figure>");
        if (hasMessages)
        {
            int ranks = MatrixFigure.RanksPerCell(traffic);
            _page.Write($"""<figure class="card"><h3>Who sends to whom</h3>""");
            MatrixFigure.Write(_page, traffic);
            _page.Write($"<figcaption>Point-to-point messages, coloured by direction as in the chart.");
            if (ranks > 1)
            {
                _page.Write($" A cell is {ranks} ranks wide.");
            }

            _page.Write($"</figcaption>");
            if (Stencil.Of(traffic) is { } stencil)
            {
                _page.Write($"<h3>The same on the grid</h3>");
                StencilFigure.Write(_page, stencil);
            }

            _page.Write($"</figure>");
        }

        _page.Write($"</div>\n");
    }

    private void WriteOpenChecks()
    {
        List<CheckEntry> open =
        [
            .. _report.Unchecked.Where(check => check is { WasTried: true, Code: not FindingCode.Unsupported }),
        ];
        if (open.Count == 0)
        {
            return;
        }

        _page.Write($"""<h2>Open checks</h2><ul class="card">""");
        foreach (CheckEntry check in open)
        {
            _page.Write($"<li>");
            _listings.WritePlace(_page, check.Site.Span);
            _page.Write($" {Capital(check.Reason)} <code>{Rule.Of(check.Code).Name}</code></li>");
        }

        _page.Write($"</ul>\n");
    }

    private void WriteListings()
    {
        _page.Write($"""<div class="listings">""");
        foreach (CheckEntry check in _report.Checks)
        {
            _listings.Link(check.Site.Span.File, check.Site.Span.Line);
        }

        if (_report.Protocol is not null)
        {
            _page.Write($"""<section><h2>Protocol</h2><div class="card code" id="protocol" tabindex="0">""");
            _listings.WriteProtocol(_page);
            _page.Write($"</div></section>\n");
        }

        if (_listings.HasLinks)
        {
            _page.Write($"""<section><h2>Source</h2><div class="card code" id="source" tabindex="0">""");
            _listings.WriteSources(_page);
            _page.Write($"</div></section>\n");
        }

        _page.Write($"</div>\n");
    }

    private void WriteList(string heading, List<string> items)
    {
        if (items.Count > 0)
        {
            _page.Write($"""<h2 id="{heading.Split(' ')[0]}">{heading}</h2><ul class="card">""");
            items.ForEach(item => _page.Write($"<li>{item}</li>"));
            _page.Write($"</ul>\n");
        }
    }

    private static string Typeset(string counts) =>
        counts.Replace(">=", "≥", StringComparison.Ordinal).Replace("!=", "≠", StringComparison.Ordinal);

    /// <summary>Starts a sentence with a capital, unless it starts with a name from the source.</summary>
    private static string Capital(string text) =>
        text.Length > 0 && text.Split(' ')[0].TrimEnd(',', ';').All(char.IsAsciiLetterLower)
            ? char.ToUpperInvariant(text[0]) + text[1..]
            : text;
}
