using SessionExtract.Findings;

namespace SessionExtract.Interleaving.States;

internal enum FailureKind
{
    /// <summary>The call breaks a rule. It is a fault unless the program expects it.</summary>
    Misuse,

    /// <summary>An answer that programs steer by, such as "exists already". A fault only if it ends the run.</summary>
    Answer,

    /// <summary>A wait has given up although its event could still come. Giving up in turn is no fault.</summary>
    EarlyTimeout,
}

/// <summary>A call that has returned an error status, and what the program has done about it so far.</summary>
/// <param name="Mark">The <see cref="Word.Mark"/> of that status.</param>
internal sealed record CallFailure(byte Mark, FailureKind Kind, FindingCode Code, string Message, CallSite Site)
    : LibraryRecord
{
    public bool IsTested { get; init; }

    /// <summary>Whether no call has succeeded since, so that what the program does now is its reaction.</summary>
    public bool IsRecent { get; init; } = true;

    /// <summary>Another call that has a part in it.</summary>
    public Involved? Other { get; init; }

    public override void AddTo(StateHasher hasher) => hasher.Add(Mark, (long)Kind).Add(IsTested).Add(IsRecent);
}
