namespace SessionExtract.Ir;

/// <summary>Calls that the front end inserts, to tell a library what the source shows in another way.</summary>
internal static class Intrinsics
{
    /// <summary>The next call communicates, and need not be made by the main thread.</summary>
    public const string OnAnyThread = "omp single";
}
