using SessionExtract.Conformance;
using SessionExtract.Pabble;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis.Observed;

// Interactions without a loop of the tree round them: put in order, and rolled up by their ranks.
internal sealed partial class Composer
{
    private const int MostAlternatives = 3;
    private const int MostGroups = 4;

    private readonly Dictionary<
        (Posting Node, Terms.Term? Datatype, Terms.Term? Operator, ulong Team, bool IsFree),
        Act
    > _acts = [];

    private static Piece[] OneOf(List<Piece[]> alternatives) =>
        Choice([.. alternatives.Select(each => ((string?)null, Roller.Roll(each)))]);

    private static (long, long) Ranks(Piece act) =>
        (act.Numbers.FirstOrDefault().Start, act.Numbers.LastOrDefault().Start);

    private Piece[] Flat(List<Segment> cases)
    {
        List<Piece[]> alternatives = Alternatives(cases);
        if (alternatives.Count == 1)
        {
            // Messages of several calls may go call by call, or rank by rank.
            Piece[] byCall = Roller.Roll(alternatives[0]);
            (int, int, int) ByRank(Interaction each) =>
                (Math.Max(each.Lead.Rank, each.Ends[^1].Rank), layout[each.Node].Number, each.Lead.Rank);
            return byCall.Length <= 2
                ? byCall
                : new[] { byCall, Roller.Roll(Acts(cases[0], ByRank)) }.MinBy(Piece.SizeOf)!;
        }

        return alternatives.Count > MostAlternatives && AnyOf(alternatives) is { } any ? any : OneOf(alternatives);
    }

    // Too many ways to list, as when peers are data: each interaction is optional by itself. Null if their orders disagree.
    private Piece[]? AnyOf(List<Piece[]> alternatives, string? condition = null)
    {
        List<Piece> acts = [.. alternatives.SelectMany(each => each).DistinctBy(act => act.Hash)];
        if (
            condition is null
            && alternatives.TrueForAll(each => each.Length == 1)
            && acts.TrueForAll(act => act.Kind == acts[0].Kind)
            && acts[0].Numbers.Length > 0
        )
        {
            // The samples show only some of the ranks that it could be.
            int[] varied =
            [
                .. Enumerable
                    .Range(0, acts[0].Numbers.Length)
                    .Where(at => acts.Exists(act => act.Numbers[at].Start != acts[0].Numbers[at].Start)),
            ];
            IEnumerable<Piece> others = (((Act)acts[0].Kind).Team ?? Enumerable.Range(0, samples.Size))
                .Select(rank => new Piece(
                    acts[0].Kind,
                    [.. acts[0].Numbers.Select((number, at) => at == varied[0] ? rank : number)]
                ))
                .Where(act => act.Numbers is not [var sender, var receiver] || sender.Start != receiver.Start);
            acts = varied.Length == 1 ? [.. acts.Concat(others).DistinctBy(act => act.Hash)] : acts;
        }

        List<Kind> kinds = [.. acts.Select(act => act.Kind).Distinct()];
        acts = [.. acts.OrderBy(act => kinds.IndexOf(act.Kind)).ThenBy(Ranks)];
        Dictionary<ulong, int> places = acts.Index().ToDictionary(each => each.Item.Hash, each => each.Index);
        return alternatives.TrueForAll(each =>
            each.Zip(each.Skip(1)).All(pair => places[pair.First.Hash] < places[pair.Second.Hash])
        )
            ? Roller.Roll(acts.SelectMany(act => Optional(condition, [act])))
            : null;
    }

    private List<Piece[]> Alternatives(IEnumerable<Segment> cases) =>
        [
            .. cases
                .Select(each =>
                    Acts(each, interaction =>
                        (layout[interaction.Node].Number, interaction.Lead.Rank, interaction.Ends[^1].Rank)
                    )
                )
                .DistinctBy(Piece.HashOf)
                .OrderBy(each => each.Length == 0)
                .ThenBy(each => each.Length == 0 ? default : Ranks(each[0])),
        ];

    private Piece[] Acts(Segment segment, Func<Interaction, (int, int, int)> preference)
    {
        long Number(int rank) => rank == segment.Partner ? Partners.Current : rank;
        bool manyGroups =
            segment
                .Interactions.Where(each => !each.IsMessage)
                .DistinctBy(each => (each.Lead.Rank, each.Ends.Length))
                .Count(each => each.Ends.Length < samples.Size) > MostGroups;
        var acts = new List<Piece>();
        foreach (Interaction each in segment.InOrder(preference))
        {
            if (each.IsMessage)
            {
                acts.Add(new Piece(ActOf(each, team: null), [Number(each.Sender), Number(each.Receiver)]));
            }
            else if (manyGroups && each.Ends.Length < samples.Size)
            {
                // Pabble's groups take no index, so these are stated member by member.
                Act part = ActOf(each, team: null);
                acts.AddRange(
                    each.Ends.Where(end => end != each.Lead)
                        .Select(end => new Piece(
                            part,
                            each.Spreads ? [each.Lead.Rank, end.Rank] : [end.Rank, each.Lead.Rank]
                        ))
                );
            }
            else
            {
                acts.Add(
                    new Piece(
                        ActOf(each, [.. each.Ends.Select(end => end.Rank).Order()]),
                        each.IsRooted ? [each.Lead.Rank] : []
                    )
                );
            }
        }

        return [.. acts];
    }

    private Act ActOf(Interaction interaction, int[]? team)
    {
        Occurrence lead = interaction.Lead.Occurrence;
        bool isFree =
            interaction.Stretch is not null
            && layout.Anchor(interaction) == interaction.Lead
            && interaction.Stretch.Hub != interaction.Sender;
        var key = (
            lead.Node,
            interaction.Data?.Datatype,
            lead.Operator,
            (team ?? []).Aggregate(0UL, (hash, rank) => Hashing.Mix(hash, rank)),
            isFree
        );
        if (_acts.TryGetValue(key, out Act? known))
        {
            return known;
        }

        MessageStatement statement = interaction.IsMessage
            ? Naming.Message(lead, Participant.All, Participant.All)
            : Naming.Collective(lead, Participant.All, root: null);
        string note =
            isFree ? ", in any order"
            : !interaction.IsMessage && team is null ? ", a collective in each communicator"
            : "";
        statement = statement with
        {
            Remark = statement.Remark + note,
            Length = naming.Length(lead.Node, samples.Size),
        };
        return _acts[key] = new Act(statement, lead.Node.Site, team)
        {
            Spreads = interaction.Spreads,
            Holes = layout.HolesBefore(lead.Node),
        };
    }
}
