using SessionExtract.Conformance;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Pabble;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis.Observed;

/// <summary>Interactions without a loop of the tree round them: put in order, and rolled up by their ranks.</summary>
internal sealed class FlatComposer(SampledTree samples, TreePlaces treePlaces, ProtocolNames naming)
{
    private readonly Dictionary<
        (Posting Node, Terms.Term? Datatype, Terms.Term? Operator, ulong Team, bool IsFree),
        DraftMessage
    > _messages = [];

    public Draft[] Compose(List<Segment> cases)
    {
        List<Draft[]> alternatives = Alternatives(cases);
        if (alternatives.Count == 1)
        {
            // Messages of several calls may go call by call, or rank by rank.
            Draft[] byCall = LoopRoller.Roll(alternatives[0]);
            (int, int, int) ByRank(Interaction each) =>
                (Math.Max(each.Lead.Rank, each.Ends[^1].Rank), treePlaces[each.Node].Number, each.Lead.Rank);
            return byCall.Length <= 2
                ? byCall
                : new[] { byCall, LoopRoller.Roll(Messages(cases[0], ByRank)) }.MinBy(Draft.SizeOf)!;
        }

        return alternatives.Count > ProtocolLimits.MostAlternatives && AnyOf(alternatives) is { } any
            ? any
            : ChoiceMaker.OneOf(alternatives);
    }

    // Too many ways to list, as when peers are data: each interaction is optional by itself. Null if their orders
    // disagree.
    private Draft[]? AnyOf(List<Draft[]> alternatives)
    {
        List<Draft> messages = [.. alternatives.SelectMany(each => each).DistinctBy(message => message.Hash)];
        if (
            alternatives.TrueForAll(each => each.Length == 1)
            && messages.TrueForAll(message => message.Kind == messages[0].Kind)
            && messages[0].Numbers.Length > 0
        )
        {
            // The samples show only some of the ranks that it could be.
            int[] varied =
            [
                .. Enumerable
                    .Range(0, messages[0].Numbers.Length)
                    .Where(at =>
                        messages.Exists(message => message.Numbers[at].Start != messages[0].Numbers[at].Start)
                    ),
            ];
            IEnumerable<Draft> others = (((DraftMessage)messages[0].Kind).Team ?? Enumerable.Range(0, samples.Size))
                .Select(rank => new Draft(
                    messages[0].Kind,
                    [.. messages[0].Numbers.Select((number, at) => at == varied[0] ? rank : number)]
                ))
                .Where(message => message.Numbers is not [var sender, var receiver] || sender.Start != receiver.Start);
            if (varied.Length == 1)
            {
                messages = [.. messages.Concat(others).DistinctBy(message => message.Hash)];
            }
        }

        List<DraftKind> kinds = [.. messages.Select(message => message.Kind).Distinct()];
        messages = [.. messages.OrderBy(message => kinds.IndexOf(message.Kind)).ThenBy(Ranks)];
        Dictionary<ulong, int> places = messages.Index().ToDictionary(each => each.Item.Hash, each => each.Index);
        return alternatives.TrueForAll(each =>
            each.Zip(each.Skip(1)).All(pair => places[pair.First.Hash] < places[pair.Second.Hash])
        )
            ? LoopRoller.Roll(messages.SelectMany(message => ChoiceMaker.Optional(null, [message])))
            : null;
    }

    /// <summary>What an interaction is, apart from its ranks.</summary>
    public DraftMessage KindOf(Interaction each) =>
        MessageOf(each, each.IsMessage ? null : [.. each.Ends.Select(end => end.Rank).Order()]);

    public List<Draft[]> Alternatives(IEnumerable<Segment> cases) =>
        [
            .. cases
                .Select(each =>
                    Messages(each, interaction =>
                        (treePlaces[interaction.Node].Number, interaction.Lead.Rank, interaction.Ends[^1].Rank)
                    )
                )
                .DistinctBy(Draft.HashOf)
                .OrderBy(each => each.Length == 0)
                .ThenBy(each => each.Length == 0 ? default : Ranks(each[0])),
        ];

    private static (long, long) Ranks(Draft message) =>
        (message.Numbers.FirstOrDefault().Start, message.Numbers.LastOrDefault().Start);

    private Draft[] Messages(Segment segment, Func<Interaction, (int, int, int)> preference)
    {
        long Number(int rank) => rank == segment.Partner ? PartnerLoop.Current : rank;
        bool manyGroups =
            segment
                .Interactions.Where(each => !each.IsMessage)
                .DistinctBy(each => (each.Lead.Rank, each.Ends.Length))
                .Count(each => each.Ends.Length < samples.Size) > ProtocolLimits.MostGroups;
        var messages = new List<Draft>();
        foreach (Interaction each in segment.InOrder(preference))
        {
            if (each.IsMessage)
            {
                messages.Add(new Draft(MessageOf(each, team: null), [Number(each.Sender), Number(each.Receiver)]));
            }
            else if (manyGroups && each.Ends.Length < samples.Size)
            {
                // Pabble's groups take no index, so these are stated member by member.
                DraftMessage part = MessageOf(each, team: null);
                messages.AddRange(
                    each.Ends.Where(end => end != each.Lead)
                        .Select(end => new Draft(
                            part,
                            each.Spreads ? [each.Lead.Rank, end.Rank] : [end.Rank, each.Lead.Rank]
                        ))
                );
            }
            else
            {
                messages.Add(new Draft(KindOf(each), each.IsRooted ? [each.Lead.Rank] : []));
            }
        }

        return [.. messages];
    }

    private DraftMessage MessageOf(Interaction interaction, int[]? team)
    {
        Occurrence lead = interaction.Lead.Occurrence;
        bool isFree =
            interaction.Period is not null
            && treePlaces.Anchor(interaction) == interaction.Lead
            && interaction.Period.Hub != interaction.Sender;
        var key = (
            lead.Node,
            interaction.Data?.Datatype,
            lead.Operator,
            (team ?? []).Aggregate(0UL, (hash, rank) => Hashing.Mix(hash, rank)),
            isFree
        );
        if (_messages.TryGetValue(key, out DraftMessage? known))
        {
            return known;
        }

        MessageStatement statement = interaction.IsMessage
            ? ProtocolNames.Message(lead, RoleReference.All, RoleReference.All)
            : ProtocolNames.Collective(lead, RoleReference.All, root: null);
        string note =
            isFree ? ", in any order"
            : !interaction.IsMessage && team is null ? ", a collective in each communicator"
            : "";
        statement = statement with
        {
            Remark = statement.Remark + note,
            Length = naming.Length(lead.Node, samples.Size),
        };
        return _messages[key] = new DraftMessage(statement, lead.Node.Site, team)
        {
            Spreads = interaction.Spreads,
            Holes = treePlaces.HolesBefore(lead.Node),
        };
    }
}
