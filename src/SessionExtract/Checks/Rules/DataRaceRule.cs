using SessionExtract.Findings;
using SessionExtract.Terms;

namespace SessionExtract.Checks.Rules;

/// <summary>The search over schedules finds those in memory.</summary>
internal static class DataRaceRule
{
    public static Rule Definition { get; } =
        new(
            FindingCode.DataRace,
            "data-race",
            Title: "two threads, nodes or ranks use the same memory or part of a file, and nothing orders them",
            Help: "hold one lock round both accesses, or give each its own part"
        );

    public static CallCheck InFile(string function, Term broken, Term bytes, Term first, Term otherFirst) =>
        new(
            FindingCode.DataRace,
            broken,
            $"{{rank}} calls '{function}' to write {{0}} bytes at byte {{1}} of a file, which overlap what the next "
                + "rank writes at byte {2}",
            bytes,
            first,
            otherFirst
        )
        {
            LetsRunGoOn = true,
        };
}
