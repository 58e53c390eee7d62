using SessionExtract.Ir;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Values;

namespace SessionExtract.Summaries.Rules;

internal enum NeedKind
{
    /// <summary>The condition of a branch whose arms make different collective calls.</summary>
    Condition,

    /// <summary>Which communicator is passed, or which function a pointer calls.</summary>
    Choice,
    Root,

    /// <summary>An operator, a count or the like.</summary>
    Argument,
}

/// <summary>A place that needs a value to be the same on all members of a communicator.</summary>
/// <param name="Kind">What the value is to the place.</param>
/// <param name="What">The value, as in "the root".</param>
/// <param name="Span">The place.</param>
/// <param name="Uses">The collectives that depend on it.</param>
internal sealed record AgreementCause(NeedKind Kind, string What, SourceSpan Span, List<CollectiveUse> Uses)
{
    public SiteQuestion Question { get; init; } =
        Kind is NeedKind.Condition or NeedKind.Choice ? SiteQuestion.Arrival : SiteQuestion.CommonArguments;

    /// <summary>Of a condition, whether the collectives are in the arm that is taken if it holds.</summary>
    public bool IfTrue { get; init; }

    /// <summary>
    /// Whether they are for the ranks that a communicator leaves out, while its members go another way.
    /// </summary>
    public bool IsForOutsiders { get; init; }

    public Routine Routine => Uses[0].Call.Caller;
}

/// <summary>A need as it stands in one routine, on its way from its cause to the callers that can settle it.</summary>
/// <param name="Cause">Where it arose.</param>
/// <param name="Routine">In whose terms it is stated.</param>
/// <param name="Value">What must agree.</param>
/// <param name="Communicator">On whom.</param>
/// <param name="CanBeFault">False if the program may well make up elsewhere for a value that differs.</param>
internal sealed record AgreementNeed(
    AgreementCause Cause,
    Routine Routine,
    RankValue Value,
    RankValue Communicator,
    bool CanBeFault
)
{
    /// <summary>When its collectives can be reached at all.</summary>
    public Guard Guard { get; init; } = Cause.Uses.Aggregate(Guard.Never, (any, use) => any.Or(use.Guard));

    /// <summary>The calls that it has come up through.</summary>
    public CallPath? Through { get; init; }
}
