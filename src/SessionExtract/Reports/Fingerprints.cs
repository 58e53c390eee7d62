using System.Text;
using SessionExtract.Checks;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.Reports;

/// <summary>
/// Names findings so that they are known again after lines have moved or were laid out anew. A fingerprint is a key, a
/// colon and a number that tells findings with one key apart. Baselines hold them, so a change here needs a new version
/// there.
/// </summary>
internal sealed class Fingerprints
{
    private readonly Dictionary<Finding, string> _fingerprints = new(ReferenceEqualityComparer.Instance);

    public Fingerprints(Presentation presentation)
    {
        IEnumerable<Finding> all = presentation
            .Report.Findings.Concat(presentation.Baselined)
            .Concat(presentation.Suppressed.Select(entry => entry.Finding))
            .OrderBy(finding => Presentation.Chief(finding).Line)
            .ThenBy(finding => Presentation.Chief(finding).Column);
        foreach (IGrouping<string, Finding> alike in all.GroupBy(finding => Key(finding, presentation.Sources)))
        {
            foreach ((int index, Finding finding) in alike.Index())
            {
                _fingerprints[finding] = $"{alike.Key}:{index + 1}";
            }
        }
    }

    public string this[Finding finding] => _fingerprints[finding];

    /// <summary>A hash of the code, and of the chief call's file name, function and text.</summary>
    public static string Key(Finding finding, Sources sources)
    {
        SourceSpan span = Presentation.Chief(finding);
        string function = finding.Calls.IsEmpty ? "" : finding.Calls[0].Site.Function;
        return TextHash.Of(
            $"{Rule.Of(finding.Code).Name}\n{Path.GetFileName(span.File)}\n{function}\n{CallText(span, sources)}"
        );
    }

    /// <summary>The spanned text and any arguments that follow it, without spaces and comments.</summary>
    private static string CallText(SourceSpan span, Sources sources)
    {
        string source = string.Join(
            '\n',
            sources.Lines(span.File).Skip(span.Line - 1).Take(ReportLimits.FingerprintLines)
        );
        var text = new StringBuilder();
        int start = Math.Max(0, span.Column - 1);
        for (int at = start, depth = 0; at < source.Length; at++)
        {
            if (source.AsSpan(at) is ['/', '/' or '*', ..])
            {
                string closing = source[at + 1] == '/' ? "\n" : "*/";
                at = source.IndexOf(closing, at + 2, StringComparison.Ordinal) is >= 0 and var end
                    ? end + closing.Length - 1
                    : source.Length;
            }
            else if (!char.IsWhiteSpace(source[at]))
            {
                if (at >= start + span.Length && depth <= 0 && source[at] != '(')
                {
                    break;
                }

                depth += source[at] switch
                {
                    '(' => 1,
                    ')' => -1,
                    _ => 0,
                };
                text.Append(source[at]);
            }
        }

        return text.ToString();
    }
}
