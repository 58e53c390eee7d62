using SessionExtract.Findings;

namespace SessionExtract.Interleaving.Stepping;

/// <summary>
/// A run is not followed further. Without a finding, the program has given up for a reason of its own.
/// </summary>
internal sealed class RunEndException(Finding? finding) : Exception
{
    public Finding? Finding => finding;

    /// <summary>Whether the program has ended with a failure status, a fault only if other runs do not.</summary>
    public bool IsRefusal { get; init; }
}
