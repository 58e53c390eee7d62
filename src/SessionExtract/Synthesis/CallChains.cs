using SessionExtract.Findings;
using SessionExtract.Limits;

namespace SessionExtract.Synthesis;

/// <summary>A phase of a protocol is named by the calls that lead to it, from <c>main</c> down.</summary>
internal static class CallChains
{
    public static ImmutableArray<string> Of(CallSite? site)
    {
        var names = new Stack<string>();
        for (; site is not null; site = site.Caller)
        {
            names.Push(site.Function);
        }

        return [.. names];
    }

    /// <summary>The calls that lead to all of the sites; null if there are no sites.</summary>
    public static ImmutableArray<string>? Common(IEnumerable<CallSite> sites) =>
        sites
            .Select(Of)
            .Aggregate((ImmutableArray<string>?)null, (sofar, each) =>
                sofar is { } common ? common[..common.AsSpan().CommonPrefixLength(each.AsSpan())] : each
            );

    /// <summary>
    /// The comment above a phase, such as <c>timestep > haloExchange</c>, without what <paramref name="outer"/> has
    /// said.
    /// </summary>
    public static string Title(ImmutableArray<string> phase, ImmutableArray<string> outer)
    {
        ImmutableArray<string> names = phase[Math.Min(outer.Length, phase.Length - 1)..];
        return string.Join(
            " > ",
            names.Length > ProtocolLimits.MostCallsNamed
                ? [.. names[..(ProtocolLimits.MostCallsNamed - 2)], "...", names[^1]]
                : names
        );
    }
}
