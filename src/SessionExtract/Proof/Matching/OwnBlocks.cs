using SessionExtract.Findings;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Matching;

/// <summary>A collective must not receive into what it sends, nor into one place twice.</summary>
internal static class OwnBlocks
{
    public static IEnumerable<Obligation> StayApart(ProofStep step)
    {
        if (step.Node is not Collective { Received: { } open } call)
        {
            yield break;
        }

        Obligation Claim(string claim, Term overlap) =>
            new(claim, Term.And(step.Guard, new Credit(FindingCode.InvalidArgument, call).For(overlap)))
            {
                IsAboutData = true,
            };
        BufferUse[] uses = [.. BufferUse.Of(step)];
        yield return Claim(
            $"{step} does not receive into what it sends",
            Algebra.Any(
                from sent in uses
                where !sent.Writes
                from received in uses
                where received.Writes && received.Object == sent.Object
                select sent.Overlaps(received)
            )
        );

        // Blocks in the order of the ranks need no more than a look at each one's neighbour.
        if (open.Address.Mentions(Term.Peer))
        {
            Term peer = Term.Variable(new Symbol(SymbolKind.Counter, "peer") { Min = 0, Max = Term.Size.Max });
            Message Block(Term of) => open.Map(term => step.Close(term).Replace(Term.Peer, of));
            (Message block, Message next) = (Block(peer), Block(peer + 1));
            Term end = block.Address + (block.Count * Layouts.Extent(block.Datatype));
            Term isRoot = call.Root is null
                ? Term.True
                : Term.Equal(step.Close(call.Root), step.Team.FromWorld(Term.Rank));
            yield return Claim(
                $"the blocks that {step} receives do not overlap",
                Algebra.All([isRoot, Term.Less(peer + 1, Term.Size), Term.Less(next.Address, end)])
            );
        }
    }
}
