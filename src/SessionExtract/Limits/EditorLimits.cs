namespace SessionExtract.Limits;

/// <summary>Limits of the language server.</summary>
internal static class EditorLimits
{
    /// <summary>Longer than the gap between two keys, so that half-typed words are not checked.</summary>
    public const int TypingPauseMilliseconds = 200;

    /// <summary>In a project of more files, an edited one is first checked alone.</summary>
    public const int FilesCheckedAtOnce = 8;

    /// <summary>Room for the largest source file with every byte escaped. A larger length is a broken header.</summary>
    public const int MessageBytes = 256 << 20;

    /// <summary>
    /// How many programs of a project are linked to find one that uses a file. The nearest come first.
    /// </summary>
    public const int ProgramsTried = 8;

    /// <summary>An editor lists all the related places of a finding, and more would bury its message.</summary>
    public const int RelatedPlaces = 30;
}
