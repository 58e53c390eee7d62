using SessionExtract.Findings;
using SessionExtract.Summaries.Flow;

namespace SessionExtract.Summaries.Rules;

/// <summary>A call, and the calls within it that lead to a function of a library.</summary>
internal sealed class CallPath(CallFact outer, CallPath? inner = null)
{
    public CallFact Outer => outer;

    public CallPath? Inner => inner;

    /// <summary>The call of the library.</summary>
    public CallFact Last { get; } = inner?.Last ?? outer;

    /// <summary>The outermost call, and the library's if that is another, as a finding lists them.</summary>
    public ImmutableArray<Involved> Described(string note)
    {
        var first = new Involved(SiteOf(outer, null), note);
        return inner is null ? [first] : [first, new Involved(Site(), $"'{Last.Name}' is called here")];
    }

    /// <summary>The call of the library, with its callers.</summary>
    public CallSite Site(CallSite? caller = null)
    {
        for (CallPath? path = this; path is not null; path = path.Inner)
        {
            // The start of a run is no call that the program makes.
            caller = path.Outer.Call.Span.Line > 0 ? SiteOf(path.Outer, caller) : caller;
        }

        return caller!;
    }

    private static CallSite SiteOf(CallFact call, CallSite? caller) =>
        new(call.Call.Span, call.Caller.Function.Name, caller);
}
