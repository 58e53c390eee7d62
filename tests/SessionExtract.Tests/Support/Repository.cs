using System.Runtime.CompilerServices;

namespace SessionExtract.Tests;

internal static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>
    /// Whether tests rewrite the files that are generated, instead of comparing them. snapshots/renew sets it.
    /// </summary>
    public static bool Renewing => Environment.GetEnvironmentVariable("SESSION_EXTRACT_RENEW") == "1";

    public static string PathOf(params string[] parts) => Path.Combine([Root, .. parts]);

    public static void AssertGenerated(string file, string text)
    {
        if (Renewing)
        {
            File.WriteAllText(PathOf(file), text);
        }

        Assert.Equal(File.ReadAllText(PathOf(file)).ReplaceLineEndings("\n"), text);
    }

    [ModuleInitializer]
    internal static void ConfigureSnapshots()
    {
        DiffEngine.DiffRunner.Disabled = true;
        VerifierSettings.UseUtf8NoBom();
        VerifierSettings.DontScrubUserProfile();
        if (Renewing)
        {
            VerifierSettings.AutoVerify(includeBuildServer: true);
        }
    }

    private static string FindRoot()
    {
        var directory = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(directory.FullName, "SessionExtract.sln")))
        {
            directory = directory.Parent
                ?? throw new InvalidOperationException("the tests must run inside the repository");
        }

        return directory.FullName;
    }
}
