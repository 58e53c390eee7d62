using SessionExtract.Checks.Rules;
using SessionExtract.Findings;

namespace SessionExtract.Checks;

/// <summary>The one definition of a finding code, which every format, <c>explain</c> and the reference read.</summary>
/// <param name="Code">The code.</param>
/// <param name="Name">As users write it.</param>
/// <param name="Title">What it means, in a line.</param>
/// <param name="Help">The usual remedy, for findings that bring none of their own.</param>
internal sealed record Rule(FindingCode Code, string Name, string Title, string Help)
{
    /// <summary>In the order of <see cref="FindingCode"/>.</summary>
    public static IReadOnlyList<Rule> All =>
        field ??= [
            DeadlockRule.Definition,
            BufferingDeadlockRule.Definition,
            CollectiveMismatchRule.Definition,
            UnreceivedMessageRule.Definition,
            InvalidRankRule.Definition,
            InvalidArgumentRule.Definition,
            TypeMismatchRule.Definition,
            TruncationRule.Definition,
            BufferTypeRule.Definition,
            BufferOverflowRule.Definition,
            BufferRaceRule.Definition,
            RequestLeakRule.Definition,
            ResourceLeakRule.Definition,
            MissingFinalizeRule.Definition,
            CallOrderRule.Definition,
            MessageRaceRule.Definition,
            RmaEpochRule.Definition,
            RmaRaceRule.Definition,
            DataRaceRule.Definition,
            FailedCallRule.Definition,
            FailedAssertionRule.Definition,
            InvalidPointerRule.Definition,
            ProtocolMismatchRule.Definition,
            UnsupportedRule.Definition,
        ];

    /// <summary>Whether it is a warning even when it is certain.</summary>
    public bool IsWarning { get; init; }

    public bool IsError => !IsWarning;

    /// <summary>Whether it keeps the communication from completing.</summary>
    public bool KeepsWaiting { get; init; }

    /// <summary>
    /// Whether the rest of the run stays unchecked, so that hiding the finding cannot clear the program.
    /// </summary>
    public bool EndsRun { get; init; }

    /// <summary>Markdown, with a faulty and a fixed program.</summary>
    public string Explanation => Resource.Text($"Explanations/{Name}.md");

    public static Rule Of(FindingCode code) => All[(int)code];

    public static Rule? Find(string name) => All.FirstOrDefault(rule => rule.Name == name);

    public static Rule Named(string name) =>
        Find(name)
        ?? throw new InputException(
            $"'{name}' is not a finding code; "
                + (Typos.Suggest(name, All.Select(rule => rule.Name)) ?? "'session-extract explain' lists them")
        );
}

internal static class RuleOfFinding
{
    extension(Finding finding)
    {
        /// <summary>Whether it decides the verdict, if it is certain.</summary>
        public bool IsGrave => Rule.Of(finding.Code).IsError;
    }
}
