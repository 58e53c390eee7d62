using SessionExtract.Conformance;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Proof.Matching;
using SessionExtract.Synthesis.Parametric;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof;

/// <summary>States the meetings of a pairing in the form that protocols are written from.</summary>
internal static class Transfers
{
    /// <summary>The messages of some links of one send.</summary>
    public static Transfer Messages(List<Link> links, bool inAnyOrder)
    {
        (Link link, var send) = (links[0], (Post)links[0].From.Step.Node);
        bool hasOnePeer = links.TrueForAll(each => each.Partner.Rank == link.Partner.Rank);
        Term peer = hasOnePeer ? link.Partner.Rank : link.From.Step.Team.ToWorld(link.From.Peer);
        var transfer = new Transfer(
            send,
            [.. link.Own.Passes, Term.Rank],
            Algebra.Any(links.Select(each => each.Guard)),
            [Term.Rank, peer],
            []
        )
        {
            Data = send.Message.Map(link.Own.Value),
            Loops = [.. link.From.Step.Loops.Select(loop => loop.Node)],
            OwnGuard = hasOnePeer
                ? link.From.Cases.Find(each => each.Value == peer)?.Guard
                : Algebra.Any(link.From.Cases.Select(each => each.Guard)),
            InAnyOrder = inAnyOrder,
            Origin = link.From.Step.Rotation?.Root,
        };
        return links.Count == 1 ? transfer with { AtReceiver = AtReceiver(transfer, link) } : transfer;
    }

    public static Transfer CollectiveAt(ProofStep step)
    {
        (var node, Visit first) = ((Collective)step.Node, step.Any with { Rank = 0 });
        return new Transfer(node, first.Passes, first.Happens, node.Root is null ? [] : [first.Value(node.Root)], [])
        {
            Data = MessageContents.DataOf(node.Sent?.Map(first.Value), node.Received?.Map(first.Value)),
            Everyone = step.Team.IsWhole
                ? Term.True
                : Term.And(
                    Term.Equal(Groups.Count(step.Team.Group), Term.Size),
                    Term.Equal(step.Team.ToWorld(Term.Rank), Term.Rank)
                ),
            Loops = [.. step.Loops.Select(loop => loop.Node)],
            Members = step.Team.IsWhole ? null : MembersAt(step),
            Values =
                node.Kind == MpiCollective.Bcast && node.Root is { } root
                    ?
                    [
                        .. node
                            .Payload.Values.Append(node.Shared)
                            .OfType<Term>()
                            .Select((first with { Rank = step.Team.ToWorld(first.Value(root)) }).Value),
                    ]
                    : [],
            Operator = node.Operator is null ? null : first.Value(node.Operator),
        };
    }

    private static ReceivingView AtReceiver(Transfer transfer, Link link)
    {
        Link back = link.Back!;
        Dictionary<Term, Term> clocks = [];
        foreach (
            (Term sender, Term receiver) in transfer
                .Variables.Zip([.. back.Partner.Passes, back.Partner.Rank])
                .Concat(link.Partner.Passes.Append(link.Partner.Rank).Zip([.. back.Own.Passes, Term.Rank]))
                .Where(each => !each.Item1.IsInt)
        )
        {
            clocks[sender] = receiver;
        }

        return new ReceivingView(
            transfer with
            {
                Variables = [.. back.Own.Passes, Term.Rank],
                Guard = back.Guard,
                Ranks = [back.Partner.Rank, Term.Rank],
                Loops = [.. back.From.Step.Loops.Select(loop => loop.Node)],
                OwnGuard = back.From.Cases.Find(each => each.Value == back.Partner.Rank)?.Guard,
            },
            new Replacement(clocks)
        );
    }

    private static Transfer MembersAt(ProofStep step)
    {
        var node = (Collective)step.Node;
        Term root = node.Root is null ? 0 : step.Close(node.Root);
        Term lead =
            root == Term.Zero && step.Team.Group is { Op: Op.Apply, Symbol.Meaning: FirstMember first }
                ? first.Rank
                : step.Team.ToWorld(root);
        return new Transfer(
            node,
            [.. step.Any.Passes, Term.Rank],
            Algebra.Unless(step.Guard, Term.Equal(lead, Term.Rank)),
            node.Flow == Flow.FromRoot ? [lead, Term.Rank] : [Term.Rank, lead],
            []
        )
        {
            Data = MessageContents.DataOf(node.Sent?.Map(step.Close), node.Received?.Map(step.Close)),
            Loops = [.. step.Loops.Select(loop => loop.Node)],
            Operator = node.Operator is null ? null : step.Close(node.Operator),
        };
    }
}
