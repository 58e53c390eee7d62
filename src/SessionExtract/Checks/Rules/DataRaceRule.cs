using SessionExtract.Findings;

namespace SessionExtract.Checks.Rules;

/// <summary>The search over schedules finds it.</summary>
internal static class DataRaceRule
{
    public static Rule Definition { get; } =
        new(
            FindingCode.DataRace,
            "data-race",
            Title: "two threads or nodes use the same memory, and nothing orders them",
            Help: "hold one lock round both accesses"
        );
}
