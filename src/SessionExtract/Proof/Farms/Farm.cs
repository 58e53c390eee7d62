using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Farms;

/// <summary>
/// A stretch of the program in which one rank, the hub, serves the others in whatever order they come. To the rest of
/// the proof it is one collective call; <see cref="FarmProof"/> shows that it ends, with no message left over.
/// </summary>
internal sealed class Farm
{
    private readonly HashSet<Node> _nodes;

    private Farm(Term hub, Role served, Role working)
    {
        (Hub, Serving, Working) = (hub, served, working);
        _nodes = [.. served.Body.Descendants(), .. working.Body.Descendants()];
    }

    /// <summary>What stands for the farm among the collectives.</summary>
    public static MpiCollective Kind { get; } = new("Farm", CollectiveFamily.Data);

    public Term Hub { get; }

    public Role Serving { get; }

    public Role Working { get; }

    /// <summary>
    /// The farm round the first loop in which one rank receives from any source; null if there is none.
    /// </summary>
    public static Farm? Of(CommTree tree)
    {
        List<TopNode> items = [.. Flatten(tree.Root, Term.True)];
        foreach (
            TopNode serving in items.Where(each => each.Node is Iteration && each.Node.Descendants().Any(IsWildcard))
        )
        {
            if (OnlyRank(serving.Guard) is not { } hub)
            {
                continue;
            }

            Term isHub = Term.Equal(Term.Rank, hub);
            List<TopNode> others = items.FindAll(each => Talks(each.Node) && Term.And(each.Guard, isHub) == Term.False);

            // The clients of a server may count their requests, if it does not.
            TopNode? working = others.Find(each => each.Node is Repeat)
                ?? others.Find(each => each.Node is Foreach && serving.Node is Repeat);
            if (
                working is not null
                && RoleRound(serving, isHub, items) is { } served
                && RoleRound(working, Term.Not(isHub), items) is { } workers
            )
            {
                return new Farm(hub, served, workers);
            }
        }

        return null;
    }

    public static bool Talks(Node node) => node.Descendants().Any(each => each is Communication);

    public static bool IsWildcard(Node node) => PeerOf(node) == Term.Int(MpiConstants.AnySource);

    public static Term? PeerOf(Node call) => (call as Post)?.Peer ?? (call as Probe)?.Peer;

    public static Term TagOf(Node call) => (call as Post)?.Tag ?? ((Probe)call).Tag;

    /// <summary>What a call learns of its message. The status of a receive belongs to the wait behind it.</summary>
    public IEnumerable<Output> OutputsOf(Communication call) =>
        _nodes
            .OfType<Wait>()
            .Where(wait => Completes(wait, call))
            .SelectMany(wait => wait.Outputs)
            .Concat(call.Outputs);

    /// <summary>
    /// The outcomes of the tests that only choose among inputs, such as whether an argument gives the number of tasks.
    /// Each is far easier to follow by itself.
    /// </summary>
    public List<Term> Settings()
    {
        List<Term> tests =
        [
            .. _nodes
                .Where(node => node is When or Iteration && Talks(node))
                .SelectMany(node => node.Steering)
                .SelectMany(term => term.Subterms(each => each.Has(Traits.Cases)))
                .SelectMany(Algebra.Tests)
                .Distinct()
                .OrderBy(test => test.Id),
        ];
        ILookup<bool, Term> byInputs = tests.ToLookup(test =>
            test.Has(Traits.Input) && !test.Has(Traits.Ranked | Traits.Size | Traits.Variable | Traits.Approximate)
        );
        return byInputs[true]
            .Where(test => !test.Unknowns().Any(input => byInputs[false].Any(other => other.Mentions(input))))
            .Take(ProofLimits.MostFarmSettings)
            .Aggregate((List<Term>)[Term.True], (settings, test) =>
                [
                    .. settings
                        .SelectMany(each => (Term[])[Term.And(each, test), Algebra.Unless(each, test)])
                        .Where(each => each != Term.False),
                ]
            );
    }

    public bool Holds(Node node) => _nodes.Contains(node);

    /// <summary>The role whose part begins with this node of the tree.</summary>
    public Role? StartedBy(Node node) =>
        node == Serving.First ? Serving
        : node == Working.First ? Working
        : null;

    private static IEnumerable<TopNode> Flatten(Sequence sequence, Term guard) =>
        sequence.Items.SelectMany(item =>
            item is When branch ? Flatten(branch.Body, Term.And(guard, branch.Condition)) : [new TopNode(guard, item)]
        );

    private static Term? OnlyRank(Term guard) =>
        Algebra
            .Equations(guard)
            .Select(equation => Algebra.Root(equation, Term.Rank))
            .OfType<Term>()
            .Concat([0, Term.Size - 1])
            .FirstOrDefault(rank => Algebra.IsOfSize(rank) && Term.Implies(guard, Term.Equal(Term.Rank, rank)));

    private static bool Completes(Node? wait, Node? call) =>
        call is Post { IsSignal: false, NeedsAll: false } post
        && wait is Wait { Mode: WaitMode.All, IsPoll: false, Keeps: false, Requests: [var request] }
        && request == post.Request;

    // The ranks of a role make nothing but blocking sends, receives and probes.
    private static bool IsPlain(IReadOnlyList<Node> row, int at, bool isInLoop) =>
        row[at] switch
        {
            Post => Completes(row.ElementAtOrDefault(at + 1), row[at]),
            Wait => Completes(row[at], row.ElementAtOrDefault(at - 1)),
            Probe probe => !probe.IsPoll,
            When branch => IsPlain(branch.Body, isInLoop),
            Iteration loop => !(isInLoop && Talks(loop)) && IsPlain(loop.Body, isInLoop: true),
            var other => other is Check or Touch or Exit { Kind: ExitKind.Abort },
        };

    private static bool IsPlain(Sequence body, bool isInLoop) =>
        Enumerable.Range(0, body.Items.Length).All(at => IsPlain(body.Items, at, isInLoop));

    private static Role? RoleRound(TopNode loop, Term ranks, List<TopNode> items)
    {
        List<TopNode> own = items.FindAll(each => Term.And(each.Guard, ranks) != Term.False);
        List<Node> row = own.ConvertAll(each => each.Node);
        bool Belongs(int at) =>
            at >= 0
            && at < own.Count
            && IsPlain(row, at, isInLoop: false)
            && (!Talks(row[at]) || Term.Implies(own[at].Guard, ranks));

        (int first, int last) = (own.IndexOf(loop), own.IndexOf(loop));
        if (!Belongs(first))
        {
            return null;
        }

        while (Belongs(first - 1))
        {
            first--;
        }

        while (Belongs(last + 1))
        {
            last++;
        }

        TopNode[] part = [.. own[first..(last + 1)].SkipWhile(each => !Talks(each.Node))];
        return new Role(
            ranks,
            part[0].Node,
            new Sequence([
                .. part.Select(each => new When(Term.Restrict(each.Guard, ranks), new Sequence([each.Node]))),
            ])
        );
    }

    private sealed record TopNode(Term Guard, Node Node);
}
