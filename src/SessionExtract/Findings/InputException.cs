using SessionExtract.Ir;

namespace SessionExtract.Findings;

/// <summary>A wrong call or unreadable input. The message is for the user, and is printed as it is.</summary>
/// <param name="message">What is wrong, and where.</param>
internal sealed class InputException(string message) : Exception(message)
{
    /// <summary>The source that the message's first line is about, if any.</summary>
    internal SourceSpan? Span { get; init; }
}
