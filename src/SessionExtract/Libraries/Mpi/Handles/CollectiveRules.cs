using SessionExtract.Checks;
using SessionExtract.Checks.Rules;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Handles;

/// <summary>What the members of a collective must agree on.</summary>
internal static class CollectiveRules
{
    /// <summary>Checks all members, which are in the order of <see cref="Communicator.All"/>.</summary>
    public static Violation? Check(IReadOnlyList<MemberCall> parts, Communicator comm, Predicate<Breach> breaks)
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
                parts[0].Sent is null || parts[0].Received is null
                    ? null
                    : CheckData(parts, comm, RootOf(parts[leader], comm), breaks)
            );
    }

    /// <summary>Checks what two members can be seen to disagree on before the others arrive.</summary>
    public static Violation? CheckPair(MemberCall a, MemberCall b, Communicator comm, Predicate<Breach> breaks)
    {
        Violation Differ(string first, string second) => CollectiveMismatchRule.Differ(a, first, b, second);

        // The call that one rank skips is the place to look, not the end that it reaches instead.
        if (a.Node.IsFinalize && !b.Node.IsFinalize)
        {
            return CheckPair(b, a, comm, breaks);
        }

        if (!CollectiveMismatchRule.AreSameCall(a.Node, b.Node))
        {
            return CollectiveMismatchRule.OfCalls(a, b, comm.Name);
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

        return a.Operator == b.Operator
            ? null
            : (
                from left in Operators.Names(a.Operator!)
                from right in Operators.Names(b.Operator!)
                where left.Name != right.Name && breaks(new Breach(Term.And(left.Guard, right.Guard)))
                select Differ($"calls '{a.Node.Function}' with {left.Name}", $"with {right.Name}")
            ).FirstOrDefault();
    }

    /// <summary>The root's world rank; null if there is none, or this member does not say.</summary>
    public static int? RootOf(MemberCall part, Communicator comm) =>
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

    private static Violation? CheckArguments(
        IReadOnlyList<MemberCall> parts,
        Communicator comm,
        Predicate<Breach> breaks
    )
    {
        var kind = MpiCollective.Of(parts[0].Node);
        bool makesGraph = kind == MpiCollective.DistGraphCreateAdjacent;
        if (makesGraph || kind.Family == CollectiveFamily.Neighbourhood)
        {
            return
                Topologies.LopsidedEdge([.. parts.Select(part => part.Arguments[makesGraph ? 1 : 0])])
                    is var (from, to, outs, ins)
                && Math.Max(from, to) < parts.Count
                ? CollectiveMismatchRule.OfEdge(parts[0].Node.Function, from, to, outs, ins)
                : CollectiveMismatchRule.OfArguments(parts, breaks);
        }

        if (kind == MpiCollective.IntercommMerge)
        {
            return CheckSides(parts, comm, breaks);
        }

        return kind == MpiCollective.CommCreate && !comm.IsInter
            ? CheckGroups(parts, comm)
            : CollectiveMismatchRule.OfArguments(parts, breaks);
    }

    // Each group of a merge says as one whether it is the high one.
    private static Violation? CheckSides(
        IReadOnlyList<MemberCall> parts,
        Communicator comm,
        Predicate<Breach> breaks
    ) =>
        (
            from i in Enumerable.Range(1, parts.Count - 1)
            let before = parts[i - 1]
            where
                comm.RankOf(before.WorldRank) >= 0 == comm.RankOf(parts[i].WorldRank) >= 0
                && breaks(Breach.Unless(Term.Truth(before.Arguments[1]), Term.Truth(parts[i].Arguments[1])))
            select CollectiveMismatchRule.Differ(
                before,
                $"gives '{before.Node.Function}' one value of 'high'",
                parts[i],
                "of the same group another"
            ) with
            {
                First = i - 1,
                Second = i,
            }
        ).FirstOrDefault();

    // Ranks may give MPI_Comm_create different groups, but all members of a group must give that group.
    private static Violation? CheckGroups(IReadOnlyList<MemberCall> parts, Communicator comm)
    {
        foreach ((int i, MemberCall part) in parts.Index().DistinctBy(each => each.Item.Arguments[1]))
        {
            IReadOnlyList<int> members = Groups.Members(part.Arguments[1]) ?? [];
            foreach (int member in members)
            {
                int other = comm.RankOf(member);
                if (other < 0)
                {
                    return InvalidArgumentRule.ForeignMember(part, member, comm.Name, i);
                }

                if (
                    parts[other].Arguments[1] != part.Arguments[1]
                    && Groups.Members(parts[other].Arguments[1])?.SequenceEqual(members) == false
                )
                {
                    return CollectiveMismatchRule.OfGroups(part, member, i, other);
                }
            }
        }

        return null;
    }

    private static Violation? CheckData(
        IReadOnlyList<MemberCall> parts,
        Communicator comm,
        int? root,
        Predicate<Breach> breaks
    )
    {
        var kind = MpiCollective.Of(parts[0].Node);
        if (kind.RootMayStayOpen && !comm.IsInter)
        {
            root ??= parts[0].WorldRank;
        }

        if (parts[0].Root is not null && root is null)
        {
            return null;
        }

        int Peer(int member) => comm.SeenBy(parts[member].WorldRank).RankOf(parts[member].WorldRank);
        IEnumerable<(int From, int Block, int To, int Arrives)> transfers =
            kind.Family == CollectiveFamily.Neighbourhood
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
            (MemberCall sender, MemberCall receiver) = (parts[from], parts[to]);
            (Message sent, Message received) = (For(sender.Sent!, block), For(receiver.Received!, arrives));
            if (Compare(sent, received, sender, receiver, breaks) is { } violation)
            {
                return violation with { First = from, Second = to };
            }
        }

        return null;
    }

    // Enough pairs of members that, if each agrees, all do.
    private static IEnumerable<(int From, int To)> Transfers(
        IReadOnlyList<MemberCall> parts,
        Communicator comm,
        int root
    )
    {
        IEnumerable<int> all = Enumerable.Range(0, parts.Count);
        bool Talk(int a, int b) =>
            !comm.IsInter || comm.RankOf(parts[a].WorldRank) >= 0 != comm.RankOf(parts[b].WorldRank) >= 0;
        if (root >= 0)
        {
            return all.Where(each => Talk(root, each))
                .Select(each => parts[0].Node.Flow == Flow.FromRoot ? (root, each) : (each, root));
        }

        if (
            comm.IsInter
            && MpiCollective.Of(parts[0].Node).IsAnyOf(MpiCollective.ReduceScatter, MpiCollective.ReduceScatterBlock)
        )
        {
            return [];
        }

        int[] Kinds(Func<MemberCall, Message> side, Func<MemberCall, Message> opposite)
        {
            // A member stands for those with the same arguments, unless the other side tells them apart.
            bool told = parts.Any(part =>
                opposite(part) is var message
                && (message.Count.Mentions(Term.Peer) || message.Datatype.Mentions(Term.Peer))
            );

            return
            [
                .. all.DistinctBy(each =>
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
        MemberCall sender,
        MemberCall receiver,
        Predicate<Breach> breaks
    )
    {
        if (sent.Count == received.Count && sent.Datatype == received.Datatype)
        {
            return null;
        }

        TermStore.Current.Spend(1);
        MpiDatatypes datatypes = MpiDatatypes.Instance;
        return
            TypeMismatchRule.Between(sent, received, sender.WorldRank, receiver.WorldRank, datatypes, breaks)
                is { } mismatch
            ? mismatch with
            {
                Message = $"in '{sender.Node.Function}', {mismatch.Message}",
            }
            : CollectiveMismatchRule.OfAmounts(sender, sent, receiver, received, datatypes, breaks);
    }
}
