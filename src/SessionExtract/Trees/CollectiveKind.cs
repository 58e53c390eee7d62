using SessionExtract.Terms;

namespace SessionExtract.Trees;

/// <summary>
/// What a <see cref="Collective"/> does, as far as every stage needs to know. A library adds what else it needs.
/// </summary>
/// <param name="Name">What protocols and dumps call it.</param>
internal abstract record CollectiveKind(string Name)
{
    /// <summary>Whether it ends the rank's communication.</summary>
    public bool IsLast { get; init; }

    /// <summary>Whether all members of one group receive the same.</summary>
    public bool GivesAllTheSame { get; init; }

    /// <summary>
    /// Whether its root shows only in who may return early, so that a run need not know which rank it is.
    /// </summary>
    public bool RootMayStayOpen { get; init; }

    /// <summary>Whether the message that it sends stands for one block for each peer, in a row.</summary>
    public bool SendsBlocks { get; init; }

    public bool ReceivesBlocks { get; init; }

    /// <summary>What to call its last argument, if that must be equal on all members. None counts as 0.</summary>
    public string? AgreedArgument { get; init; }

    /// <summary>All the memory that one side of a call names, among that many peers.</summary>
    public IEnumerable<Message> Blocks(Message message, bool receives, int peers) =>
        (receives ? ReceivesBlocks : SendsBlocks) ? [message with { Count = message.Count * peers }]
        : message.Terms.Any(term => term.Mentions(Term.Peer))
            ? Enumerable.Range(0, peers).Select(peer => message.Map(term => term.Replace(Term.Peer, peer)))
        : [message];
}
