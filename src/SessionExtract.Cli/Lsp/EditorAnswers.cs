using SessionExtract.Checks;
using SessionExtract.Findings;
using SessionExtract.FrontEnd;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Reports;

namespace SessionExtract.Cli.Lsp;

/// <summary>Puts a report in the form that an editor shows.</summary>
internal static class EditorAnswers
{
    public static CheckAnswer Of(string name, CProgram program, Presentation presentation)
    {
        List<EditorDiagnostic> diagnostics =
        [
            .. presentation.Report.Findings.SelectMany(finding => Diagnostics(finding, presentation)),
            .. presentation.UnusedSuppressions.Select(unused => new EditorDiagnostic(
                Note(unused.Span, unused.Complaint),
                EditorSeverity.Warning,
                null,
                []
            )),
            .. presentation.UnusedHints.Select(hint => new EditorDiagnostic(
                Note(program.Main.Span, hint),
                EditorSeverity.Warning,
                null,
                []
            )),
        ];

        // An editor without diagnostics reads as "all is well".
        bool communicates =
            program.Functions.Any(function => function.Name.StartsWith("MPI_", StringComparison.Ordinal))
            || !presentation.Report.Contracts.IsEmpty;
        if (communicates && presentation.Report.Verdict is Verdict.Inconclusive or Verdict.Rejected)
        {
            string text = string.Join('\n', [VerdictWords.Line(presentation), .. VerdictWords.Notes(presentation)]);
            diagnostics.Add(new(Note(program.Main.Span, text), EditorSeverity.Information, null, []));
        }

        return new CheckAnswer(name)
        {
            Summary = $"{presentation.Program}: {VerdictWords.Line(presentation)}",
            Files = [.. program.ReadFiles.Select(Identity)],
            Diagnostics = diagnostics,
            Calls = [.. Hovers(presentation.Report)],
            Contracts = [.. presentation.Report.Contracts.Select(Contract)],
        };
    }

    /// <summary>What the function layer suspects, with what still stands of the check before.</summary>
    public static CheckAnswer Early(string name, CProgram program, Presentation early, FinishedCheck? before) =>
        Interim(name, early, before) with
        {
            Files = [.. program.ReadFiles.Select(Identity)],
            Contracts = [.. early.Report.Contracts.Select(Contract)],
        };

    /// <summary>As <see cref="Early"/>, from one file of the program.</summary>
    public static CheckAnswer Glance(string name, Presentation glance, FinishedCheck before) =>
        Interim(name, glance, before) with
        {
            Files = before.Answer.Files,
            Contracts = before.Answer.Contracts,
        };

    private static CheckAnswer Interim(string name, Presentation early, FinishedCheck? before)
    {
        IEnumerable<EditorDiagnostic> suspicions = early
            .Report.Findings.Where(finding => before?.Cleared(finding, early.Sources) != true)
            .SelectMany(finding => Diagnostics(finding, early));
        EditorDiagnostic[] kept = [.. before?.MovedTo(early.Sources) ?? []];
        return new CheckAnswer(name)
        {
            IsFinal = false,
            Diagnostics =
            [
                .. kept,
                .. suspicions.Where(found =>
                    !kept.Any(old => (old.At.File, old.At.Line, old.Code) == (found.At.File, found.At.Line, found.Code))
                ),
            ],
        };
    }

    /// <summary>Why a program could not be checked, at the place to blame or else at the top of the file.</summary>
    public static CheckAnswer Refusal(string name, string file, string message, SourceSpan? span)
    {
        string text =
            "not checked: "
            + message
                .Replace($"{span}: error: ", "", StringComparison.Ordinal)
                .Replace("error: ", "", StringComparison.Ordinal);
        EditorNote top = new(file, 0, 0, 0, text);
        EditorNote blamed = span is not null && IsShown(span) ? Note(span, text) : top;
        List<EditorDiagnostic> diagnostics = [new(blamed, EditorSeverity.Warning, null, [])];
        if (blamed.File != file)
        {
            diagnostics.Add(new(top, EditorSeverity.Warning, null, [blamed]));
        }

        return new CheckAnswer(name)
        {
            IsRefusal = true,
            Summary = message,
            Files = [file, blamed.File],
            Diagnostics = diagnostics,
        };
    }

    /// <summary>One at the chief call, and a pointer to it in each other file that has a call involved.</summary>
    private static IEnumerable<EditorDiagnostic> Diagnostics(Finding finding, Presentation presentation)
    {
        string code = Rule.Of(finding.Code).Name;
        string headline = presentation.Headline(finding);
        string?[] lines = [headline, Presentation.Doubt(finding), "help: " + presentation.Help(finding)];
        EditorNote chief = Note(
            Presentation.Chief(finding) is var span && IsShown(span) ? span : presentation.Start,
            string.Join('\n', lines.OfType<string>())
        );
        IEnumerable<(SourceSpan Span, string Text)> places = finding
            .Calls.SelectMany(Places)
            .Concat(RunLine.Abridge(finding.Run).Select(step => (step.Span, $"{step.Label}: {step.Text}")));
        List<EditorNote> related =
        [
            .. places
                .Select(place => IsShown(place.Span) ? Note(place.Span, place.Text) : chief with { Text = place.Text })
                .Distinct()
                .Take(EditorLimits.RelatedPlaces),
        ];
        yield return new(
            chief,
            presentation.IsError(finding) ? EditorSeverity.Error : EditorSeverity.Warning,
            code,
            related
        );

        IEnumerable<EditorNote> others = finding
            .Calls.Where(call => IsShown(call.Site.Span))
            .Select(call => Note(call.Site.Span, $"involved in: {headline}"));
        foreach (EditorNote other in others.Where(note => note.File != chief.File).DistinctBy(note => note.File))
        {
            yield return new(other, EditorSeverity.Information, code, [chief]);
        }
    }

    private static IEnumerable<(SourceSpan Span, string Text)> Places(Involved call)
    {
        yield return (call.Site.Span, call.Note.Length > 0 ? call.Note : "this call is involved");
        for (CallSite inner = call.Site; inner.Caller is { } caller; inner = caller)
        {
            yield return (caller.Span, $"'{inner.Function}' is called from here");
        }
    }

    private static IEnumerable<EditorNote> Hovers(Report report)
    {
        ILookup<SourceSpan, string> partners = report.Partners.ToLookup(
            partner => partner.Call,
            partner => partner.Text
        );
        ILookup<SourceSpan, CheckEntry> checks = report.Checks.ToLookup(check => check.Site.Span);
        return partners
            .Select(call => call.Key)
            .Union(checks.Select(call => call.Key))
            .Where(IsShown)
            .Select(call =>
                Note(
                    call,
                    (
                        Section($"In sample runs with N = {report.N}, it", partners[call])
                        + Section($"Checks for N = {report.N}", States(checks[call]))
                    ).TrimEnd()
                )
            );
    }

    /// <summary>The worst first. Those with one state and one reason share a line.</summary>
    private static IEnumerable<string> States(IEnumerable<CheckEntry> checks) =>
        from check in checks
        orderby check.State descending
        group $"`{Rule.Of(check.Code).Name}`" by (
            check.State,
            Reason: check.State == CheckState.Proved ? "" : check.Reason
        ) into codes
        let reason = codes.Key.Reason.Length > 0 ? $" ({codes.Key.Reason})" : ""
        select $"**{codes.Key.State.ToString().ToLowerInvariant()}**: {string.Join(", ", codes)}{reason}";

    private static string Section(string heading, IEnumerable<string> items) =>
        items.Take(EditorLimits.RelatedPlaces).ToList() is [_, ..] shown
            ? $"{heading}:\n{string.Concat(shown.Select(item => $"- {item}\n"))}\n"
            : "";

    private static EditorContract Contract(InferredContract contract) =>
        new(contract.Function.Name, Identity(contract.Function.Span.File), $"```c\n{contract.Text}\n```");

    private static bool IsShown(SourceSpan span) => span.Line > 0 && !BuiltinHeaders.Contains(span.File);

    private static string Identity(string path) => Paths.Identity(Paths.Full(path));

    private static EditorNote Note(SourceSpan span, string text) =>
        new(
            Identity(span.File),
            Math.Max(0, span.Line - 1),
            Math.Max(0, span.Column - 1),
            Math.Max(0, span.Column - 1) + span.Length,
            text
        );
}
