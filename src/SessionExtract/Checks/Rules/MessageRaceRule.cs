using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Checks.Rules;

internal static class MessageRaceRule
{
    private const FindingCode Code = FindingCode.MessageRace;

    public static Rule Definition { get; } =
        new(
            Code,
            "message-race",
            Title: "whether the program fails depends on which message a wildcard takes",
            Help: "name the source, or accept the messages in any order"
        );

    public static Finding AbortsSometimes(int size, Leaf abort, SourceSpan? wildcard) =>
        new(
            Code,
            size,
            "whether the program aborts depends on which message a wildcard matches",
            [
                new(abort.Site, "the job ends here in some runs, and not in others"),
                .. wildcard is null
                    ? []
                    : (Involved[])[new(new CallSite(wildcard, "", null), "this may match more than one message")],
            ]
        );

    /// <summary>The job may end on data that a wildcard has received, and that is not followed.</summary>
    public static Check NotFollowed(Post wildcard, Exit abort) =>
        new()
        {
            Site = wildcard.Site,
            Function = wildcard.Function,
            Broken = Term.True,
            Code = Code,
            OnlyIfKnown = true,
            IsGap = true,
            Message =
                $"whether the job ends at {abort.Site.Span} depends on data from this wildcard, which is not followed",
        };
}
