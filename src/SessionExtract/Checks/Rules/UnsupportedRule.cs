using SessionExtract.Findings;

namespace SessionExtract.Checks.Rules;

/// <summary>A hole in the tree that some rank reaches.</summary>
internal static class UnsupportedRule
{
    private const FindingCode Code = FindingCode.Unsupported;

    public static Rule Definition { get; } =
        new(
            Code,
            "unsupported",
            Title: "the analysis cannot follow something; this is no fault of the program",
            Help: "fix the program's arguments with '--args', or give hints in session-extract.toml"
        )
        {
            IsWarning = true,
            EndsRun = true,
            KeepsWaiting = true,
        };
}
