using SessionExtract.Findings;
using SessionExtract.Reports;

namespace SessionExtract.Cli.Lsp;

/// <summary>
/// The latest whole check of a program. After an edit it stands in for the next one, so that diagnostics do not flicker
/// while only the function layer has answered.
/// </summary>
internal sealed class FinishedCheck
{
    /// <summary>The keys of the suspicions that the whole program cleared.</summary>
    private readonly HashSet<string> _cleared;

    /// <summary>The lines that each file with a diagnostic had.</summary>
    private readonly Dictionary<string, string[]> _lines;

    public FinishedCheck(int version, CheckAnswer answer, IEnumerable<Presentation> interim, Presentation whole)
    {
        (Version, Answer) = (version, answer);
        _cleared = [.. interim.SelectMany(Keys).Except(Keys(whole))];
        _lines = answer
            .Diagnostics.SelectMany(diagnostic => diagnostic.Related.Append(diagnostic.At))
            .Select(note => note.File)
            .Distinct()
            .ToDictionary(file => file, whole.Sources.Lines);
    }

    /// <summary>That of the inputs.</summary>
    public int Version { get; }

    public CheckAnswer Answer { get; }

    public bool Cleared(Finding suspicion, Sources sources) => _cleared.Contains(Fingerprints.Key(suspicion, sources));

    /// <summary>Its diagnostics whose lines were not edited, at their new places.</summary>
    public IEnumerable<EditorDiagnostic> MovedTo(Sources sources) =>
        from diagnostic in Answer.Diagnostics
        let at = Move(diagnostic.At, sources)
        where at is not null
        select diagnostic with
        {
            At = at,
            Related = [.. diagnostic.Related.Select(note => Move(note, sources)).OfType<EditorNote>()],
        };

    private static IEnumerable<string> Keys(Presentation presentation) =>
        presentation.Report.Findings.Select(finding => Fingerprints.Key(finding, presentation.Sources));

    /// <summary>Null unless the note's line is above or below all that has changed in its file.</summary>
    private EditorNote? Move(EditorNote note, Sources sources)
    {
        ReadOnlySpan<string> before = _lines[note.File];
        ReadOnlySpan<string> after = sources.Lines(note.File);
        if (note.Line < before.CommonPrefixLength(after))
        {
            return note;
        }

        return note.Line < before.Length && after.EndsWith(before[note.Line..])
            ? note with
            {
                Line = note.Line + after.Length - before.Length,
            }
            : null;
    }
}
