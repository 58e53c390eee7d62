namespace SessionExtract.Tests.Compatibility;

/// <summary>
/// The files that release 0.1.0 read or wrote. Users still have such files, so these are never renewed.
/// </summary>
internal static class Release
{
    public static string PathOf(params string[] parts) =>
        Repository.PathOf(["tests", "SessionExtract.Tests", "Compatibility", "Released", .. parts]);

    public static string Read(params string[] parts) => File.ReadAllText(PathOf(parts));
}
