using SessionExtract.Findings;

namespace SessionExtract.Checks.Rules;

/// <summary>The search over schedules finds it.</summary>
internal static class FailedAssertionRule
{
    public static Rule Definition { get; } =
        new(
            FindingCode.FailedAssertion,
            "failed-assertion",
            Title: "under some schedule the program finds itself in error",
            Help: "order the steps of the run above, with a lock or an endpoint for each sender"
        );
}
