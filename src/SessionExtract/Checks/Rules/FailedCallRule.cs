using SessionExtract.Findings;

namespace SessionExtract.Checks.Rules;

/// <summary>The search over schedules finds it.</summary>
internal static class FailedCallRule
{
    public static Rule Definition { get; } =
        new(
            FindingCode.FailedCall,
            "failed-call",
            Title: "a call fails, and the program does not handle that",
            Help: "correct the call, or test its status for this error"
        );
}
