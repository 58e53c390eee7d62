namespace SessionExtract.Pabble;

/// <summary>What a message's trailing comment says beyond Pabble: <c>// heat.c:41, length n+2, sets steps</c>.</summary>
internal static class MessageRemark
{
    private const string Separator = ", ";
    private const string LengthWord = "length ";
    private const string SetsWord = "sets ";

    public static string Write(MessageStatement message)
    {
        string?[] parts = [message.Remark, message.Length is null ? null : LengthWord + message.Length, message.Sets is null ? null : SetsWord + message.Sets];
        return string.Join(Separator, parts.Where(part => !string.IsNullOrWhiteSpace(part)));
    }
}
