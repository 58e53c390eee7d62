using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Mpi;

/// <summary>
/// One member's call of a collective, with its terms substituted. A message is what goes to, or comes from, one other
/// member; where it means nothing on this member, its address is null.
/// </summary>
internal sealed record Part(
    Collective Node,
    int WorldRank,
    Term Communicator,
    Term? Root,
    Term? Operator,
    Message? Sent,
    Message? Received,
    ImmutableArray<Term> Arguments,
    Func<Cell, Term?> Payload
);

/// <summary>What the members of a collective must agree on.</summary>
internal static class CollectiveRules
{
    /// <summary>Checks all members, which are in the order of <see cref="Communicator.All"/>.</summary>
    public static Violation? Check(IReadOnlyList<Part> parts, Communicator comm, Predicate<Breach> breaks)
    {
        int leader = comm.IsInter ? Math.Max(parts.ToList().FindIndex(part => RootOf(part, comm) is not null), 0) : 0;
        for (int i = 0; i < parts.Count; i++)
        {
            if (i != leader && CheckPair(parts[leader], parts[i], comm, breaks) is { } violation)
            {
                return violation with { First = leader, Second = i };
            }
        }

        return CheckArguments(parts, comm, breaks)
            ?? (
                parts[0].Sent is null && parts[0].Received is null
                    ? null
                    : CheckData(parts, comm, RootOf(parts[leader], comm), breaks)
            );
    }

    /// <summary>Checks what two members can be seen to disagree on before the others arrive.</summary>
    public static Violation? CheckPair(Part a, Part b, Communicator comm, Predicate<Breach> breaks)
    {
        Violation Differ(string first, string second) =>
            new(FindingCode.CollectiveMismatch, $"rank {a.WorldRank} {first}, but rank {b.WorldRank} {second}", 0, 1);

        // The call that one rank skips is the place to look, not the end that it reaches instead.
        if (a.Node.IsFinalize && !b.Node.IsFinalize)
        {
            return CheckPair(b, a, comm, breaks);
        }

        if (a.Node.Name != b.Node.Name || a.Node.IsBlocking != b.Node.IsBlocking)
        {
            return Differ(
                $"calls '{a.Node.Function}' on {comm.Name}",
                b.Node.IsFinalize ? "finishes without it" : $"calls '{b.Node.Function}'"
            );
        }

        if (
            (a.Root != b.Root || comm.IsInter)
            && RootOf(a, comm) is { } first
            && RootOf(b, comm) is { } second
            && first != second
        )
        {
            return comm.IsInter
                ? Differ(
                    $"takes rank {first} of MPI_COMM_WORLD as the root of '{a.Node.Function}'",
                    $"takes rank {second}"
                )
                : Differ($"calls '{a.Node.Function}' with root {a.Root}", $"with root {b.Root}");
        }

        static IEnumerable<(Term Guard, string? Name)> Names(Term op) =>
            (op.Alternatives() ?? [])
                .Select(each => (each.Guard, Operators.Name(each.Value)))
                .Where(each => each.Item2 is not null);
        return a.Operator == b.Operator
            ? null
            : (
                from left in Names(a.Operator!)
                from right in Names(b.Operator!)
                where left.Name != right.Name && breaks(new Breach(Term.And(left.Guard, right.Guard)))
                select Differ($"calls '{a.Node.Function}' with {left.Name}", $"with {right.Name}")
            ).FirstOrDefault();
    }

    /// <summary>The root's world rank; null if there is none, or this member does not say.</summary>
    public static int? RootOf(Part part, Communicator comm) =>
        part.Root switch
        {
            { IsInt: true, Value: MpiConstants.Root } => part.WorldRank,
            { IsInt: true, Value: >= 0 and var root }
                when comm.SeenBy(part.WorldRank) is var side && root < side.PeerCount => side.PeerToWorld((int)root),
            _ => null,
        };

    /// <summary>What a vector collective exchanges with the member of this rank.</summary>
    public static Message For(Message message, int peer) =>
        message.Count.Has(Traits.Variable) || message.Datatype.Has(Traits.Variable)
            ? message with
            {
                Count = message.Count.Replace(Term.Peer, peer),
                Datatype = message.Datatype.Replace(Term.Peer, peer),
            }
            : message;

    /// <summary>All the memory that one side of a call names, among that many peers.</summary>
    public static IEnumerable<Message> Blocks(string name, Message message, bool receives, int peers)
    {
        bool each =
            name == "Alltoall"
            || (receives ? name is "Gather" or "Allgather" : name is "Scatter" or "Reduce_scatter_block");
        return each ? [message with { Count = message.Count * peers }]
            : message.Terms.Any(term => term.Mentions(Term.Peer))
                ? Enumerable.Range(0, peers).Select(peer => message.Map(term => term.Replace(Term.Peer, peer)))
            : [message];
    }

    /// <summary>What a collective's last argument is, if it must be equal on all members.</summary>
    public static string? AgreedArgument(string name) =>
        name switch
        {
            "Cart_create" or "Graph_create" => "topology",
            "Cart_sub" => "choice of dimensions",
            "Intercomm_create" => "local leader",
            "File_open" => "access mode",
            "File_set_size" or "File_preallocate" => "size",
            "File_set_atomicity" => "flag",
            "Win_fence" => "assertion of MPI_MODE_NOPRECEDE or MPI_MODE_NOSUCCEED",
            _ => null,
        };

    private static Violation? CheckArguments(IReadOnlyList<Part> parts, Communicator comm, Predicate<Breach> breaks)
    {
        string name = parts[0].Node.Name;
        if (name == "Comm_create" && !comm.IsInter)
        {
            return CheckGroups(parts, comm);
        }

        string? what = AgreedArgument(name);
        for (int i = 1; what is not null && i < parts.Count; i++)
        {
            if (breaks(Breach.Unless(parts[0].Arguments[^1], parts[i].Arguments[^1])))
            {
                return new Violation(
                    FindingCode.CollectiveMismatch,
                    $"ranks {parts[0].WorldRank} and {parts[i].WorldRank} differ in the {what} that they give '{parts[0].Node.Function}'",
                    0,
                    i
                );
            }
        }

        return null;
    }

    // Ranks may give MPI_Comm_create different groups, but all members of a group must give that group.
    private static Violation? CheckGroups(IReadOnlyList<Part> parts, Communicator comm)
    {
        foreach ((int i, Part part) in parts.Index().DistinctBy(each => each.Item.Arguments[1]))
        {
            IReadOnlyList<int> members = Groups.Members(part.Arguments[1]) ?? [];
            foreach (int member in members)
            {
                int other = comm.RankOf(member);
                if (other < 0)
                {
                    return new Violation(
                        FindingCode.InvalidArgument,
                        $"rank {part.WorldRank} gives 'MPI_Comm_create' a group with rank {member}, which is not in {comm.Name}",
                        i,
                        i
                    );
                }

                if (
                    parts[other].Arguments[1] != part.Arguments[1]
                    && Groups.Members(parts[other].Arguments[1])?.SequenceEqual(members) == false
                )
                {
                    return new Violation(
                        FindingCode.CollectiveMismatch,
                        $"rank {part.WorldRank} gives 'MPI_Comm_create' a group with rank {member}, which gives another group",
                        i,
                        other
                    );
                }
            }
        }

        return null;
    }

    private static Violation? CheckData(
        IReadOnlyList<Part> parts,
        Communicator comm,
        int? root,
        Predicate<Breach> breaks
    )
    {
        string name = parts[0].Node.Name;
        root ??= name is "Bcast" or "Reduce" && !comm.IsInter ? parts[0].WorldRank : null;
        if (name.StartsWith("File_", StringComparison.Ordinal) || (parts[0].Root is not null && root is null))
        {
            return null;
        }

        int Peer(int member) => comm.SeenBy(parts[member].WorldRank).RankOf(parts[member].WorldRank);
        IEnumerable<(int From, int Block, int To, int Arrives)> transfers = name.StartsWith(
            "Neighbor_",
            StringComparison.Ordinal
        )
            ? Enumerable
                .Range(0, parts.Count)
                .SelectMany(from =>
                    Topologies
                        .Edges(member => parts[member].Arguments[0], from)
                        .Select(edge => (from, edge.Block, edge.To, edge.Arrives))
                )
            : Transfers(parts, comm, root is null ? -1 : comm.IndexOf(root.Value))
                .Select(each => (each.From, Peer(each.To), each.To, Peer(each.From)));
        foreach ((int from, int block, int to, int arrives) in transfers)
        {
            (Part sender, Part receiver) = (parts[from], parts[to]);
            (Message sent, Message received) = (For(sender.Sent!, block), For(receiver.Received!, arrives));
            if (Compare(sent, received, sender, receiver, breaks) is { } violation)
            {
                return violation with { First = from, Second = to };
            }
        }

        return null;
    }

    // Enough pairs of members that, if each agrees, all do.
    private static IEnumerable<(int From, int To)> Transfers(IReadOnlyList<Part> parts, Communicator comm, int root)
    {
        IEnumerable<int> all = Enumerable.Range(0, parts.Count);
        bool Talk(int a, int b) =>
            !comm.IsInter || comm.RankOf(parts[a].WorldRank) >= 0 != comm.RankOf(parts[b].WorldRank) >= 0;
        if (root >= 0)
        {
            return all.Where(each => Talk(root, each))
                .Select(each => parts[0].Node.Flow == Flow.FromRoot ? (root, each) : (each, root));
        }

        if (comm.IsInter && parts[0].Node.Name.StartsWith("Reduce_scatter", StringComparison.Ordinal))
        {
            return [];
        }

        int[] Kinds(Func<Part, Message> side, Func<Part, Message> opposite)
        {
            // A member stands for those with the same arguments, unless the other side tells them apart.
            bool told = parts.Any(part =>
                opposite(part) is var message
                && (message.Count.Mentions(Term.Peer) || message.Datatype.Mentions(Term.Peer))
            );
            bool IsCheckable(Message message) =>
                !For(message, 0).Count.Has(Traits.Approximate) || message.Datatype != opposite(parts[0]).Datatype;
            return
            [
                .. all.Where(each => IsCheckable(side(parts[each])))
                    .DistinctBy(each =>
                        (told ? each : 0, Talk(0, each), side(parts[each]).Count, side(parts[each]).Datatype)
                    ),
            ];
        }

        (int[] senders, int[] receivers) = (
            Kinds(part => part.Sent!, part => part.Received!),
            Kinds(part => part.Received!, part => part.Sent!)
        );
        return senders.SelectMany(from => receivers.Where(to => Talk(from, to)).Select(to => (from, to)));
    }

    private static Violation? Compare(
        Message sent,
        Message received,
        Part sender,
        Part receiver,
        Predicate<Breach> breaks
    )
    {
        if (sent.Count == received.Count && sent.Datatype == received.Datatype)
        {
            return null;
        }

        TermStore.Current.Spend(1);
        string function = sender.Node.Function;
        if (PairRules.CheckTypes(sent, received, sender.WorldRank, receiver.WorldRank, breaks) is { } mismatch)
        {
            return new Violation(FindingCode.TypeMismatch, $"in '{function}', {mismatch}", 0, 1);
        }

        string expects = sender == receiver ? "expects from itself" : $"rank {receiver.WorldRank} expects";
        return breaks(Breach.Unless(PairRules.Bytes(sent), PairRules.Bytes(received)))
            ? new Violation(
                FindingCode.CollectiveMismatch,
                $"in '{function}', rank {sender.WorldRank} sends {PairRules.Describe(sent)}, but {expects} {PairRules.Describe(received)}",
                0,
                1
            )
            : null;
    }
}
