using SessionExtract.Findings;
using SessionExtract.Terms;

namespace SessionExtract.Checks.Rules;

internal static class InvalidPointerRule
{
    private const FindingCode Code = FindingCode.InvalidPointer;

    public static Rule Definition { get; } =
        new(
            Code,
            "invalid-pointer",
            Title: "a rank uses a pointer that leads nowhere on that rank",
            Help: "give each rank that gets here memory of its own, or keep the others from using the pointer"
        );

    public static CallCheck Null(Term applies) => new(Code, applies, "{rank} uses a null pointer");

    public static CallCheck Unset(Term applies) => new(Code, applies, "{rank} uses a pointer that it has never set");

    public static CallCheck Foreign(Term applies) =>
        new(Code, applies, "{rank} uses a pointer that came in a message from another rank");

    public static CallCheck Received(Term applies) =>
        new(Code, applies, "this uses a pointer that came in a message, and that may be another rank's")
        {
            IsGap = true,
        };

    public static CallCheck OfLentMemory(Term applies, string verb, string lender) =>
        new(Code, applies, $"{{rank}} {verb} the memory that '{lender}' has given, which goes with its window");
}
