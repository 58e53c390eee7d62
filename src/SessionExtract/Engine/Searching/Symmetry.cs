using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.States;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Searching;

/// <summary>Ranks that differ only by name, and that nothing names any more, are one choice for a wildcard.</summary>
internal sealed class Symmetry(Script script, int size)
{
    private readonly Snapshots _snapshots = new(script);
    private readonly Dictionary<(int Rank, int Line), Future?> _futures = [];

    public IEnumerable<Operation> Representatives(World world, List<Operation> sends)
    {
        if (
            sends.Count < 2
            || script.TracksOrder
            || world.Facts.All.Exists(fact =>
                Array.Exists(fact.Atoms, atom => script.Lifetimes.OwnerOf(atom) is { } owner && owner != sends[0].Other)
            )
        )
        {
            return sends;
        }

        HashSet<int> named = [sends[0].Other];
        foreach (RankState process in world.Processes.Where(each => each.Status != RankStatus.Ended))
        {
            if (
                FutureOf(process) is not { } future
                || process.Inbox.Find(0, long.MaxValue, send => send.CommunicatorHandle != Term.Int(Reserved.World))
                    is not null
            )
            {
                return sends;
            }

            named.UnionWith(future.Named);
            named.UnionWith(
                future
                    .Peers.Where(peer => script.Lifetimes.IsLive(peer.Id, process.Line))
                    .Select(peer => (int)(process.Variables[peer.Id]?.Value ?? -1))
            );
            named.UnionWith(
                process
                    .Requests.Values()
                    .SelectMany(request => new[] { request.Operation.Other, (int)(request.Result?.Source.Value ?? -1) })
            );
            named.UnionWith(process.Open.Values().SelectMany(receive => receive.ExcludedSenders.Add(receive.Other)));
            named.UnionWith(
                process.Inbox.Values().Where(send => world[send.Rank].RequestOf(send) is null).Select(send => send.Rank)
            );
            named.UnionWith(
                _snapshots
                    .LiveVariables(process)
                    .Select(key => process.Variables[key]!)
                    .Concat(process.Open.Values().SelectMany(receive => receive.Received?.Terms ?? []))
                    .SelectMany(term => term.Unknowns())
                    .Select(script.Lifetimes.OwnerOf)
                    .OfType<int>()
                    .Where(owner => owner != process.Rank)
            );
            if (!process.Inbox.IsEmpty)
            {
                named.Add(process.Rank);
            }
        }

        named.UnionWith(
            world
                .Gatherings.SelectMany(gathering => gathering.Members)
                .OfType<Operation>()
                .SelectMany(member => new[] { member.Rank, (int)(member.Peer?.Value ?? -1) })
        );
        return sends.DistinctBy(send =>
            named.Contains(send.Rank) ? default(Digest).Add(send.Rank) : SignatureOf(world[send.Rank])
        );
    }

    private Digest SignatureOf(RankState process)
    {
        Digest digest = FutureOf(process)!
            .Signature.Add(process.Line)
            .Add((int)process.Status)
            .Add((int)process.Decision)
            .Add(process.ExcludedRequests);
        digest = process
            .RequestsInOrder()
            .Aggregate(digest, (sum, each) =>
                sum.Add(each.Operation.Line.Index)
                    .Add(each.Operation.Other)
                    .Add(each.Result is null)
                    .Add(each.IsNeverBuffered)
            );
        var anonymous = new Anonymity(script.Lifetimes, process.Rank);
        return _snapshots.TermsOf(process).Aggregate(digest, (sum, term) => sum.Add(anonymous.Apply(term)));
    }

    private Future? FutureOf(RankState process)
    {
        int from = Math.Min(script.Lines[process.Line].Loop?.Outermost.Start ?? process.Line, process.Line);
        return _futures.TryGetValue((process.Rank, from), out Future? known)
            ? known
            : _futures[(process.Rank, from)] = Read(process.Rank, from);
    }

    // Null if the rest of the script may name any rank.
    private Future? Read(int rank, int from)
    {
        var naming = new Naming(rank, size);
        var future = new Future([], []);
        for (int index = from; index < script.Lines.Length; index++)
        {
            Line line = script.Lines[index];
            if (line.Kind == LineKind.Guard && naming.Apply(line.Condition) == Term.False)
            {
                index = line.Target - 1;
                continue;
            }

            (Term? communicator, Term? peer) = line.Node switch
            {
                Post post => (post.Communicator, post.Peer),
                Probe probe => (probe.Communicator, probe.Peer),
                Collective collective => (
                    collective.Communicator,
                    collective.Outputs.Length == 0 ? collective.Root : Term.Peer
                ),
                _ => (null, null),
            };
            peer = peer is null ? null : naming.Apply(peer);
            if (peer is { IsInt: true })
            {
                future.Named.Add((int)peer.Value);
            }
            else if (peer is { Op: Op.Variable } && !script.IsInspected(peer) && IsSource(peer))
            {
                future.Peers.Add(peer);
            }
            else if (peer is not null)
            {
                return null;
            }

            if (
                (communicator is not null && communicator != Term.Int(Reserved.World))
                || (line.Node is Wait or Probe && ((Communication)line.Node).Outputs.Any(IsInspectedSource))
            )
            {
                return null;
            }

            future.Signature = line
                .Node.Steering.Concat(line.Node.Details)
                .Aggregate(future.Signature.Add(index), (sum, term) => sum.Add(naming.Apply(term)));
        }

        return future;
    }

    private bool IsSource(Term variable) =>
        script.Tree.BinderOf(variable) is (Wait or Probe, { Kind: OutputKind.Source });

    private bool IsInspectedSource(Output output) =>
        output.Kind == OutputKind.Source && script.IsInspected(output.Variable);

    // What a rank has yet to do: the ranks that it names, and the sources that it answers.
    private sealed record Future(HashSet<int> Named, HashSet<Term> Peers)
    {
        public Digest Signature { get; set; }
    }

    private sealed class Anonymity(Lifetimes lifetimes, int rank) : Substitution
    {
        protected override Term? Rewrite(Term term) =>
            !term.Has(Traits.Unknown) ? term
            : term.Op == Op.Apply && lifetimes.OwnerOf(term) == rank
                ? Term.Apply(term.Symbol.Family, [Term.Rank, .. (term.Symbol.Place ?? term.Args)[1..]])
            : null;
    }

    // Each rank's own unknowns are as free as any other's, so they keep the rank as a symbol.
    private sealed class Naming(int rank, int size) : Substitution
    {
        protected override Term? Rewrite(Term term) =>
            term.Op switch
            {
                _ when !term.Has(Traits.Ranked | Traits.Size) => term,
                Op.Apply when term.Symbol.Kind != SymbolKind.Function && term.Args[0] == Term.Rank => term,
                Op.Rank => rank,
                Op.Size => size,
                Op.Table => term.Args[rank],
                _ => null,
            };
    }
}
