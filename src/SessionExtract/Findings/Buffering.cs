namespace SessionExtract.Findings;

/// <summary>
/// Which MPI libraries a verdict is about: how far they buffer standard sends and let collectives return early.
/// </summary>
internal enum Buffering
{
    Any,
    Zero,
    Infinite,
}
