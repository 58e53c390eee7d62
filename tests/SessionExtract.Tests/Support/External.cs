namespace SessionExtract.Tests;

/// <summary>Tests that need programs beyond the .NET SDK run only on request, as .ci/run makes it.</summary>
internal static class External
{
    private const string Switch = "SESSION_EXTRACT_EXTERNAL_TESTS";

    public static string? SkipReason =>
        Environment.GetEnvironmentVariable(Switch) == "1" ? null : $"needs outside programs: set {Switch}=1";
}

internal sealed class ExternalFactAttribute : FactAttribute
{
    public ExternalFactAttribute() => Skip = External.SkipReason;
}

internal sealed class ExternalTheoryAttribute : TheoryAttribute
{
    public ExternalTheoryAttribute() => Skip = External.SkipReason;
}
