using System.Globalization;
using SessionExtract.Findings;

namespace SessionExtract.Tests.Corpus;

/// <summary>
/// The value of a comment <c>// safe: 1, 3..5, 8.. step 2</c>. A final <c>...</c> leaves larger counts open.
/// </summary>
internal sealed class StatedSizes
{
    private readonly int _last;

    public StatedSizes(string text)
    {
        string[] items = text.Split(',', StringSplitOptions.TrimEntries);
        Ranges = [.. items.Where(item => item is not ("none" or "...")).Select(Range)];
        _last = items[^1] == "..." ? Ranges[^1].To!.Value : int.MaxValue;
    }

    public SizeRange[] Ranges { get; }

    public static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>Null where the comment says nothing.</summary>
    public bool? IsSafe(int n) => n > _last ? null : Ranges.Any(range => range.Contains(n));

    private static SizeRange Range(string item)
    {
        string[] parts = item.Split(" step ");
        string[] ends = parts[0].Split("..");
        return new SizeRange(
            Number(ends[0]),
            ends[^1] == "" ? null : Number(ends[^1]),
            parts is [_, var step] ? Number(step) : 1
        );
    }
}
