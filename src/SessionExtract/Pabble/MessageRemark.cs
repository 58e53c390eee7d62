namespace SessionExtract.Pabble;

/// <summary>
/// What a message's trailing comment says beyond Pabble: <c>// heat.c:41, length n+2, sets steps</c>.
/// </summary>
internal static class MessageRemark
{
    private const string Separator = ", ";
    private const string LengthWord = "length ";
    private const string SetsWord = "sets ";

    /// <summary>Moves the length and the name that is set out of the message's remark.</summary>
    public static MessageStatement Read(MessageStatement message)
    {
        List<string> parts = [.. message.Remark?.Split(Separator) ?? []];
        string? sets = (TakeLast(parts, SetsWord) as Arith.Name)?.Text;
        Arith? length = TakeLast(parts, LengthWord) ?? message.Length;
        return message with
        {
            Sets = sets,
            Length = length,
            Remark = parts.Count == 0 ? null : string.Join(Separator, parts),
        };
    }

    public static string Write(MessageStatement message)
    {
        string?[] parts =
        [
            message.Remark,
            message.Length is null ? null : LengthWord + message.Length,
            message.Sets is null ? null : SetsWord + message.Sets,
        ];
        return string.Join(Separator, parts.Where(part => !string.IsNullOrWhiteSpace(part)));
    }

    private static Arith? TakeLast(List<string> parts, string word)
    {
        Arith? found =
            parts is [.., var last] && last.StartsWith(word, StringComparison.Ordinal)
                ? ProtocolReader.TryReadExpression(last[word.Length..])
                : null;
        if (found is null || (word == SetsWord && found is not Arith.Name))
        {
            return null;
        }

        parts.RemoveAt(parts.Count - 1);
        return found;
    }
}
