using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Summaries.Flow;

namespace SessionExtract.Summaries.Rules;

/// <summary>Where the rules write. A call keeps the worst answer that any of its contexts gets.</summary>
/// <param name="twins">The calls that share the answers of others.</param>
internal sealed class AnswerSheet(Dictionary<SourceSpan, SourceSpan> twins)
{
    private readonly Dictionary<(SourceSpan, SiteQuestion), SiteAnswer> _answers = [];
    private readonly Dictionary<(FindingCode, SourceSpan), Finding> _findings = [];

    public ImmutableArray<SiteAnswer> Answers =>
        [.. InOrder(_answers.Values.Concat(OfTwins), answer => answer.Site.Span)];

    public ImmutableArray<Finding> Findings => [.. InOrder(_findings.Values, finding => finding.Calls[0].Site.Span)];

    private IEnumerable<SiteAnswer> OfTwins =>
        from twin in twins
        from question in Enum.GetValues<SiteQuestion>()
        let answer = _answers.GetValueOrDefault((twin.Value, question))
        where answer is not null
        select answer with
        {
            Site = answer.Site with { Span = twin.Key },
        };

    public SiteState? StateOf(CallFact call, SiteQuestion question) =>
        _answers.GetValueOrDefault((call.Call.Span, question))?.State;

    public void Answer(CallFact call, SiteQuestion question, SiteState state, string reason = "")
    {
        if (!(_answers.GetValueOrDefault((call.Call.Span, question))?.State >= state))
        {
            var site = new CallSite(call.Call.Span, call.Caller.Function.Name, null);
            _answers[(call.Call.Span, question)] = new SiteAnswer(site, question, state, reason);
        }
    }

    /// <param name="cause">The place to blame. It gets one finding of each kind.</param>
    public void Suspect(CallFact call, SiteQuestion question, SourceSpan cause, Finding finding)
    {
        Answer(call, question, SiteState.Suspected, finding.Message);
        _findings.TryAdd((finding.Code, cause), finding with { Certain = false, IsSuspicion = true });
    }

    private static IEnumerable<T> InOrder<T>(IEnumerable<T> items, Func<T, SourceSpan> place) =>
        items
            .OrderBy(item => place(item).File, StringComparer.Ordinal)
            .ThenBy(item => place(item).Line)
            .ThenBy(item => place(item).Column);
}
