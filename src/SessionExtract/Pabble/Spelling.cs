using System.Text;

namespace SessionExtract.Pabble;

/// <summary>Makes names and text from elsewhere safe to print in a protocol.</summary>
internal static class Spelling
{
    private static readonly HashSet<string> s_keywords =
    [
        "allreduce",
        "and",
        "as",
        "at",
        "by",
        "catches",
        "choice",
        "const",
        "continue",
        "do",
        "except",
        "foreach",
        "from",
        "global",
        "group",
        "if",
        "import",
        "in",
        "inf",
        "instantiates",
        "interruptible",
        "is",
        "local",
        "max",
        "module",
        "oneof",
        "or",
        "par",
        "protocol",
        "range",
        "rec",
        "repeat",
        "role",
        "sig",
        "throws",
        "to",
        "type",
        "with",
    ];

    public static bool IsKeyword(string word) => s_keywords.Contains(word);

    /// <summary>
    /// A legal identifier close to a C name, type or expression: <c>grid->max</c> gives <c>grid_max</c>.
    /// </summary>
    public static string Identifier(string text, string fallback = "x")
    {
        var name = new StringBuilder();
        bool gap = false;

        // The reference toolchain gives names with two leading underscores a meaning of their own.
        foreach (char c in text.StartsWith("__", StringComparison.Ordinal) ? text.TrimStart('_') : text)
        {
            bool legal = char.IsAsciiLetterOrDigit(c) || c == '_';
            if (legal)
            {
                name.Append(gap && name.Length > 0 && name[^1] != '_' ? "_" : "").Append(c);
            }

            gap = !legal;
        }

        string word = name.ToString();
        if (word.StartsWith("__", StringComparison.Ordinal))
        {
            word = word.TrimStart('_');
        }

        return word.Length == 0 ? fallback
            : char.IsAsciiDigit(word[0]) ? "_" + word
            : IsKeyword(word) || word == "All" ? word + "_"
            : word;
    }

    /// <summary>Like <see cref="Identifier"/>, with a number added if the name is taken.</summary>
    public static string Fresh(string text, Func<string, bool> isTaken)
    {
        string stem = Identifier(text);
        string name = stem;
        for (int i = 2; isTaken(name); i++)
        {
            name = $"{stem}{i}";
        }

        return name;
    }

    /// <summary>The text on one line, without characters that end a comment or disguise what follows.</summary>
    public static string Comment(string text)
    {
        static bool IsUnsafe(char c) =>
            char.IsControl(c) || c is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
        return string.Concat(text.Select(c => IsUnsafe(c) ? ' ' : c)).Trim();
    }
}
