using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Conformance;

/// <summary>A meeting as a protocol sees it: a message or a collective between world ranks.</summary>
internal sealed class Interaction
{
    public Interaction(int number, Meeting meeting)
    {
        Number = number;
        IsMessage = meeting.IsMessage;
        Ends = new InteractionEnd[meeting.Parts.Length];
        for (int i = 0; i < Ends.Length; i++)
        {
            Ends[i] = new InteractionEnd(this, meeting.Parts[i]);
        }

        Lead = Ends[IsMessage ? 0 : MessageContents.RootOf(meeting) ?? 0];
    }

    public static Comparer<Interaction> ByNumber { get; } = Comparer<Interaction>.Create((a, b) => a.Number - b.Number);

    /// <summary>Its place in the run.</summary>
    public int Number { get; }

    public bool IsMessage { get; }

    /// <summary>The send and the receive, or the members in the communicator's order.</summary>
    public InteractionEnd[] Ends { get; }

    /// <summary>The sender, the root, or else the first member.</summary>
    public InteractionEnd Lead { get; }

    public Posting Node => Lead.Occurrence.Node;

    public int Sender => Ends[0].Rank;

    public int Receiver => Ends[1].Rank;

    /// <summary>The collective's name, such as <c>Bcast</c>; null for a message.</summary>
    public string? Function => (Node as Collective)?.Kind.Name;

    public bool IsRooted => Node is Collective { Root: not null };

    /// <summary>Whether a collective's data flows out from <see cref="Lead"/>.</summary>
    public bool Spreads => Node is Collective { Flow: Flow.FromRoot };

    public string? Operator => MessageContents.OperatorOf(Lead.Occurrence.Operator);

    public Message? Data => MessageContents.DataOf(Lead.Occurrence.Sent, Lead.Occurrence.Received);

    /// <summary>The period in which its place is free, if it is in one.</summary>
    public ServingPeriod? Period { get; set; }

    /// <summary>The interaction with the same partner that comes before it in <see cref="Period"/>.</summary>
    public Interaction? After { get; set; }

    public int PartnerOf(int rank) => Sender == rank ? Receiver : Sender;

    public override string ToString()
    {
        string data = Data is null ? "" : $" of {MessageContents.ElementOf(Data)?.CName ?? "a derived datatype"}";
        if (IsMessage)
        {
            return $"a message{data} from rank {Sender} to rank {Receiver}";
        }

        string root = IsRooted ? $" with root {Lead.Rank}" : "";
        return $"'MPI_{Function}'{(Operator is null ? "" : $" ({Operator})")}{data}{root} on "
            + $"{RankSets.Describe(Ends.Select(end => end.Rank))}";
    }
}

/// <summary>
/// One rank's part in an interaction. It must wait for every part of its rank that is completed before it is posted.
/// </summary>
internal sealed class InteractionEnd(Interaction interaction, Occurrence occurrence)
{
    public Interaction Interaction { get; } = interaction;

    public Occurrence Occurrence { get; } = occurrence;

    public int Rank { get; } = occurrence.Rank;

    public int Posted { get; set; } = occurrence.Posted;

    public int Completed { get; set; } = occurrence.Completed;

    /// <summary>Its number among all ends of the run.</summary>
    public int Number { get; set; }
}

/// <summary>
/// A time in which one rank only takes messages from any source and answers them.
/// Other runs serve the partners in other orders, so only each partner's own messages are ordered.
/// </summary>
internal sealed class ServingPeriod(int hub)
{
    public int Hub { get; } = hub;

    /// <summary>In the hub's order.</summary>
    public List<Interaction> Interactions { get; } = [];

    /// <summary>Whether the hub does more than take one message after another.</summary>
    public bool IsDialogue => Interactions.Exists(each => !MessageContents.IsAnySource(OwnEnd(each).Occurrence.Peer));

    public InteractionEnd OwnEnd(Interaction interaction) => interaction.Ends[interaction.Sender == Hub ? 0 : 1];
}
