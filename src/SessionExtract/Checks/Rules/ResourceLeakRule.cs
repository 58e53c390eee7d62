using SessionExtract.Findings;
using SessionExtract.Terms;

namespace SessionExtract.Checks.Rules;

internal static class ResourceLeakRule
{
    private const FindingCode Code = FindingCode.ResourceLeak;

    public static Rule Definition { get; } =
        new(
            Code,
            "resource-leak",
            Title: "a communicator, group, datatype, operator or window is never freed",
            Help: "free it before 'MPI_Finalize'"
        )
        {
            IsWarning = true,
        };

    public static CallCheck NeverFreed(Term leaked, string verb, string noun, string maker) =>
        new(Code, leaked, $"{{rank}} never {verb} the {noun} that {maker} makes");
}
