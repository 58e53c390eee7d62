namespace SessionExtract.Findings;

/// <summary>A wrong call or unreadable input. The message is for the user, and is printed as it is.</summary>
internal sealed class InputException(string message) : Exception(message);
