using SessionExtract.Reports;

namespace SessionExtract.Cli;

/// <summary>A skeleton ends in a checksum of itself, which tells whether someone has worked on it since.</summary>
internal static class SkeletonStamp
{
    private const string Lead =
        "\n// 'session-extract pabble generate' replaces this file only while it has the checksum ";

    public static string Add(string skeleton) => $"{skeleton}{Lead}{TextHash.Of(skeleton)}.\n";

    public static bool IsIntact(string text) =>
        text.LastIndexOf(Lead, StringComparison.Ordinal) is >= 0 and var end && Add(text[..end]) == text;
}
