using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>Making and querying communicators.</summary>
internal static class CommunicatorCalls
{
    public static void Rank(MpiCall call) => call.Store(call[Arg.Result], call.RankIn(call.Channel(call[Arg.Comm])));

    public static void Size(MpiCall call) => call.Store(call[Arg.Result], call.SizeOf(call.Channel(call[Arg.Comm])));

    public static void RemoteSize(MpiCall call) =>
        call.Store(call[Arg.Result], call.PeerCount(Inter(call, call[Arg.Comm])));

    public static void RemoteGroup(MpiCall call) =>
        GroupCalls.Give(call, Communicators.Peers(Inter(call, call[Arg.Comm])));

    public static void Group(MpiCall call) =>
        GroupCalls.Give(call, Communicators.Group(call.Channel(call[Arg.Object])));

    public static void TestInter(MpiCall call) =>
        call.Store(call[Arg.Flag], Communicators.IsInter(call.Channel(call[Arg.Comm])));

    public static void Compare(MpiCall call)
    {
        (Term a, Term b) = (call.Channel(call[Arg.Comm]), call.Channel(call[Arg.OtherComm]));
        Term groups = Term.Greatest(
            Groups.Compare(Communicators.Group(a), Communicators.Group(b)),
            Groups.Compare(Communicators.Peers(a), Communicators.Peers(b))
        );
        call.Store(
            call[Arg.Result],
            Term.Ite(Term.Equal(call[Arg.Comm], call[Arg.OtherComm]), 0, Term.Greatest(groups, 1))
        );
    }

    public static void Free(MpiCall call) =>
        Parameters.Release(call, ObjectKind.Communicator, comm => Collectives.Meet(call, comm, Flow.None));

    public static void Duplicate(MpiCall call)
    {
        (Term token, Term channel) = Copy(call, call[Arg.Comm], ObjectKind.Communicator);
        Give(call, token, Term.True, channel, Topologies.Of(call[Arg.Comm]));
    }

    /// <summary>Meets the members of a communicator, and gives them a new channel with the same groups.</summary>
    public static (Term Token, Term Channel) Copy(MpiCall call, Term comm, ObjectKind kind, params Term[] arguments)
    {
        Term token = call.Objects.NewToken(call, kind);
        return (token, NewChannel(call, comm, token, arguments));
    }

    public static Term NewChannel(MpiCall call, Term comm, Term token, params Term[] arguments)
    {
        Term parent = call.Channel(comm);
        return Communicators.InContext(parent, Agree(call, comm, token, Communicators.Group(parent), arguments));
    }

    /// <summary>
    /// Meets the members of a communicator, of which those in a group that they all know get a new one.
    /// </summary>
    public static void Subset(MpiCall call, Term group, Term isMember, Term topology, params Term[] arguments)
    {
        Term token = call.Objects.NewToken(call, ObjectKind.Communicator);
        Give(
            call,
            token,
            isMember,
            Communicators.Channel(Agree(call, call[Arg.Comm], token, group, arguments), group),
            topology
        );
    }

    public static void Create(MpiCall call)
    {
        Term group = Groups.Of(call[Arg.Group]);
        if (Communicators.IsInter(call.Channel(call[Arg.Comm])) == Term.False)
        {
            Subset(call, group, Groups.Contains(group, call.Setting.Rank), 0, group);
        }
        else
        {
            Simulated(call, call[Arg.Comm], 0, group);
        }
    }

    public static void CreateForGroup(MpiCall call)
    {
        Term group = Groups.Of(call[Arg.Group]);
        Parameters.Tag(call, call[Arg.Tag], receives: false);
        Term parent = call.Channel(call[Arg.Comm]);
        call.Reject(Communicators.IsInter(parent), "an inter-communicator");
        if (call.Here(Communicators.Group(parent)) != Groups.Progression(0, call.Setting.Size, 1))
        {
            call.Reject(
                Term.Less(0, Groups.Count(Groups.Difference(group, Communicators.Group(parent)))),
                "a group that is not part of the communicator's"
            );
        }

        Term meeting = Communicators.Channel(
            Communicators.NewContext(Communicators.Context(call.Channel(call[Arg.Comm])), call[Arg.Tag], group),
            group
        );
        CreateAmong(call, meeting);
    }

    /// <summary>
    /// Lets the members of a channel that is made up for the purpose meet, and gives them a communicator.
    /// </summary>
    public static void CreateAmong(MpiCall call, Term meeting) =>
        call.If(
            Groups.Contains(Communicators.Group(meeting), call.Setting.Rank),
            () =>
            {
                Term token = call.Objects.NewToken(call, ObjectKind.Communicator);
                Term made = Created(call, Collectives.Meet(call, meeting, Flow.AllToAll, sameSite: false, token));
                Give(call, token, Term.True, Communicators.InContext(meeting, Communicators.Context(made)), 0);
            },
            () => call.Store(call[Arg.Created], MpiConstants.CommNull)
        );

    public static void Split(MpiCall call)
    {
        call.Reject(
            Term.And(Term.Less(call[Arg.Colour], 0), Term.Not(Term.Equal(call[Arg.Colour], MpiConstants.Undefined))),
            "a negative colour, {0}",
            call[Arg.Colour]
        );
        Split(call, call[Arg.Colour], call[Arg.Key], 0);
    }

    /// <summary>Which ranks share a node is an input: see <see cref="NodeLayout"/>.</summary>
    public static void SplitByNode(MpiCall call)
    {
        NodeLayout layout = call.StateOf<NodeLayout>();
        Term Own(Term node) =>
            Term.Ite(Term.Equal(call[Arg.SplitType], MpiConstants.Undefined), MpiConstants.Undefined, node);
        (Term inTurn, Term width) = layout.Of(call);
        (Term block, Term turn) = (Own(call.Setting.Rank / width), Own(call.Setting.Rank % width));
        Term parent = call.Channel(call[Arg.Comm]);
        Term? group =
            Regular(call, parent, block, call[Arg.Key]) is { } consecutive
            && Regular(call, parent, turn, call[Arg.Key]) is { } dealt
                ? Term.Ite(inTurn, dealt, consecutive)
                : null;
        if (group is null)
        {
            width = NodeLayout.AsChoice(call, width);
        }

        Split(
            call,
            group,
            Own(Term.Ite(inTurn, call.Setting.Rank % width, call.Setting.Rank / width)),
            call[Arg.Key],
            0,
            []
        );
    }

    public static void Split(MpiCall call, Term colour, Term key, Term topology, params Term[] agreed)
    {
        Term parent = call.Channel(call[Arg.Comm]);
        Split(
            call,
            Tabulated(call, parent, colour, key) ?? Regular(call, parent, colour, key),
            colour,
            key,
            topology,
            agreed
        );
    }

    // Without a formula for this rank's group, the simulation works it out.
    private static void Split(MpiCall call, Term? group, Term colour, Term key, Term topology, Term[] agreed)
    {
        if (group is not null && Collectives.IsSameSite(call, call[Arg.Comm]))
        {
            Term token = call.Objects.NewToken(call, ObjectKind.Communicator);
            Term context = Agree(call, call[Arg.Comm], token, group, [colour, key, .. agreed], together: true);
            Give(
                call,
                token,
                Term.Not(Term.Equal(colour, MpiConstants.Undefined)),
                Communicators.Channel(context, group),
                topology
            );
        }
        else
        {
            Simulated(call, call[Arg.Comm], topology, [colour, key, .. agreed]);
        }
    }

    /// <summary>The two leaders swap their groups, and each tells its own.</summary>
    public static void CreateInter(MpiCall call)
    {
        var party = new Membership(call, call[Arg.Comm], call[Arg.Leader]);
        call.Reject(party.IsInter, "an inter-communicator as its local one");
        Term token = call.Objects.NewToken(call, ObjectKind.Communicator);
        Term own = Communicators.Channel(Communicators.NewContext(token, call.Setting.Rank), party.Group);
        Term heard = 0;
        call.If(party.IsRoot, () =>
        {
            Term comm = Parameters.Handle(call, call.Here(call[Arg.OtherComm]), ObjectKind.Communicator);
            Term peers = call.Channel(comm);
            call.RequireRank(call.Here(call[Arg.RemoteLeader]), call.PeerCount(peers), "remote leader", comm);
            Parameters.Tag(call, call[Arg.Tag], receives: false);
            Term bridge = Communicators.InContext(peers, Communicators.NewContext(Communicators.Context(peers), -1));
            PointToPoint.Signal(call, PostKind.BufferedSend, bridge, call[Arg.RemoteLeader], call[Arg.Tag], own);
            heard = PointToPoint.Signal(call, PostKind.Receive, bridge, call[Arg.RemoteLeader], call[Arg.Tag], own);
        });
        Term made = Created(
            call,
            Collectives.Meet(
                call,
                call[Arg.Comm],
                Flow.AllToAll,
                sameSite: false,
                token,
                Term.Ite(party.IsRoot, heard, 0),
                call[Arg.Leader]
            )
        );
        Give(
            call,
            token,
            Term.True,
            Communicators.Channel(Communicators.Context(made), party.Group, Communicators.Peers(made)),
            0
        );
    }

    public static void Merge(MpiCall call)
    {
        Inter(call, call[Arg.Comm]);
        Simulated(call, call[Arg.Comm], 0, call[Arg.IsHigh]);
    }

    private static Term Inter(MpiCall call, Term comm)
    {
        Term channel = call.Channel(comm);
        call.Reject(Term.Not(Communicators.IsInter(channel)), "a communicator that is not an inter-communicator");
        return channel;
    }

    private static Term Created(MpiCall call, Collective node) =>
        call.Context.Drafts.Bind(node, OutputKind.Created, "created", Scalar.I64);

    // Members that are at one call together hold the same token, so they need nobody's help to agree on a context.
    private static Term Agree(MpiCall call, Term comm, Term token, Term group, Term[] arguments, bool together = false)
    {
        bool alike = !token.IsRanked && (together || Collectives.IsSameSite(call, comm));

        // What an immediate call makes must not be used before the call is complete.
        IEnumerable<Loan> made = call.Function.Form == CallForm.Immediate ? call.Objects.Lend(token, writes: true) : [];
        Collective node = Collectives.Meet(call, comm, Flow.AllToAll, alike || together, made, [token, .. arguments]);
        Term first = Communicators.IsInter(call.Channel(comm)) == Term.False ? Groups.Member(group, 0) : 0;
        return Communicators.NewContext(alike ? token : Communicators.Context(Created(call, node)), first);
    }

    private static void Simulated(MpiCall call, Term comm, Term topology, params Term[] arguments)
    {
        Term token = call.Objects.NewToken(call, ObjectKind.Communicator);
        Term made = Created(call, Collectives.Meet(call, comm, Flow.AllToAll, sameSite: false, [token, .. arguments]));
        bool intra = Communicators.IsInter(call.Channel(comm)) == Term.False;
        bool merges = call.Function.Operation == MpiCollective.IntercommMerge;
        Term exists =
            merges ? Term.True
            : intra ? Term.Not(Term.Equal(arguments[0], MpiConstants.Undefined))
            : Term.Not(Term.Equal(made, MpiConstants.CommNull));
        Give(
            call,
            token,
            exists,
            intra || merges ? Communicators.Channel(Communicators.Context(made), Communicators.Group(made)) : made,
            topology
        );
    }

    private static void Give(MpiCall call, Term token, Term exists, Term channel, Term topology)
    {
        exists = call.Here(exists);
        Term made = call.Objects.Create(call, token, exists, channel, topology);
        if (call.Function.Parameters.Contains(Arg.Handler))
        {
            ErrorHandlers.Give(call, made, call[Arg.Handler]);
        }
        else
        {
            ErrorHandlers.Inherit(call, made, call[Arg.Comm]);
        }

        call.Store(call[Arg.Created], Term.Ite(exists, made, MpiConstants.CommNull));
    }

    // Where N is fixed, each rank's group can simply be worked out.
    private static Term? Tabulated(MpiCall call, Term parent, Term colour, Term key)
    {
        Term parents = Communicators.Group(parent);
        if (
            call.Setting.Options.Size is not { } size
            || !Array.TrueForAll([parents, colour, key], each => each.IsGround || each.Op == Op.Table)
        )
        {
            return null;
        }

        var groups = new Term[size];
        Array.Fill(groups, Groups.Empty);
        foreach (Term each in Enumerable.Range(0, size).Select(parents.Entry).Distinct())
        {
            // A grid that is too large for N has been reported where it was made.
            IReadOnlyList<int> members =
            [
                .. (Groups.Members(each) ?? []).Take(size).Where(rank => rank >= 0 && rank < size),
            ];
            Term?[] channels =
                members.Count == 0
                    ? []
                    : Creations.Split(
                        0,
                        [.. members.Select(rank => (rank, true, colour.Entry(rank), key.Entry(rank)))],
                        isInter: false
                    );
            foreach (
                (int rank, Term? channel) in members.Zip(channels).Where(member => parents.Entry(member.First) == each)
            )
            {
                groups[rank] = Communicators.Group(channel!);
            }
        }

        return Term.Table(groups);
    }

    // Everyone, the rows or the columns of a grid, or the two sides of a threshold, each in the old order.
    private static Term? Regular(MpiCall call, Term parent, Term colour, Term key)
    {
        (Term group, Term rank, Term size) = (Communicators.Group(parent), call.RankIn(parent), call.SizeOf(parent));
        Term? Width(Term term, Op op) =>
            term.Op == op && term.Args[0] == rank && !term.Args[1].IsRanked ? term.Args[1] : null;
        bool ordered =
            !key.IsRanked
            || !(key - rank).IsRanked
            || key == colour
            || Width(key, Op.Quotient) is not null
            || (Width(key, Op.Remainder) is { } period && period == Width(colour, Op.Quotient));
        if (!ordered || !colour.IsRanked)
        {
            return ordered ? group : null;
        }

        if (Width(colour, Op.Quotient) is { } row)
        {
            return Groups.Slice(group, colour * row, Term.Least(row, size - (colour * row)), 1);
        }

        if (Width(colour, Op.Remainder) is { } column)
        {
            return Groups.Slice(group, colour, (size - colour + column - 1) / column, column);
        }

        Term test = colour is { Op: Op.Ite, Args: [var condition, { IsInt: true }, { IsInt: true }] }
            ? condition
            : colour;
        if (
            rank != Term.Rank
            || test is not { Op: Op.Decision, Args: [var form, { IsInt: true }, { IsInt: true }] }
            || Math.Abs(form.CoefficientOf(rank)) is not 1
        )
        {
            return colour == rank ? Groups.Slice(group, rank, 1, 1) : null;
        }

        long sign = form.CoefficientOf(rank);
        Term rest = form - (rank * sign);
        Term border = sign > 0 ? test.Value - rest + 1 : rest - test.Value;
        Term low = Term.Less(rank, border);
        return rest.IsRanked
            ? null
            : Term.Ite(
                low,
                Groups.Slice(group, 0, Term.Least(border, size), 1),
                Groups.Slice(group, Term.Greatest(border, 0), size - Term.Greatest(border, 0), 1)
            );
    }
}
