using SessionExtract.Findings;
using SessionExtract.Terms;

namespace SessionExtract.Trees;

/// <summary>What met what in a <see cref="CommTree"/> at one N, from sample runs without faults.</summary>
/// <param name="Tree">The tree that was run.</param>
/// <param name="Size">N.</param>
/// <param name="Runs">Runs that reached the end, with no send buffered unless it had to be.</param>
/// <param name="IsComplete">Whether these are all its runs, none of them shortened.</param>
internal sealed record SampledTree(CommTree Tree, int Size, ImmutableArray<Run> Runs, bool IsComplete)
{
    /// <summary>The counted loops that were left early, each with the passes that it made.</summary>
    public ImmutableDictionary<Iteration, long> Shortened { get; init; } = [];
}

/// <param name="Meetings">In an order in which they can happen.</param>
/// <param name="Facts">The conditions on unknowns that were taken to hold, in order.</param>
/// <param name="IsShortened">Whether a long counted loop was left early.</param>
internal sealed record Run(ImmutableArray<Meeting> Meetings, ImmutableArray<Term> Facts, bool IsShortened)
{
    /// <summary>Whether it passed a hole in the tree, and then got stuck.</summary>
    public bool IsPartial { get; init; }

    /// <summary>The call that could not be followed, if that is where it ends.</summary>
    public Finding? Hole { get; init; }
}

/// <summary>
/// A message, as its send and then its receive, or a collective, as its members in the communicator's order.
/// </summary>
internal sealed record Meeting(ImmutableArray<Occurrence> Parts)
{
    public bool IsMessage => Parts[0].Node is Post;
}

/// <summary>One rank's pass through a posting, with the values that its terms had.</summary>
/// <param name="Node">The posting.</param>
/// <param name="Rank">In MPI_COMM_WORLD.</param>
/// <param name="Counters">Those of the loops round the node, outermost first.</param>
/// <param name="Posted">When it was started, on a clock of its rank that ticks at every post and wait.</param>
/// <param name="Completed">When a wait for it returned, on the same clock; <c>int.MaxValue</c> if none did.</param>
internal sealed record Occurrence(Posting Node, int Rank, ImmutableArray<long> Counters, int Posted, int Completed)
{
    public required Term Communicator { get; init; }

    /// <summary>The peer or the root as the call gave it, which may be MPI_ANY_SOURCE.</summary>
    public required Term? Peer { get; init; }

    public required Term? Tag { get; init; }

    public required Term? Operator { get; init; }

    public required Message? Sent { get; init; }

    public required Message? Received { get; init; }
}
