using System.Text.RegularExpressions;

namespace SessionExtract.FrontEnd;

/// <summary>
/// Clang spells a nameless struct or a lambda with the path of its file, which must not reach a report.
/// </summary>
internal static partial class TypeNames
{
    public static string WithoutPaths(string name) =>
        name.Contains(" at ", StringComparison.Ordinal) ? PlaceOfType().Replace(name, "(unnamed)") : name;

    [GeneratedRegex(@"\([\w ]+ at .*?:\d+:\d+\)")]
    private static partial Regex PlaceOfType();
}
