namespace SessionExtract.Api;

/// <summary>The input cannot be checked. The message says what is wrong and where, and is meant for the user.</summary>
public sealed class BadInputException : Exception
{
    internal BadInputException(string message)
        : base(message) { }
}
