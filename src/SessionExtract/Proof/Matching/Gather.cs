using SessionExtract.Proof.Loops;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Matching;

/// <summary>
/// A loop each of whose passes takes one message from any source, and then at most talks to that source. The order in
/// which the senders come cannot matter.
/// </summary>
/// <param name="Opener">The receive from any source.</param>
/// <param name="IsSymmetric">
/// Whether no pass depends on its number or on an earlier one. What holds of the values in one order then holds in all.
/// </param>
internal sealed record Gather(ProofStep Opener, bool IsSymmetric)
{
    public ProofLoop Loop => Opener.Loops[^1];

    public static Gather? Of(ProofStep opener)
    {
        if (opener is not { Node: Post { IsBlocking: true } post, Loops: [.., { Node: Foreach loop }] })
        {
            return null;
        }

        Node[] body = [.. loop.Body.Descendants()];
        Posting[] postings = [.. body.OfType<Posting>()];
        Output[] outputs = [.. body.OfType<Communication>().SelectMany(each => each.Outputs)];
        bool isSymmetric = loop.Carried.IsEmpty && IsBlindToOrder(loop.Body, loop.Counter, outputs, underOutput: false);
        Term? source = Array.Find(outputs, each => each.Kind == OutputKind.Source)?.Variable;
        bool isAlone =
            postings.Length == 1
            && !((Term[])[opener.Tag, opener.Close(post.Communicator), opener.Close(post.Message.Datatype)]).Any(term =>
                term.Mentions(loop.Counter)
            )
            && (isSymmetric || !opener.Close(post.Message.Count).Mentions(loop.Counter));
        bool isTalk =
            isSymmetric
            && postings[0] == post
            && postings
                .Skip(1)
                .All(each =>
                    each is Post { IsBlocking: true } next
                    && next.Peer == source
                    && next.Communicator == post.Communicator
                );
        return
            (isAlone || isTalk)
            && !body.Any(node =>
                node is Exit or OneSided or Wait { IsPoll: true }
                || (node is Iteration && !(node is Repeat repeat && WaitingLoops.Polling(repeat) is not null))
            )
            && body.OfType<Wait>()
                .SelectMany(each => each.Requests)
                .All(request => postings.Any(each => each.Request == request))
            ? new Gather(opener, isSymmetric)
            : null;
    }

    public bool Holds(ProofStep step) => step.Loops.Contains(Loop);

    // Only checks and addresses may depend on the counter, and then not on what the pass has received as well.
    private static bool IsBlindToOrder(Node node, Term counter, Output[] outputs, bool underOutput)
    {
        // Each pass's allocation lies at a distance of its own, which tells nothing of the order.
        bool Counts(Term term) =>
            (
                term.CoefficientOf(counter) % Touch.PassDistance == 0
                    ? term - (counter * term.CoefficientOf(counter))
                    : term
            ).Mentions(counter);

        Term[] terms =
        [
            .. node switch
            {
                Post post => [.. post.Steering, .. post.Message.Terms, .. post.Payload.Values],
                Wait => [],
                _ => node.Steering.Concat(node.Details),
            },
        ];
        underOutput |= terms.Any(term => outputs.Any(each => term.Mentions(each.Variable)));
        bool mayCount = !underOutput && node is Check or Touch or Post { IsSend: false };
        IEnumerable<Term> fixedTerms =
            !mayCount ? terms
            : node is Post receive ? [.. receive.Steering, receive.Message.Count, receive.Message.Datatype]
            : [];
        return !fixedTerms.Any(Counts)
            && node.Children.All(child => IsBlindToOrder(child, counter, outputs, underOutput));
    }
}
