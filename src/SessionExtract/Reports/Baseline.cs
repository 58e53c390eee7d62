using System.Text.Json;
using SessionExtract.Checks;
using SessionExtract.Findings;

namespace SessionExtract.Reports;

/// <summary>
/// The findings that a project has accepted for now. Each entry excuses one finding, so a copy of a faulty call is new;
/// and one that was a warning does not excuse an error. An instance serves one check.
/// </summary>
internal sealed class Baseline
{
    private const int Version = 1;
    private const string VersionKey = "sessionExtractBaseline";

    /// <summary>Entries that no finding has taken yet; null while a baseline is being recorded.</summary>
    private readonly List<(string Key, bool IsError)>? _free;

    private Baseline(List<(string Key, bool IsError)>? entries) => _free = entries;

    /// <summary>The verdict when it was written, with its findings left out.</summary>
    public string? Verdict { get; private init; }

    /// <summary>Whether the time limit ended that check.</summary>
    public bool TimedOut { get; private init; }

    /// <summary>How many entries have excused nothing.</summary>
    public int Unused => _free?.Count ?? 0;

    /// <summary>A baseline that excuses everything, for the check that writes one.</summary>
    public static Baseline Everything() => new(null);

    public static bool Recognises(string text) => text.Contains($"\"{VersionKey}\"", StringComparison.Ordinal);

    public static Baseline Read(string path, string text)
    {
        try
        {
            using var document = JsonDocument.Parse(
                text,
                new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
            );
            JsonElement root = document.RootElement;
            if (root.GetProperty(VersionKey).GetDouble() != Version)
            {
                throw new InputException(
                    $"{path}: error: this release reads only baselines of version {Version}; write it again"
                );
            }

            return new([.. root.GetProperty("findings").EnumerateArray().Select(ReadEntry)])
            {
                Verdict = root.GetProperty("verdict").GetString(),
                TimedOut = root.GetProperty("timedOut").GetBoolean(),
            };
        }
        catch (JsonException problem)
        {
            throw new InputException(
                $"{path}:{problem.LineNumber + 1}:{problem.BytePositionInLine + 1}: error: not valid JSON"
            );
        }
        catch (Exception problem) when (problem is InvalidOperationException or KeyNotFoundException or FormatException)
        {
            throw new InputException($"{path}: error: this is not a baseline; '--write-baseline' makes one");
        }
    }

    /// <summary>
    /// The file for a check that was made with <see cref="Everything"/>. It has no line numbers to go stale.
    /// </summary>
    public static string Render(Presentation presentation, bool timedOut) =>
        JsonWriting.Document(json =>
        {
            var fingerprints = new Fingerprints(presentation);
            json.WriteNumber(VersionKey, Version);
            json.WriteString("verdict", presentation.VerdictName);
            json.WriteBoolean("timedOut", timedOut);
            json.WriteObjects(
                "findings",
                presentation.Baselined.OrderBy(finding => fingerprints[finding], StringComparer.Ordinal),
                finding =>
                {
                    json.WriteString("fingerprint", fingerprints[finding]);
                    json.WriteString("code", Rule.Of(finding.Code).Name);
                    json.WriteString("severity", presentation.Severity(finding));
                    json.WriteString("file", Path.GetFileName(Presentation.Chief(finding).File));
                    json.WriteString("function", finding.Calls.FirstOrDefault()?.Site.Function);
                }
            );
        });

    /// <summary>The entries that are still free, for another check.</summary>
    public Baseline Copy() => new(_free?.ToList()) { Verdict = Verdict, TimedOut = TimedOut };

    /// <summary>Uses up an entry that excuses the finding, if there is one.</summary>
    public bool Take(Finding finding, Presentation presentation)
    {
        if (_free is null)
        {
            return true;
        }

        string key = Fingerprints.Key(finding, presentation.Sources);
        return (!presentation.IsError(finding) && _free.Remove((key, false))) || _free.Remove((key, true));
    }

    private static (string Key, bool IsError) ReadEntry(JsonElement entry) =>
        (entry.GetProperty("fingerprint").GetString()?.Split(':'), entry.GetProperty("severity").GetString()) switch
        {
            ([var key, _], ("error" or "warning") and var severity) => (key, severity == "error"),
            _ => throw new FormatException(),
        };
}
