using SessionExtract.Findings;
using SessionExtract.Trees;

namespace SessionExtract.Checks;

/// <summary>A rule that a run has broken, with the calls that are involved, the chief one first.</summary>
internal sealed record Fault(FindingCode Code, string Message, ImmutableArray<Involved> Calls)
{
    public Fault(FindingCode code, string message, Leaf chief, params Involved[] others)
        : this(code, message, [new Involved(chief.Site, ""), .. others]) { }

    /// <summary>See <see cref="Check.LetsRunGoOn"/>.</summary>
    public bool LetsRunGoOn { get; init; }
}

/// <summary>
/// A rule that two calls break together. <paramref name="First"/> and <paramref name="Second"/> index the calls that
/// were checked.
/// </summary>
internal sealed record Violation(FindingCode Code, string Message, int First, int Second);
