namespace SessionExtract.Solver;

/// <summary>Turns Z3's answer to <c>get-value</c> into plain text values.</summary>
internal static class ModelReader
{
    /// <summary>
    /// Z3 may respell a term, so the pairs are matched with <paramref name="wanted"/> by their order.
    /// </summary>
    public static ImmutableDictionary<string, string> Read(string model, IReadOnlyList<string> wanted)
    {
        ImmutableDictionary<string, string>.Builder values = ImmutableDictionary.CreateBuilder<string, string>();
        List<string> pairs = Elements(model.Trim());
        for (int i = 0; i < pairs.Count; i++)
        {
            values[wanted[i]] = Plain(Elements(pairs[i])[1]);
        }

        return values.ToImmutable();
    }

    private static string Plain(string value) =>
        Elements(value) switch
        {
            ["-", var operand] => "-" + Plain(operand),
            ["/", var top, var bottom] => $"{Plain(top)}/{Plain(bottom)}",
            _ => value.EndsWith(".0", StringComparison.Ordinal) ? value[..^2] : value,
        };

    /// <summary>The elements of a parenthesised list; none for an atom.</summary>
    private static List<string> Elements(string list)
    {
        List<string> elements = [];
        if (!list.StartsWith('('))
        {
            return elements;
        }

        int depth = 0;
        int start = 1;
        bool quoted = false;
        for (int i = 1; i < list.Length; i++)
        {
            char c = list[i];
            quoted ^= c == '|';
            if (!quoted && (c == '(' || c == ')'))
            {
                depth += c == '(' ? 1 : -1;
            }

            if (depth < 0 || (depth == 0 && !quoted && char.IsWhiteSpace(c)))
            {
                if (i > start)
                {
                    elements.Add(list[start..i]);
                }

                start = i + 1;
            }
        }

        return elements;
    }
}
