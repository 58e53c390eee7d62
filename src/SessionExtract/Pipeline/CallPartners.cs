using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Pipeline;

/// <summary>Says for each call which others it meets in sample runs.</summary>
internal static class CallPartners
{
    public static List<CallPartner> Of(SampledTree samples)
    {
        Meeting[] meetings = [.. samples.Runs.SelectMany(run => run.Meetings)];
        return
        [
            .. Messages(meetings.Where(meeting => meeting.IsMessage))
                .Concat(Collectives(meetings.Where(meeting => !meeting.IsMessage)))
                .Distinct(),
        ];
    }

    private static IEnumerable<CallPartner> Messages(IEnumerable<Meeting> messages)
    {
        foreach (
            var alike in messages.GroupBy(message => (message.Parts[0].Node.Site.Span, message.Parts[1].Node.Site.Span))
        )
        {
            (Posting send, Posting receive) = (alike.First().Parts[0].Node, alike.First().Parts[1].Node);
            string senders = Ranks(alike.Select(message => message.Parts[0]));
            string receivers = Ranks(alike.Select(message => message.Parts[1]));
            yield return new(send.Site.Span, $"sends from {senders} to {Name(receive)} on {receivers}");
            yield return new(receive.Site.Span, $"receives on {receivers} from {Name(send)} on {senders}");
        }
    }

    private static IEnumerable<CallPartner> Collectives(IEnumerable<Meeting> collectives) =>
        from meeting in collectives
        from call in meeting.Parts.Select(part => part.Node.Site.Span).Distinct()
        from part in meeting.Parts
        group part by (Call: call, Other: part.Node.Site.Span) into parts
        let other = parts.Key.Other == parts.Key.Call ? "this call" : Name(parts.First().Node)
        select new CallPartner(parts.Key.Call, $"meets {other} on {Ranks(parts)}");

    private static string Ranks(IEnumerable<Occurrence> parts) => RankSets.Describe(parts.Select(part => part.Rank));

    private static string Name(Posting call) =>
        $"`{call.Function}` at `{Path.GetFileName(call.Site.Span.File)}:{call.Site.Span.Line}`";
}
