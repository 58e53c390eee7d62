using SessionExtract.Findings;
using SessionExtract.Interleaving.States;

namespace SessionExtract.Libraries.Mca;

/// <summary>Why a call fails.</summary>
/// <param name="Status">The spellings of its status without the prefix, the newest first, separated by spaces.</param>
internal sealed record McaError(string Status, string Message, FailureKind Kind = FailureKind.Misuse)
{
    public FindingCode Code { get; init; } = FindingCode.FailedCall;

    /// <summary>The call that has failed, if the error shows only when its request is completed.</summary>
    public CallSite? Site { get; init; }

    public Involved? Other { get; init; }
}
