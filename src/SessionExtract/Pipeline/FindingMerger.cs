using SessionExtract.Findings;
using SessionExtract.Ir;

namespace SessionExtract.Pipeline;

/// <summary>
/// A fault is the same one again if it leads with a call that an earlier one involves, and shows at another N or names
/// no new call.
/// </summary>
internal static class FindingMerger
{
    /// <summary>Keeps one finding for each cause, the one at <paramref name="size"/> if there is one.</summary>
    public static ImmutableArray<Finding> Merge(IEnumerable<Finding> findings, int size)
    {
        List<Finding> kept = [];
        foreach (Finding finding in findings.OrderBy(finding => finding.N != size))
        {
            SourceSpan? chief = finding.Calls.FirstOrDefault()?.Site.Span;
            IEnumerable<Involved> Telling(Finding other) =>
                other.N == finding.N ? finding.Calls : finding.Calls.Take(1);
            int same = kept.FindIndex(other =>
                other.Code == finding.Code
                && (
                    other.Calls.FirstOrDefault()?.Site.Span == chief
                    || (
                        other.Certain
                        && Telling(other).All(call => other.Calls.Any(known => known.Site.Span == call.Site.Span))
                    )
                )
            );
            if (same < 0)
            {
                kept.Add(finding);
            }
            else if (finding.Certain && finding.N < (kept[same].SmallerN ?? kept[same].N))
            {
                kept[same] = kept[same] with { SmallerN = finding.N };
            }
        }

        return [.. kept];
    }
}
