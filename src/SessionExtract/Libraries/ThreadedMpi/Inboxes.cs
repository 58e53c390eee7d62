using SessionExtract.Findings;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Libraries.Mpi.Handles;

namespace SessionExtract.Libraries.ThreadedMpi;

/// <summary>The messages and receives that wait at each rank, and how they are matched.</summary>
internal static class Inboxes
{
    public static void RequireAllReceived(AgentCall call)
    {
        if (
            call
                .State.Records.Values.OfType<Inbox>()
                .FirstOrDefault(inbox => inbox.Letters.Count > inbox.Receives.Count) is
            { Letters: [var lost, ..] }
        )
        {
            call.Turn.Report(
                call.Turn.Describe(
                    FindingCode.UnreceivedMessage,
                    $"a message from rank {lost.Source} is never received",
                    new Involved(lost.Site, "")
                )
            );
        }
    }

    public static long KeyOf(long communicator, long rank) => AgentCall.Key("inbox", communicator, rank);

    public static Inbox InboxAt(AgentCall call, long key) => call.Find<Inbox>(key) ?? new([], []);

    public static Receiving Posted(AgentCall call, long id) => call.Find<Receiving>(RankRequests.KeyOf(id))!;

    /// <summary>The oldest letter of each sender that fits, unless one of the first receives would take it.</summary>
    public static int[] Offers(AgentCall call, Inbox inbox, Pattern pattern, int receivesBefore) =>
        [
            .. inbox
                .Letters.Index()
                .Where(each => pattern.Fits(each.Item))
                .DistinctBy(each => each.Item.Source)
                .Where(each => !inbox.Receives.Take(receivesBefore).Any(id => Posted(call, id).Pattern.Fits(each.Item)))
                .Select(each => each.Index),
        ];

    public static int Pick(AgentCall call, Inbox inbox, Pattern pattern, int[] offers)
    {
        if (pattern.Source == MpiConstants.AnySource && call.Ranks > 2)
        {
            call.Turn.Contest();
        }

        int index = offers[call.Turn.Choose(offers.Length)];
        if (offers.Length > 1)
        {
            call.Turn.Tell($"finds that the message from rank {inbox.Letters[index].Source} comes first");
        }

        return index;
    }

    /// <summary>Makes one match in an inbox, if there is one to make. Those without a wildcard go first.</summary>
    public static bool Match(AgentCall call, long key)
    {
        Inbox inbox = InboxAt(call, key);
        call.Context.Work += (long)inbox.Receives.Count * inbox.Letters.Count;
        foreach (
            (int before, Receiving receive) in inbox
                .Receives.Select(id => Posted(call, id))
                .Index()
                .OrderBy(each => each.Item.Pattern.Source == MpiConstants.AnySource)
        )
        {
            if (Offers(call, inbox, receive.Pattern, before) is [_, ..] offers)
            {
                Letter letter = Take(
                    call,
                    key,
                    inbox with
                    {
                        Receives = inbox.Receives.RemoveAt(before),
                    },
                    Pick(call, inbox, receive.Pattern, offers)
                );
                (receive with { Letter = letter }).Save(call);
                return true;
            }
        }

        return false;
    }

    public static Letter Take(AgentCall call, long key, Inbox inbox, int index)
    {
        Letter letter = inbox.Letters[index];
        call.Keep(key, inbox with { Letters = inbox.Letters.RemoveAt(index) });
        if (call.Find<Sending>(RankRequests.KeyOf(letter.Request)) is { } sending)
        {
            (sending with { IsDone = true }).Save(call);
        }

        call.Turn.HasChanged = call.Turn.HasDelivered = true;
        return letter with { Request = 0 };
    }
}
