using SessionExtract.Findings;
using SessionExtract.Ir;

namespace SessionExtract.Summaries;

/// <summary>What the function layer asks of a call.</summary>
internal enum SiteQuestion
{
    /// <summary>Do all members reach this collective together?</summary>
    Arrival,

    /// <summary>Do they pass it the same root, operator and count?</summary>
    CommonArguments,
    BufferType,
    Count,
    Completion,
    Tag,
}

/// <summary>In the order in which one context overrides another.</summary>
internal enum SiteState
{
    Proved,
    Open,
    Suspected,
}

/// <summary>The answer to one question at one call, over all the contexts in which it is made.</summary>
/// <param name="Site">The call.</param>
/// <param name="Question">What is asked.</param>
/// <param name="State">The answer.</param>
/// <param name="Reason">Why it is not proved, in the program's own names.</param>
internal sealed record SiteAnswer(CallSite Site, SiteQuestion Question, SiteState State, string Reason)
{
    public bool IsAboutMatching => Code is FindingCode.CollectiveMismatch or FindingCode.Deadlock;

    public FindingCode Code =>
        Question switch
        {
            SiteQuestion.Arrival or SiteQuestion.CommonArguments => FindingCode.CollectiveMismatch,
            SiteQuestion.BufferType => FindingCode.BufferType,
            SiteQuestion.Count => FindingCode.InvalidArgument,
            SiteQuestion.Completion => FindingCode.RequestLeak,
            _ => FindingCode.Deadlock,
        };
}

/// <summary>All that the function layer finds out about a program or a library.</summary>
/// <param name="Answers">In the order of the source.</param>
/// <param name="Findings">One for each cause of a suspicion. None is certain, and none has its N yet.</param>
/// <param name="Functions">The summaries of the functions that communicate.</param>
/// <param name="Gaps">The calls of code that is not followed, and might communicate.</param>
internal sealed record FunctionResults(
    ImmutableArray<SiteAnswer> Answers,
    ImmutableArray<Finding> Findings,
    ImmutableArray<FunctionSummary> Functions,
    ImmutableArray<Involved> Gaps
)
{
    /// <summary>What some of the proofs take for granted.</summary>
    public ImmutableArray<string> Assumptions { get; init; } = [];

    /// <summary>
    /// Whether no rank can wait for ever: all communication is proved to match.
    /// </summary>
    public bool ProvesProgress =>
        Gaps.IsEmpty
        && Answers.Any(answer => answer.Question is SiteQuestion.Arrival or SiteQuestion.Tag)
        && Answers.All(answer => answer.State == SiteState.Proved || !answer.IsAboutMatching);
}

/// <summary>
/// What a function needs of its callers and does for them, in the names of its parameters and of globals.
/// </summary>
/// <param name="Function">The function.</param>
/// <param name="Communicators">Those that it uses; null if some have no name there.</param>
internal sealed record FunctionSummary(Function Function, ImmutableArray<string>? Communicators)
{
    /// <summary>
    /// Why its ranks are not known to call it together and to leave nothing behind; null if they are.
    /// </summary>
    public string? NotCollective { get; init; }

    /// <summary>What must be the same on all ranks on entry.</summary>
    public ImmutableArray<string> Requires { get; init; } = [];

    /// <summary>
    /// The parameters that its messages take for a rank. As a collective function it needs them to be one.
    /// </summary>
    public ImmutableArray<string> Ranks { get; init; } = [];

    /// <summary>The inputs that name a rank which it sends to, each with the one that it receives from.</summary>
    public ImmutableArray<(string To, string From)> Neighbours { get; init; } = [];

    /// <summary>What such an input holds where there is no neighbour.</summary>
    public string? NoNeighbour { get; init; }

    /// <summary>The parameters that its calls take for a datatype.</summary>
    public ImmutableArray<string> Datatypes { get; init; } = [];

    /// <summary>What is then the same on all ranks on return.</summary>
    public ImmutableArray<string> Ensures { get; init; } = [];

    /// <summary>Its collective calls in order; null if they depend on its inputs.</summary>
    public ImmutableArray<string>? Collectives { get; init; }

    /// <summary>Whether no rank returns before all have entered.</summary>
    public bool WaitsForAll { get; init; }

    /// <summary>The rank that has entered before any returns, if there is one.</summary>
    public string? WaitsFor { get; init; }

    /// <summary>The requests that it may leave pending.</summary>
    public ImmutableArray<string> Starts { get; init; } = [];

    /// <summary>The requests of its callers that it may complete.</summary>
    public ImmutableArray<string> Completes { get; init; } = [];
}
